//! Reading a `table` directive.

use crate::source::Place;
use crate::source::clause::excerpt;
use crate::source::directive::{definable, indicators, sequence};
use crate::term::{Atom, Indicator, Term};

/// How a predicate is tabled.
#[derive(Clone, Debug, PartialEq)]
pub struct Tabled {
    /// The arguments that keep only their best value, by position.
    pub moded: Vec<(usize, Aggregate)>,
    /// Whether it was declared `as dynamic`.
    pub is_dynamic: bool,
    /// Whether it was declared `as variant`, so that no call is answered from a more general one.
    pub is_variant: bool,
    /// Where it was declared.
    pub place: Place,
}

/// Which value an argument keeps.
#[derive(Clone, Debug, PartialEq)]
pub enum Aggregate {
    /// The one that came first.
    First,
    /// The one that came last.
    Last,
    /// The least in standard order.
    Min,
    /// The greatest in standard order.
    Max,
    /// The sum of them all.
    Sum,
    /// What `Join(Old, New, Joined)` gives.
    Lattice(Atom),
    /// The old one if `Order(Old, New)` holds, and else the new.
    PartialOrder(Atom),
}

impl Tabled {
    /// A most general goal and its `table(Key, General, Modes, Found, Given)`, for the interpreters
    /// in the library. See `demo_tables.pl`.
    pub(in crate::source) fn description(&self, predicate: &Indicator) -> [Term; 2] {
        let mut fresh = (0..).map(Term::Var);
        let arguments: Vec<Term> = fresh.by_ref().take(predicate.arity).collect();
        let found: Vec<Term> = fresh.take(self.moded.len()).collect();

        let (mut key, mut general) = (arguments.clone(), arguments.clone());
        for ((position, _), value) in self.moded.iter().zip(&found) {
            (key[*position], general[*position]) = (Term::atom("best"), value.clone());
        }
        let modes = Term::list(self.moded.iter().map(|(_, aggregate)| aggregate.term()));
        let given = Term::list(self.moded.iter().map(|(position, _)| arguments[*position].clone()));

        let [goal, key, general] =
            [arguments, key, general].map(|arguments| Term::compound(&predicate.name, arguments));
        [goal, Term::compound("table", [key, general, modes, Term::list(found), given])]
    }
}

impl Aggregate {
    /// As a declaration spells it.
    pub fn term(&self) -> Term {
        let calling = |mode, name: &Atom, arity| {
            Term::compound(mode, [Term::compound("/", [Term::atom(name), Term::Int(arity)])])
        };
        match self {
            Aggregate::First => Term::atom("first"),
            Aggregate::Last => Term::atom("last"),
            Aggregate::Min => Term::atom("min"),
            Aggregate::Max => Term::atom("max"),
            Aggregate::Sum => Term::atom("sum"),
            Aggregate::Lattice(join) => calling("lattice", join, 3),
            Aggregate::PartialOrder(order) => calling("po", order, 2),
        }
    }
}

/// What `:- table Items` declares.
pub(in crate::source) fn declarations(
    items: &[Term],
    names: &[Atom],
    place: Place,
) -> Result<Vec<(Indicator, Tabled)>, String> {
    let mut declared = Vec::new();
    for item in sequence(items) {
        let (items, options) = match item.functor() {
            Some(("as", [items, options])) => {
                (sequence(std::slice::from_ref(items)), sequence(std::slice::from_ref(options)))
            }
            _ => (vec![item], Vec::new()),
        };
        options.iter().try_for_each(|option| check_option(option, names))?;
        let has = |name| options.iter().any(|option| option.as_atom() == Some(name));
        let (is_dynamic, is_variant) = (has("dynamic"), has("variant"));
        for item in items {
            let (indicator, moded) = predicate(item, names)?;
            declared.push((indicator, Tabled { moded, is_dynamic, is_variant, place }));
        }
    }
    Ok(declared)
}

/// Tables follow changes and subsume calls by themselves, so most options have nothing to add.
fn check_option(option: &Term, names: &[Atom]) -> Result<(), String> {
    match option.as_atom() {
        Some(
            "dynamic" | "variant" | "subsumptive" | "incremental" | "opaque" | "private" | "shared",
        ) => Ok(()),
        _ => Err(format!("`{}` is not an option of a table", excerpt(option, names))),
    }
}

fn predicate(item: &Term, names: &[Atom]) -> Result<(Indicator, Vec<(usize, Aggregate)>), String> {
    let Some(head) =
        item.indicator().filter(|head| !matches!((&*head.name, head.arity), ("/" | "//", 2)))
    else {
        return Ok((indicators(std::slice::from_ref(item), names)?.remove(0), Vec::new()));
    };
    let mut moded = Vec::new();
    for (position, mode) in item.args().iter().enumerate() {
        if !matches!(mode, Term::Var(_)) && !matches!(mode.as_atom(), Some("index" | "+")) {
            let unknown = || {
                let modes = "_, min, max, first, last, sum, lattice(Name/3) or po(Name/2)";
                format!("an argument of a table is {modes}, not `{}`", excerpt(mode, names))
            };
            moded.push((position, aggregate(mode).ok_or_else(unknown)?));
        }
    }
    Ok((definable(head)?, moded))
}

fn aggregate(mode: &Term) -> Option<Aggregate> {
    Some(match mode.functor()? {
        ("first" | "-", []) => Aggregate::First,
        ("last", []) => Aggregate::Last,
        ("min", []) => Aggregate::Min,
        ("max", []) => Aggregate::Max,
        ("sum", []) => Aggregate::Sum,
        ("lattice", [join]) => Aggregate::Lattice(name_of(join, 3)?),
        ("po", [order]) => Aggregate::PartialOrder(name_of(order, 2)?),
        _ => return None,
    })
}

/// The name in `Name/Arity`, `Name(_, ...)` or `Name`, with or without a module.
fn name_of(predicate: &Term, arity: usize) -> Option<Atom> {
    let predicate = *sequence(std::slice::from_ref(predicate)).first()?;
    match predicate.functor()? {
        ("/", [name, Term::Int(given)]) if *given == arity as i64 => name_of(name, arity),
        (name, arguments) if name != "/" && [0, arity].contains(&arguments.len()) => {
            Some(Atom::new(name))
        }
        _ => None,
    }
}
