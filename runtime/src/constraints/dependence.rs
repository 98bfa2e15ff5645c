//! Which unknowns can still give a value to the variables of an object goal.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Slot;
use crate::machine::cell::CONSTRAINED;
use crate::machine::{Cell, Client, Machine};

type Cells = IndexSet<Cell, FxBuildHasher>;

/// Which variables an unknown bears on.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Those in its instances.
    Instance,
    /// Those of each use of its clause, since it may become any of the clause's variables.
    Clause,
}

/// What a term depends on.
#[derive(Default)]
pub(crate) struct Dependence {
    pub unknowns: Vec<Cell>,
    /// The `term_instance/2` goals that tie the term's variables to the unknowns.
    pub links: Vec<Cell>,
}

impl<C: Client> Machine<C> {
    /// What `term` depends on, in a proof whose program and query are in `names`.
    pub(crate) fn dependence(&mut self, term: Cell, names: Cell, reach: Reach) -> Dependence {
        let mut reached: Cells = self.variables(term).into_iter().collect();
        if reached.is_empty() {
            return Dependence::default();
        }

        let unknowns: Cells = self.variables(names).into_iter().collect();
        let links_by_variable = self.links_by_variable(&unknowns, reach);
        let (mut found, mut links) = (Vec::new(), Cells::default());
        let mut next = 0;
        while let Some(&variable) = reached.get_index(next) {
            next += 1;
            if unknowns.contains(&variable) {
                found.push(variable);
            } else if let Some(own_links) = links_by_variable.get(&variable) {
                for &link in own_links {
                    if links.insert(link) {
                        reached.extend(self.variables(link));
                    }
                }
            } else if self.depends_on_unknown(variable) {
                // It was made outside the proof, or by one of the object program's built-ins.
                found.push(variable);
            }
        }
        Dependence { unknowns: found, links: links.into_iter().collect() }
    }

    /// The instance constraints of `unknowns`, under each variable that they bear on.
    fn links_by_variable(&mut self, unknowns: &Cells, reach: Reach) -> FxHashMap<Cell, Vec<Cell>> {
        let mut by_substitution = FxHashMap::default();
        let mut by_variable: FxHashMap<Cell, Vec<Cell>> = FxHashMap::default();
        for &unknown in unknowns.iter().filter(|unknown| unknown.key() == CONSTRAINED) {
            for waiting in self.slot_items(unknown, Slot::Instances) {
                let [instance, substitution] = self.fields(waiting);
                let substitution = self.deref(substitution);
                let link = *by_substitution
                    .entry(substitution)
                    .or_insert_with(|| self.describe_substitution(substitution));

                let affected = match reach {
                    Reach::Instance => instance,
                    Reach::Clause => self.fields::<2>(link)[1],
                };
                for variable in self.variables(affected) {
                    by_variable.entry(variable).or_default().push(link);
                }
            }
        }
        by_variable
    }
}
