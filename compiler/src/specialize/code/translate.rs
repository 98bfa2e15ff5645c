//! From a goal as a term to a goal as a tree.

use super::{Block, Goal, Scope};
use crate::specialize::terms::{Id, Terms, Var};

/// Translates the goals of one clause or meta-call.
pub struct Translator<'t> {
    pub terms: &'t mut Terms,
    pub scope: Scope,
    /// The first variable not in use. Barriers are numbered from here.
    pub next: Var,
}

impl Translator<'_> {
    /// The goals of `body`, whose cuts go back to `barrier`.
    pub fn body(&mut self, body: Id, barrier: Id) -> Block {
        let mut block = Vec::new();
        self.append(body, barrier, &mut block);
        block
    }

    /// The goals of `body`, whose cuts are local to it.
    pub fn opaque(&mut self, body: Id) -> Block {
        let barrier = self.barrier();
        let mut block = vec![Goal::Mark(barrier)];
        self.append(body, barrier, &mut block);
        block
    }

    fn barrier(&mut self) -> Id {
        self.next += 1;
        Id::var(self.next - 1)
    }

    fn append(&mut self, goal: Id, barrier: Id, block: &mut Block) {
        let Some((name, args)) = self.terms.parts(goal) else {
            return block.push(Goal::Call(self.terms.named("call", &[goal]), self.scope));
        };
        match (name.as_str(), &*args) {
            ("true", []) => {}
            ("fail" | "false", []) => block.push(Goal::FAIL),
            ("=", &[left, right]) => block.push(Goal::unify(left, right, false)),
            ("!", []) => block.push(Goal::Cut(barrier)),
            (",", &[left, right]) => {
                self.append(left, barrier, block);
                self.append(right, barrier, block);
            }
            (";", &[left, right]) => {
                let otherwise = self.body(right, barrier);
                self.either(left, otherwise, barrier, block);
            }
            ("->" | "*->", [_, _]) => self.either(goal, vec![Goal::FAIL], barrier, block),
            ("\\+", &[negated]) => {
                let condition = self.argument(negated);
                self.conditional(condition, vec![Goal::FAIL], Vec::new(), block);
            }
            ("catch", &[inner, catcher, recovery]) => {
                block.push(Goal::Catch(catcher, [self.called(inner), self.called(recovery)]));
            }
            ("findall", &[template, inner, results]) => {
                block.push(Goal::Findall { template, goal: self.called(inner), results });
            }
            _ => block.push(Goal::Call(goal, self.scope)),
        }
    }

    fn either(&mut self, left: Id, otherwise: Block, barrier: Id, block: &mut Block) {
        match self.terms.view(left) {
            Some(("->", &[condition, then])) => {
                let (condition, then) = (self.opaque(condition), self.body(then, barrier));
                self.conditional(condition, then, otherwise, block);
            }
            Some(("*->", &[condition, then])) => {
                let (condition, then) = (self.opaque(condition), self.body(then, barrier));
                block.push(Goal::Soft([condition, then, otherwise]));
            }
            _ => {
                let alternatives = vec![self.body(left, barrier), otherwise];
                block.push(Goal::Or { alternatives, clauses: false });
            }
        }
    }

    fn conditional(&mut self, mut first: Block, then: Block, otherwise: Block, block: &mut Block) {
        let barrier = self.barrier();
        first.push(Goal::Cut(barrier));
        first.extend(then);
        block.push(Goal::Mark(barrier));
        block.push(Goal::Or { alternatives: vec![first, otherwise], clauses: false });
    }

    /// The argument of `\+`, which is part of the clause unless it is no goal.
    fn argument(&mut self, goal: Id) -> Block {
        if is_body(self.terms, goal, &|_| true) { self.opaque(goal) } else { self.called(goal) }
    }

    /// A goal that is taken apart only when it is reached.
    fn called(&mut self, goal: Id) -> Block {
        if is_body(self.terms, goal, &|_| false) {
            self.opaque(goal)
        } else {
            vec![Goal::Call(self.terms.named("call", &[goal]), self.scope)]
        }
    }
}

/// Whether each goal in `body` is callable, or is a variable that `allowed` accepts.
pub fn is_body(terms: &Terms, body: Id, allowed: &impl Fn(Var) -> bool) -> bool {
    match terms.view(body) {
        Some(("," | ";" | "->" | "*->", parts @ [_, _])) => {
            parts.iter().all(|&part| is_body(terms, part, allowed))
        }
        Some(_) => true,
        None => body.as_var().is_some_and(allowed),
    }
}
