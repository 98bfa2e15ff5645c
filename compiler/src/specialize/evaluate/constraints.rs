//! Type and instance constraints, on names that are wholly or partly known.

use indexmap::IndexMap;

use super::{Evaluator, Flow};
use crate::specialize::code::{Block, Effect, Scope};
use crate::specialize::terms::Id;
use crate::specialize::terms::kind::Kind;

impl Evaluator<'_> {
    /// None if the whole constraint must be left for run time.
    pub fn constraint(&mut self, name: &str, args: &[Id], out: &mut Block) -> Option<Flow> {
        match (name, args) {
            (
                "program_" | "clause_" | "formula_" | "atom_" | "term_" | "variable_" | "constant_"
                | "structure_",
                &[term],
            ) => Some(self.constrain(name, term, out).into()),
            ("true_", &[term]) => {
                let truth = self.heap.named("true", &[]);
                Some(self.unify(&[(term, truth)], false, out).into())
            }
            ("conjunction_", &[term]) if !self.heap.walk(term).is_var() => {
                let is_conjunction =
                    matches!(self.heap.view(self.heap.walk(term)), Some((",", [_, _])));
                Some((is_conjunction && self.constrain("formula_", term, out)).into())
            }
            ("clause_instance", &[name, instance]) => {
                self.instance("clause_", name, instance, None, out)
            }
            ("formula_instance", &[name, instance]) => {
                self.instance("formula_", name, instance, None, out)
            }
            ("atom_instance", &[name, instance]) => {
                self.instance("atom_", name, instance, None, out)
            }
            ("term_instance", &[name, instance]) => {
                self.instance("term_", name, instance, None, out)
            }
            ("$instance", &[name, instance, substitution]) => {
                self.heap.as_fresh(substitution)?;
                self.instance("term_", name, instance, Some(substitution), out)
            }
            ("$symbol", &[category, name, symbol, arguments]) => {
                self.symbol(category, name, symbol, arguments, out)
            }
            ("$skip_clashes", &[program, goal, rest]) => {
                Some(self.skip_clashes(program, goal, rest, out))
            }
            _ => None,
        }
    }

    /// `'$may_supply'(Program, Goal, Body)`, if the program is a tail under a side condition.
    pub fn may_supply(&mut self, goal: Id, out: &mut Block) -> Option<Flow> {
        let Some(("$may_supply", &[program, goal, body])) = self.heap.view(goal) else {
            return None;
        };
        let Kind::Tail(condition) = self.heap.kind(program) else { return None };
        let functor = self.heap.functor(self.heap.walk(goal))?;
        let outlines = &self.program.procedures[usize::from(condition)].tail.as_ref()?.outlines;
        let mut matching = outlines.iter().filter(|(head, _)| *head == functor).peekable();
        if matching.peek().is_none() {
            return Some(Flow::Fails);
        }
        if !matching.all(|(_, is_fact)| *is_fact) || self.heap.as_fresh(body).is_none() {
            return None;
        }
        let fact = self.heap.named("true", &[]);
        Some(self.unify(&[(body, fact)], false, out).into())
    }

    /// Skipping clauses is only a short cut, so a known program is handed on whole.
    fn skip_clashes(&mut self, program: Id, goal: Id, rest: Id, out: &mut Block) -> Flow {
        let is_unknown = |term| self.heap.walk(term).is_var() && self.heap.as_fresh(term).is_none();
        if !is_unknown(program) || self.heap.as_fresh(rest).is_none() {
            return self.unify(&[(rest, program)], false, out).into();
        }
        let kind = self.heap.kind(program);
        let goal = self.heap.named("$skip_clashes", &[program, goal, rest]);
        self.leave(goal, Scope::Library, Effect::None, out);
        self.heap.narrow(rest, if kind.is_ground() { kind.of_parts() } else { kind });
        Flow::Continues
    }

    /// Checks what is known of a name, and leaves a constraint on each part that is not.
    fn constrain(&mut self, category: &str, name: Id, out: &mut Block) -> bool {
        let mut pending = vec![(category, name)];
        while let Some((category, name)) = pending.pop() {
            let name = self.heap.walk(name);
            let parts = match (category, self.heap.view(name)) {
                ("program_", Some((".", &[first, rest]))) => {
                    [("program_", rest), ("clause_", first)]
                }
                ("program_", Some(("&", &[left, right]))) => {
                    [("program_", right), ("program_", left)]
                }
                ("clause_", Some((":-", &[head, body]))) => [("formula_", body), ("atom_", head)],
                ("formula_", Some((",", &[left, right]))) => {
                    [("formula_", right), ("formula_", left)]
                }
                _ => {
                    if !self.constrain_top(category, name, out) {
                        return false;
                    }
                    continue;
                }
            };
            pending.extend(parts);
        }
        true
    }

    fn constrain_top(&mut self, category: &str, name: Id, out: &mut Block) -> bool {
        if !name.is_var() {
            return self.has_shape(category, name);
        }
        let kind = self.heap.kind(name);
        if category == "term_" && kind.is_ground()
            || category == "constant_" && kind.is(Kind::Constant)
        {
            return true;
        }
        let goal = self.heap.named(category, &[name]);
        self.leave_builtin(goal, Scope::Library, out);
        if category == "constant_" {
            self.heap.narrow(name, Kind::Constant);
        }
        true
    }

    /// Asks the runtime whether a name with this principal functor is of the category.
    fn has_shape(&mut self, category: &str, name: Id) -> bool {
        let filler = self.heap.named("a", &[]);
        let args = vec![filler; self.heap.args(name).len()];
        let sample = self.heap.rebuild(name, &args);
        let goal = self.heap.named(category, &[sample]);
        if let Some(&known) = self.known.shapes.get(&goal) {
            return known;
        }
        let holds = self.evaluate(goal, &mut Vec::new()) == Some(Flow::Continues);
        *self.known.shapes.entry(goal).or_insert(holds)
    }

    fn instance(
        &mut self,
        category: &str,
        name: Id,
        instance: Id,
        substitution: Option<Id>,
        out: &mut Block,
    ) -> Option<Flow> {
        let mut values = IndexMap::new();
        let Some(melted) = self.melt(name, &mut values) else {
            // The constraint stays whole. Its outline lets the goals in the instance be compiled.
            return (!self.outline(name, instance)).then_some(Flow::Fails);
        };
        let mut pairs = vec![(instance, melted)];
        if let Some(substitution) = substitution {
            let open = values.into_iter().rev().fold(self.heap.fresh(), |rest, (id, value)| {
                let entry = self.heap.named("-", &[id, value]);
                self.heap.named(".", &[entry, rest])
            });
            pairs.push((substitution, open));
        }
        let checked = self.program.source.occurs_check != Some(false);
        Some((self.constrain(category, name, out) && self.unify(&pairs, checked, out)).into())
    }

    /// The name with a new variable for each object variable. None if it has an unknown part that
    /// might hold one.
    fn melt(&mut self, name: Id, values: &mut IndexMap<Id, Id>) -> Option<Id> {
        let value = self.heap.walk(name);
        if value.is_var() {
            let kind = self.heap.kind(value);
            return (kind.is(Kind::Plain) || kind.is(Kind::Constant)).then_some(name);
        }
        if self.heap.is_ground(value) && !self.heap.is_structured(value) {
            return Some(name);
        }
        if let Some(("$var", &[id])) = self.heap.view(value) {
            let id = Some(self.heap.walk(id)).filter(|id| !id.is_var())?;
            return Some(if self.heap.is_compound(id) {
                id
            } else {
                *values.entry(id).or_insert_with(|| self.heap.fresh())
            });
        }
        let args: Option<Vec<Id>> =
            self.heap.args(value).iter().map(|&arg| self.melt(arg, values)).collect();
        Some(self.heap.rebuild(value, &args?))
    }

    /// Gives the fresh variables of an instance the shape of the name. False on a clash.
    fn outline(&mut self, name: Id, instance: Id) -> bool {
        let (name, instance) = (self.heap.walk(name), self.heap.walk(instance));
        if name.is_var() || matches!(self.heap.view(name), Some(("$var", [_]))) || !self.heap.burn()
        {
            return true;
        }
        let names = self.heap.args(name);
        if let Some(variable) = self.heap.as_fresh(instance) {
            if self.heap.unbound(name).contains(&variable) {
                return true;
            }
            let args: Vec<Id> = names.iter().map(|_| self.heap.fresh()).collect();
            let skeleton = self.heap.rebuild(name, &args);
            self.heap.bind(variable, skeleton);
        }
        let instance = self.heap.walk(instance);
        instance.is_var()
            || self.heap.functor(name) == self.heap.functor(instance)
                && names
                    .iter()
                    .zip(self.heap.args(instance).iter())
                    .all(|(&name, &part)| self.outline(name, part))
    }

    /// `?(Symbol, Arguments...)` with a known symbol is an ordinary name.
    fn symbol(
        &mut self,
        category: Id,
        name: Id,
        symbol: Id,
        arguments: Id,
        out: &mut Block,
    ) -> Option<Flow> {
        let category = match self.heap.view(self.heap.walk(category))? {
            ("atom", []) => "atom_",
            _ => "structure_",
        };
        let list = self.heap.named(".", &[symbol, arguments]);
        let checkpoint = self.heap.checkpoint();
        if self.heap.as_fresh(name).is_none() && self.heap.walk(name).is_var() {
            return None;
        }
        let mut equations = Vec::new();
        let flow = self.inspect("=..", &[name, list], &mut equations)?;
        if !equations.is_empty() {
            // They would lack the occurs check.
            self.heap.undo(checkpoint);
            return None;
        }
        Some((flow == Flow::Continues && self.constrain(category, name, out)).into())
    }
}
