% Differentiates an expression, and simplifies it by rules until none applies.
:- include(random).

main(Depth, Size) :-
    expression(Depth, Expression, Depth, _),
    normal(d(Expression, a), Normal),
    size(Normal, Size).

rule(d(X, X), 1).
rule(d(C, X), 0) :- atomic(C), C \== X.
rule(d(A + B, X), d(A, X) + d(B, X)).
rule(d(A - B, X), d(A, X) - d(B, X)).
rule(d(A * B, X), d(A, X) * B + A * d(B, X)).
rule(0 + X, X).
rule(X + 0, X).
rule(X - 0, X).
rule(X - X, 0).
rule(0 * _, 0).
rule(_ * 0, 0).
rule(1 * X, X).
rule(X * 1, X).
rule(Term, Value) :- Term =.. [Op, A, B], Op \== d, integer(A), integer(B), Value is Term mod 1009.

normal(Term, Normal) :-
    (   atomic(Term)
    ->  Normal = Term
    ;   Term =.. [Symbol|Arguments],
        maplist(normal, Arguments, Normals),
        Inner =.. [Symbol|Normals],
        ( rule(Inner, Next) -> normal(Next, Normal) ; Normal = Inner )
    ).

size(Term, 1) :- atomic(Term), !.
size(Term, Size) :- arg(1, Term, A), arg(2, Term, B), size(A, Left), size(B, Right), Size is Left + Right + 1.
