//! Which terms can reach each variable of residual code.
//!
//! This is Steensgaard's analysis on terms. Variables that exchange values fall into one *class*,
//! which knows the terms that are built for it, and has a class for each argument of each functor.
//! So the classes are regular types. Code can be added at any time.

use demolog_runtime::builtins::{self, Criterion};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Effect, Goal, VersionId};
use crate::specialize::terms::{Functor, Id, Terms, Var};

pub type ClassId = usize;

/// Whose variables some code has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Entry(usize),
    Version(VersionId),
}

/// How far a class is out of the program's hands. This holds of its arguments too.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    #[default]
    Private,
    /// A built-in sees its values.
    Seen,
    /// It may hold anything, even an unbound variable.
    Foreign,
}

#[derive(Default)]
pub struct Class {
    pub exposure: Exposure,
    /// Whether it may hold a constant that is worked out at run time.
    pub has_constants: bool,
    /// Whether arithmetic or a type test is given its values, and so sees their functors.
    pub is_tested: bool,
    /// Whether an equation compares two of its values as wholes.
    pub is_compared: bool,
    /// Whether `findall/3` builds its lists.
    pub is_collected: bool,
    /// The terms that are built for it. Their variables mean nothing here.
    pub built: Vec<Id>,
    /// The terms that it is matched against.
    pub patterns: Vec<Id>,
    fields: FxHashMap<(Functor, usize), ClassId>,
    /// Ground terms are taken apart only when something looks into their functor.
    unopened: FxHashMap<Functor, Vec<Id>>,
}

enum Task {
    Merge(ClassId, ClassId),
    Add(ClassId, Id),
    Expose(ClassId, Exposure),
}

#[derive(Default)]
pub struct Values {
    classes: Vec<Class>,
    /// The class that each has been merged into, or itself.
    parents: Vec<ClassId>,
    variables: FxHashMap<(Owner, Var), ClassId>,
    added: FxHashSet<(ClassId, Id)>,
    tasks: Vec<Task>,
}

impl Values {
    pub fn find(&self, mut class: ClassId) -> ClassId {
        while self.parents[class] != class {
            class = self.parents[class];
        }
        class
    }

    pub fn get(&self, class: ClassId) -> &Class {
        &self.classes[self.find(class)]
    }

    /// The class of a variable that the code has mentioned.
    pub fn of(&self, owner: Owner, variable: Var) -> Option<ClassId> {
        self.variables.get(&(owner, variable)).map(|&class| self.find(class))
    }

    /// The class of an argument of `term`, if anything tells it from its parent.
    pub fn part(&self, terms: &Terms, class: ClassId, term: Id, at: usize) -> Option<ClassId> {
        self.get(class).fields.get(&(terms.functor(term)?, at)).map(|&field| self.find(field))
    }

    /// The functors that have classes for their arguments.
    pub fn functors(&self, class: ClassId) -> impl Iterator<Item = Functor> {
        self.get(class).fields.keys().filter(|(_, position)| *position == 0).map(|&(own, _)| own)
    }

    /// These classes, and those of their arguments at any depth.
    pub fn within(&self, classes: &[ClassId]) -> FxHashSet<ClassId> {
        let (mut seen, mut pending) =
            (FxHashSet::from_iter(classes.iter().copied()), classes.to_vec());
        while let Some(next) = pending.pop() {
            let parts = self.get(next).fields.values().map(|&field| self.find(field));
            pending.extend(parts.filter(|&part| seen.insert(part)));
        }
        seen
    }

    /// The classes of all that takes part in a comparison of whole values.
    pub fn compared(&self) -> FxHashSet<ClassId> {
        let wholes = (0..self.classes.len()).filter(|&class| self.classes[class].is_compared);
        self.within(&wholes.collect::<Vec<_>>())
    }

    /// The class of a variable that gets its value here, if not before.
    pub fn define(&mut self, owner: Owner, variable: Var) -> ClassId {
        self.of(owner, variable).unwrap_or_else(|| {
            let class = self.new_class();
            self.variables.insert((owner, variable), class);
            class
        })
    }

    pub fn expose(&mut self, class: ClassId, exposure: Exposure) {
        self.tasks.push(Task::Expose(class, exposure));
    }

    pub fn allow_constants(&mut self, class: ClassId) {
        let class = self.find(class);
        self.classes[class].has_constants = true;
    }

