% Access rules, of which the first that applies decides. The rules are the fact object/1.
:- entry(bench(+int, -term)).

% How many of Size requests are allowed.
bench(Size, Allowed) :- object(Rules), count(Size, Rules, 0, Allowed).

count(0, _, Allowed, Allowed) :- !.
count(N, Rules, Before, Allowed) :-
    User is N * 7919 mod 10007, Hour is N mod 24, Level is N mod 9,
    decide(Rules, [user-User, hour-Hour, level-Level], Effect),
    ( Effect == allow -> After is Before + 1 ; After = Before ),
    M is N - 1,
    count(M, Rules, After, Allowed).

decide([], _, deny).
decide([rule(Condition, Effect)|Rules], Request, Decision) :-
    ( holds(Condition, Request) -> Decision = Effect ; decide(Rules, Request, Decision) ).

holds(and(A, B), Request) :- holds(A, Request), holds(B, Request).
holds(or(A, B), Request) :- ( holds(A, Request) -> true ; holds(B, Request) ).
holds(not(A), Request) :- \+ holds(A, Request).
holds(equal(Name, K), Request) :- memberchk(Name-V, Request), V =:= K.
holds(below(Name, K), Request) :- memberchk(Name-V, Request), V < K.
