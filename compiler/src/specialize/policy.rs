//! Which calls share a version.
//!
//! Two calls that overlap share one, unless that would lose data that looks like a program. So a
//! predicate is not copied for each constant that it is called with, while an interpreter is
//! copied for each piece of its text. What one pass learns is kept for the next.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::code::Scope;
use super::crowds::Crowds;
use super::engine::{Engine, Stop};
use super::generalize::{Key, overlaps};
use super::kind::Kind;
use super::program::{Callee, ProcedureId};
use super::report::{Event, Reason};
use super::selectors::Selector;
use super::terms::{Functor, Id, Terms};
use super::whistle::Family;

#[derive(Default)]
pub(super) struct Policy {
    /// Whether the calls being served come from code that is only known at run time. They are
    /// kept apart from the declared entries', whose knowledge they would dilute.
    pub is_fallback: bool,
    /// Whether every family is demoted, and only what built-ins inspect counts as text.
    pub is_thrifty: bool,
    /// Whether later goals are copied into a choice only on the strongest evidence.
    pub is_wary: bool,
    /// How often later goals have been copied into a choice in this pass.
    pub spreads: u64,
    /// The families that overran a budget, and what it was on. All their calls share a version.
    pub demoted: IndexMap<Family, &'static str, FxBuildHasher>,
    /// How often a family may go round a loop in one pass.
    pub most_rounds: u64,
    /// The most nodes in a key.
    pub largest_key: u32,
    /// The families whose kept versions have shown no need to differ.
    pub merged: FxHashSet<Family>,
    /// The keys of the versions that stay predicates.
    pub kept: FxHashMap<Family, Vec<Key>>,
    pub crowds: Crowds,
    /// What the whistle made of a key.
    pub widened: FxHashMap<(ProcedureId, Key), Key>,
    /// Whether a kept key has been replaced in this pass.
    pub is_unsettled: bool,
    /// How often each family has gone round a loop in this pass.
    pub rounds: IndexMap<Family, u64, FxBuildHasher>,
    pub events: IndexSet<Event, FxBuildHasher>,
    families: IndexSet<(bool, ProcedureId, Vec<Option<Functor>>), FxBuildHasher>,
}

/// How many active calls of its family a call may be merged with.
const NEAREST: usize = 16;
const MOST_KEPT: usize = 1000;
/// Each unknown of a key becomes an argument, and the machine has only so many registers.
const MOST_VARIABLES: usize = 150;

impl Policy {
    /// The weakest evidence for which an argument counts as text.
    pub fn least_selector(&self) -> Selector {
        if self.is_thrifty { Selector::Inspected } else { Selector::Matched }
    }

    pub fn is_demoted(&self, family: Family) -> bool {
        self.is_thrifty || self.demoted.contains_key(&family)
    }

    pub fn procedure_of(&self, family: Family) -> ProcedureId {
        self.families[family].1
    }

    pub fn functors_of(&self, family: Family) -> &[Option<Functor>] {
        &self.families[family].2
    }

    pub fn count_round(&mut self, family: Family) {
        let rounds = self.rounds.entry(family).or_default();
        *rounds += 1;
        if *rounds > self.most_rounds {
            self.demote(family, "unrolling");
        }
    }

    /// Makes all calls of a family share a version, from the next pass on at the latest.
    pub fn demote(&mut self, family: Family, resource: &'static str) {
        if !self.is_demoted(family) {
            self.demoted.insert(family, resource);
            self.is_unsettled = true;
        }
    }

    pub fn record(&mut self, procedure: ProcedureId, goal: Id, general: Id, reason: Reason) {
        if goal != general {
            self.events.insert(Event { procedure, goal, general, reason });
        }
    }

    pub fn keep(&mut self, family: Family, key: &Key) {
        let kept = self.kept.entry(family).or_default();
        if !kept.contains(key) {
            kept.push(key.clone());
        }
        if kept.len() > MOST_KEPT {
            self.demote(family, "versions");
        }
    }
}

