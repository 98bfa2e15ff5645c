% SLD-Demo, after Hill and Gallagher (1994): resolution on a ground representation, with an
% explicit substitution. v(N) is a variable and t(F, Args) any other term.
%
% As in Gurr's Resolve, a statement is renamed while its head is matched: a variable's first
% occurrence stands for the goal's term in that place. The renaming and the walk over each head
% disappear, which leaves unification steps as in their figure 18.
:- entry(answer(+term, +int, +term, -term)).
:- entry(bench(+int, -int)).

% A state is Free-Substitution, where no variable has the number Free or a higher one.
derivation([], _, State, State).
derivation([Goal|Goals], Program, State0, State) :-
    member(Statement, Program),
    resolve(Goal, Statement, Body, State0, State1),
    append(Body, Goals, Resolvent),
    derivation(Resolvent, Program, State1, State).

resolve(t(P, Args), statement(t(P, Parameters), Body0), Body, State0, State) :-
    match_all(Parameters, Args, [], Renaming, State0, Free1-S),
    rename_all(Body0, Body, Renaming, _, Free1, Free),
    State = Free-S.

% Unifies the terms of a head with a goal's.
match_all([], [], Renaming, Renaming, State, State).
match_all([X|Xs], [Y|Ys], Renaming0, Renaming, State0, State) :-
    match(X, Y, Renaming0, Renaming1, State0, State1),
    match_all(Xs, Ys, Renaming1, Renaming, State1, State).

match(v(N), Term, Renaming0, Renaming, Free-S0, Free-S) :-
    (   memberchk(N-Earlier, Renaming0)
    ->  Renaming = Renaming0,
        unify_terms(Earlier, Term, S0, S)
    ;   Renaming = [N-Term|Renaming0],
        S = S0
    ).
match(t(F, Xs), Term, Renaming0, Renaming, Free0-S0, State) :-
    value(Term, S0, Value),
    (   Value = v(N)
    ->  rename_all(Xs, Ys, Renaming0, Renaming, Free0, Free),
        State = Free-[N-t(F, Ys)|S0]
    ;   Value = t(F, Ys),
        match_all(Xs, Ys, Renaming0, Renaming, Free0-S0, State)
    ).

rename_all([], [], Renaming, Renaming, Free, Free).
rename_all([X|Xs], [Y|Ys], Renaming0, Renaming, Free0, Free) :-
    rename(X, Y, Renaming0, Renaming1, Free0, Free1),
    rename_all(Xs, Ys, Renaming1, Renaming, Free1, Free).

rename(v(N), Term, Renaming0, Renaming, Free0, Free) :-
    (   memberchk(N-Earlier, Renaming0)
    ->  Term = Earlier, Renaming = Renaming0, Free = Free0
    ;   Term = v(Free0), Renaming = [N-Term|Renaming0], Free is Free0 + 1
    ).
rename(t(F, Xs), t(F, Ys), Renaming0, Renaming, Free0, Free) :-
    rename_all(Xs, Ys, Renaming0, Renaming, Free0, Free).

unify_terms(Left, Right, S0, S) :-
    value(Left, S0, X),
    value(Right, S0, Y),
    (   X = v(N) -> ( Y = v(N) -> S = S0 ; S = [N-Y|S0] )
    ;   Y = v(N) -> S = [N-X|S0]
    ;   X = t(F, Xs), Y = t(F, Ys), unify_all(Xs, Ys, S0, S)
    ).

unify_all([], [], S, S).
unify_all([X|Xs], [Y|Ys], S0, S) :- unify_terms(X, Y, S0, S1), unify_all(Xs, Ys, S1, S).

value(v(N), S, Value) :- ( memberchk(N-Term, S) -> value(Term, S, Value) ; Value = v(N) ).
value(t(F, Xs), _, t(F, Xs)).

apply_to(Term, S, Instance) :-
    value(Term, S, Value),
    ( Value = t(F, Xs) -> apply_to_all(Xs, S, Ys), Instance = t(F, Ys) ; Instance = Value ).

apply_to_all([], _, []).
apply_to_all([X|Xs], S, [Y|Ys]) :- apply_to(X, S, Y), apply_to_all(Xs, S, Ys).

program([
    % p(X, X, a, f(Y, f(X, a))) :- q(Y).
    statement(t(p, [v(0), v(0), t(a, []), t(f, [v(1), t(f, [v(0), t(a, [])])])]), [t(q, [v(1)])]),
    statement(t(q, [t(b, [])]), []),
    statement(t(q, [t(g, [v(0)])]), [t(r, [v(0)])]),
    statement(t(r, [t(c, [])]), []),
    statement(t(r, [t(d, [])]), []),
    statement(t(app, [t(nil, []), v(0), v(0)]), []),
    statement(t(app, [t(cons, [v(0), v(1)]), v(2), t(cons, [v(0), v(3)])]), [t(app, [v(1), v(2), v(3)])]),
    statement(t(elem, [v(0), t(cons, [v(0), v(1)])]), []),
    statement(t(elem, [v(0), t(cons, [v(1), v(2)])]), [t(elem, [v(0), v(2)])])
]).

% Answer is an instance of Goal under an extension of the substitution Given. Their variables are
% numbered below Free.
answer(Goal, Free, Given, Answer) :- solve(Goal, Free, Given, S), apply_to(Goal, S, Answer).

solve(Goal, Free, Given, S) :- program(Program), derivation([Goal], Program, Free-Given, _-S).

% Finds every answer to three goals, with its substitution applied, Rounds times.
bench(Rounds, Answers) :-
    problem(Rounds, Goals, Given),
    (   between(1, Rounds, _), member(Goal, Goals), answer(Goal, 4, Given, _), fail
    ;   findall(Answer, (member(Goal, Goals), answer(Goal, 4, Given, Answer)), All),
        length(All, Answers)
    ).

% The goals are made at run time, so that nothing is known of them but that they are ground.
problem(Rounds, Goals, Given) :-
    Length is min(Rounds, 8),
    numerals(Length, List),
    Problem = [ t(p, [v(0), v(1), v(2), v(3)]),
                t(app, [List, t(nil, []), List]),
                t(elem, [v(0), List]) ] - [],
    term_to_atom(Problem, Text),
    term_to_atom(Goals-Given, Text),
    ground(Goals-Given).

numerals(0, t(nil, [])) :- !.
numerals(N, t(cons, [t(N, []), Rest])) :- Fewer is N - 1, numerals(Fewer, Rest).
