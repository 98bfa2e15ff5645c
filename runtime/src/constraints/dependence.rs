//! Which unknowns can still give a value to the variables of an object goal.
//!
//! An unknown may become any object variable of its clause, so it bears on every value in the
//! substitutions under which it has an instance, and on whatever shares a variable with those.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Slot;
use crate::machine::cell::CONSTRAINED;
use crate::machine::{Cell, Machine};

type Cells = IndexSet<Cell, FxBuildHasher>;

/// What a term depends on.
#[derive(Default)]
pub(crate) struct Dependence {
    pub unknowns: Vec<Cell>,
    /// The `term_instance/2` goals that tie the term's variables to the unknowns.
    pub links: Vec<Cell>,
}

impl Machine<'_> {
    /// What `term` depends on, in a proof whose program and query are in `names`.
    pub(crate) fn dependence(&mut self, term: Cell, names: Cell) -> Dependence {
        let mut reached: Cells = self.variables(term).into_iter().collect();
        if reached.is_empty() {
            return Dependence::default();
        }

        let unknowns: Cells = self.variables(names).into_iter().collect();
        let links_by_variable = self.links_by_variable(&unknowns);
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

    /// The instance constraints of `unknowns`, under each variable on their instance side.
    fn links_by_variable(&mut self, unknowns: &Cells) -> FxHashMap<Cell, Vec<Cell>> {
        let mut substitutions = Cells::default();
        for &unknown in unknowns.iter().filter(|unknown| unknown.key() == CONSTRAINED) {
            for waiting in self.slot_items(unknown, Slot::Instances) {
                substitutions.insert(self.deref(self.fields::<2>(waiting)[1]));
            }
        }

        let mut links: FxHashMap<Cell, Vec<Cell>> = FxHashMap::default();
        for substitution in substitutions {
            let link = self.describe_substitution(substitution);
            let [_, instances] = self.fields(link);
            for variable in self.variables(instances) {
                links.entry(variable).or_default().push(link);
            }
        }
        links
    }
}
