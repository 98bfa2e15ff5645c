//! How much a pass may cost, and what is given up when it costs more.
//!
//! Budgets count steps and nodes, never seconds, so that the same input gives the same output.

use demolog_runtime::source::{Parameter, Source};
use demolog_runtime::term::Term;
use indexmap::IndexMap;

use crate::residual::Residual;
use crate::specialize::control::policy::{Family, Linking, Policy};
use crate::specialize::options::Options;
use crate::specialize::program::Program;
use crate::specialize::program::reach::is_module_table;
use crate::specialize::thresholds::{
    BASE_KEY_SIZE, BASE_LIBRARY_SIZE, BASE_ROUNDS, BASE_SIZE, BASE_STEPS, CLAUSES_PER_KEY,
    CODE_GROWTH_PERCENT, COSTLY_SHARE, LAST_MARGIN, LIBRARY_GROWTH, MANY_DUPLICATIONS,
    SELECTIVE_ATTEMPTS, SIZE_PER_DATUM, STEPS_PER_DATUM, STEPS_PER_NODE,
};

/// The limits on one attempt. They grow with the source.
pub struct Budget {
    /// The most goals that a pass may drive.
    pub steps: u64,
    /// The most nodes in the result.
    pub size: u64,
    /// The most nodes in versions of the library's interpreters.
    pub library_size: u64,
    /// How many more attempts may fail before all families are made monovariant.
    selective_attempts: usize,
    /// What ran out, once every family has been made monovariant.
    pub exhausted: Option<&'static str>,
}

/// What a failed attempt ran out of, and how much of it each family took.
pub struct Overrun {
    pub resource: &'static str,
    pub costs: IndexMap<Family, u64>,
    /// Whether versions of the library's interpreters outgrew the program that they were given.
    pub is_of_library: bool,
}

impl Budget {
    /// The budget for a program, and the policy that keeps each family within its share.
    pub fn new(program: &Program, options: &Options) -> (Budget, Policy) {
        let nodes = Nodes::of(program.source);
        let text = nodes.likely_text();
        let steps = BASE_STEPS + STEPS_PER_NODE * program.size + STEPS_PER_DATUM * text;
        let size = BASE_SIZE
            + (nodes.code + nodes.data - text) * CODE_GROWTH_PERCENT / 100
            + text * SIZE_PER_DATUM;
        // The library is compiled once, and brings most of its own source with it.
        let margin = if options.is_library { LAST_MARGIN } else { 1 };
        let (steps, size) = (steps * margin, size * margin);
        // An entry says which calls are worth a copy of DEMO, unless a library is to make them.
        let source = program.source;
        let calls_demo_itself = !source.entries.is_empty() && source.general.is_empty();
        let library_size = BASE_LIBRARY_SIZE * if calls_demo_itself { LAST_MARGIN } else { 1 };
        let budget = Budget {
            steps: options.steps.unwrap_or(steps),
            size: options.size.unwrap_or(size),
            library_size: library_size + LIBRARY_GROWTH * (nodes.modules + nodes.data),
            selective_attempts: if nodes.is_mostly_code() { 1 } else { SELECTIVE_ATTEMPTS },
            exhausted: None,
        };

        let largest = program.largest_clause.max(nodes.largest_entry);
        let mut policy =
            Policy::new(BASE_ROUNDS + nodes.data, BASE_KEY_SIZE + CLAUSES_PER_KEY * largest);
        policy.spares_none = nodes.is_mostly_code();
        (budget, policy)
    }

    /// Gives up the least that may let the next attempt fit. False if nothing is left to give up.
    pub fn economize(&mut self, policy: &mut Policy, overrun: &Overrun) -> bool {
        if overrun.is_of_library && policy.linking < Linking::All {
            policy.linking = policy.linking.wider();
            policy.forget_decisions();
            return true;
        }
        if policy.splits.give_up() {
            policy.forget_decisions();
            return true;
        }
        if policy.all_monovariant {
            return false;
        }
        if policy.duplications > MANY_DUPLICATIONS && !policy.limits_duplication {
            policy.limits_duplication = true;
        } else if self.selective_attempts > 0 && blame_costliest(policy, overrun) {
            if policy.spare_interpreters() {
                // They may yet have to be made monovariant, so this attempt does not count.
                return true;
            }
        } else if !policy.spare_all_interpreters(overrun.resource) {
            policy.all_monovariant = true;
            policy.memoized.clear();
            self.exhausted = Some(overrun.resource);
            self.steps = self.steps.saturating_mul(LAST_MARGIN);
            self.size = self.size.saturating_mul(LAST_MARGIN);
        }
        self.selective_attempts = self.selective_attempts.saturating_sub(1);
        true
    }
}

/// Makes the families that cost most monovariant. False if there are none.
fn blame_costliest(policy: &mut Policy, overrun: &Overrun) -> bool {
    let mut costs = overrun.costs.clone();
    costs.retain(|family, cost| *cost > 1 && !policy.is_monovariant(*family));
    let most = costs.values().copied().max().unwrap_or(0);
    costs.retain(|_, cost| *cost >= most / COSTLY_SHARE);
    costs.keys().for_each(|&family| policy.make_monovariant(family, overrun.resource));
    !costs.is_empty()
}

/// How large a source is.
#[derive(Default)]
struct Nodes {
    /// Those of ground facts and of ground compound terms, outside object modules.
    data: u64,
    code: u64,
    /// The part of the code that lies neither in a library nor in an object module.
    own_code: u64,
    /// The part of the code that lies in object modules.
    modules: u64,
    largest_entry: u32,
}

impl Nodes {
    fn of(source: &Source) -> Nodes {
        let mut nodes = Nodes::default();
        for (indicator, predicate) in &source.predicates {
            let (is_module, before) = (is_module_table(indicator), nodes.code);
            for term in predicate.clauses.iter().flat_map(|clause| [&clause.head, &clause.body]) {
                nodes.count(term, !is_module && !source.general.contains(indicator));
            }
            if is_module {
                nodes.modules += nodes.code - before;
            } else if !source.imported.contains(indicator) {
                nodes.own_code += nodes.code - before;
            }
        }
        for parameter in source.entries.iter().flat_map(|entry| &entry.parameters) {
            if let Parameter::Pattern(term) = parameter {
                nodes.count(&Term::list([term.clone()]), true);
                nodes.largest_entry = nodes.largest_entry.max(term.subterms().count() as u32);
            }
        }
        nodes
    }

    /// How much of the data to take for object programs. An interpreter is small beside those, and
    /// the data of a program that is mostly code is mostly its tables and constants.
    fn likely_text(&self) -> u64 {
        self.data * self.data / (self.data + self.own_code).max(1)
    }

    /// Whether attempts are costly, and there is little text to gain by them.
    fn is_mostly_code(&self) -> bool {
        self.own_code > BASE_SIZE && self.own_code > self.data
    }

    fn count(&mut self, term: &Term, may_be_data: bool) {
        let mut pending: Vec<&Term> = term.args().iter().collect();
        while let Some(part) = pending.pop() {
            if may_be_data && part.is_ground() && (term.is_ground() || !part.args().is_empty()) {
                self.data += part.subterms().count() as u64;
            } else {
                self.code += 1;
                pending.extend(part.args());
            }
        }
    }
}

pub fn residual_size(residual: &Residual) -> u64 {
    let clauses = residual.predicates.values().flatten();
    clauses
        .map(|clause| (clause.head.subterms().count() + clause.body.subterms().count()) as u64)
        .sum()
}
