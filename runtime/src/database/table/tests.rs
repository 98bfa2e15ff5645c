//! Tables, their forks and their open cursors, against plain lists of clauses.

use std::sync::Arc;

use fastrand::Rng;

use super::{Cursor, FEW_ROWS, Goal, Table};
use crate::database::{AtomTable, End, is_rule};
use crate::machine::Cell;
use crate::term::Term;

const ARITY: usize = 3;

/// A head, in which no variable occurs twice.
type Head = Vec<Term>;

fn random_text(rng: &mut Rng, depth: usize, variable_odds: u32) -> String {
    let part = |rng: &mut Rng| random_text(rng, depth - 1, variable_odds);
    match rng.u32(..if depth == 0 { 4 } else { 7 }) {
        _ if rng.u32(..100) < variable_odds => "_".to_owned(),
        0 | 1 => rng.u32(..3).to_string(),
        2 => rng.alphabetic().is_uppercase().to_string(),
        3 => format!("{}.5", rng.u32(..2)),
        4 | 5 => format!("[a, {}]", part(rng)),
        _ => format!("f({}, {})", part(rng), part(rng)),
    }
}

fn parse_head(arguments: &str) -> Head {
    format!("p({arguments})").parse::<Term>().unwrap().args().to_vec()
}

fn random_head(rng: &mut Rng, variable_odds: u32) -> Head {
    parse_head(&[(); ARITY].map(|()| random_text(rng, 2, variable_odds)).join(", "))
}

fn all_unify(left: &[Term], right: &[Term]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| unify(left, right))
}

fn unify(left: &Term, right: &Term) -> bool {
    match (left, right, left.functor().zip(right.functor())) {
        (Term::Var(_), _, _) | (_, Term::Var(_), _) => true,
        (_, _, Some((left, right))) => left.0 == right.0 && all_unify(left.1, right.1),
        _ => left == right,
    }
}

/// Every clause that was ever made. A stored one has its number here as its body.
struct Clauses {
    atoms: AtomTable,
    heads: Vec<Head>,
}

impl Clauses {
    fn new() -> Clauses {
        Clauses { atoms: AtomTable::known(), heads: Vec::new() }
    }

    fn insert(&mut self, table: &mut Table, head: Head, end: End) -> usize {
        let number = self.heads.len();
        let block = self.atoms.encode(&[&head[..], &[Term::Int(number as i64)]].concat());
        table.insert(&block, is_rule(&block, ARITY).then_some(0), end);
        self.heads.push(head);
        number
    }

    fn select(&mut self, table: &Table, goal: &Head) -> Cursor {
        let cells: Vec<Cell> = self.atoms.encode(goal);
        table.select(Goal { arguments: &cells, cells: &cells })
    }
}

fn next_row(table: &Table, cursor: &mut Cursor) -> Option<u32> {
    table.seek(cursor).inspect(|_| table.pass(cursor))
}

fn number_in(table: &Table, row: u32) -> usize {
    table.block(row)[ARITY].to_count()
}

/// A call that is under way, and the clauses that it has yet to find, last first.
#[derive(Clone)]
struct Call {
    goal: Head,
    cursor: Cursor,
    expected: Vec<usize>,
}

#[derive(Clone)]
struct Version {
    table: Arc<Table>,
    model: Vec<usize>,
    calls: Vec<Call>,
}

impl Version {
    fn add(&mut self, clauses: &mut Clauses, head: Head, end: End) {
        let number = clauses.insert(Table::make_mut(&mut self.table), head, end);
        self.model.insert(if end == End::Front { 0 } else { self.model.len() }, number);
    }

    fn start_call(&mut self, clauses: &mut Clauses, goal: Head) {
        let matches = |number: &usize| all_unify(&clauses.heads[*number], &goal);
        let expected = self.model.iter().copied().rev().filter(matches).collect();
        self.calls.push(Call { cursor: clauses.select(&self.table, &goal), goal, expected });
    }

