//! The built-ins that look at a term's shape, on terms that are only partly known.

use demolog_runtime::builtins::{self, Criterion, Evaluation, Types};
use demolog_runtime::term::Term;
use rustc_hash::FxHashMap;

use super::{Evaluator, Flow};
use crate::specialize::code::{Agenda, Block, Effect, Goal, Scope};
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Id, Var};
use crate::specialize::thresholds::WIDEST_SKELETON;

impl Evaluator<'_> {
    /// None if the outcome depends on what is unknown, or is an error.
    pub fn inspect(&mut self, name: &str, args: &[Id], out: &mut Block) -> Option<Flow> {
        let criterion = builtins::lookup(name, args.len()).and_then(|test| test.facts.criterion);
        if let Some(Criterion::Type(accepted)) = criterion {
            return accepted.decide(self.types(args[0])?).map(Flow::from);
        }

        let pairs = match (name, args) {
            ("==", &[left, right]) => return self.are_identical(left, right).map(Flow::from),
            ("\\==", &[left, right]) => {
                return self.are_identical(left, right).map(|same| (!same).into());
            }
            ("dif", &[left, right]) if !self.may_unify(left, right) => Vec::new(),
            ("ground", &[term]) => return Some(self.ground(term, out)),
            ("is_list", &[list]) => {
                return self.spine(list).map(|(_, tail)| self.heap.is_nil(tail).into());
            }
            ("$skip_list", &[length, list, rest]) => {
                let (items, tail) = self.spine(list)?;
                vec![(length, self.heap.int(items.len() as i64)), (rest, tail)]
            }
            ("functor", &[term, name, arity]) => self.functor(term, name, arity)?,
            ("arg", &[position, term, argument]) => {
                let position = self.heap.as_int(self.heap.walk(position))?;
                let args = self.heap.args(self.heap.walk(term));
                self.trace.note(position);
                vec![(argument, *args.get(usize::try_from(position).ok()?.checked_sub(1)?)?)]
            }
            ("keysort", &[pairs, sorted]) if self.heap.as_fresh(sorted).is_some() => {
                vec![(sorted, self.keysort(pairs)?)]
            }
            ("=..", &[term, list]) => vec![self.univ(term, list)?],
            ("copy_term" | "copy_term_nat", &[term, copy]) => vec![(copy, self.copy(term)?)],
            ("term_variables", &[term, list]) if self.heap.as_fresh(list).is_some() => {
                let mut variables = self.settled_variables(term)?;
                let mut seen = rustc_hash::FxHashSet::default();
                variables.retain(|&variable| seen.insert(variable));
                vec![(
                    list,
                    self.heap.list(&variables.into_iter().map(Id::var).collect::<Vec<_>>()),
                )]
            }
            ("$unknowns", &[term, list]) => {
                self.settled_variables(term)?;
                vec![(list, self.heap.list(&[]))]
            }
            _ => return None,
        };
        Some(self.unify(&pairs, false, out).into())
    }

    /// `=..` of a ground term, if the next goal is an equation that completes its list. That binds
    /// only fresh variables, so it may as well come first.
    pub fn inspect_ahead(
        &mut self,
        goal: Id,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Option<Flow> {
        let Some(("=..", &[term, list])) = self.heap.view(goal) else { return None };
        let Some(Goal::Unify { pairs, checked: false, .. }) = agenda.last() else { return None };
        if !self.heap.walk(term).is_var() || !self.heap.kind(term).is_ground() {
            return None;
        }

        let (checkpoint, mut equations) = (self.heap.checkpoint(), Vec::new());
        let is_silent = self.unify(pairs, false, &mut equations) && equations.is_empty();
        let flow = is_silent.then(|| self.inspect("=..", &[term, list], out)).flatten();
        match flow {
            Some(_) => _ = agenda.pop(),
            None => self.heap.undo(checkpoint),
        }
        flow
    }

    /// The types that a term may have at run time, unless it may have any.
    fn types(&self, term: Id) -> Option<Types> {
        let term = self.heap.walk(term);
        Some(match term.as_var().map(|variable| self.heap.slot(variable).kind) {
            Some(Kind::Fresh) => Types::VARIABLE,
            Some(Kind::Int) => Types::INTEGER,
            Some(Kind::Atom) => Types::ATOM,
            Some(Kind::Atomic) => Types::ATOMIC,
            Some(kind) if kind.is_ground() => Types::NONVAR,
            Some(_) => return None,
            None if self.heap.is_compound(term) => Types::COMPOUND,
            None if self.heap.is_string(term) => Types::STRING,
            None if self.heap.is_float(term) => Types::FLOAT,
            None if self.heap.is_number(term) => Types::INTEGER,
            None => Types::ATOM,
        })
    }

    fn are_identical(&mut self, left: Id, right: Id) -> Option<bool> {
        let mut is_certain = true;
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop().filter(|_| self.heap.burn()) {
            let (left, right) = (self.heap.walk(left), self.heap.walk(right));
            if left == right {
                continue;
            }
            if self.heap.as_fresh(left).is_some() || self.heap.as_fresh(right).is_some() {
                return Some(false);
            }
            if left.is_var() || right.is_var() {
                is_certain = false;
                if !self.may_unify(left, right) {
                    return Some(false);
                }
            } else if self.heap.functor(left) == self.heap.functor(right) {
                pending.extend(
                    self.heap.args(left).iter().copied().zip(self.heap.args(right).iter().copied()),
                );
            } else {
                return Some(false);
            }
        }
        is_certain.then_some(true)
    }

    /// Tests only the parts that are in doubt.
    fn ground(&mut self, term: Id, out: &mut Block) -> Flow {
        if !self.heap.all_unbound(term, |kind| kind != Kind::Fresh) {
            return Flow::Fails;
        }
        for variable in self.heap.unbound(term) {
            if !self.heap.slot(variable).kind.is_ground() {
                let test = self.heap.named("ground", &[Id::var(variable)]);
                self.leave(test, Scope::Library, Effect::None, out);
                self.heap.narrow(Id::var(variable), Kind::Ground);
            }
        }
        Flow::Continues
    }

    /// A list's items and what follows them, if that is known.
    fn spine(&self, list: Id) -> Option<(Vec<Id>, Id)> {
        let mut items = Vec::new();
        let mut rest = self.heap.walk(list);
        while self.heap.is_cons(rest) {
            let cell = self.heap.args(rest);
            items.push(cell[0]);
            rest = self.heap.walk(cell[1]);
        }
        (!rest.is_var() || self.heap.as_fresh(rest).is_some()).then_some((items, rest))
    }

    fn functor(&mut self, term: Id, name: Id, arity: Id) -> Option<Vec<(Id, Id)>> {
        let value = self.heap.walk(term);
        if self.meets_swi_list(value, Some(name)) {
            return None;
        }
        if let Some(symbol) = self.heap.symbol_of(value) {
            let count = self.heap.args(value).len() as i64;
            return Some(vec![(name, self.heap.apply(symbol, &[])), (arity, self.heap.int(count))]);
        }
        if self.heap.kind(value).is(Kind::Atomic) {
            return Some(vec![(name, term), (arity, self.heap.int(0))]);
        }
        let name = Some(self.heap.walk(name)).filter(|&name| self.heap.is_atomic(name))?;
        let count = self
            .heap
            .as_int(self.heap.walk(arity))
            .filter(|count| (0..=WIDEST_SKELETON).contains(count))?;
        let args: Vec<Id> = (0..count).map(|_| self.heap.fresh()).collect();
        let symbol = self.heap.symbol_of(name)?;
        Some(vec![(term, self.heap.apply(symbol, &args))])
    }

    /// Whether a list cell has another name here, which only the built-ins know.
    fn meets_swi_list(&self, term: Id, name: Option<Id>) -> bool {
        let name = name.and_then(|name| self.heap.view(self.heap.walk(name)));
        self.program.source.syntax.is_swi()
            && (self.heap.is_cons(term) || matches!(name, Some(("[|]", []))))
    }

    fn univ(&mut self, term: Id, list: Id) -> Option<(Id, Id)> {
        let (items, tail) = self.spine(list)?;
        let name = items.first().map(|&name| self.heap.walk(name));
        let is_atom = |name: Id| self.heap.is_atomic(name) && !self.heap.is_number(name);
        let value = self.heap.walk(term);
        if self.meets_swi_list(value, name) {
            return None;
        }
        if self.heap.is_number(value) && self.heap.as_fresh(list).is_some() {
            return Some((list, self.heap.list(&[value])));
        }
        if let Some(symbol) = self.heap.symbol_of(value) {
            let is_sound = name
                .map_or(tail.is_var(), |name| is_atom(name) || self.heap.as_fresh(name).is_some());
            if !is_sound || !tail.is_var() && !self.heap.is_nil(tail) {
                return None;
            }
            let parts = [&[self.heap.apply(symbol, &[])], &*self.heap.args(value)].concat();
            return Some((list, self.heap.list(&parts)));
        }
        let name = name.filter(|&name| is_atom(name) && self.heap.is_nil(tail))?;
        let symbol = self.heap.symbol_of(name)?;
        Some((term, self.heap.apply(symbol, &items[1..])))
    }

    /// Sorts pairs whose keys are known, with each value's position standing in for it.
    fn keysort(&mut self, list: Id) -> Option<Id> {
        let (pairs, _) = self.spine(list).filter(|&(_, tail)| self.heap.is_nil(tail))?;
        let mut numbered = Vec::new();
        for (position, &pair) in (0..).zip(&pairs) {
            let ("-", &[key, _]) = self.heap.view(self.heap.walk(pair))? else { return None };
            let key = Some(self.heap.resolve(key)).filter(|&key| self.heap.is_ground(key))?;
            numbered.push(Term::compound("-", [self.heap.export(key), Term::Int(position)]));
        }
        let goal = Term::compound("keysort", [Term::list(numbered), Term::Var(0)]);
        let Evaluation::Succeeded(goal) = builtins::evaluate(&goal, self.program.source) else {
            return None;
        };
        let original = |pair: &Term| match pair.args() {
            [_, Term::Int(position)] => pairs.get(*position as usize).copied(),
            _ => None,
        };
        let sorted: Option<Vec<Id>> = goal.args()[1].as_list()?.into_iter().map(original).collect();
        Some(self.heap.list(&sorted?))
    }

    /// The occurrences of fresh variables in a term whose other variables are ground.
    fn settled_variables(&self, term: Id) -> Option<Vec<Var>> {
        let mut variables = self.heap.unbound(term);
        variables.retain(|&variable| !self.heap.slot(variable).kind.is_ground());
        variables
            .iter()
            .all(|&variable| self.heap.slot(variable).kind == Kind::Fresh)
            .then_some(variables)
    }

    fn copy(&mut self, term: Id) -> Option<Id> {
        self.settled_variables(term)?;
        let mut copies: FxHashMap<Var, Id> = FxHashMap::default();
        Some(self.heap.resolve_with(term, &mut |heap, variable| match heap.slot(variable).kind {
            Kind::Fresh => *copies.entry(variable).or_insert_with(|| heap.fresh()),
            _ => Id::var(variable),
        }))
    }
}