    /// Adds some code. `signature` gives the parameters of each callee, and how many are inputs.
    pub fn add(
        &mut self,
        terms: &mut Terms,
        owner: Owner,
        block: &[Goal],
        signature: &mut impl FnMut(VersionId) -> (Vec<Var>, usize),
    ) {
        for goal in block {
            self.add_goal(terms, owner, goal, signature);
            goal.blocks().iter().for_each(|inner| self.add(terms, owner, inner, signature));
            if let &Goal::Findall { template, results, .. } = goal {
                self.add_collection(terms, owner, template, results);
            }
        }
        self.settle(terms);
    }

    fn add_goal(
        &mut self,
        terms: &Terms,
        owner: Owner,
        goal: &Goal,
        signature: &mut impl FnMut(VersionId) -> (Vec<Var>, usize),
    ) {
        match goal {
            Goal::Version(callee, args) => {
                let (parameters, inputs) = signature(*callee);
                for (position, (parameter, &arg)) in parameters.into_iter().zip(args).enumerate() {
                    let class = self.define(Owner::Version(*callee), parameter);
                    if position < inputs {
                        self.build(terms, owner, class, arg);
                    } else {
                        self.take_apart(terms, owner, class, arg);
                    }
                }
            }
            Goal::Yield(pairs) if pairs.iter().all(|(result, _)| result.is_var()) => {
                for &(result, value) in pairs {
                    let class = self.define(owner, result.as_var().expect("it is a variable"));
                    self.build(terms, owner, class, value);
                }
            }
            Goal::Unify { pairs, .. } if pairs.iter().all(|(subject, _)| subject.is_var()) => {
                for &(subject, pattern) in pairs {
                    let class = self.used(owner, subject.as_var().expect("it is a variable"));
                    self.take_apart(terms, owner, class, pattern);
                }
            }
            &Goal::Named(goal, _, effect) if effect < Effect::Any => {
                if let Some(("is", &[result, _])) = terms.view(goal)
                    && let Some(result) = result.as_var()
                {
                    let class = self.define(owner, result);
                    self.allow_constants(class);
                }
                if !sees_only_functors(terms, goal) {
                    return self.show(terms, owner, goal, Exposure::Seen);
                }
                terms.each_var(goal, &mut |variable| {
                    let class = self.used(owner, variable);
                    self.classes[class].is_tested = true;
                });
            }
            Goal::Findall { .. } | Goal::Assume(..) => {}
            _ => goal.each_term(&mut |term| self.show(terms, owner, term, Exposure::Foreign)),
        }
    }

    fn add_collection(&mut self, terms: &mut Terms, owner: Owner, template: Id, results: Id) {
        let Some(variable) = results.as_var() else {
            return [template, results]
                .into_iter()
                .for_each(|term| self.show(terms, owner, term, Exposure::Foreign));
        };
        let class = self.define(owner, variable);
        self.classes[class].is_collected = true;
        for list in [terms.named("[]", &[]), terms.named(".", &[template, results])] {
            self.build(terms, owner, class, list);
        }
    }

    fn show(&mut self, terms: &Terms, owner: Owner, term: Id, exposure: Exposure) {
        terms.each_var(term, &mut |variable| {
            let class = self.used(owner, variable);
            self.expose(class, exposure);
        });
    }

    /// The class of a variable that is read here. If nothing has defined it, it is unbound.
    fn used(&mut self, owner: Owner, variable: Var) -> ClassId {
        self.of(owner, variable).unwrap_or_else(|| {
            let class = self.define(owner, variable);
            self.expose(class, Exposure::Foreign);
            class
        })
    }

    fn build(&mut self, terms: &Terms, owner: Owner, class: ClassId, term: Id) {
        if let Some(variable) = term.as_var() {
            let own = self.used(owner, variable);
            return self.tasks.push(Task::Merge(class, own));
        }
        if terms.is_ground(term) {
            return self.tasks.push(Task::Add(class, term));
        }

        let class = self.find(class);
        self.classes[class].built.push(term);
        for (position, &arg) in terms.args(term).iter().enumerate() {
            let field = self.field(terms, class, term, position);
            self.build(terms, owner, field, arg);
        }
    }