impl Engine<'_> {
    pub fn family(&mut self, procedure: ProcedureId, key: &Key) -> Family {
        let least = self.policy.least_selector();
        let selectors = &self.program.procedures[procedure].selectors;
        let args = self.heap.args(key.goal);
        let functor = |(&arg, &selector): (&Id, &Selector)| {
            let counts =
                selector >= if self.heap.is_compound(arg) { least } else { Selector::Matched };
            self.heap.functor(arg).filter(|_| counts && !self.heap.is_number(arg))
        };
        let functors = args.iter().zip(selectors).map(functor).collect();
        self.policy.families.insert_full((self.policy.is_fallback, procedure, functors)).0
    }

    /// Data that has grown far beyond anything in the source is better computed at run time.
    pub fn without_bulk(&mut self, procedure: ProcedureId, key: Key) -> Key {
        if key.kinds.len() > MOST_VARIABLES {
            let shape = self.outline_within(key.goal, MOST_VARIABLES as u32 / 4);
            return key.cut_to(shape, &mut self.heap);
        }
        if self.heap.size(key.goal) <= self.policy.largest_key {
            return key;
        }
        // What made the data is among the active calls, or has been called by them.
        for family in self
            .policy
            .rounds
            .keys()
            .copied()
            .filter(|&family| self.stack.ancestors(family).next().is_some())
            .collect::<Vec<_>>()
        {
            self.policy.demote(family, "data");
        }
        let shape = self.outline_within(key.goal, self.policy.largest_key / 4);
        let general = key.cut_to(shape, &mut self.heap);
        self.policy.record(procedure, key.goal, general.goal, Reason::Budget);
        general
    }

    /// A goal with a variable for each computed argument that is too large. Goals within it stay.
    fn outline_within(&mut self, goal: Id, most: u32) -> Id {
        let texts = match self.program.callee(&self.heap, goal, Scope::User) {
            Callee::Static(id) => self.program.procedures[id]
                .selectors
                .iter()
                .map(|&s| s >= Selector::Inspected)
                .collect(),
            _ => vec![
                matches!(self.heap.view(goal), Some(("," | ";" | "->" | "\\+", _)));
                self.heap.args(goal).len()
            ],
        };
        let args = self.heap.args(goal);
        let args = args.iter().zip(texts).map(|(&arg, is_text)| match is_text {
            _ if self.heap.size(arg) <= most || self.heap.is_literal(arg) => arg,
            true if !self.heap.is_cons(arg) && self.heap.size(arg) / 256 <= most => {
                let outline = self.outline_within(arg, most);
                // Goals that are bulky even without their data are being piled up.
                if self.heap.size(outline) / 4 <= most.max(self.program.largest_clause) {
                    outline
                } else {
                    Id::var(0)
                }
            }
            _ => Id::var(0),
        });
        let args: Vec<Id> = args.collect();
        self.heap.rebuild(goal, &args)
    }

    /// With its text unknown a predicate runs as an interpreter, and one copy of that is enough.
    /// This forgets the other arguments, apart from closures and program-like data.
    pub fn without_idle_data(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let procedure = &self.program.procedures[procedure];
        let args = self.heap.args(key.goal);
        let text = procedure.selectors.iter().position(|&s| s >= self.policy.least_selector());
        let unknown = text.and_then(|text| args[text].as_var());
        if procedure.is_facts
            || unknown
                .is_none_or(|text| matches!(key.kinds[text as usize], Kind::Fresh | Kind::Tail(_)))
        {
            return key;
        }
        let shape = args.iter().zip(&procedure.selectors).map(|(&arg, &selector)| {
            let is_idle = match selector {
                Selector::None | Selector::Scanned => {
                    self.heap.is_structured(arg) && !holds_text(&self.heap, arg)
                }
                Selector::Inspected => !holds_text(&self.heap, arg),
                Selector::Matched | Selector::Called => false,
            };
            if is_idle { Id::var(0) } else { arg }
        });
        let shape: Vec<Id> = shape.collect();
        let shape = self.heap.rebuild(key.goal, &shape);
        if shape == key.goal { key } else { key.cut_to(shape, &mut self.heap) }
    }

    /// The key of an active call that this one should be folded onto. If none covers it but one
    /// nearly does, that one starts again.
    pub fn merge_with_ancestor(&mut self, family: Family, key: &Key) -> Result<Option<Key>, Stop> {
        let ancestors: Vec<usize> = self.stack.ancestors(family).take(NEAREST).collect();
        for depth in ancestors {
            let frame = &self.stack.frames[depth];
            let is_unrolling =
                self.path.choices == frame.path.choices && !self.policy.is_demoted(family);
            if !frame.is_loop_head() || is_unrolling {
                continue;
            }
            let (procedure, other) = (frame.procedure, frame.key.clone());
            if let Some(general) = self.merged(procedure, family, key, &other) {
                return if general == other {
                    Ok(Some(general))
                } else {
                    Err(Stop::Restart { depth, key: general })
                };
            }
        }
        Ok(None)
    }

    /// The key of a kept version that should serve this call too, widened if need be.
    pub fn merge_with_kept(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
    ) -> Option<Key> {
        let mut kept = std::mem::take(self.policy.kept.get_mut(&family)?);
        let mut general: Option<Key> = None;
        kept.retain(|other| {
            let Some(merged) =
                self.merged(procedure, family, general.as_ref().unwrap_or(key), other)
            else {
                return true;
            };
            let stays = merged == *other;
            self.policy.is_unsettled |= !stays;
            general = Some(merged);
            stays
        });
        self.policy.kept.insert(family, kept);
        general.inspect(|general| self.policy.keep(family, general))
    }

    fn merged(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
        other: &Key,
    ) -> Option<Key> {
        if key == other {
            return Some(key.clone());
        }
        let reason = if self.policy.is_demoted(family) {
            Reason::Budget
        } else if self.policy.merged.contains(&family) {
            Reason::Unused
        } else if overlaps(&self.heap, key.goal, other.goal) {
            Reason::Overlaps
        } else {
            return None;
        };
        if !self.has_same_goals(procedure, key.goal, other.goal) {
            return None;
        }
        let general = key.join(other, &mut self.heap);
        let loses = |key: &Key| loses_program(&self.heap, key, &general);
        let reads_ahead = |key: &Key| {
            self.heap
                .args(key.goal)
                .iter()
                .any(|&arg| self.heap.is_cons(arg) && is_read_ahead(&self.heap, key.goal, arg))
        };
        let is_guarded = reason == Reason::Overlaps
            || reason == Reason::Unused && (reads_ahead(key) || reads_ahead(other));
        if is_guarded && (loses(key) || loses(other)) {
            return None;
        }
        for goal in [key.goal, other.goal] {
            self.policy.record(procedure, goal, general.goal, reason);
        }
        Some(general)
    }

    /// Whether two calls' selectors hold the same goals, leaving aside those goals' data. No
    /// budget is worth bringing an interpreter back.
    fn has_same_goals(&self, procedure: ProcedureId, left: Id, right: Id) -> bool {
        let (lefts, rights) = (self.heap.args(left), self.heap.args(right));
        let selectors = self.program.procedures[procedure].selectors.iter().enumerate();
        selectors
            .filter(|(_, selector)| **selector >= self.policy.least_selector())
            .all(|(at, _)| self.is_same_goal(lefts[at], rights[at]))
    }

    fn is_same_goal(&self, left: Id, right: Id) -> bool {
        let (Some((name, lefts)), Some((_, rights))) =
            (self.heap.view(left), self.heap.view(right))
        else {
            return self.heap.view(left).is_none() && self.heap.view(right).is_none();
        };
        if left == right || self.heap.functor(left) != self.heap.functor(right) {
            return left == right;
        }
        let parts: &[usize] = match (name, lefts.len()) {
            ("," | ";" | "->" | "*->", 2) => &[0, 1],
            ("\\+", 1) | ("call", 1..) => &[0],
            ("findall", 3) => &[1],
            ("catch", 3) => &[0, 2],
            _ => {
                let Callee::Static(callee) = self.program.callee(&self.heap, left, Scope::Library)
                else {
                    return true;
                };
                return self.has_same_goals(callee, left, right);
            }
        };
        parts.iter().all(|&at| self.is_same_goal(lefts[at], rights[at]))
    }
}

