//! From a term that was read to a plain clause or query.

use super::grammar::grammar_rule;
use super::quote::{Namer, fresh, prepend};
use super::{Clause, Diagnostic, Place};
use crate::syntax::{Operators, ReadTerm, Syntax, SyntaxError, WriteOptions};
use crate::term::{Atom, Plan, Term};

/// A goal that was read from text.
#[derive(Clone, Debug)]
pub struct Query {
    /// The goal, with names for its quotes.
    pub goal: Term,
    /// The name of each variable, by its number. One that only stood in a quote is not in `goal`.
    pub names: Vec<Atom>,
    /// The object modules that it names.
    pub modules: Vec<Atom>,
}

impl Query {
    /// Reads a goal. `?-` before it and a full stop after it are optional. An error's place is in
    /// file 0, which is `text`.
    pub fn read(text: &str, syntax: &Syntax) -> Result<Query, Diagnostic> {
        let ReadTerm { term, mut names, range } =
            syntax.parse(text).map_err(|error| syntax_diagnostic(&error, 0))?;
        let term = match term.functor() {
            Some(("?-", [goal])) => goal,
            _ => &term,
        };
        let mut namer = Namer::new("_Q");
        let goal = goal(term, &mut names, syntax.quotes.then_some(&mut namer))
            .map_err(|message| Diagnostic::error(message, Place::new(0, range)))?;
        Ok(Query { goal, names, modules: namer.mentioned.into_iter().collect() })
    }
}

impl Place {
    /// The bytes `range` of text number `file`.
    pub fn new(file: u32, range: std::ops::Range<usize>) -> Place {
        Place { file, start: range.start as u32, end: range.end as u32 }
    }

    /// The bytes.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) fn syntax_diagnostic(error: &SyntaxError, file: u32) -> Diagnostic {
    Diagnostic::error(
        format!("syntax error: {}", error.cause),
        Place::new(file, error.range.clone()),
    )
}

/// The start of `term`, for a message.
pub(crate) fn excerpt(term: &Term, names: &[Atom]) -> String {
    WriteOptions { names, max_depth: 6, ..WriteOptions::writeq() }.text(term, &Operators::default())
}

/// A directive's or query's goal, ready to run. Quotes are expanded if there is a `namer`.
pub(super) fn goal(
    term: &Term,
    names: &mut Vec<Atom>,
    namer: Option<&mut Namer>,
) -> Result<Term, String> {
    let Some(namer) = namer else { return plain_body(term) };
    let (term, goals) = namer.expand(term, names)?;
    plain_body(&prepend(goals, term))
}

/// The clause that `term` stands for, whose head may be qualified. Quotes are expanded if there is a `namer`.
pub(super) fn clause(
    mut term: Term,
    mut names: Vec<Atom>,
    place: Place,
    namer: Option<&mut Namer>,
) -> Result<Clause, String> {
    let mut goals = Vec::new();
    if let Some(namer) = namer {
        (term, goals) = namer.expand(&term, &mut names)?;
    }
    let (head, body) = match term.functor() {
        Some((":-", [head, body])) => (head.clone(), body.clone()),
        Some(("-->", [head, body])) => {
            let rule = grammar_rule(head, body, &mut || fresh(&mut names));
            rule.map_err(|part| {
                format!("`{}` cannot be part of a grammar rule", excerpt(&part, &names))
            })?
        }
        _ => (term, Term::atom("true")),
    };
    let mut bare = &head;
    while let Some((":", [Term::Atom(_), unqualified])) = bare.functor() {
        bare = unqualified;
    }
    match bare.functor().filter(|_| !bare.is_reserved_constant()) {
        None => Err(format!("`{}` cannot be the head of a clause", excerpt(&head, &names))),
        Some((",", [_, _])) => {
            Err("a clause cannot be a conjunction: is a full stop written for a comma above, \
                 or a comma for a full stop or `:-` here?"
                .into())
        }
        Some(_) => Ok(Clause { head, body: plain_body(&prepend(goals, body))?, names, place }),
    }
}

/// Converts a term to a body (ISO 7.6.2). Also reads `|` as `;`.
pub(super) fn plain_body(body: &Term) -> Result<Term, String> {
    if is_plain(body, DEEPEST_CHECK) {
        return Ok(body.clone());
    }
    body.transform((), |goal, ()| match goal.functor() {
        Some(("," | ";" | "->" | "*->", [_, _]) | (r"\+", [_])) => Ok(Plan::descend(goal, ())),
        Some(("|", sides @ [_, _])) => Ok(Plan::Visit(Term::compound(";", sides.to_vec()), ())),
        Some((":", [Term::Atom(_), _])) => Ok(Plan::descend(goal, ())),
        _ if goal.is_reserved_constant() => Err(format!("`{goal}` cannot be a goal")),
        Some(_) => Ok(Plan::Done(goal.clone())),
        None if matches!(goal, Term::Var(_)) => {
            Ok(Plan::Done(Term::compound("call", [goal.clone()])))
        }
        None => Err(format!("the number {goal} cannot be a goal")),
    })
}

/// Bounds the recursion of [`is_plain`].
const DEEPEST_CHECK: u32 = 32;

/// Whether it is quickly seen that [`plain_body`] has nothing to change or to refuse.
fn is_plain(body: &Term, depth: u32) -> bool {
    match body.functor() {
        Some(("," | ";" | "->" | "*->", parts @ [_, _]) | (r"\+", parts @ [_])) => {
            depth > 0 && parts.iter().all(|part| is_plain(part, depth - 1))
        }
        Some(("|" | ":", [_, _])) | None => false,
        Some(_) => !body.is_reserved_constant(),
    }
}

/// Whether a program may not define this predicate: a control construct, or a built-in whose
/// meaning the compiler relies on. Any other may be overridden.
pub fn is_reserved(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("true" | "fail" | "false" | "!", 0)
            | ("call", 1..)
            | ("var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic", 1)
            | ("compound" | "callable" | "throw" | r"\+", 1)
            | ("asserta" | "assertz" | "retract", 1)
            | ("," | ";" | "|" | "->" | "*->" | ":-" | "=" | r"\=" | "==" | r"\==" | "=..", 2)
            | ("is" | "=:=" | r"=\=" | "<" | ">" | "=<" | ">=", 2)
            | ("@<" | "@>" | "@=<" | "@>=" | "copy_term" | "unify_with_occurs_check", 2)
            | ("catch" | "findall" | "functor" | "arg" | "compare", 3)
    )
}

/// Whether ISO defines this predicate. SWI-Prolog lets no program replace one.
pub(super) fn is_iso(name: &str, arity: usize) -> bool {
    let names = match arity {
        0 => "nl halt repeat flush_output at_end_of_stream",
        1 => {
            "abolish close current_input current_output current_predicate dynamic get_byte get_char get_code ground halt nl once peek_char peek_code put_byte put_char put_code read retractall set_input set_output write write_canonical writeq"
        }
        2 => {
            "atom_chars atom_codes atom_length char_code clause current_prolog_flag get_char keysort length number_chars number_codes phrase put_char read read_term set_prolog_flag sort subsumes_term term_variables write write_term writeq"
        }
        3 => "atom_concat bagof current_op op open phrase setof",
        5 => "sub_atom",
        _ => "",
    };
    names.split(' ').any(|known| known == name)
}
