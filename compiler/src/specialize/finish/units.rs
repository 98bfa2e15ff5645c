//! The residual predicates, and post-unfolding: merging and inlining that need to see all of them.

use demolog_runtime::source::Entry;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::specialize::code::cuts::prune;
use crate::specialize::code::{self, Block, Goal, VersionId, each_goal, each_goal_mut};
use crate::specialize::control::versions::Versions;
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Functor, Id, Terms, Var};
use crate::specialize::thresholds::{LARGEST_INLINED, LONGEST_BODY, LONGEST_WHOLE, SHORT_BODY};

/// A residual predicate. In its body, `Goal::Version` counts units.
#[derive(Clone, Debug)]
pub struct Unit {
    /// For an entry, the call that it serves, in terms of its parameters.
    pub head: Option<Id>,
    /// The version that it came from.
    pub version: Option<VersionId>,
    /// The inputs, then the results.
    pub parameters: Vec<Var>,
    pub inputs: usize,
    pub body: Block,
    pub variables: u32,
}

/// How much of a predicate in its own right a unit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An entry, or under a `memo` hint.
    Pinned,
    /// The only version of its predicate.
    Predicate,
    Fragment,
    /// A piece of the text that an interpreter was given, such as the rest of a clause.
    Text,
}

/// The code for one entry.
pub struct Root {
    pub entries: Vec<Entry>,
    /// What is known of each input.
    pub kinds: Vec<Kind>,
    pub unit: Unit,
}

pub struct Units {
    /// The entries' units come first.
    pub all: Vec<Unit>,
    pub entries: Vec<Entry>,
    /// The functors that are only tags, and whose fields only patterns can see.
    pub tags: FxHashSet<Functor>,
}

impl Units {
    /// The roots and the versions that they call.
    pub fn reachable(versions: &Versions, roots: &[Root]) -> Units {
        let mut all: Vec<Unit> = roots.iter().map(|root| root.unit.clone()).collect();
        let mut numbers: FxHashMap<VersionId, usize> = FxHashMap::default();
        let mut next = 0;
        while let Some(unit) = all.get_mut(next) {
            let mut body = std::mem::take(&mut unit.body);
            each_goal_mut(&mut body, &mut |goal| {
                let Goal::Version(id, _) = goal else { return };
                *id = *numbers.entry(*id).or_insert_with(|| {
                    let version = &versions[*id];
                    all.push(Unit {
                        head: None,
                        version: Some(*id),
                        parameters: version.parameters.clone(),
                        inputs: version.key.inputs().count(),
                        body: version.body.clone(),
                        variables: version.variables,
                    });
                    all.len() - 1
                });
            });
            all[next].body = body;
            next += 1;
        }
        let entries = roots.iter().flat_map(|root| root.entries.iter().cloned()).collect();
        Units { all, entries, tags: FxHashSet::default() }
    }

    pub fn callees(&self, unit: usize) -> Vec<usize> {
        let mut callees = Vec::new();
        each_goal(&self.all[unit].body, &mut |goal| {
            if let Goal::Version(callee, _) = goal {
                callees.push(*callee);
            }
        });
        callees
    }

    /// The units that the entries reach, in the order in which a depth-first walk enters them,
    /// and in the order in which it leaves them.
    pub fn walk(&self) -> (Vec<usize>, Vec<usize>) {
        let (mut entered, mut left) = (Vec::new(), Vec::new());
        let mut seen = vec![false; self.all.len()];
        let roots = (0..self.all.len()).rev().filter(|&unit| self.all[unit].head.is_some());
        let mut pending: Vec<(usize, bool)> = roots.map(|unit| (unit, false)).collect();
        while let Some((unit, is_leaving)) = pending.pop() {
            if is_leaving {
                left.push(unit);
            } else if !std::mem::replace(&mut seen[unit], true) {
                entered.push(unit);
                pending.push((unit, true));
                pending.extend(self.callees(unit).into_iter().rev().map(|callee| (callee, false)));
            }
        }
        (entered, left)
    }

    /// Makes one unit of those that have the same code and the same `origin`.
    pub fn merge_duplicates(&mut self, terms: &mut Terms, origin: &[String]) {
        let mut replacement: Vec<usize> = (0..self.all.len()).collect();
        let mut first_with: FxHashMap<(&str, usize, usize, Block), usize> = FxHashMap::default();
        for number in self.walk().1.into_iter().filter(|&number| self.all[number].head.is_none()) {
            let unit = &self.all[number];
            let mut body = unit.body.clone();
            let mut numbers: FxHashMap<Var, Var> =
                unit.parameters.iter().copied().zip(0..).collect();
            code::substitute(terms, &mut body, &mut |variable| {
                let next = numbers.len() as Var;
                Id::var(*numbers.entry(variable).or_insert(next))
            });
            redirect(
                &mut body,
                |callee| if callee == number { usize::MAX } else { replacement[callee] },
            );
            replacement[number] = *first_with
                .entry((&origin[number], unit.inputs, unit.parameters.len(), body))
                .or_insert(number);
        }
        self.all.iter_mut().for_each(|unit| redirect(&mut unit.body, |callee| replacement[callee]));
    }

