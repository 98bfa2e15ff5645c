//! Facts that differ only in their constants. They share one arm, which reads those from a table.

use demolog_runtime::term::Term;
use indexmap::IndexMap;

use crate::analysis::{Alternative, Choice, Mode, Op, Symbol};
use crate::emit::data::terms::is_inline;
use crate::ir::Var;

/// A choice of fewer alternatives is small enough as it is.
const FEWEST_SHARING: usize = 6;
/// Variables that stand for constants are numbered from here, clear of all others.
const FIRST_COLUMN: Var = 3 << 30;

/// Some alternatives of a choice, as one.
pub(super) struct Rows {
    pub(super) positions: Vec<usize>,
    /// Their steps, with a variable for each column.
    pub(super) alternative: Alternative,
    /// Each variable, with its value in each row.
    pub(super) columns: Vec<(Var, Vec<Term>)>,
}

/// The sets of alternatives that can share an arm.
pub(super) fn rows(choice: &Choice) -> Vec<Rows> {
    let count = choice.alternatives.len();
    if count < FEWEST_SHARING || choice.index.is_empty() {
        return Vec::new();
    }

    // The last alternative is never undone, and so has code of its own.
    let mut alike: IndexMap<_, Vec<usize>> = IndexMap::new();
    for (position, alternative) in choice.alternatives[..count - 1].iter().enumerate() {
        if let Some(outline) = outline(alternative) {
            let key = (
                outline,
                alternative.guard.len(),
                alternative.rivals == 0,
                alternative.is_presumed_alone,
            );
            alike.entry(key).or_default().push(position);
        }
    }
    let shared = alike.into_values().filter(|positions| positions.len() > 1);
    shared.map(|positions| merge(choice, positions)).collect()
}

/// The steps of a fact, as text in which all constants look the same.
fn outline(alternative: &Alternative) -> Option<Vec<(bool, Var, String)>> {
    let step = |op: &Op| {
        let (variable, term) = equation(op).filter(|(_, term)| is_inline(term))?;
        let blank = replace_constants(term, &mut |_| Term::Int(0));
        Some((matches!(op, Op::Assign(..)), variable, blank.to_string()))
    };
    alternative.ops().map(step).collect()
}

fn equation(op: &Op) -> Option<(Var, &Term)> {
    match op {
        Op::Assign(variable, term) | Op::Match { subject: variable, pattern: term, .. } => {
            Some((*variable, term))
        }
        _ => None,
    }
}

fn is_constant(term: &Term) -> bool {
    matches!(Symbol::of(term), Some(Symbol::Atom(_) | Symbol::Int(_)))
}

fn replace_constants(term: &Term, value: &mut impl FnMut(&Term) -> Term) -> Term {
    match term.indicator() {
        _ if is_constant(term) => value(term),
        Some(structure) => {
            let args = term.args().iter().map(|arg| replace_constants(arg, value));
            Term::compound(structure.name, args.collect::<Vec<_>>())
        }
        None => term.clone(),
    }
}

fn merge(choice: &Choice, positions: Vec<usize>) -> Rows {
    let members = || positions.iter().map(|&position| &choice.alternatives[position]);
    let mut constants: Vec<_> = members()
        .map(|member| member.ops().filter_map(equation).flat_map(|(_, term)| term.subterms()))
        .map(|parts| parts.filter(|part| is_constant(part)))
        .collect();

    let mut columns: Vec<(Var, Vec<Term>)> = Vec::new();
    let mut generalize = |first: &Term| {
        let column: Vec<Term> = constants.iter_mut().filter_map(Iterator::next).cloned().collect();
        if column.iter().all(|constant| constant == first) {
            return first.clone();
        }
        let variable = FIRST_COLUMN + columns.len() as Var;
        columns.push((variable, column));
        Term::Var(variable)
    };

    let mut alternative = choice.alternatives[positions[0]].clone();
    alternative.rivals = members().fold(0, |set, member| set | member.rivals);
    for op in alternative.guard.iter_mut().chain(&mut alternative.body) {
        match op {
            Op::Assign(_, term) => *term = replace_constants(term, &mut generalize),
            Op::Match { pattern, modes, .. } => {
                *pattern = replace_constants(pattern, &mut generalize);
                let new = pattern.occurrences().filter(|&variable| variable >= FIRST_COLUMN);
                modes.extend(new.map(|variable| (variable, Mode::Ground)));
            }
            _ => {}
        }
    }
    drop(constants);
    Rows { positions, alternative, columns }
}
