//! From rules to binary joins.

use indexmap::IndexSet;

use super::step::{Index, LEFT, RIGHT, Register, Step, Supply, Test};
use super::{Join, Progress, RelationId};
use crate::database::Functor;
use crate::machine::Cell;
use crate::tabling::rows::Rows;

/// A rule whose body binds each of its variables. A predicate that is no rule's head has facts.
pub(crate) struct Rule {
    pub(crate) head: Literal,
    pub(crate) body: Vec<Literal>,
}

/// A call whose arguments are numbered variables and ground values.
pub(crate) struct Literal {
    pub(crate) functor: Functor,
    pub(crate) arguments: Vec<Cell>,
    /// What must differ once it has matched.
    pub(crate) unequal: Vec<[Cell; 2]>,
}

impl Literal {
    fn mentions(&self, variable: &Cell) -> bool {
        self.arguments.contains(variable) || self.unequal.as_flattened().contains(variable)
    }

    fn matches_every_tuple(&self) -> bool {
        let variables: IndexSet<_> = self.arguments.iter().filter(|value| value.is_var()).collect();
        variables.len() == self.arguments.len() && self.unequal.is_empty()
    }
}

/// A relation, and what each of its columns stands for in a rule.
struct Bindings {
    relation: RelationId,
    columns: Vec<Cell>,
}

/// The relation with one empty tuple, from which a body starts.
const TRUE: RelationId = 0;

impl Join {
    pub(crate) fn new(rules: &[Rule]) -> Join {
        let mut join = Join::default();
        join.add_relation(0, true);
        join.relations[TRUE].push(&[]);
        for Rule { head, .. } in rules {
            if join.defined(head).is_none() {
                let relation = join.add_relation(head.arguments.len(), false);
                join.heads.push((head.functor, relation));
            }
        }
        rules.iter().for_each(|rule| join.add_rule(rule));
        join
    }

    fn add_relation(&mut self, width: usize, is_fixed: bool) -> RelationId {
        self.relations.push(Rows::new(width, width));
        self.progress.push(Progress { readers: Vec::new(), done: 0, is_fixed });
        self.relations.len() - 1
    }

    /// The tuples of a literal, if rules derive them.
    fn defined(&self, literal: &Literal) -> Option<Bindings> {
        let &(_, relation) = self.heads.iter().find(|(functor, _)| *functor == literal.functor)?;
        Some(Bindings { relation, columns: literal.arguments.clone() })
    }

    fn add_rule(&mut self, Rule { head, body }: &Rule) {
        let conclusion = self.defined(head).expect("each head has a relation");
        let Some((last, mut middle)) = body.split_last() else {
            self.relations[conclusion.relation].insert(&head.arguments);
            return;
        };

        let mut left = Bindings { relation: TRUE, columns: Vec::new() };
        if let Some(first) = middle.first().filter(|first| first.matches_every_tuple())
            && let Some(tuples) = self.defined(first)
        {
            (left, middle) = (tuples, &middle[1..]);
        }
        while let Some((literal, later)) = middle.split_first() {
            let is_needed = |value: &Cell| {
                value.is_var() && later.iter().chain([last, head]).any(|it| it.mentions(value))
            };
            let bound = left.columns.iter().chain(&literal.arguments).copied();
            let columns = Vec::from_iter(bound.filter(is_needed).collect::<IndexSet<_>>());
            let is_fixed = self.progress[left.relation].is_fixed && self.defined(literal).is_none();
            let relation = self.add_relation(columns.len(), is_fixed);
            let supplementary = Bindings { relation, columns };
            self.add_step(&left, literal, &supplementary);
            (left, middle) = (supplementary, later);
        }
        self.add_step(&left, last, &conclusion);
    }

    fn add_step(&mut self, left: &Bindings, literal: &Literal, target: &Bindings) {
        let mut registers = [&left.columns[..], &literal.arguments].concat();
        let (start, bound) = (left.columns.len(), registers.len());
        let mut register = |value: Cell| -> Register {
            let first = registers[..bound].iter().position(|&it| it == value && it.is_var());
            first.unwrap_or_else(|| {
                registers.push(value);
                registers.len() - 1
            })
        };

        let (mut key, mut tests) = (Vec::new(), Vec::new());
        for (own, &value) in (start..).zip(&literal.arguments) {
            match register(value) {
                first if first < start => key.push([first, own]),
                first if first != own => {
                    tests.push(Test { operands: [first, own], are_equal: true })
                }
                _ => {}
            }
        }
        for pair in &literal.unequal {
            tests.push(Test { operands: pair.map(&mut register), are_equal: false });
        }
        let output = target.columns.iter().copied().map(register).collect();

        let step = self.steps.len();
        self.progress[left.relation].readers.push((step, LEFT));
        let (right, supply) = match self.defined(literal) {
            Some(Bindings { relation, .. }) => {
                self.progress[relation].readers.push((step, RIGHT));
                let is_fixed = self.progress[left.relation].is_fixed;
                (relation, if is_fixed { Supply::LeftFirst } else { Supply::Both })
            }
            None => (
                self.add_relation(literal.arguments.len(), false),
                Supply::Facts(literal.functor, literal.arguments.clone()),
            ),
        };
        let (inputs, index) = ([(left.relation, 0), (right, start)], Index::new(key.len()));
        let target = target.relation;
        self.steps.push(Step { registers, inputs, key, tests, output, target, supply, index });
    }
}
