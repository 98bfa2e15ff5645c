//! Freeing the atoms and rules that a query has made and no longer uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use crate::database::RuleId;
use crate::interpreter::{Code, Rule};
use crate::machine::Cell;
use crate::machine::cell::RULE;

/// An atom's cost beyond its text.
const ATOM_BYTES: usize = 96;
/// Fewer new rules, or bytes of new atoms, are not worth a sweep.
const FEW_RULES: usize = 1024;
const FEW_ATOM_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Sweeper {
    vacant_rules: Vec<usize>,
    /// The query's own atoms in each of its rules, which may run on after its clause has gone.
    atoms_of_rules: FxHashMap<usize, Box<[usize]>>,
    new_rules: usize,
    new_atom_bytes: usize,
    /// The atoms below this number were made for the caller, who may still hold them.
    permanent_atoms: usize,
}

impl Engine<'_> {
    pub(super) fn keep_present_atoms(&mut self) {
        if let Some(local) = self.client.local.as_mut().filter(|local| local.nesting == 0) {
            local.sweeper.permanent_atoms = local.changes.atoms.end();
        }
    }

    pub(super) fn note_new_atom(&mut self, text: &str) {
        let local = self.local();
        local.bytes += text.len() + ATOM_BYTES;
        local.sweeper.new_atom_bytes += text.len() + ATOM_BYTES;
        if self.are_atoms_due(2) {
            self.request_collection();
        }
    }

    /// Whether the new atoms take up one of so many `parts` of the memory in use.
    fn are_atoms_due(&self, parts: usize) -> bool {
        let new = self.client.local.as_ref().map_or(0, |local| local.sweeper.new_atom_bytes);
        let few = if self.limits().nursery == 0 { 0 } else { FEW_ATOM_BYTES };
        new > few && new > self.memory() / parts
    }

    /// Keeps the code of the clause in `block`.
    pub(crate) fn add_rule(&mut self, rule: Rule, block: &[Cell]) -> RuleId {
        let (first_rule, first_atom) =
            (self.client.store.rules.len(), self.client.store.atoms.end());
        let local = self.local();
        let (rules, sweeper) = (&mut local.changes.rules, &mut local.sweeper);
        let position = sweeper.vacant_rules.pop().unwrap_or_else(|| {
            rules.push(None);
            rules.len() - 1
        });
        local.bytes += rule.size();
        rules[position] = Some(Code::ready(rule));

        let atoms = block.iter().filter_map(|cell| cell.atom_number());
        let atoms: Box<[usize]> = atoms.filter(|&atom| atom >= first_atom).collect();
        if !atoms.is_empty() {
            sweeper.atoms_of_rules.insert(position, atoms);
        }
        sweeper.new_rules += 1;
        if sweeper.new_rules > FEW_RULES.max(rules.len() / 2) {
            self.request_collection();
        }
        (first_rule + position) as RuleId
    }

    /// The last step of a collection.
    pub(super) fn sweep(&mut self) {
        let Some(local) = self.client.local.as_ref().filter(|local| local.nesting == 0) else {
            return;
        };
        let is_tight = self.memory() > self.limits().memory / 2;
        let Sweeper { new_rules, new_atom_bytes, .. } = local.sweeper;
        if new_rules > FEW_RULES || (is_tight && new_rules > 0) {
            self.sweep_rules();
        }
        if self.are_atoms_due(4)
            || (is_tight && new_atom_bytes > 0)
            || self.memory() > self.limits().memory
        {
            self.sweep_atoms();
        }
    }

    /// Frees the asserted rules that are in no table and are not running.
    fn sweep_rules(&mut self) {
        let (first, top) = (self.client.store.rules.len(), self.stack.top());
        let Some(local) = &mut self.client.local else { return };
        let mut used: FxHashSet<RuleId> =
            local.changes.tables.iter().flat_map(|(_, table)| table.rules()).collect();
        let mut note_running = |cells: &[Cell]| {
            used.extend(
                cells.iter().filter(|cell| cell.key() == RULE).map(|cell| cell.address() as RuleId),
            );
        };
        note_running(&self.stack[..top]);
        self.client.tables.iter().for_each(|tables| tables.for_each_block(&mut note_running));

        for (position, slot) in local.changes.rules.iter_mut().enumerate() {
            if let Some(code) = slot.take_if(|_| !used.contains(&((first + position) as RuleId))) {
                local.bytes -= code.rule().size();
                local.sweeper.vacant_rules.push(position);
                local.sweeper.atoms_of_rules.remove(&position);
            }
        }
        local.sweeper.new_rules = 0;
    }

    fn sweep_atoms(&mut self) {
        let first = self.client.store.atoms.end();
        let mut is_used = vec![false; self.local().changes.atoms.end() - first];
        self.for_each_atom_in_use(|atom| {
            if let Some(is_used) = is_used.get_mut(atom.wrapping_sub(first)) {
                *is_used = true;
            }
        });

        let local = self.local();
        let permanent = local.sweeper.permanent_atoms;
        let is_kept = |atom: usize| atom < permanent || is_used[atom - first];
        local.rulers.retain(|atom, _| atom.address() < first || is_kept(atom.address()));
        local.changes.atoms.sweep(is_kept, |text| local.bytes -= text.len() + ATOM_BYTES);
        local.sweeper.new_atom_bytes = 0;
    }

    /// A stale cell can only keep an atom that is not needed.
    fn for_each_atom_in_use(&self, mut visit: impl FnMut(usize)) {
        let Some(local) = &self.client.local else { return };
        local.sweeper.atoms_of_rules.values().flatten().copied().for_each(&mut visit);
        let mut scan = |cells: &[Cell]| {
            cells.iter().filter_map(|cell| cell.atom_number()).for_each(&mut visit);
        };

        self.cells_in_use().into_iter().for_each(&mut scan);
        local.search.bags.iter().for_each(|bag| scan(&bag.cells));
        local.search.caught.iter().chain(&local.search.postponed).for_each(|ball| scan(&ball.0));
        for (functor, table) in &local.changes.tables {
            scan(&[functor.name()]);
            table.cells().for_each(&mut scan);
        }
        self.client.fair.iter().flat_map(|fair| fair.answers()).for_each(|answer| scan(&answer.0));
        self.client.tables.iter().for_each(|tables| tables.for_each_block(&mut scan));
        self.client.host.for_each_block(scan);
    }
}
