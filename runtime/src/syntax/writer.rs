//! From terms to text.

use super::characters::{continues_name, is_symbol, starts_variable};
use super::quoted::in_quotes;
use super::tree::{Node, Owned, Tree};
use super::{Dialect, Fixity, Operator, Operators, format_float, letter_name, quote_atom};
use crate::term::{Atom, Term};

/// How to write a term: the options of `write_term/2`.
#[derive(Clone, Copy, Debug)]
pub struct WriteOptions<'a> {
    /// Quote the atoms that need it.
    pub quoted: bool,
    /// Write operator terms in functional notation. Lists keep their brackets.
    pub ignore_ops: bool,
    /// Write `'$VAR'(N)` as a variable.
    pub number_vars: bool,
    /// Put a space after each comma and around loosely binding operators, as in a listing.
    /// SWI-Prolog's habit is to put none around an infix operator.
    pub spacious: bool,
    /// Bracket the term if its priority is higher than this.
    pub priority: u16,
    /// Write `...` for what lies deeper than this, or further along a list.
    pub max_depth: usize,
    /// The name of each variable, by its number. One past the end, or empty, is written `_N`.
    pub names: &'a [Atom],
    /// Whose habits to follow.
    pub dialect: Dialect,
}

impl WriteOptions<'_> {
    /// As `write/1`.
    pub const fn write() -> Self {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            number_vars: true,
            spacious: false,
            priority: 1200,
            max_depth: usize::MAX,
            names: &[],
            dialect: Dialect::Standard,
        }
    }

    /// As `writeq/1` and `print/1`.
    pub const fn writeq() -> Self {
        WriteOptions { quoted: true, ..Self::write() }
    }

    /// As `write_canonical/1`.
    pub const fn canonical() -> Self {
        WriteOptions { ignore_ops: true, number_vars: false, ..Self::writeq() }
    }

    /// The text of `term`.
    pub fn text(&self, term: &Term, operators: &Operators) -> String {
        let mut text = String::new();
        self.append(term, operators, &mut text);
        text
    }

    /// Adds the text of `term` to `out`, after a space if it would run into what is there.
    pub fn append(&self, term: &Term, operators: &Operators, out: &mut String) {
        self.append_within(usize::MAX, &Owned, term, operators, out);
    }

    /// As [`WriteOptions::append`], unless that takes more than `room` bytes. Tells whether it did.
    pub(crate) fn append_within<'t, T: Tree<'t>>(
        &self,
        room: usize,
        tree: &T,
        term: &'t T::Term,
        operators: &Operators,
        out: &mut String,
    ) -> bool {
        let mut writer =
            Writer { options: self, tree, operators, out, tasks: Vec::new(), prefix: None };
        let role = if self.priority < 999 { Role::Operand } else { Role::Item };
        writer.term(term, Position { priority: self.priority, role, depth: self.max_depth });
        while let Some(task) = writer.tasks.pop() {
            if writer.out.len() + size_of_val(&*writer.tasks) > room {
                return false;
            }
            match task {
                Task::Term(term, position) => writer.term(term, position),
                Task::Arguments(arguments, depth) => writer.arguments(arguments, depth),
                Task::ListRest(rest, depth) => writer.list_rest(rest, depth),
                Task::Infix(name, operator) => writer.infix(name, operator),
                Task::Atom(name) => writer.atom(name),
                Task::Close(bracket) => writer.out.push(bracket),
            }
        }
        true
    }
}

#[derive(Clone, Copy)]
struct Position {
    priority: u16,
    role: Role,
    /// How many more levels may be written.
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// An argument, a list item or the whole term.
    Item,
    Operand,
    /// An operand that an operator follows.
    LeftOperand,
}