/// Whether the term holds a ground structure.
pub(super) fn holds_text(terms: &Terms, term: Id) -> bool {
    terms.is_structured(term)
        && (terms.is_ground(term) || terms.args(term).iter().any(|&arg| holds_text(terms, arg)))
}

/// Whether generalizing a key forgets something that specialization is for.
fn loses_program(terms: &Terms, key: &Key, general: &Key) -> bool {
    let tails = |key: &Key| key.kinds.iter().filter(|kind| matches!(kind, Kind::Tail(_))).count();
    tails(key) > tails(general) || loses_part(terms, key.goal, key.goal, general.goal)
}

/// Whether going from a part of `goal` to `general` forgets data that is likely to be interpreted:
/// a ground compound term, a whole list, or input that has been read and is still to be used.
fn loses_part(terms: &Terms, goal: Id, part: Id, general: Id) -> bool {
    if part == general || !terms.is_compound(part) {
        return false;
    }
    if !general.is_var() {
        let (parts, generals) = (terms.args(part), terms.args(general));
        return parts.iter().zip(generals.iter()).any(|(&p, &g)| loses_part(terms, goal, p, g));
    }
    let is_singleton = terms.size(part) == 3 && !terms.is_ground(part);
    terms.is_nil(tail_of(terms, part)) && !is_singleton
        || is_read_ahead(terms, goal, part)
        || holds_text(terms, part)
}

fn tail_of(terms: &Terms, mut list: Id) -> Id {
    while terms.is_cons(list) {
        list = terms.args(list)[1];
    }
    list
}

/// Whether a list in a goal ends in a variable that the goal has elsewhere too.
pub(super) fn is_read_ahead(terms: &Terms, goal: Id, list: Id) -> bool {
    tail_of(terms, list).as_var().is_some_and(|tail| {
        let mut count = 0;
        terms.each_var(goal, &mut |variable| count += usize::from(variable == tail));
        count > 1
    })
}
