//! Sets of calls: the abstract atoms that versions are made for.

use std::rc::Rc;

use super::generalize::{Row, generalize};
use super::kind::{Kind, Variety};
use super::{Id, Terms, Var};

/// A set of calls. Its variables are numbered in order of first occurrence, so that variants
/// are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub goal: Id,
    pub kinds: Rc<[Kind]>,
}

impl Key {
    /// The variables whose values a call works out, rather than takes.
    pub fn fresh(&self) -> impl Iterator<Item = Var> {
        (0..).zip(self.kinds.iter()).filter(|(_, kind)| **kind == Kind::Fresh).map(|(v, _)| v)
    }

    pub fn inputs(&self) -> impl Iterator<Item = Var> {
        (0..).zip(self.kinds.iter()).filter(|(_, kind)| **kind != Kind::Fresh).map(|(v, _)| v)
    }

    /// Whether nothing but barriers is left to run time.
    pub fn is_static(&self) -> bool {
        self.kinds.iter().all(|kind| matches!(kind, Kind::Fresh | Kind::Barrier))
    }

    fn row(&self) -> Row {
        let known = self.kinds.iter().map(|&kind| (kind, Variety::Unknown));
        Row { terms: vec![self.goal], variables: (0..).zip(known).collect() }
    }

    /// The most specific key that covers both.
    pub fn join(&self, other: &Key, terms: &mut Terms) -> Key {
        Key::covering(&[self.row(), other.row()], terms)
    }

    /// This key, without the structure that `shape` lacks. The variables of `shape` are ignored.
    pub fn cut_to(&self, shape: Id, terms: &mut Terms) -> Key {
        let mut other = self.row();
        other.terms[0] = blank(terms, self.goal, shape, &mut other);
        Key::covering(&[self.row(), other], terms)
    }

    fn covering(rows: &[Row], terms: &mut Terms) -> Key {
        let general = generalize(terms, rows, 0, &|_| false, &|_| true);
        Key {
            goal: general.pattern[0],
            kinds: general.holes.iter().map(|hole| hole.kind).collect(),
        }
    }
}

/// `term`, with a new variable for each part where `shape` has one.
fn blank(terms: &mut Terms, term: Id, shape: Id, row: &mut Row) -> Id {
    if term.is_var() || term == shape {
        return term;
    }
    if shape.is_var() {
        let variable = row.variables.len() as Var;
        let kind = row.kind(terms, term);
        row.variables.insert(variable, (kind, Variety::Unknown));
        return Id::var(variable);
    }
    let (args, shapes) = (terms.args(term), terms.args(shape));
    let parts = args.iter().zip(shapes.iter());
    let args: Vec<Id> = parts.map(|(&arg, &shape)| blank(terms, arg, shape, row)).collect();
    terms.rebuild(term, &args)
}