enum Task<'t, T> {
    Term(&'t T, Position),
    /// The arguments after the first, and the closing parenthesis.
    Arguments(&'t [T], usize),
    /// What follows a list item, and the closing bracket.
    ListRest(&'t T, usize),
    Infix(&'t str, Operator),
    Atom(&'t str),
    Close(char),
}

struct Writer<'w, 't, T: Tree<'t>> {
    tree: &'w T,
    options: &'w WriteOptions<'w>,
    operators: &'w Operators,
    out: &'w mut String,
    tasks: Vec<Task<'t, T::Term>>,
    /// The prefix operator that was just written.
    prefix: Option<&'t str>,
}

impl<'t, T: Tree<'t>> Writer<'_, 't, T> {
    /// Writes a token, after a space if it would otherwise be read together with the last.
    fn token(&mut self, text: &str) {
        let prefix = self.prefix.take();
        if let (Some(last), Some(first)) = (self.out.chars().next_back(), text.chars().next()) {
            let joins = (continues_name(last) && continues_name(first))
                || (is_symbol(last) && is_symbol(first))
                || (first == '\''
                    && (last == '\'' || last.is_ascii_digit())
                    && self.options.quoted)
                || (prefix.is_some() && matches!(first, '(' | '{'))
                || (matches!(prefix, Some("-" | "+")) && first.is_ascii_digit());
            if joins && last != ' ' {
                self.out.push(' ');
            }
        }
        self.out.push_str(text);
    }

    fn atom(&mut self, name: &str) {
        if self.options.quoted { self.token(&quote_atom(name)) } else { self.token(name) }
    }

    fn open_if(&mut self, needed: bool) {
        if needed {
            self.token("(");
            self.tasks.push(Task::Close(')'));
        }
    }

    fn later(&mut self, term: &'t T::Term, priority: u16, role: Role, depth: usize) {
        self.tasks.push(Task::Term(term, Position { priority, role, depth }));
    }

    fn comma(&mut self) {
        self.out.push_str(if self.options.spacious { ", " } else { "," });
    }

    fn term(&mut self, term: &'t T::Term, position: Position) {
        match self.tree.node(term) {
            _ if position.depth == 0 => self.token("..."),
            Node::Var(number) => match self.options.names.get(number as usize) {
                Some(name) if !name.is_empty() => self.token(name),
                _ => self.token(&format!("_{number}")),
            },
            Node::Int(value) => self.token(&value.to_string()),
            Node::BigInt(digits) => self.token(&digits),
            Node::String(text) if self.options.quoted => self.token(&in_quotes(text, '"')),
            Node::String(text) => self.token(text),
            Node::Float(value) => self.token(&format_float(value)),
            Node::Symbol(name, []) => {
                self.open_if(position.role != Role::Item && self.operators.contains(name));
                self.atom(name);
            }
            Node::Symbol(name, args) => self.compound(name, args, position),
        }
    }

    fn compound(&mut self, name: &'t str, args: &'t [T::Term], position: Position) {
        let depth = position.depth - 1;
        let is_swi = self.options.dialect == Dialect::Swi;
        if let ("$VAR", [number], true) = (name, args, self.options.number_vars) {
            match self.tree.node(number) {
                Node::Int(number @ 0..) => return self.token(&letter_name(number as usize)),
                Node::Symbol(name, []) if is_swi && name.starts_with(starts_variable) => {
                    return self.token(name);
                }
                _ => {}
            }
        }
        match (name, args) {
            (".", [item, rest]) => {
                self.token("[");
                self.tasks.push(Task::ListRest(rest, depth));
                self.later(item, 999, Role::Item, depth);
            }
            ("{}", [inner]) if !(is_swi && self.options.ignore_ops) => {
                self.token("{");
                self.tasks.push(Task::Close('}'));
                self.later(inner, 1200, Role::Item, depth);
            }
            _ if !self.options.ignore_ops && self.operation(name, args, position) => {}
            _ => {
                if name == "[]" && self.options.quoted {
                    self.token(&in_quotes(name, '\''));
                } else {
                    self.atom(name);
                }
                self.out.push('(');
                self.prefix = None;
                self.tasks.push(Task::Arguments(&args[1..], depth));
                self.later(&args[0], 999, Role::Item, depth);
            }
        }
    }

    /// Writes the term in operator notation, if it has one.
    fn operation(&mut self, name: &'t str, args: &'t [T::Term], position: Position) -> bool {
        let depth = position.depth - 1;
        let find = |fixity| self.operators.get(name, fixity);
        match args {
            [left, right] => {
                let Some(operator) = find(Fixity::Infix) else { return false };
                self.open_if(
                    operator.priority > position.priority || self.captures(operator, position),
                );
                self.later(right, operator.right(), Role::Operand, depth);
                self.tasks.push(Task::Infix(name, operator));
                self.later(left, operator.left(), Role::LeftOperand, depth);
            }
            [operand] => {
                if let Some(operator) = find(Fixity::Prefix) {
                    self.open_if(
                        operator.priority > position.priority || self.captures(operator, position),
                    );
                    self.atom(name);
                    self.prefix = Some(name);
                    if self.wants_space_after(name, operator, operand) {
                        self.out.push(' ');
                    }
                    self.later(operand, operator.right(), Role::Operand, depth);
                } else if let Some(operator) = find(Fixity::Postfix) {
                    self.open_if(operator.priority > position.priority);
                    self.tasks.push(Task::Atom(name));
                    self.later(operand, operator.left(), Role::LeftOperand, depth);
                } else {
                    return false;
                }
            }
            _ => return false,
        }
        true
    }

    /// Whether a term of `operator` would take in the operator that follows it: `fy 1 yfx 2`.
    fn captures(&self, operator: Operator, position: Position) -> bool {
        position.role == Role::LeftOperand
            && operator.right() == position.priority
            && self.tasks.last().is_some_and(|next| match next {
                Task::Infix(_, following) => following.priority == position.priority,
                _ => true,
            })
    }

    fn wants_space_after(&self, name: &str, operator: Operator, operand: &'t T::Term) -> bool {
        let is_quote = matches!(name, r"\\" | r"\\\")
            || (name == r"\"
                && matches!(self.tree.node(operand), Node::Symbol(_, [_, ..]))
                && self.operators.contains(r"\\\"));
        is_quote || (self.options.spacious && operator.priority > 700)
    }

    fn infix(&mut self, name: &str, operator: Operator) {
        let spaced = self.options.spacious
            && self.options.dialect != Dialect::Swi
            && operator.priority >= 650;
        if name == "," {
            self.comma();
        } else if name == "|" {
            self.out.push_str(if spaced { " | " } else { "|" });
        } else if spaced || (name.starts_with(continues_name) && self.out.ends_with(continues_name))
        {
            self.out.push(' ');
            self.atom(name);
            self.out.push(' ');
        } else {
            self.atom(name);
        }
        self.prefix = None;
    }

    fn arguments(&mut self, arguments: &'t [T::Term], depth: usize) {
        let Some((first, rest)) = arguments.split_first() else { return self.out.push(')') };
        self.comma();
        self.tasks.push(Task::Arguments(rest, depth));
        self.later(first, 999, Role::Item, depth);
    }

    fn list_rest(&mut self, rest: &'t T::Term, depth: usize) {
        match self.tree.node(rest) {
            Node::Symbol("[]", []) => self.out.push(']'),
            _ if depth <= 1 => self.out.push_str("|...]"),
            Node::Symbol(".", [item, rest]) => {
                self.comma();
                self.tasks.push(Task::ListRest(rest, depth - 1));
                self.later(item, 999, Role::Item, depth - 1);
            }
            _ => {
                self.out.push('|');
                self.tasks.push(Task::Close(']'));
                self.later(rest, 999, Role::Item, depth);
            }
        }
    }
}
