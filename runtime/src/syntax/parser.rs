//! From tokens to terms: operator-precedence parsing on an explicit stack.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::number::signed;
use super::{Cause, Dialect, DoubleQuotes, Fixity, Lexer, MAX_ARITY, Operator, Operators};
use super::{Spanned, Specifier, Syntax, SyntaxError, Token};
use crate::term::{Atom, Term};

/// A term as it was read. Its variables are numbered from 0 in order of first occurrence.
#[derive(Clone, Debug)]
pub struct ReadTerm {
    /// The term.
    pub term: Term,
    /// The name of each variable, by its number. An anonymous one is `_`.
    pub names: Vec<Atom>,
    /// From the first token to the full stop.
    pub range: Range<usize>,
}

/// Reads the clauses of a text, one at a time.
pub struct Reader<'t> {
    lexer: Lexer<'t>,
    /// The token that is looked at and not yet consumed.
    next: Spanned<'t>,
    /// Where the token before it ended.
    previous_end: usize,
    open: Vec<(Construct, Context)>,
    items: Vec<Term>,
    variables: FxHashMap<&'t str, u32>,
    names: Vec<Atom>,
    atoms: RecentAtoms,
    /// Present if the place of each subterm is wanted.
    parts: Option<Parts>,
}

/// A direct-mapped cache, so that a name which recurs is allocated once.
struct RecentAtoms(Box<[Option<Atom>]>);

impl RecentAtoms {
    fn for_text(bytes: usize) -> RecentAtoms {
        RecentAtoms(vec![None; (bytes / 16).clamp(1, 512).next_power_of_two()].into())
    }

    #[inline]
    fn get(&mut self, name: &str) -> Atom {
        let slot = FxBuildHasher.hash_one(name) as usize & (self.0.len() - 1);
        match &mut self.0[slot] {
            Some(atom) if atom.as_str() == name => atom.clone(),
            other => other.insert(Atom::new(name)).clone(),
        }
    }
}

/// The subterms of a clause, each after its arguments and with its bytes.
#[derive(Default)]
pub(crate) struct Parts {
    pub found: Vec<(Term, Range<usize>)>,
    /// The name of each variable, by its number.
    pub names: Vec<Atom>,
    /// Where the operand starts, inside each construct that is open.
    starts: Vec<usize>,
}

/// A term that waits for its next part. A `usize` says where its items start.
enum Construct {
    Prefix(Atom, u16),
    Infix(Atom, u16, Term),
    Arguments(Atom, usize),
    List(usize),
    ListTail(usize),
    Parentheses,
    Braces,
}

/// What may stand at a position.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    /// Whether a comma or a bar separates items here, and so is no operator.
    in_sequence: bool,
}

const WHOLE: Context = Context { priority: 1200, in_sequence: false };
const ITEM: Context = Context { priority: 1200, in_sequence: true };

/// Prefix operators directly after a clause's opening `:-`, and plain atoms anywhere else.
const DECLARATIONS: [&str; 7] = ["block", "table", "mode", "public", "unfold", "memo", "abducible"];

/// What the parser does next.
enum Step {
    /// Reads an operand.
    Start(Context),
    /// Extends a term of some priority with the operators that follow it.
    Extend(Term, u16, Context),
}

type Parsed<T> = Result<T, SyntaxError>;

