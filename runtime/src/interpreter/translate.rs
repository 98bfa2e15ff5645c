//! From a stored clause to instructions.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::instruction::{
    Address, Expression, Function, Instruction, NEW, OLD, Rule, Slot, Target, Template,
    barrier_slot,
};
use super::meta::Control;
use crate::arithmetic::{Comparison, IntOperation};
use crate::builtins::{self, Builtin, Criterion, Effect};
use crate::database::Functor;
use crate::machine::{Cell, MAX_ARITY, known};

/// Control constructs and expressions nested deeper than this are left for run time.
const DEEPEST: usize = 24;
/// A larger term is built and then unified, instead of being matched part by part.
const LARGEST_PATTERN: usize = 32;

/// Most clauses have no more instructions than this, and no more variables.
const USUAL: usize = 14;

/// A clause has a goal that is a number, or that has too many arguments.
pub(crate) struct NotCallable;

/// Where a goal stands in its clause.
#[derive(Clone, Copy)]
struct Position {
    /// The barrier that `!` cuts to.
    cut: Slot,
    /// Whether another such cut follows.
    cut_follows: bool,
    /// Whether the clause ends after the goal.
    last: bool,
    depth: usize,
}

struct Translator<'c> {
    block: &'c [Cell],
    resolve: &'c dyn Fn(Functor, bool) -> Target,
    code: Vec<Instruction>,
    /// The slot of each variable that has a value on the path being translated.
    slots: FxHashMap<Cell, Slot>,
    slot_count: Slot,
}

/// Translates the clause in `block`. `resolve` finds a goal's target, and is told whether the
/// goal was qualified with `system:`.
pub(crate) fn translate(
    block: &[Cell],
    arity: usize,
    resolve: &dyn Fn(Functor, bool) -> Target,
) -> Result<Rule, NotCallable> {
    let cut = barrier_slot(arity);
    let mut translator = Translator {
        block,
        resolve,
        code: Vec::with_capacity(USUAL),
        slots: FxHashMap::with_capacity_and_hasher(USUAL, FxBuildHasher),
        slot_count: cut + 1,
    };
    for (slot, &argument) in (0..).zip(&block[..arity]) {
        translator.unify(slot, argument);
    }
    translator
        .sequence(block[arity], Position { cut, cut_follows: false, last: true, depth: 0 })?;
    let cuts = translator.cuts(block[arity]);
    let Translator { code, slot_count, .. } = translator;
    let lasting = code.iter().any(|step| {
        matches!(step, Instruction::Call(..) | Instruction::Try(_) | Instruction::Condition(..))
    });
    Ok(Rule { code: code.into(), arity, slots: slot_count as usize, lasting, cuts })
}

impl<'c> Translator<'c> {
    fn control(&self, goal: Cell) -> Control {
        Control::of(goal, self.block)
    }