    /// Inlines tiny units, and fragments that are called once, unless they choose among clauses.
    pub fn inline(&mut self, terms: &mut Terms, roles: &[Role]) {
        let order = self.walk().1;
        let mut calls = vec![0usize; self.all.len()];
        order.iter().flat_map(|&unit| self.callees(unit)).for_each(|callee| calls[callee] += 1);

        // The length of each finished unit that may be inlined, and whether it selects clauses.
        let mut candidates: FxHashMap<usize, (usize, bool)> = FxHashMap::default();
        for number in order {
            let mut body = std::mem::take(&mut self.all[number].body);
            let unit = &self.all[number];
            let has_plain_head =
                unit.head.is_none_or(|head| terms.args(head).iter().all(|arg| arg.is_var()));
            let mut length = code::length(&body);
            let is_wrapper = length == 1 && has_plain_head;

            let mut accepts = |callee: usize, is_first: bool| {
                let Some(&(added, selects)) = candidates.get(&callee) else { return false };
                let longest = match roles[callee] {
                    Role::Text => LONGEST_WHOLE,
                    Role::Fragment if is_first => LONGEST_WHOLE,
                    Role::Fragment => LONGEST_BODY,
                    Role::Pinned | Role::Predicate => 0,
                };
                let fits =
                    calls[callee] == 1 && (is_wrapper || !selects && length + added <= longest);
                let is_inlined = fits || !selects && added <= SHORT_BODY;
                length += if is_inlined { added } else { 0 };
                is_inlined
            };

            let mut variables = unit.variables;
            self.splice(terms, &mut body, false, &mut variables, &mut accepts);
            prune(terms, &mut body);

            let shape = (
                code::length(&body),
                code::selects_clauses(&body) || code::size(terms, &body) > LARGEST_INLINED,
            );
            (self.all[number].body, self.all[number].variables) = (body, variables);
            if roles[number] != Role::Pinned && !self.callees(number).contains(&number) {
                candidates.insert(number, shape);
            }
        }
    }

    fn splice(
        &self,
        terms: &mut Terms,
        block: &mut Block,
        is_alternative: bool,
        variables: &mut u32,
        accepts: &mut impl FnMut(usize, bool) -> bool,
    ) {
        for mut goal in std::mem::take(block) {
            match goal {
                Goal::Version(callee, args)
                    if accepts(callee, is_alternative && block.is_empty()) =>
                {
                    let callee = &self.all[callee];
                    let mut values: FxHashMap<Var, Id> =
                        callee.parameters.iter().copied().zip(args).collect();
                    let mut body = callee.body.clone();
                    code::substitute(terms, &mut body, &mut |variable| {
                        *values.entry(variable).or_insert_with(|| {
                            *variables += 1;
                            Id::var(*variables - 1)
                        })
                    });
                    block.extend(body);
                }
                _ => {
                    let is_choice = matches!(goal, Goal::Or { .. });
                    goal.blocks_mut()
                        .iter_mut()
                        .for_each(|inner| self.splice(terms, inner, is_choice, variables, accepts));
                    block.push(goal);
                }
            }
        }
    }

    /// Lets a unit take the place of an entry that does nothing but call it.
    pub fn promote_to_entries(&mut self, terms: &mut Terms) {
        for number in 0..self.all.len() {
            let (Some(head), [Goal::Version(callee, args)]) =
                (self.all[number].head, &self.all[number].body[..])
            else {
                continue;
            };
            let (callee, head_args) = (*callee, terms.args(head));
            let values: FxHashMap<Id, Var> =
                args.iter().copied().zip(self.all[callee].parameters.iter().copied()).collect();
            let is_renaming = values.len() == args.len()
                && head_args.len() == args.len()
                && head_args.iter().all(|arg| arg.is_var() && values.contains_key(arg))
                && args.iter().all(|arg| head_args.contains(arg));
            if is_renaming && self.all[callee].head.is_none() {
                self.all[callee].head = Some(
                    terms.substitute(head, &mut |variable| Id::var(values[&Id::var(variable)])),
                );
                self.all[number].head = None;
            }
        }
    }
}

fn redirect(block: &mut Block, target: impl Fn(usize) -> usize) {
    each_goal_mut(block, &mut |goal| {
        if let Goal::Version(callee, _) = goal {
            *callee = target(*callee);
        }
    });
}
