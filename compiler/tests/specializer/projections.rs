//! `library(mix)`: compilers that are generated at run time agree with their interpreters.

use demolog_runtime::api::Program;
use demolog_runtime::interpreter::Store;

use crate::harness::{load, repository, transcript};

fn run(text: &str, query: &str) -> String {
    let source = load(&format!(":- use_module(library(mix)).\n{text}"));
    transcript(&Program::owning(Store::new(&source)), query, 10_000_000).expect("it ends")
}

/// Compiles `object` for the first declared predicate, whose first argument is the only static
/// one. Checks that each call then does as the interpreter does, and gives the residual clauses.
#[track_caller]
fn compile(text: &str, declarations: &str, object: &str, calls: &[&str]) -> String {
    let name = &declarations[1..declarations.find('(').unwrap()];
    let text = format!(
        "{text}
        compiled(Clauses) :-
            define_compiler(compiler, {declarations}), call(compiler, [{object}], target, Clauses),
            annotated({declarations}, Program), mix(Program, [{object}], target, Direct),
            Clauses =@= Direct."
    );
    for call in calls {
        let expected = run(&text, &format!("{name}({object}, {call})"));
        let query = format!(r"\+ \+ (compiled(_C), load_clauses(_C)), target({call})");
        assert_eq!(run(&text, &query), expected, "on {call}");
    }
    run(&text, "compiled(Clauses)")
}

#[test]
fn the_three_projections_agree_and_the_generator_reproduces_itself() {
    let example = std::fs::read_to_string(repository().join("examples/projections.pl")).unwrap();
    let output = run(&example, "main");
    assert!(output.ends_with("The generator gives itself.\nAnn at nine: allow\ntrue"), "{output}");
    assert!(!output.contains("rule(") && !output.contains("holds"), "{output}");
}

#[test]
fn a_loop_of_the_object_program_becomes_a_predicate() {
    let machine = "
        start(Code, N, Result) :- run(Code, 0, N, 0, Result).
        run(Code, PC, X, Y, Result) :- nth0(PC, Code, Op), Next is PC + 1, step(Op, Code, Next, X, Y, Result).
        step(halt, _, _, _, Y, Y).
        step(add, Code, Next, X, Y, R) :- Z is X + Y, run(Code, Next, X, Z, R).
        step(down, Code, Next, X, Y, R) :- Z is X - 1, run(Code, Next, Z, Y, R).
        step(unless_zero(To), Code, Next, X, Y, R) :-
            ( X =:= 0 -> run(Code, Next, X, Y, R) ; run(Code, To, X, Y, R) ).";
    let declarations =
        "[start(static, dynamic, dynamic), run(static, static, dynamic, dynamic, dynamic),
        step(static, static, static, dynamic, dynamic, dynamic)]";
    let code = "[add, down, unless_zero(0), halt]";
    let residual = compile(machine, declarations, code, &["10, R", "1, R", "a, R"]);
    assert!(!residual.contains("nth0") && !residual.contains("unless_zero"), "{residual}");
}

#[test]
fn choices_cuts_and_output_keep_their_order() {
    let matcher = r"
        match(any(Options), X, Y) :- member(Option, Options), write(try), match(Option, X, Y).
        match(first(A), X, Y) :- match(A, X, Y), !, write(cut), member(_, [1, 2]), !.
        match(first(_), _, none).
        match(is(K), K, same).
        match(is(K), X, Y) :- ( Z = K, Z < 2 ; Z = 7 ), Y = X-Z.
        match(over(K), X, over) :- twice(K, L), X > L, !.
        match(over(_), _, under).
        match(goal(G), _, called) :- call(G).
        twice(K, L) :- L is 2 * K.";
    let object =
        "any([is(1), first(is(2)), over(1), first(any([])), goal((write(a), !)), goal(fail)])";
    let calls = ["1, Y", "2, Y", "3, Y", "X, Y", "3, under", "2, none"];
    let residual = compile(matcher, "[match(static, dynamic, dynamic)]", object, &calls);
    assert!(!residual.contains("twice") && !residual.contains("member"), "{residual}");
}

#[test]
fn a_new_program_replaces_the_old() {
    let query = "define_compiler(c, [p(static, dynamic)]), \
        forall(member(_K, [1, 2]), (c([_K], q, _Cs), load_clauses(_Cs))), q(X)";
    assert_eq!(run("p(K, K).", query), "X = 2");
}

#[test]
fn faulty_declarations_are_errors() {
    let text = "p(K, X) :- Y is X + K, p(Y, X). q(K) :- ( K = 1, ! ; true ). r(_).";
    for (query, error) in [
        ("annotated([p(static, dynamic)], _)", "domain_error(p(static,dynamic),p("),
        ("annotated([q(static)], _)", "domain_error(clause_without_inner_cut,"),
        ("annotated([r(known)], _)", "domain_error(binding_time,known)"),
        ("annotated([s(static)], _)", "existence_error(static_procedure,s/1)"),
        ("define_compiler(c, [r(static)]), c([f(_)], t, _)", "instantiation_error"),
        ("define_compiler(c, [r(static)]), c([], t, _)", "domain_error(static_arguments(1),[])"),
    ] {
        let found = run(text, query);
        assert!(found.starts_with("throws") && found.contains(error), "{query}: {found}");
    }
}