    /// Checks the next solution of the newest call, and gives its row.
    fn resume_call(&mut self, clauses: &Clauses) -> Option<u32> {
        let (table, call) = (&self.table, self.calls.last_mut()?);
        let found = std::iter::from_fn(|| next_row(table, &mut call.cursor))
            .find(|&row| all_unify(&clauses.heads[number_in(table, row)], &call.goal));
        assert_eq!(found.map(|row| number_in(table, row)), call.expected.pop(), "{:?}", call.goal);

        if found.is_none() {
            self.calls.pop();
        }
        found
    }

    fn retract(&mut self, clauses: &Clauses) {
        if let Some(row) = self.resume_call(clauses).filter(|&row| self.table.row(row).is_alive()) {
            self.model.retain(|&number| number != number_in(&self.table, row));
            Table::make_mut(&mut self.table).erase(row);
        }
    }

    fn finish_calls(&mut self, clauses: &Clauses) {
        while !self.calls.is_empty() {
            self.resume_call(clauses);
        }
        let live: Vec<_> = self.table.live_rows().map(|row| number_in(&self.table, row)).collect();
        assert_eq!((&live, self.table.len()), (&self.model, self.model.len()));
    }
}

#[test]
fn diverging_versions_agree_with_lists_of_clauses() {
    let mut steps_on_overlays = 0;
    for seed in 0..60 {
        let (rng, clauses) = (&mut Rng::with_seed(seed), &mut Clauses::new());
        let variable_odds = [0, 2, 20][seed as usize % 3];
        let table = Arc::new(Table::new(ARITY));
        let mut versions = vec![Version { table, model: Vec::new(), calls: Vec::new() }];
        for _ in 0..[0, 130, 600, 1200][seed as usize % 4] {
            versions[0].add(clauses, random_head(rng, variable_odds), End::Back);
        }

        for _ in 0..600 {
            let (count, chosen) = (versions.len(), rng.usize(..versions.len()));
            let version = &mut versions[chosen];
            steps_on_overlays += usize::from(version.table.overlay.is_some());
            match rng.u32(..40) {
                0..8 => version.add(clauses, random_head(rng, variable_odds), End::Back),
                8..12 => version.add(clauses, random_head(rng, variable_odds), End::Front),
                12..16 => version.start_call(clauses, random_head(rng, 40)),
                16..20 if !clauses.heads.is_empty() => {
                    let goal = clauses.heads[rng.usize(..clauses.heads.len())].clone();
                    version.start_call(clauses, goal);
                }
                20..32 => version.retract(clauses),
                32 => version.finish_calls(clauses),
                33 if version.calls.is_empty() => Table::make_mut(&mut version.table).compact(),
                34..37 if count < 4 => versions.push(versions[chosen].clone()),
                37 if count > 1 => versions.swap_remove(chosen).finish_calls(clauses),
                _ => drop(version.resume_call(clauses)),
            }
        }
        versions.iter_mut().for_each(|version| version.finish_calls(clauses));
    }
    assert!(steps_on_overlays > 5000, "{steps_on_overlays}");
}

#[test]
fn a_call_with_ground_arguments_is_left_few_rows() {
    let shapes: [fn(u32, u32) -> String; 3] = [
        |x, y| format!("{x}, {y}, a"),
        |x, y| format!("a, [a, b, f(g({x})), {y}], a"),
        |x, y| format!("f({x}), _, {y}"),
    ];
    for shape in shapes {
        let (mut clauses, mut table) = (Clauses::new(), Table::new(ARITY));
        for number in 0..900 {
            clauses.insert(&mut table, parse_head(&shape(number / 30, number % 30)), End::Back);
        }

        let cells = clauses.atoms.encode(&parse_head(&shape(7, 9).replace('_', "b")));
        let choice = table.choose(Goal { arguments: &cells, cells: &cells });
        let rows: u32 = choice.chains.iter().map(|chain| chain.length).sum();
        assert!((1..=FEW_ROWS as u32).contains(&rows), "{}: {rows}", shape(7, 9));
    }
}