    fn arguments(&self, term: Cell) -> &'c [Cell] {
        &self.block[term.arguments(self.block)]
    }

    fn new_slot(&mut self) -> Slot {
        self.slot_count += 1;
        self.slot_count - 1
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.push(instruction);
        self.code.len() - 1
    }

    /// Points the jumps at `sources` to the next instruction.
    fn land(&mut self, sources: impl IntoIterator<Item = usize>) {
        let here = self.code.len() as Address;
        for source in sources {
            match &mut self.code[source] {
                Instruction::Try(to) | Instruction::Condition(_, to) | Instruction::Jump(to) => {
                    *to = here
                }
                Instruction::Builtin(.., to)
                | Instruction::Compare(.., to)
                | Instruction::Test(.., to)
                | Instruction::Identical(.., to) => *to = Some(here),
                _ => {}
            }
        }
    }

    fn conjuncts(&self, goal: Cell) -> Vec<Cell> {
        let (mut goals, mut later, mut next) = (Vec::new(), Vec::new(), Some(goal));
        while let Some(goal) = next.take().or_else(|| later.pop()) {
            match self.control(goal) {
                Control::And(first, second) if matches!(self.control(first), Control::Goal) => {
                    goals.push(first);
                    next = Some(second);
                }
                Control::And(first, second) => later.extend([second, first]),
                Control::True => {}
                _ => goals.push(goal),
            }
        }
        goals
    }

    /// Whether `goal` has a cut that reaches outside it.
    fn cuts(&self, goal: Cell) -> bool {
        let (mut later, mut next) = (Vec::new(), Some(goal));
        while let Some(goal) = next.take().or_else(|| later.pop()) {
            match self.control(goal) {
                Control::Cut => return true,
                Control::And(first, second)
                | Control::Or(first, second)
                | Control::If { then: first, otherwise: second, .. } => {
                    later.extend((!matches!(self.control(first), Control::Goal)).then_some(first));
                    next = Some(second);
                }
                _ => {}
            }
        }
        false
    }

    fn sequence(&mut self, goal: Cell, position: Position) -> Result<(), NotCallable> {
        let goals = self.conjuncts(goal);
        let last_cut = goals.iter().rposition(|&goal| self.cuts(goal));
        for (index, &goal) in goals.iter().enumerate() {
            let cut_follows = position.cut_follows || last_cut > Some(index);
            let last = position.last && index + 1 == goals.len();
            self.goal(goal, Position { cut_follows, last, ..position })?;
        }
        if goals.is_empty() {
            self.finish(position);
        }
        Ok(())
    }

    fn finish(&mut self, position: Position) {
        if position.last {
            self.emit(Instruction::Proceed);
        }
    }

    fn goal(&mut self, goal: Cell, position: Position) -> Result<(), NotCallable> {
        match self.control(goal) {
            Control::Cut => {
                self.emit(Instruction::Cut(position.cut));
                if position.cut_follows {
                    self.emit(Instruction::Guard(position.cut));
                }
                self.finish(position);
            }
            Control::Fail => drop(self.emit(Instruction::Fail)),
            Control::Goal => return self.simple_goal(goal, position),
            _ if position.depth >= DEEPEST => {
                let arguments = self.template(&[goal]);
                let roots = [arguments.roots[0], Cell::new(OLD, position.cut as usize)].into();
                let solve = (self.resolve)(Functor::new(known::SOLVE, 2), true);
                self.call(solve, Template { roots, ..arguments }, position);
            }
            _ => return self.branches(goal, position),
        }
        Ok(())
    }

    fn simple_goal(&mut self, goal: Cell, position: Position) -> Result<(), NotCallable> {
        if goal.is_var() {
            self.call_term(goal, position);
            return Ok(());
        }
        let (goal, system) = match (goal.name(self.block), self.arguments(goal)) {
            (known::COLON, &[known::SYSTEM, inner]) if inner.is_callable() => (inner, true),
            _ => (goal, false),
        };
        let (name, arguments) = (goal.name(self.block), self.arguments(goal));
        if !goal.is_callable() || arguments.len() > MAX_ARITY {
            return Err(NotCallable);
        }
        match (name, arguments) {
            (known::EQUALS, &[left, right]) => self.equation(left, right),
            (known::CATCH, &[inner, catcher, recovery]) if position.depth < DEEPEST => {
                self.initialize(goal);
                self.catch(inner, catcher, recovery, position);
            }
            (known::FINDALL, &[solution, inner, list]) if position.depth < DEEPEST => {
                self.initialize(goal);
                self.findall(solution, inner, list, position);
            }
            _ => match (self.resolve)(Functor::new(name, arguments.len()), system) {
                Target::Builtin(builtin) => self.builtin(builtin, name, arguments),
                target => {
                    let arguments = self.template(arguments);
                    self.call(target, arguments, position);
                    return Ok(());
                }
            },
        }
        self.finish(position);
        Ok(())
    }

    fn call(&mut self, target: Target, arguments: Template, position: Position) {
        let call = if position.last { Instruction::Execute } else { Instruction::Call };
        self.emit(call(target, arguments));
    }

    fn call_term(&mut self, goal: Cell, position: Position) {
        let arguments = self.template(&[goal]);
        self.call((self.resolve)(Functor::new(known::CALL, 1), true), arguments, position);
    }

    fn builtin(&mut self, builtin: &'static Builtin, name: Cell, arguments: &[Cell]) {
        if let Some(test) = self.test(builtin, arguments) {
            self.emit(test);
            return;
        }
        match (name, Comparison::named(name), arguments) {
            (known::ARG, _, &[first, second, result]) => {
                self.function(Function::Argument, [first, second], result)
            }
            (known::COMPARE, _, &[result, first, second]) => {
                self.function(Function::Order, [first, second], result)
            }
            (known::IS, _, &[result, expression]) => {
                if let Some(value) = self.expression(expression, 0) {
                    // The built-in gets a variable of its own, so that both ways set one slot.
                    let slot = self.new_slot();
                    self.emit(Instruction::Assign(slot, value));
                    let built = self.template(&[expression]);
                    let roots = [Cell::new(NEW, slot as usize), built.roots[0]].into();
                    self.emit(Instruction::Builtin(builtin, Template { roots, ..built }, None));
                    return self.unify(slot, result);
                }
            }
            (_, Some(comparison), &[left, right]) => {
                if let (Some(left), Some(right)) =
                    (self.expression(left, 0), self.expression(right, 0))
                {
                    self.emit(Instruction::Compare(comparison, Box::new([left, right]), None));
                }
            }
            _ => {}
        }
        let arguments = self.template(arguments);
        self.emit(Instruction::Builtin(builtin, arguments, None));
    }

    /// An operand that needs nothing built: a constant, or a variable that has a slot.
    fn ready(&self, term: Cell) -> Option<Cell> {
        match self.slots.get(&term) {
            Some(&slot) => Some(Cell::new(OLD, slot as usize)),
            None => (!term.is_pointer()).then_some(term),
        }
    }

    /// The one instruction that does the work of a built-in, if there is one.
    fn test(&self, builtin: &Builtin, arguments: &[Cell]) -> Option<Instruction> {
        let slot = *self.slots.get(arguments.first()?)?;
        match (builtin.facts.criterion?, builtin.name) {
            (Criterion::Type(types), _) => Some(Instruction::Test(slot, types, None)),
            (_, "==" | "\\==") => Some(Instruction::Identical(
                slot,
                self.ready(arguments[1])?,
                builtin.name == "==",
                None,
            )),
            _ => None,
        }
    }

    /// Puts a short cut before a built-in whose `result` is a new variable. That gets the next slot.
    fn function(&mut self, function: Function, inputs: [Cell; 2], result: Cell) {
        if let [Some(first), Some(second)] = inputs.map(|input| self.ready(input))
            && result.is_var()
            && !self.slots.contains_key(&result)
        {
            self.emit(Instruction::Compute(self.slot_count, function, [first, second]));
        }
    }

    fn expression(&self, term: Cell, depth: usize) -> Option<Expression> {
        match *self.arguments(term) {
            _ if term.is_var() => self.slots.get(&term).copied().map(Expression::Slot),
            [left, right] if depth < DEEPEST => {
                let operation = IntOperation::named(term.name(self.block))?;
                let operands =
                    [self.expression(left, depth + 1)?, self.expression(right, depth + 1)?];
                Some(match (term.name(self.block), &operands) {
                    (known::PLUS, &[Expression::Slot(slot), Expression::Int(value)]) => {
                        Expression::Offset(slot, value)
                    }
                    (known::MINUS, &[Expression::Slot(slot), Expression::Int(value)]) => {
                        Expression::Offset(slot, -value)
                    }
                    (_, &[Expression::Slot(slot), Expression::Int(value)]) => {
                        Expression::OnSlotAndInt(operation, slot, value)
                    }
                    (_, &[Expression::Slot(left), Expression::Slot(right)]) => {
                        Expression::OnSlots(operation, left, right)
                    }
                    _ => Expression::Apply(operation, Box::new(operands)),
                })
            }
            _ => term.as_small().map(Expression::Int),
        }
    }

    /// A chain of disjunctions and conditionals.
    fn branches(&mut self, goal: Cell, position: Position) -> Result<(), NotCallable> {
        if !position.last {
            self.initialize(goal);
        }
        let inner = Position { depth: position.depth + 1, ..position };
        let guarded = !position.cut_follows && self.cuts(goal);
        let before = self.slots.clone();
        let mut exits = Vec::new();
        let mut rest = goal;
        loop {
            let (body, failures, otherwise) = match self.control(rest) {
                Control::Or(first, second) => {
                    (first, vec![self.emit(Instruction::Try(0))], Some(second))
                }
                Control::If { condition, then, otherwise, soft } => {
                    (then, self.condition(condition, soft, inner)?, Some(otherwise))
                }
                Control::Not(negated) if rest == goal => {
                    // Like `call/1`, a negation finds out that its goal is malformed when it runs.
                    let start = self.code.len();
                    let failures =
                        self.condition(negated, false, inner).unwrap_or_else(|NotCallable| {
                            self.code.truncate(start);
                            self.slots.clone_from(&before);
                            self.call_term(negated, Position { last: false, ..inner });
                            Vec::new()
                        });
                    (known::FAIL, failures, Some(known::TRUE))
                }
                _ => (rest, Vec::new(), None),
            };
            if guarded && !self.cuts(body) {
                self.emit(Instruction::Release(position.cut));
            }
            self.sequence(body, inner)?;
            self.slots.clone_from(&before);
            let Some(otherwise) = otherwise else { break };
            exits.extend((!position.last).then(|| self.emit(Instruction::Jump(0))));
            self.land(failures);
            rest = otherwise;
        }
        self.land(exits);
        Ok(())
    }

    /// Commits to the first solution of `goal`. Gives the instructions that jump if it has none.
    fn condition(
        &mut self,
        goal: Cell,
        soft: bool,
        position: Position,
    ) -> Result<Vec<usize>, NotCallable> {
        let is_test = |&goal: &Cell| {
            let functor = Functor::new(goal.name(self.block), self.arguments(goal).len());
            // `fail` is translated inline, and has no jump to the other branch.
            matches!(self.control(goal), Control::Goal)
                && goal.is_callable()
                && matches!((self.resolve)(functor, false), Target::Builtin(builtin) if builtin.effect == Effect::Test)
        };
        let position = Position { last: false, cut_follows: false, ..position };
        let start = self.code.len();
        if self.conjuncts(goal).iter().all(is_test) {
            self.sequence(goal, position)?;
            return Ok((start..self.code.len()).collect());
        }
        let (outside, inside) = (self.new_slot(), self.new_slot());
        let attempt = if soft {
            self.emit(Instruction::Barrier(outside));
            let attempt = self.emit(Instruction::Try(0));
            self.code.extend([Instruction::Barrier(inside), Instruction::Guard(outside)]);
            attempt
        } else {
            self.emit(Instruction::Condition(outside, 0))
        };
        self.scope(goal, position)?;
        if soft {
            self.code.extend([Instruction::SoftCut(inside), Instruction::Release(outside)]);
        } else {
            self.emit(Instruction::Cut(outside));
        }
        Ok(vec![attempt])
    }

    /// A goal whose cuts are its own.
    fn scope(&mut self, goal: Cell, position: Position) -> Result<(), NotCallable> {
        let cut = self.new_slot();
        if self.cuts(goal) {
            self.code.extend([Instruction::Barrier(cut), Instruction::Guard(cut)]);
        }
        self.sequence(
            goal,
            Position { cut, cut_follows: false, last: false, depth: position.depth + 1 },
        )
    }

    /// A goal that is run as `call/1` would run it. Its variables already have slots.
    fn argument_goal(&mut self, goal: Cell, position: Position) {
        let start = self.code.len();
        if self.scope(goal, position).is_err() {
            self.code.truncate(start);
            self.call_term(goal, Position { last: false, ..position });
        }
    }

    /// Emits a built-in on these terms, followed by one more operand.
    fn primitive(&mut self, name: &str, terms: &[Cell], operand: Option<Cell>) {
        let built = self.template(terms);
        let roots: Box<[Cell]> = built.roots.iter().copied().chain(operand).collect();
        let builtin = builtins::lookup(name, roots.len()).expect("the primitive is in the table");
        self.emit(Instruction::Builtin(builtin, Template { roots, ..built }, None));
    }

    fn catch(&mut self, goal: Cell, catcher: Cell, recovery: Cell, position: Position) {
        let outer = self.new_slot() as usize;
        let attempt = self.emit(Instruction::Try(0));
        self.primitive("$catch", &[], Some(Cell::new(NEW, outer)));
        self.argument_goal(goal, position);
        self.primitive("$end_catch", &[], Some(Cell::new(OLD, outer)));
        let exit = self.emit(Instruction::Jump(0));
        self.land([attempt]);
        self.primitive("$caught", &[catcher], None);
        self.argument_goal(recovery, position);
        self.land([exit]);
    }

    fn findall(&mut self, solution: Cell, goal: Cell, list: Cell, position: Position) {
        let (bag, barrier) = (self.new_slot() as usize, self.new_slot());
        self.primitive("$bag", &[list], Some(Cell::new(NEW, bag)));
        let attempt = self.emit(Instruction::Condition(barrier, 0));
        self.argument_goal(goal, position);
        self.primitive("$add", &[solution], Some(Cell::new(OLD, bag)));
        self.emit(Instruction::Fail);
        self.land([attempt]);
        self.primitive("$end_bag", &[list], Some(Cell::new(OLD, bag)));
    }

    /// Gives every variable of `term` a value, so that all paths through it agree on the slots.
    fn initialize(&mut self, term: Cell) {
        let mut seen = FxHashSet::default();
        let mut later = vec![term];
        while let Some(term) = later.pop() {
            if term.is_var() {
                self.slot_of(term);
            } else if term.is_compound() && seen.insert(term) {
                later.extend(self.arguments(term).iter().rev());
            }
        }
    }

    /// The slot that holds `term`, which is built if need be.
    fn slot_of(&mut self, term: Cell) -> Slot {
        self.slots.get(&term).copied().unwrap_or_else(|| {
            let template = self.template(&[term]);
            let slot = self.slots.get(&term).copied().unwrap_or_else(|| self.new_slot());
            self.emit(Instruction::Build(slot, template));
            slot
        })
    }

    fn equation(&mut self, left: Cell, right: Cell) {
        let is_known = |term| self.slots.contains_key(&term);
        let (subject, pattern) = if is_known(left) || (right.is_var() && !is_known(right)) {
            (left, right)
        } else {
            (right, left)
        };
        let slot = self.slot_of(subject);
        self.unify(slot, pattern);
    }

    fn unify(&mut self, slot: Slot, term: Cell) {
        if term.is_var() {
            match *self.slots.entry(term).or_insert(slot) {
                other if other != slot => drop(self.emit(Instruction::Same(other, slot))),
                _ => {}
            }
        } else if !term.has_parts() {
            self.emit(Instruction::Constant(slot, term));
        } else if self.is_large(term) {
            let other = self.slot_of(term);
            self.emit(Instruction::Same(other, slot));
        } else {
            let mut nested = Vec::new();
            let operands = term.parts(self.block).map(|at| match self.block[at] {
                part if part.has_parts() => {
                    let slot = self.new_slot();
                    nested.push((slot, part));
                    Cell::new(NEW, slot as usize)
                }
                part => self.operand(part),
            });
            let operands: Box<[Cell]> = operands.collect();
            self.emit(match *operands {
                [first, second] => Instruction::OpenPair(slot, term.key(), [first, second]),
                _ => Instruction::Open(slot, term.key(), operands),
            });
            nested.into_iter().for_each(|(slot, part)| self.unify(slot, part));
        }
    }

    fn is_large(&self, term: Cell) -> bool {
        self.count_down_parts(term, LARGEST_PATTERN).is_none()
    }

    /// What is `left` once each subterm has taken one.
    fn count_down_parts(&self, term: Cell, left: usize) -> Option<usize> {
        let mut parts = self.arguments(term).iter();
        parts.try_fold(left.checked_sub(1)?, |left, &part| self.count_down_parts(part, left))
    }

    /// A variable or constant as an operand.
    fn operand(&mut self, term: Cell) -> Cell {
        match self.slots.get(&term) {
            _ if term.is_nonvar() => term,
            Some(&slot) => Cell::new(OLD, slot as usize),
            None => {
                let slot = self.new_slot();
                self.slots.insert(term, slot);
                Cell::new(NEW, slot as usize)
            }
        }
    }

    fn template(&mut self, terms: &[Cell]) -> Template {
        let (mut roots, mut parts) = (terms.to_vec(), Vec::new());
        let mut placed = FxHashMap::default();
        let mut place = |term: Cell, parts: &mut Vec<Cell>| match term.has_parts() {
            false => term,
            true => *placed.entry(term).or_insert_with(|| {
                let copy = Cell::new(term.key(), parts.len());
                parts.extend_from_slice(&self.block[term.parts(self.block)]);
                copy
            }),
        };
        for root in &mut roots {
            *root = place(*root, &mut parts);
        }
        let mut scan = 0;
        while scan < parts.len() {
            parts[scan] = place(parts[scan], &mut parts);
            scan += 1;
        }
        // First occurrences are decided in the order in which the cells will be filled.
        for cell in parts.iter_mut().chain(&mut roots) {
            *cell = self.operand(*cell);
        }
        Template { roots: roots.into(), parts: parts.into() }
    }
}
