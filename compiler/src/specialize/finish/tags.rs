//! Mogensen's constructor specialization, for the values that a split tells apart.
//!
//! A continuation such as `branch(Then, Else, [n-N])` holds object code that only its own case
//! matches. If nothing else can see it, it is built as `branch_1(N)`. If arithmetic may be given it
//! by mistake, it keeps its functor around the tag, for the error's sake. An entry's results get
//! their own form back before they are returned.

use std::collections::BTreeSet;

use demolog_runtime::builtins::{self, Evaluation};
use demolog_runtime::source::Source;
use demolog_runtime::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::units::{Unit, Units};
use crate::specialize::code::cases::{Cases, HOLE};
use crate::specialize::code::values::{ClassId, Exposure, Owner, Values};
use crate::specialize::code::{Effect, Goal, each_goal, each_goal_mut, substitute};
use crate::specialize::terms::{Functor, Id, Terms, Var};

struct Tagger<'a> {
    terms: &'a mut Terms,
    values: &'a Values,
    tagged: FxHashMap<ClassId, &'a Cases>,
    /// The unit that takes the tags off each class, if there can be any in it.
    decoders: FxHashMap<ClassId, Option<usize>>,
    /// Each tag that has been made, with a class that has it.
    made: FxHashSet<(Functor, ClassId)>,
}

/// Gives tags to the classes that are split on, and to those in them that hold object code.
pub fn tag(terms: &mut Terms, values: &Values, split: &[ClassId], units: &mut Units) {
    let cell = terms.named(".", &[HOLE, HOLE]);
    let collected = split.iter().filter(|&&list| values.get(list).is_collected);
    let items = collected.filter_map(|&list| values.part(terms, list, cell, 0));
    let is_text = |&arg: &Id| terms.is_literal(arg) && terms.is_structured(arg);
    let holds_text = |&term: &Id| {
        !terms.is_cons(term) && !terms.is_ground(term) && terms.args(term).iter().any(is_text)
    };
    let inner = values
        .within(split)
        .into_iter()
        .filter(|&own| values.get(own).built.iter().any(holds_text));
    let classes: BTreeSet<ClassId> = split.iter().copied().chain(items).chain(inner).collect();

    let cases =
        classes.into_iter().filter_map(|class| Some((class, cases_of(terms, values, class)?)));
    let cases: Vec<(ClassId, Cases)> = cases.collect();
    let tagged = cases.iter().map(|(class, cases)| (*class, cases)).collect();

    let owner = |(number, unit): (usize, &Unit)| {
        (unit.version.map_or(Owner::Entry(number), Owner::Version), unit.parameters.clone())
    };
    let signatures: Vec<(Owner, Vec<Var>)> = units.all.iter().enumerate().map(owner).collect();
    let mut whole = functors_in(terms, units);
    let (decoders, made) = Default::default();
    let mut tagger = Tagger { terms, values, tagged, decoders, made };
    for (unit, (owner, _)) in units.all.iter_mut().zip(&signatures) {
        each_goal_mut(&mut unit.body, &mut |goal| tagger.goal(goal, *owner, &signatures));
    }
    for number in 0..signatures.len() {
        if units.all[number].head.is_some() {
            tagger.decode_results(number, units);
        }
    }

    let compared = values.compared();
    whole.extend(tagger.made.iter().filter(|(_, class)| compared.contains(class)).map(|tag| tag.0));
    units.tags = tagger.made.iter().map(|tag| tag.0).filter(|tag| !whole.contains(tag)).collect();
}

fn functors_in(terms: &Terms, units: &Units) -> FxHashSet<Functor> {
    let mut pending: Vec<Id> = units.all.iter().filter_map(|unit| unit.head).collect();
    for unit in &units.all {
        each_goal(&unit.body, &mut |goal| goal.each_term(&mut |term| pending.push(term)));
    }

    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(terms.args(term).iter());
        }
    }
    seen.into_iter().filter_map(|term| terms.functor(term)).collect()
}

