//! What built-ins do to modes.

use demolog_runtime::builtins::{self, Builtin, Criterion, Effect, Exit, Types};
use demolog_runtime::term::Term;

use super::Flow;
use super::trace::Trace;
use crate::analysis::modes::{Mode, Modes};
use crate::analysis::ops::{Function, Op};

/// The outcome of a test of one argument, if that argument's mode decides it.
fn decide(test: &Builtin, mode: Mode) -> Option<bool> {
    let found = match mode {
        Mode::Free => Types::VARIABLE,
        Mode::Int => Types::INTEGER,
        Mode::Ground => Types::NONVAR,
        Mode::Likely | Mode::Any => return None,
    };
    match test.facts.criterion? {
        Criterion::Type(accepted) => accepted.decide(found),
        Criterion::Ground => Some(mode.is_ground()),
        Criterion::Values(_) | Criterion::Terms(_) => None,
    }
}

/// Whether an expression, if it has a value, has an integer one.
fn is_integer(expression: &Term, modes: &Modes) -> bool {
    let mut later = vec![expression];
    while let Some(part) = later.pop() {
        match part.functor() {
            Some((
                "//" | "mod" | "rem" | "div" | "<<" | ">>" | r"/\" | r"\/" | "xor" | "gcd",
                [_, _],
            )) => {}
            Some((r"\" | "truncate" | "integer" | "round" | "floor" | "ceiling" | "msb", [_])) => {}
            Some(
                ("+" | "-" | "*" | "min" | "max", operands @ [_, _])
                | ("-" | "+" | "abs" | "sign", operands @ [_]),
            ) => later.extend(operands),
            _ if modes.of_term(part) == Mode::Int => {}
            _ => return false,
        }
    }
    true
}

/// The mode of an argument once its built-in has succeeded.
fn exit_mode(builtin: &Builtin, position: usize, before: &[Mode]) -> Mode {
    match builtin.facts.exit(position) {
        Exit::Int => Mode::Int,
        Exit::Ground | Exit::Atomic | Exit::Atom => Mode::Ground,
        Exit::Like(other) => Mode::Ground.join(before[other]),
        // What is read from a stream, a global variable or the database.
        Exit::Any if builtin.effect == Effect::Impure && before[position] == Mode::Free => {
            Mode::Likely
        }
        Exit::Any => Mode::Any,
    }
}

fn is_pair(term: &Term) -> bool {
    matches!(term.functor(), Some((".", [_, _])))
}

/// Whether a term is a list cell, and ends in `[]` or in a new variable.
fn is_sure_list(list: &Term, modes: &Modes) -> bool {
    let mut end = list;
    while is_pair(end) {
        end = &end.args()[1];
    }
    is_pair(list) && (end.as_atom() == Some("[]") || modes.of_term(end) == Mode::Free)
}

/// Whether `format/3` writes to a term.
fn is_text_sink(sink: &Term) -> bool {
    matches!(sink.functor(), Some(("atom" | "string" | "codes" | "chars", [_])))
}

impl Flow<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Term],
        trace: &mut Trace,
    ) {
        trace.build_for(arguments);
        trace.wake();
        if builtin.name == "otherwise" {
            return;
        }
        // An integer that passes the test may be too large for a plain function.
        let tests_integer = builtin.facts.criterion == Some(Criterion::Type(Types::INTEGER));
        self.summary.raises |= builtin.facts.raises || tests_integer;
        self.summary.impure |= builtin.effect == Effect::Impure;
        if builtin.name == "$fd_compare" && self.integer_constraint(builtin, arguments, trace) {
            return;
        }
        let mode = |term: &Term| trace.modes.of_term(term);
        match (builtin.name, arguments) {
            ("is", [result, expression]) => {
                let (function, mode) = if is_integer(expression, &trace.modes) {
                    (Function::Integer, Mode::Int)
                } else {
                    (Function::Number, Mode::Ground)
                };
                trace.modes.learn(expression, Mode::Ground);
                self.function(function, &[expression], &[(result, mode)], trace);
            }
            ("functor", [term, name, arity]) if mode(term) == Mode::Free => {
                trace.modes.learn(name, Mode::Ground);
                trace.modes.learn(arity, Mode::Int);
                self.function(Function::Skeleton, &[name, arity], &[(term, Mode::Likely)], trace);
            }
            ("functor", [term, name, arity])
                if mode(term).is_ground()
                    || mode(name) == Mode::Free
                    || mode(arity) == Mode::Free =>
            {
                self.function(
                    Function::Symbol,
                    &[term],
                    &[(name, Mode::Ground), (arity, Mode::Int)],
                    trace,
                );
            }
            ("arg", [position, term, argument]) => {
                trace.modes.release_inside(term);
                trace.modes.release(term.occurrences());
                let mode = Mode::Ground.join(trace.modes.of_term(term));
                self.function(Function::Argument, &[position, term], &[(argument, mode)], trace);
                trace.modes.learn(position, Mode::Int);
            }
            ("compare", [order, left, right]) if mode(order) == Mode::Free => {
                self.function(Function::Order, &[left, right], &[(order, Mode::Ground)], trace);
            }
            ("=..", [term, list]) if mode(term).is_ground() && is_sure_list(list, &trace.modes) => {
                let results = [0, 1].map(|position| (&list.args()[position], Mode::Ground));
                self.function(Function::Parts, &[term], &results, trace);
            }
            ("=..", [term, list])
                if mode(term) == Mode::Free && mode(list).is_ground() && is_pair(list) =>
            {
                let parts = Vec::from_iter(list.args());
                self.function(Function::Compose, &parts, &[(term, Mode::Ground)], trace);
            }
            ("format", [sink, template, values])
                if is_text_sink(sink) && mode(template).is_ground() && mode(values).is_ground() =>
            {
                self.general(builtins::named("$format_text", 3), arguments, trace);
            }
            ("$bag", [list, bag]) if mode(list) == Mode::Free => {
                self.general(builtin, &[Term::atom("[]"), bag.clone()], trace)
            }
            ("$add", [solution, Term::Var(bag)]) => {
                self.bags.insert(*bag, Mode::Ground.join(mode(solution)));
                trace.ops.push(Op::Builtin(builtin, arguments.to_vec()));
            }
            ("$end_bag", [list, Term::Var(bag)]) => {
                self.general(builtin, arguments, trace);
                trace.modes.learn(list, self.bags.get(bag).copied().unwrap_or(Mode::Ground));
            }
            ("throw" | "halt", _) => {
                self.general(builtin, arguments, trace);
                trace.fail();
            }
            (_, [tested]) => match decide(builtin, mode(tested)) {
                Some(true) => {}
                Some(false) => trace.fail(),
                None => self.general(builtin, arguments, trace),
            },
            _ => self.general(builtin, arguments, trace),
        }
    }

    /// Computes values into new variables, and unifies each with its result.
    fn function(
        &mut self,
        function: Function,
        inputs: &[&Term],
        results: &[(&Term, Mode)],
        trace: &mut Trace,
    ) {
        let outputs: Vec<_> = results.iter().map(|_| self.temporary()).collect();
        trace.ops.push(Op::Function(
            function,
            inputs.iter().copied().cloned().collect(),
            outputs.clone(),
        ));
        for (&output, &(result, mode)) in outputs.iter().zip(results) {
            trace.modes.set(output, mode);
            self.unify(output, result, self.occurs_check(), trace);
        }
    }

    fn general(&mut self, builtin: &'static Builtin, arguments: &[Term], trace: &mut Trace) {
        trace.ops.push(Op::Builtin(builtin, arguments.to_vec()));
        let before: Vec<Mode> = if builtin.effect == Effect::Test {
            arguments.iter().map(|argument| trace.modes.of_term(argument)).collect()
        } else {
            let passed = trace.pass(arguments);
            // Even on new variables, one constraint may bind what another has just constrained.
            if passed.iter().any(|mode| mode.is_open()) || builtin.facts.constrains {
                self.may_wake(trace);
            }
            trace.modes.release(arguments.iter().flat_map(Term::occurrences));
            passed
        };
        for (position, argument) in arguments.iter().enumerate() {
            trace.modes.learn(argument, exit_mode(builtin, position, &before));
        }
    }
}
