% A model-elimination prover with a depth bound, for a fixed theory that is not Horn. It
% specializes to one clause for each contrapositive, with no search of the theory.
:- entry(green_on_other(+int, -term, -term)).
:- entry(bench(+int, -int)).

prove(Literal, Ancestors, _) :-
    complement(Literal, Opposite),
    among(Ancestors, Opposite).
prove(Literal, Ancestors, Depth) :-
    Depth > 0,
    Deeper is Depth - 1,
    theory(Clauses),
    member(Clause, Clauses),
    select(Literal, Clause, Others),
    refute_all(Others, [Literal|Ancestors], Deeper).

refute_all([], _, _).
refute_all([Literal|Literals], Ancestors, Depth) :-
    complement(Literal, Opposite),
    prove(Opposite, Ancestors, Depth),
    refute_all(Literals, Ancestors, Depth).

among([Literal|_], Literal).
among([_|Literals], Literal) :- among(Literals, Literal).

complement(+ Atom, - Atom).
complement(- Atom, + Atom).

% A stack of blocks, green at the top and not at the bottom. Some green block is on one that is
% not, though there is no telling which.
theory([
    [+ on(a, b)], [+ on(b, c)], [+ on(c, d)], [+ green(a)], [- green(d)],
    [+ found(X, Y), - on(X, Y), - green(X), + green(Y)],
    [+ solved, - found(_, _)],
    [- solved, + goal]
]).

green_on_other(Depth, Upper, Lower) :- prove(+ found(Upper, Lower), [- solved], Depth).

% Counts the proofs within a depth.
bench(Depth, Proofs) :- findall(x, prove(+ goal, [], Depth), All), length(All, Proofs).