/// Whether evaluating a term would look at its arguments. Up to two are evaluated whatever it is.
fn is_evaluable(terms: &Terms, pattern: Id) -> bool {
    let Some((name, args)) = terms.view(pattern).filter(|(_, args)| !args.is_empty()) else {
        return false;
    };
    let has_value = |operand: i64| {
        let expression = Term::compound(name.to_owned(), vec![Term::Int(operand); args.len()]);
        !matches!(
            builtins::evaluate(
                &Term::compound("is", [Term::Var(0), expression]),
                &Source::default()
            ),
            Evaluation::Raised
        )
    };
    args.len() <= 2 || (0..3).any(has_value)
}

/// Patterns that cover all that is built for a class or matched against it, if it can have tags.
fn cases_of(terms: &mut Terms, values: &Values, class: ClassId) -> Option<Cases> {
    let own = values.get(class);
    if own.exposure > Exposure::Private || own.is_collected {
        return None;
    }

    let mut cases = Cases::default();
    for &term in own.built.iter().chain(&own.patterns) {
        cases.add(terms, values, class, term);
    }
    let can_be_told =
        own.is_tested && cases.all().iter().any(|&(pattern, _)| is_evaluable(terms, pattern));
    (!can_be_told).then_some(cases)
}

impl Tagger<'_> {
    fn goal(&mut self, goal: &mut Goal, owner: Owner, signatures: &[(Owner, Vec<Var>)]) {
        let values = self.values;
        let class = |variable: Id| values.of(owner, variable.as_var()?);
        match goal {
            Goal::Version(callee, args) => {
                let (callee, parameters) = &signatures[*callee];
                for (arg, &parameter) in args.iter_mut().zip(parameters) {
                    *arg = self.term(*arg, values.of(*callee, parameter));
                }
            }
            Goal::Yield(pairs) | Goal::Unify { pairs, .. } => {
                for (variable, value) in pairs {
                    *value = self.term(*value, class(*variable));
                }
            }
            Goal::Findall { template, results, .. } => {
                let cell = self.terms.named(".", &[*template, *results]);
                let item = class(*results).and_then(|list| values.part(self.terms, list, cell, 0));
                *template = self.term(*template, item);
            }
            _ => {}
        }
    }

    fn term(&mut self, term: Id, class: Option<ClassId>) -> Id {
        let Some(class) = class.filter(|_| self.terms.is_compound(term)) else { return term };
        let case = self.tagged.get(&class).and_then(|cases| cases.covering(self.terms, term));
        let Some((pattern, number)) = case else {
            let mut args = self.terms.args(term).to_vec();
            for (position, arg) in args.iter_mut().enumerate() {
                *arg = self.term(*arg, self.values.part(self.terms, class, term, position));
            }
            return self.terms.rebuild(term, &args);
        };

        let mut args = Vec::new();
        self.fill_holes(pattern, term, Some(class), &mut args);
        self.tagged_form(class, pattern, number, args)
    }

    fn tagged_form(&mut self, class: ClassId, pattern: Id, number: usize, mut args: Vec<Id>) -> Id {
        // With an argument, a tag differs from the constants of its class.
        let nil = self.terms.list(&[]);
        if args.is_empty() {
            args.push(nil);
        }
        let top = if self.terms.is_cons(pattern) { self.terms.args(pattern)[0] } else { pattern };
        let name = self
            .terms
            .view(top)
            .map(|(name, _)| name)
            .filter(|name| name.starts_with(char::is_lowercase));
        let name = format!("{}_{}", name.unwrap_or("case"), number + 1);
        let tag = self.terms.named(&name, &args);
        self.made.extend(self.terms.functor(tag).map(|functor| (functor, class)));
        if !self.values.get(class).is_tested {
            return tag;
        }

        let mut outer = vec![nil; self.terms.args(pattern).len()];
        outer[0] = tag;
        self.terms.rebuild(pattern, &outer)
    }

    /// Makes an entry take the tags off its results.
    fn decode_results(&mut self, entry: usize, units: &mut Units) {
        for position in units.all[entry].inputs..units.all[entry].parameters.len() {
            let result = units.all[entry].parameters[position];
            let class = self.values.of(Owner::Entry(entry), result);
            let Some(decoder) = class.and_then(|class| self.decoder(class, units)) else {
                continue;
            };

            let unit = &mut units.all[entry];
            let tagged = Id::var(unit.variables);
            unit.variables += 1;
            substitute(self.terms, &mut unit.body, &mut |own| {
                if own == result { tagged } else { Id::var(own) }
            });
            unit.body.push(Goal::Version(decoder, vec![tagged, Id::var(result)]));
        }
    }

    /// The unit that gives a value of a class its own form, unless all have that.
    fn decoder(&mut self, class: ClassId, units: &mut Units) -> Option<usize> {
        if let Some(&known) = self.decoders.get(&class) {
            return known;
        }
        let number = self
            .values
            .within(&[class])
            .iter()
            .any(|own| self.tagged.contains_key(own))
            .then_some(units.all.len());
        self.decoders.insert(class, number);
        let (number, [value, result, barrier]) = (number?, [0, 1, 2].map(Id::var));
        let parameters = vec![0, 1];
        units.all.push(Unit {
            head: None,
            version: None,
            parameters,
            inputs: 1,
            body: Vec::new(),
            variables: 3,
        });

        let mut alternatives = Vec::new();
        for (pattern, case) in self.forms(class) {
            let (mut holes, mut calls) = (Vec::new(), Vec::new());
            let own =
                self.decode_holes(pattern, Some(class), (number, units), &mut holes, &mut calls);
            let given = match case {
                Some(case) => self.tagged_form(class, pattern, case, holes),
                None => self.terms.rebuild(pattern, &holes),
            };
            let test =
                Goal::Unify { pairs: vec![(value, given)], checked: false, effect: Effect::None };
            alternatives.push(
                [vec![test, Goal::Cut(barrier)], calls, vec![Goal::Yield(vec![(result, own)])]]
                    .concat(),
            );
        }
        alternatives.push(vec![Goal::Yield(vec![(result, value)])]);
        units.all[number].body =
            vec![Goal::Mark(barrier), Goal::Or { alternatives, clauses: true }];
        Some(number)
    }

    /// The compound patterns of a class, each with its number if it has a tag.
    fn forms(&mut self, class: ClassId) -> Vec<(Id, Option<usize>)> {
        if let Some(cases) = self.tagged.get(&class) {
            let compound =
                cases.all().into_iter().filter(|&(pattern, _)| self.terms.is_compound(pattern));
            return compound.map(|(pattern, number)| (pattern, Some(number))).collect();
        }
        let skeleton = |functor| match functor {
            Functor::Named(name, arity) => Some((self.terms.apply(name, &vec![HOLE; arity]), None)),
            Functor::Number(_) => None,
        };
        self.values.functors(class).filter_map(skeleton).collect()
    }

    /// A pattern with a variable of the decoder `unit` in each hole. Adds the variables that hold
    /// the tagged values, and the calls that take the one to the other.
    fn decode_holes(
        &mut self,
        pattern: Id,
        class: Option<ClassId>,
        (unit, units): (usize, &mut Units),
        holes: &mut Vec<Id>,
        calls: &mut Vec<Goal>,
    ) -> Id {
        if pattern == HOLE {
            let [given, own] = [0, 1].map(|offset| Id::var(units.all[unit].variables + offset));
            units.all[unit].variables += 2;
            holes.push(given);
            let Some(decoder) = class.and_then(|class| self.decoder(class, units)) else {
                return given;
            };
            calls.push(Goal::Version(decoder, vec![given, own]));
            return own;
        }
        if self.terms.is_ground(pattern) {
            return pattern;
        }

        let mut args = self.terms.args(pattern).to_vec();
        for (position, arg) in args.iter_mut().enumerate() {
            let field =
                class.and_then(|class| self.values.part(self.terms, class, pattern, position));
            *arg = self.decode_holes(*arg, field, (unit, units), holes, calls);
        }
        self.terms.rebuild(pattern, &args)
    }

    /// Adds the parts of a term for which its pattern has holes.
    fn fill_holes(&mut self, pattern: Id, term: Id, class: Option<ClassId>, found: &mut Vec<Id>) {
        if pattern == HOLE {
            return found.push(self.term(term, class));
        }
        if !self.terms.is_ground(pattern) {
            let (patterns, args) = (self.terms.args(pattern), self.terms.args(term));
            for (position, (&inner, &arg)) in patterns.iter().zip(args.iter()).enumerate() {
                let field =
                    class.and_then(|class| self.values.part(self.terms, class, term, position));
                self.fill_holes(inner, arg, field, found);
            }
        }
    }
}