    fn take_apart(&mut self, terms: &Terms, owner: Owner, class: ClassId, pattern: Id) {
        if let Some(variable) = pattern.as_var() {
            let has_value = self.of(owner, variable).is_some();
            let own = self.define(owner, variable);
            self.classes[own].is_compared |= has_value;
            return self.tasks.push(Task::Merge(class, own));
        }

        let class = self.find(class);
        self.classes[class].patterns.push(pattern);
        if terms.is_ground(pattern) {
            // Should anything look into it, its parts are to be found there too.
            return self.keep_closed(terms, class, pattern);
        }
        for (position, &arg) in terms.args(pattern).iter().enumerate() {
            let field = self.field(terms, class, pattern, position);
            self.take_apart(terms, owner, field, arg);
        }
    }

    fn new_class(&mut self) -> ClassId {
        self.classes.push(Class::default());
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn field(&mut self, terms: &Terms, class: ClassId, term: Id, position: usize) -> ClassId {
        let functor = terms.functor(term).expect("the term has arguments");
        if !self.classes[class].fields.contains_key(&(functor, position)) {
            for position in 0..terms.args(term).len() {
                let field = self.new_class();
                self.classes[class].fields.insert((functor, position), field);
                self.expose(field, self.classes[class].exposure);
            }
            for ground in self.classes[class].unopened.remove(&functor).unwrap_or_default() {
                self.keep_closed(terms, class, ground);
            }
        }
        self.classes[class].fields[&(functor, position)]
    }

    /// Hands a ground term's arguments to their classes, or keeps it until those exist.
    fn keep_closed(&mut self, terms: &Terms, class: ClassId, ground: Id) {
        let Some(functor) = terms.functor(ground).filter(|_| terms.is_compound(ground)) else {
            return;
        };
        let own = &mut self.classes[class];
        if !own.fields.contains_key(&(functor, 0)) {
            return own.unopened.entry(functor).or_default().push(ground);
        }
        for (position, &arg) in terms.args(ground).iter().enumerate() {
            self.tasks.push(Task::Add(own.fields[&(functor, position)], arg));
        }
    }

    pub fn settle(&mut self, terms: &Terms) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Merge(one, other) => self.merge(terms, self.find(one), self.find(other)),
                Task::Add(class, ground) => {
                    let class = self.find(class);
                    if self.added.insert((class, ground)) {
                        self.classes[class].built.push(ground);
                        self.keep_closed(terms, class, ground);
                    }
                }
                Task::Expose(class, exposure) => {
                    let class = self.find(class);
                    let own = &mut self.classes[class];
                    if own.exposure < exposure {
                        own.exposure = exposure;
                        self.tasks.extend(
                            own.fields.values().map(|&field| Task::Expose(field, exposure)),
                        );
                    }
                }
            }
        }
    }

    /// Moves the smaller class into the larger, whose terms keep their positions.
    fn merge(&mut self, terms: &Terms, one: ClassId, other: ClassId) {
        if one == other {
            return;
        }
        let weight = |class: ClassId| {
            let own = &self.classes[class];
            (own.built.len() + own.patterns.len() + own.fields.len(), std::cmp::Reverse(class))
        };
        let (kept, gone) = if weight(one) > weight(other) { (one, other) } else { (other, one) };
        self.parents[gone] = kept;
        let gone = std::mem::take(&mut self.classes[gone]);

        let own = &mut self.classes[kept];
        own.has_constants |= gone.has_constants;
        own.is_tested |= gone.is_tested;
        own.is_compared |= gone.is_compared;
        own.is_collected |= gone.is_collected;
        own.built.extend(gone.built);
        own.patterns.extend(gone.patterns);
        let mut closed: Vec<Id> = gone.unopened.into_values().flatten().collect();
        for (place, field) in gone.fields {
            self.tasks.push(Task::Merge(*own.fields.entry(place).or_insert(field), field));
            self.tasks.push(Task::Expose(field, own.exposure));
            closed.extend(own.unopened.remove(&place.0).into_iter().flatten());
        }

        self.expose(kept, gone.exposure);
        closed.into_iter().for_each(|ground| self.keep_closed(terms, kept, ground));
    }
}

/// Whether a goal is a type test, or arithmetic.
fn sees_only_functors(terms: &Terms, goal: Id) -> bool {
    let Some((name, args)) = terms.view(goal) else { return false };
    let criterion = builtins::lookup(name, args.len()).and_then(|builtin| builtin.facts.criterion);
    name == "is" || matches!(criterion, Some(Criterion::Type(_) | Criterion::Values(_)))
}
