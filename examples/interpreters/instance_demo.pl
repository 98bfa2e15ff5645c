% Instance-Demo, after Hill and Gallagher (1994), over a ground representation of its own:
% v(N) is a variable, c(C) a constant, t(F, Args) a term and atom(P, Args) an atom.
% The instances of the clauses are taken at specialization time, as in their figure 16.
:- entry(provable(+term, -term)).
:- entry(bench(+int, -int)).

idemo(Program, Query, Answer) :- instance_of(Query, Answer), idemo1(Program, Answer).

idemo1(_, true).
idemo1(Program, and(Left, Right)) :- idemo1(Program, Left), idemo1(Program, Right).
idemo1(Program, not(Formula)) :- \+ idemo1(Program, Formula).
idemo1(Program, atom(P, Args)) :-
    member(Statement, Program),
    instance_of(Statement, if(atom(P, Args), Body)),
    idemo1(Program, Body).

instance_of(Formula, Instance) :- formula(Formula, Instance, [], _).

formula(true, true, S, S).
formula(atom(P, Xs), atom(P, Ys), S0, S) :- arguments(Xs, Ys, S0, S).
formula(and(A, B), and(C, D), S0, S) :- formula(A, C, S0, S1), formula(B, D, S1, S).
formula(if(A, B), if(C, D), S0, S) :- formula(A, C, S0, S1), formula(B, D, S1, S).
formula(not(A), not(B), S0, S) :- formula(A, B, S0, S).

arguments([], [], S, S).
arguments([X|Xs], [Y|Ys], S0, S) :- term(X, Y, S0, S1), arguments(Xs, Ys, S1, S).

term(v(N), X, S0, S) :- binding(S0, N, X, S).
term(c(C), c(C), S, S).
term(t(F, Xs), t(F, Ys), S0, S) :- arguments(Xs, Ys, S0, S).

binding([], N, X, [bind(N, X)]).
binding([bind(N, X)|S], N, X, [bind(N, X)|S]).
binding([bind(M, Y)|S0], N, X, [bind(M, Y)|S]) :- N \== M, binding(S0, N, X, S).

program([
    if(atom(member, [v(0), t(cons, [v(0), v(1)])]), true),
    if(atom(member, [v(0), t(cons, [v(1), v(2)])]), atom(member, [v(0), v(2)]))
]).

provable(Query, Answer) :- program(Program), idemo(Program, Query, Answer).

% Looks up each of the numbers up to Size in the list of them.
bench(Size, Found) :-
    numbers(Size, List),
    program(Program),
    findall(N, ( between(1, Size, N), idemo1(Program, atom(member, [c(N), List])) ), Ns),
    length(Ns, Found).

numbers(0, c(nil)) :- !.
numbers(N, t(cons, [c(N), Rest])) :- M is N - 1, numbers(M, Rest).
