% The three Futamura projections, on an interpreter of access rules. See docs/libraries/mix.md.
:- use_module(library(mix)).
:- entry(main).

% The first rule whose condition holds decides.
decide([], _, deny).
decide([rule(Condition, Effect)|Rules], Request, Decision) :-
    ( holds(Condition, Request) -> Decision = Effect ; decide(Rules, Request, Decision) ).

holds(and(A, B), Request) :- holds(A, Request), holds(B, Request).
holds(or(A, B), Request) :- ( holds(A, Request) -> true ; holds(B, Request) ).
holds(not(A), Request) :- \+ holds(A, Request).
holds(equal(Name, K), Request) :- field(Name, Request, K).
holds(below(Name, K), Request) :- field(Name, Request, V), V < K.

field(user, request(User, _, _), User).
field(hour, request(_, Hour, _), Hour).
field(level, request(_, _, Level), Level).

interpreter(Interpreter) :-
    annotated([decide(static, dynamic, dynamic), holds(static, dynamic), field(static, dynamic, dynamic)], Interpreter).

policy([rule(equal(user, root), allow), rule(and(below(hour, 18), not(below(level, 3))), allow)]).

main :-
    interpreter(Interpreter), policy(Policy), annotated_mix(Mix),

    % 1. The interpreter, specialized for a policy, is that policy's code.
    mix(Interpreter, [Policy], allowed, Code),
    maplist(portray_clause, Code),

    % 2. The specializer, specialized for the interpreter, is a compiler.
    mix(Mix, [Interpreter], compiler, Compiler), load_clauses(Compiler),
    compiler([Policy], allowed, Compiled),
    same('The compiler gives the same code', Compiled, Code),

    % 3. The specializer, specialized for itself, is a generator of compilers.
    mix(Mix, [Mix], generator, Generator), load_clauses(Generator),
    generator([Interpreter], compiler, Generated),
    same('The generator gives the same compiler', Generated, Compiler),
    generator([Mix], generator, Itself),
    same('The generator gives itself', Itself, Generator),

    load_clauses(Compiled),
    allowed(request(ann, 9, 5), Decision),
    format("Ann at nine: ~w~n", [Decision]).

:- dynamic([compiler/3, generator/3, allowed/2]).

same(Claim, Left, Right) :- ( Left =@= Right -> format("~w.~n", [Claim]) ; throw(false(Claim)) ).
