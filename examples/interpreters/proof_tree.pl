% An interpreter that builds a proof tree. Each residual clause builds its own node.
:- entry(route(+atom, +atom, -term)).
:- entry(bench(+int, -int)).

solve(true, true).
solve((Left, Right), (LeftProof, RightProof)) :- solve(Left, LeftProof), solve(Right, RightProof).
solve(Atom, (Atom :- Proof)) :- rule(Atom, Body), solve(Body, Proof).

rule(path(X, X), true).
rule(path(X, Z), (edge(X, Y), path(Y, Z))).
rule(edge(a, b), true).
rule(edge(a, c), true).
rule(edge(b, c), true).
rule(edge(b, d), true).
rule(edge(c, d), true).
rule(edge(c, e), true).
rule(edge(d, e), true).
rule(edge(d, f), true).
rule(edge(e, f), true).
rule(edge(e, g), true).
rule(edge(f, g), true).

route(From, To, Proof) :- solve(path(From, To), Proof).

% Finds every route between two towns, Rounds times. The towns depend on the input.
bench(Rounds, Routes) :-
    ( Rounds > 0 -> From = a, To = g ; From = g, To = a ),
    (   between(1, Rounds, _), route(From, To, _), fail
    ;   findall(Proof, route(From, To, Proof), Proofs), length(Proofs, Routes)
    ).
