% SLD-Demo, after Hill and Gallagher (1994): resolution on a ground representation, with an
% explicit substitution. v(N) is a variable and t(F, Args) any other term. Renaming and the walk
% over each head disappear, which leaves unification steps as in their figure 18.
:- entry(answer(+term, +int, +term, -term)).
:- entry(bench(+int, -int)).

% The variables of Goals are numbered below Free.
derivation([], _, _, S, S).
derivation([Goal|Goals], Program, Free0, S0, S) :-
    member(Statement, Program),
    resolve(Goal, Statement, Body, Free0, Free, S0, S1),
    append(Body, Goals, Resolvent),
    derivation(Resolvent, Program, Free, S1, S).

resolve(t(P, Args), statement(Variables, Head0, Body0), Body, Free0, Free, S0, S) :-
    rename([Head0|Body0], Free0, [t(P, Parameters)|Body]),
    Free is Free0 + Variables,
    match_all(Parameters, Args, S0, S).

rename([], _, []).
rename([X|Xs], Offset, [Y|Ys]) :- rename_term(X, Offset, Y), rename(Xs, Offset, Ys).

rename_term(v(N), Offset, v(M)) :- M is N + Offset.
rename_term(t(F, Xs), Offset, t(F, Ys)) :- rename(Xs, Offset, Ys).

% Unifies the terms of a head with a goal's.
match_all([], [], S, S).
match_all([X|Xs], [Y|Ys], S0, S) :- match(X, Y, S0, S1), match_all(Xs, Ys, S1, S).

match(v(N), Term, S0, S) :- unify_terms(v(N), Term, S0, S).
match(t(F, Xs), Term, S0, S) :-
    value(Term, S0, Value),
    (   Value = v(N)
    ->  S = [N-t(F, Xs)|S0]
    ;   Value = t(F, Ys),
        match_all(Xs, Ys, S0, S)
    ).

unify_terms(Left, Right, S0, S) :-
    value(Left, S0, X),
    value(Right, S0, Y),
    (   X == Y -> S = S0
    ;   X = v(N) -> S = [N-Y|S0]
    ;   Y = v(N) -> S = [N-X|S0]
    ;   X = t(F, Xs), Y = t(F, Ys), match_all(Xs, Ys, S0, S)
    ).

value(v(N), S, Value) :- ( memberchk(N-Term, S) -> value(Term, S, Value) ; Value = v(N) ).
value(t(F, Xs), _, t(F, Xs)).

apply_to(Term, S, Instance) :-
    value(Term, S, Value),
    ( Value = t(F, Xs) -> apply_to_all(Xs, S, Ys), Instance = t(F, Ys) ; Instance = Value ).

apply_to_all([], _, []).
apply_to_all([X|Xs], S, [Y|Ys]) :- apply_to(X, S, Y), apply_to_all(Xs, S, Ys).

program([
    % p(X, X, a, f(Y, f(X, a))) :- q(Y).
    statement(2, t(p, [v(0), v(0), t(a, []), t(f, [v(1), t(f, [v(0), t(a, [])])])]), [t(q, [v(1)])]),
    statement(0, t(q, [t(b, [])]), []),
    statement(1, t(q, [t(g, [v(0)])]), [t(r, [v(0)])]),
    statement(0, t(r, [t(c, [])]), []),
    statement(0, t(r, [t(d, [])]), []),
    statement(1, t(app, [t(nil, []), v(0), v(0)]), []),
    statement(4, t(app, [t(cons, [v(0), v(1)]), v(2), t(cons, [v(0), v(3)])]), [t(app, [v(1), v(2), v(3)])]),
    statement(2, t(elem, [v(0), t(cons, [v(0), v(1)])]), []),
    statement(3, t(elem, [v(0), t(cons, [v(1), v(2)])]), [t(elem, [v(0), v(2)])])
]).

% Answer is an instance of Goal under an extension of the substitution Given.
answer(Goal, Free, Given, Answer) :-
    program(Program),
    derivation([Goal], Program, Free, Given, S),
    apply_to(Goal, S, Answer).

% Finds every answer of a goal, Rounds times.
bench(Rounds, Answers) :-
    problem(Rounds, Goal, Given),
    (   between(1, Rounds, _), answer(Goal, 4, Given, _), fail
    ;   findall(Answer, answer(Goal, 4, Given, Answer), All), length(All, Answers)
    ).

% The goal is read at run time, so that nothing is known of it.
problem(Rounds, Goal, Given) :-
    ( Rounds > 0 -> Text = 't(p, [v(0), v(1), v(2), v(3)]) - []' ; Text = 't(q, [v(0)]) - []' ),
    term_to_atom(Goal-Given, Text).