impl<'t> Reader<'t> {
    /// A reader at the start of `text`.
    pub fn new(text: &'t str) -> Reader<'t> {
        Reader::starting_at(text, 0)
    }

    /// A reader at byte `position` of `text`.
    pub fn starting_at(text: &'t str, position: usize) -> Reader<'t> {
        Reader {
            lexer: Lexer { position, ..Lexer::new(text) },
            next: Spanned { token: Token::End, range: position..position },
            previous_end: position,
            open: Vec::new(),
            items: Vec::new(),
            variables: FxHashMap::default(),
            names: Vec::new(),
            atoms: RecentAtoms::for_text(text.len() - position),
            parts: None,
        }
    }

    /// How many bytes of the text have been read.
    pub fn position(&self) -> usize {
        self.lexer.position
    }

    /// The next clause, or `None` at the end. After an error, reading resumes at the next clause.
    pub fn next_term(&mut self, syntax: &Syntax) -> Option<Parsed<ReadTerm>> {
        let read = match self.begin(syntax) {
            Ok(()) if self.next.token == Token::End => return None,
            Ok(()) => self.clause(syntax, false),
            Err(error) => Err(error),
        };
        Some(read.inspect_err(|error| self.recover(error)))
    }

    /// Reads one clause, and tells where each of its subterms stands.
    pub(crate) fn parts(mut self, syntax: &Syntax) -> Option<Parts> {
        self.parts = Some(Parts::default());
        let names = self.next_term(syntax)?.ok()?.names;
        Some(Parts { names, ..self.parts? })
    }

    #[cold]
    fn note_part(&mut self, step: &Step) {
        let (Some(parts), depth) = (&mut self.parts, self.open.len()) else { return };
        match step {
            Step::Start(_) => {
                parts.starts.truncate(depth);
                parts.starts.push(self.next.range.start);
            }
            Step::Extend(term, ..) => {
                parts.found.push((term.clone(), parts.starts[depth]..self.previous_end))
            }
        }
    }

    pub(super) fn only_term(&mut self, syntax: &Syntax) -> Parsed<ReadTerm> {
        self.begin(syntax)?;
        let read = self.clause(syntax, true)?;
        match self.lexer.token()? {
            Spanned { token: Token::End, .. } => Ok(read),
            Spanned { range, .. } => Err(Cause::TrailingText.at(range)),
        }
    }

    fn begin(&mut self, syntax: &Syntax) -> Parsed<()> {
        self.lexer.dialect = syntax.dialect;
        self.open.clear();
        self.items.clear();
        self.variables.clear();
        self.names.clear();
        self.advance()
    }

    fn recover(&mut self, error: &SyntaxError) {
        if error.cause == Cause::MissingFullStop {
            self.lexer.position = self.next.range.start;
        } else if self.next.token != Token::FullStop {
            while !matches!(self.lexer.token().map(|t| t.token), Ok(Token::FullStop | Token::End)) {
            }
        }
        self.next.token = Token::End;
    }

    fn advance(&mut self) -> Parsed<()> {
        self.previous_end = self.next.range.end;
        if let Some(common) = self.lexer.common_token() {
            self.next = common;
            return Ok(());
        }
        // An error in the next token must not leave a stale full stop.
        self.next = self.lexer.any_token().inspect_err(|_| self.next.token = Token::End)?;
        Ok(())
    }

    /// Advances, and gives the token that was next.
    #[inline(always)]
    fn take(&mut self) -> Parsed<Spanned<'t>> {
        let token = std::mem::replace(&mut self.next.token, Token::End);
        let range = self.next.range.clone();
        self.advance()?;
        Ok(Spanned { token, range })
    }

    #[inline(always)]
    fn accept(&mut self, punctuation: char) -> Parsed<bool> {
        let found = matches!(self.next.token, Token::Punctuation(next) if next == punctuation);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn touches_previous(&self) -> bool {
        self.next.range.start == self.previous_end
    }

    fn clause(&mut self, syntax: &Syntax, stop_is_optional: bool) -> Parsed<ReadTerm> {
        let start = self.next.range.start;
        let mut step = Step::Start(WHOLE);
        let term = loop {
            if self.parts.is_some() {
                self.note_part(&step);
            }
            step = match step {
                Step::Start(context) => self.operand(context, syntax)?,
                Step::Extend(term, priority, context) => {
                    if let Some(found) = self.operator(priority, context, &syntax.operators) {
                        self.apply(found, term, context)?
                    } else if let Some((construct, outer)) = self.open.pop() {
                        self.resume(construct, term, outer, &syntax.operators)?
                    } else {
                        break term;
                    }
                }
            };
        };
        match self.next.token {
            Token::FullStop => {}
            Token::End if stop_is_optional => {}
            Token::End => return Err(self.missing_full_stop()),
            Token::Name(_) | Token::Quoted(_) if self.is_aligned_with(start) => {
                return Err(self.missing_full_stop());
            }
            _ => return Err(self.unexpected(None, &syntax.operators)),
        }
        // The buffer stays, so that the next clause need not grow one.
        let names = self.names.drain(..).collect();
        Ok(ReadTerm { term, names, range: start..self.next.range.end })
    }

    /// Whether the next token starts a line, no further right than the clause at `start` does.
    fn is_aligned_with(&self, start: usize) -> bool {
        let margin = |offset: usize| self.lexer.text[..offset].rsplit('\n').next().unwrap_or("");
        let own = margin(self.next.range.start);
        own.trim().is_empty() && own.len() <= margin(start).len()
    }

    fn missing_full_stop(&self) -> SyntaxError {
        Cause::MissingFullStop.at(self.previous_end..self.previous_end)
    }

    #[inline(always)]
    fn enter(&mut self, construct: Construct, outer: Context, inner: Context) -> Step {
        self.open.push((construct, outer));
        Step::Start(inner)
    }

    fn operand(&mut self, context: Context, syntax: &Syntax) -> Parsed<Step> {
        if !starts_term(&self.next.token) {
            return Err(Cause::ExpectedTerm.at(self.next.range.clone()));
        }
        let Spanned { token, range } = self.take()?;
        let term = match token {
            Token::Name("-")
                if matches!(
                    self.next.token,
                    Token::Int(_) | Token::BigInt(_) | Token::Float(_)
                ) && self.touches_previous() =>
            {
                let number = self.take()?;
                signed(&number.token, true).ok_or(Cause::BadNumber.at(number.range))?
            }
            Token::Name(name) => return self.named(name, context, Some(&syntax.operators)),
            Token::Quoted(name) => return self.named(&name, context, Some(&syntax.operators)),
            Token::Variable(name) => self.variable(name),
            Token::DoubleQuoted(text) => syntax.double_quotes.term(&text),
            Token::BackQuoted(text) => DoubleQuotes::Codes.term(&text),
            Token::Punctuation('[') if self.accept(']')? => return self.named("[]", context, None),
            Token::Punctuation('{') if self.accept('}')? => return self.named("{}", context, None),
            Token::Punctuation('[') => {
                return Ok(self.enter(Construct::List(self.items.len()), context, ITEM));
            }
            Token::Punctuation('{') => return Ok(self.enter(Construct::Braces, context, WHOLE)),
            Token::Punctuation(_) => return Ok(self.enter(Construct::Parentheses, context, WHOLE)),
            number => signed(&number, false).ok_or(Cause::BadNumber.at(range))?,
        };
        Ok(Step::Extend(term, 0, context))
    }

    fn variable(&mut self, name: &'t str) -> Term {
        let fresh = self.names.len() as u32;
        let number = if name == "_" { fresh } else { *self.variables.entry(name).or_insert(fresh) };
        if number == fresh {
            let name = self.atoms.get(name);
            self.names.push(name);
        }
        Term::Var(number)
    }

    /// Goes on from a name: to its arguments, to its operand, or past it as an atom.
    #[inline(always)]
    fn named(&mut self, name: &str, context: Context, table: Option<&Operators>) -> Parsed<Step> {
        let atom = self.atoms.get(name);
        if self.touches_previous() && self.accept('(')? {
            return Ok(self.enter(Construct::Arguments(atom, self.items.len()), context, ITEM));
        }
        if starts_term(&self.next.token)
            && let Some(operators) = table
            && let Some(operator) = self.prefix_operator(name, operators)
            && !self.at_infix_operator(operators)
        {
            let inner = Context { priority: operator.right().min(context.priority), ..context };
            let priority = operator.priority.min(context.priority);
            return Ok(self.enter(Construct::Prefix(atom, priority), context, inner));
        }
        Ok(Step::Extend(Term::Atom(atom), 0, context))
    }

    fn prefix_operator(&self, name: &str, operators: &Operators) -> Option<Operator> {
        operators.get(name, Fixity::Prefix).or_else(|| {
            let directive =
                matches!(&self.open[..], [(Construct::Prefix(op, _), _)] if &**op == ":-");
            (directive && DECLARATIONS.contains(&name))
                .then_some(Operator { priority: 1150, specifier: Specifier::Fx })
        })
    }

    /// Whether the next token can only be an infix operator, as `=` is in `- = x`.
    fn at_infix_operator(&self, operators: &Operators) -> bool {
        let only_infix = |token: &Token<'_>| {
            token.name().is_some_and(|name| {
                operators.get(name, Fixity::Infix).is_some()
                    && operators.get(name, Fixity::Prefix).is_none()
            })
        };
        let mut ahead = self.lexer;
        only_infix(&self.next.token)
            && ahead.byte(0) != Some(b'(')
            && ahead
                .token()
                .is_ok_and(|after| starts_term(&after.token) && !only_infix(&after.token))
    }

    /// The infix or postfix operator that comes next, if it may take a left operand of `priority`.
    fn operator(
        &mut self,
        priority: u16,
        context: Context,
        operators: &Operators,
    ) -> Option<(Atom, Operator)> {
        let name = match &self.next.token {
            Token::Name(".") if self.lexer.dialect == Dialect::Swi => return None,
            Token::Punctuation(',') if !context.in_sequence => ",",
            Token::Punctuation('|') if !context.in_sequence => "|",
            token => token.name()?,
        };
        let operator =
            operators.get(name, Fixity::Infix).or_else(|| operators.get(name, Fixity::Postfix))?;
        (operator.priority <= context.priority && priority <= operator.left())
            .then(|| (if name == "," { ",".into() } else { self.atoms.get(name) }, operator))
    }

    fn apply(&mut self, found: (Atom, Operator), left: Term, context: Context) -> Parsed<Step> {
        let (name, operator) = found;
        self.advance()?;
        Ok(if matches!(operator.specifier, Specifier::Xf | Specifier::Yf) {
            Step::Extend(Term::compound(name, [left]), operator.priority, context)
        } else {
            let inner = Context { priority: operator.right(), ..context };
            self.enter(Construct::Infix(name, operator.priority, left), context, inner)
        })
    }

    /// Hands a finished `part` to the construct that waited for it.
    fn resume(
        &mut self,
        construct: Construct,
        part: Term,
        outer: Context,
        operators: &Operators,
    ) -> Parsed<Step> {
        let (term, closing) = match construct {
            Construct::Prefix(name, priority) => {
                return Ok(Step::Extend(Term::compound(name, [part]), priority, outer));
            }
            Construct::Infix(name, priority, left) => {
                return Ok(Step::Extend(Term::compound(name, [left, part]), priority, outer));
            }
            Construct::Arguments(..) | Construct::List(_) if self.accept(',')? => {
                self.items.push(part);
                return Ok(self.enter(construct, outer, ITEM));
            }
            Construct::List(first) if self.accept('|')? => {
                self.items.push(part);
                return Ok(self.enter(Construct::ListTail(first), outer, ITEM));
            }
            Construct::Arguments(_, first) if self.items.len() - first >= MAX_ARITY => {
                return Err(Cause::TooManyArguments.at(self.next.range.clone()));
            }
            Construct::Arguments(name, first) => {
                let is_pair = self.lexer.dialect == Dialect::Swi && self.items.len() - first == 1;
                let name = if is_pair && &*name == "[|]" { ".".into() } else { name };
                (Term::compound(name, self.items.drain(first..).chain([part])), ')')
            }
            Construct::List(first) => (Term::list(self.items.drain(first..).chain([part])), ']'),
            Construct::ListTail(first) => {
                (Term::list_with_tail(self.items.drain(first..), part), ']')
            }
            Construct::Parentheses => (part, ')'),
            Construct::Braces => (Term::compound("{}", [part]), '}'),
        };
        if !self.accept(closing)? {
            return Err(self.unexpected(Some(closing), operators));
        }
        Ok(Step::Extend(term, 0, outer))
    }

    /// Explains why the next token cannot follow a whole term.
    fn unexpected(&self, closing: Option<char>, operators: &Operators) -> SyntaxError {
        let token = &self.next.token;
        let is_infix =
            token.name().is_some_and(|name| operators.get(name, Fixity::Infix).is_some());
        let cause = match (token, closing) {
            (Token::Name("."), _) if self.lexer.dialect == Dialect::Swi => Cause::Dict,
            _ if is_infix => Cause::PriorityClash,
            (Token::Punctuation('('), _) if !self.touches_previous() => Cause::SpaceBeforeArguments,
            (Token::Punctuation('{'), _) if self.touches_previous() => Cause::Dict,
            _ if starts_term(token) => Cause::ExpectedOperator,
            (_, Some(closing)) => Cause::ExpectedClosing(closing),
            (Token::Punctuation(c @ (')' | ']' | '}')), None) => Cause::UnmatchedClosing(*c),
            (_, None) => Cause::PriorityClash,
        };
        cause.at(self.next.range.clone())
    }
}

fn starts_term(token: &Token<'_>) -> bool {
    !matches!(token, Token::Punctuation(')' | ']' | '}' | ',' | '|') | Token::FullStop | Token::End)
}
