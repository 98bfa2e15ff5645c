//! What built-ins do to modes.

use demolog_runtime::builtins::{Builtin, Effect};
use demolog_runtime::term::Term;

use super::flow::{Flow, Trace};
use super::modes::Modes;
use super::{Function, Mode, Op};

/// Whether a built-in with an effect can hand over a term that carries constraints.
pub(super) fn may_fetch_constraints(builtin: &Builtin) -> bool {
    builtin.effect == Effect::Impure && builtin.name.contains("getval")
}

pub(super) fn is_comparison(builtin: &Builtin) -> bool {
    matches!(builtin.name, "<" | ">" | "=<" | ">=" | "=:=" | r"=\=")
}

/// The outcome of a type test, if the argument's mode decides it.
fn decide_type_test(name: &str, mode: Mode) -> Option<bool> {
    match (name, mode) {
        ("var", Mode::Free) | ("nonvar" | "ground", Mode::Int | Mode::Ground) => Some(true),
        ("var", Mode::Int | Mode::Ground) => Some(false),
        (
            "nonvar" | "ground" | "atom" | "number" | "integer" | "float" | "atomic" | "compound"
            | "callable",
            Mode::Free,
        ) => Some(false),
        ("number" | "integer" | "atomic", Mode::Int) => Some(true),
        ("atom" | "float" | "compound" | "callable", Mode::Int) => Some(false),
        _ => None,
    }
}

pub(super) fn may_raise(builtin: &Builtin) -> bool {
    let is_type_test = decide_type_test(builtin.name, Mode::Free).is_some();
    !is_type_test
        && !matches!(builtin.name, "==" | r"\==" | "@<" | "@>" | "@=<" | "@>=" | "is_list")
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

/// The modes of a built-in's arguments once it has succeeded.
fn exit_modes(builtin: &Builtin, before: &[Mode]) -> Vec<Mode> {
    use Mode::{Any, Ground, Int};
    let like = |position: usize| if before[position].is_ground() { Ground } else { Any };
    match (builtin.name, builtin.arity) {
        _ if is_comparison(builtin) => vec![Ground; 2],
        ("integer" | "prolog_current_choice" | "$catch", 1) => vec![Int],
        ("atom" | "number" | "float" | "atomic" | "ground", 1) => vec![Ground],
        ("atom_length" | "char_code", 2) => vec![Ground, Int],
        (
            "atom_codes" | "atom_chars" | "atom_number" | "number_codes" | "number_chars" | "name",
            2,
        ) => vec![Ground; 2],
        ("==" | "=..", 2) => vec![like(1), like(0)],
        ("sort" | "msort" | "keysort" | "copy_term", 2) => vec![Any, like(0)],
        ("sort", 4) => vec![Any, Any, Any, like(2)],
        ("compare", 3) => vec![Ground, Any, Any],
        ("functor", 3) => vec![Any, Ground, Int],
        ("$skip_list", 3) => vec![Int, Any, like(1)],
        ("$bag", 2) => vec![Any, Int],
        _ => vec![Any; builtin.arity],
    }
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
        self.summary.raises |= may_raise(builtin);
        self.summary.impure |= builtin.effect == Effect::Impure;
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
                self.function(Function::Skeleton, &[name, arity], &[(term, Mode::Any)], trace);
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
                let mode =
                    if trace.modes.of_term(term).is_ground() { Mode::Ground } else { Mode::Any };
                self.function(Function::Argument, &[position, term], &[(argument, mode)], trace);
                trace.modes.learn(position, Mode::Int);
            }
            ("$bag", [list, bag]) if mode(list) == Mode::Free => {
                self.general(builtin, &[Term::atom("[]"), bag.clone()], trace)
            }
            ("$add", [solution, Term::Var(bag)]) => {
                self.bags.insert(*bag, mode(solution).is_ground());
                trace.ops.push(Op::Builtin(builtin, arguments.to_vec()));
            }
            ("$end_bag", [list, Term::Var(bag)]) => {
                self.general(builtin, arguments, trace);
                trace.modes.learn(
                    list,
                    if self.bags.get(bag) == Some(&false) { Mode::Any } else { Mode::Ground },
                );
            }
            ("throw", _) => {
                self.general(builtin, arguments, trace);
                trace.fail();
            }
            (name, [tested]) => match decide_type_test(name, mode(tested)) {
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
        if builtin.effect != Effect::Test {
            if trace.pass(arguments).contains(&Mode::Any) {
                self.may_wake(trace);
            }
            trace.modes.release(arguments.iter().flat_map(Term::occurrences));
        }
        let before: Vec<Mode> =
            arguments.iter().map(|argument| trace.modes.of_term(argument)).collect();
        for (argument, mode) in arguments.iter().zip(exit_modes(builtin, &before)) {
            trace.modes.learn(argument, mode);
        }
    }
}
