% Reflective GHC, after Shen and Tanaka's paper on its operational semantics.
%
% A clause is (Head :- Guard | Body). Goals take turns in rounds, so scheduling is fair, and a round
% in which nothing happens is a deadlock. The paper marks a goal's variables so that unification
% cannot bind them. Here a head's name is matched against the goal instead.

:- use_module(library(syntax)).
:- op(700, xfx, :=).

% Outcome is success(Bindings), failure or deadlock(Goals). Bindings has a Variable = Term for each
% object variable of Query.
ghc(Program, Query, Outcome) :-
    '$instance'(Query, Goal, Substitution),
    demo_bindings(Substitution, Bindings),
    '$conjuncts'(Goal, Goals, []),
    '$ghc_run'(Goals, Program, Bindings, Outcome).

'$ghc_run'(Goals, Program, Bindings, Outcome) :-
    '$ghc_round'(Goals, Next, Next, idle, Program, Bindings, Outcome).

% Next, which ends in Tail, collects the goals of the next round.
'$ghc_round'([], Next, [], Progress, Program, Bindings, Outcome) :-
    (   Next == [] -> Outcome = success(Bindings)
    ;   Progress == idle -> Outcome = deadlock(Next)
    ;   '$ghc_run'(Next, Program, Bindings, Outcome)
    ).
'$ghc_round'([Goal|Goals], Next, Tail, Progress, Program, Bindings, Outcome) :-
    (   '$ghc_is_reflective'(Goal, Program)
    ->  Tail = [],
        append(Goals, Next, Others),
        '$ghc_reflect'(Goal, Others, Program, Bindings, Outcome)
    ;   '$ghc_step'(Goal, Program, Tail, Rest, Result),
        (   Result == reduced -> '$ghc_round'(Goals, Next, Rest, busy, Program, Bindings, Outcome)
        ;   Result == suspended -> '$ghc_round'(Goals, Next, Rest, Progress, Program, Bindings, Outcome)
        ;   Outcome = failure
        )
    ).

% Result is reduced, suspended or failed. The goals that are left go between Tail and Rest.
'$ghc_step'(Goal, _, [Goal|Rest], Rest, suspended) :- var(Goal), !.
'$ghc_step'(true, _, Rest, Rest, reduced) :- !.
'$ghc_step'((Left, Right), _, [Left, Right|Rest], Rest, reduced) :- !.
'$ghc_step'(call(Goal), _, [Goal|Rest], Rest, reduced) :- !.
'$ghc_step'(X = Y, _, Rest, Rest, Result) :- !, ( X = Y -> Result = reduced ; Result = failed ).
'$ghc_step'(X := Y, _, Tail, Rest, Result) :-
    !,
    (   \+ ground(Y) -> Tail = [X := Y|Rest], Result = suspended
    ;   X is Y -> Tail = Rest, Result = reduced
    ;   Result = failed
    ).
'$ghc_step'(escape(Goal), _, Rest, Rest, Result) :- !, ( call(Goal) -> Result = reduced ; Result = failed ).
'$ghc_step'(Goal, Program, Tail, Rest, Result) :-
    member_((Head :- Right), Program),
    '$ghc_sides'(Right, Guard, Body),
    '$ghc_match'(Head, Goal, [], Matched),
    '$ghc_instance'(Guard, Tests, Matched, Known),
    '$ghc_holds'(Tests, Goal, Program),
    !,
    '$ghc_instance'(Body, Goals, Known, _),
    ( '$ghc_spawn'(Goals, Tail, Rest) -> Result = reduced ; Result = failed ).
'$ghc_step'(Goal, Program, [Goal|Rest], Rest, suspended) :- \+ \+ '$ghc_may_commit'(Goal, Program), !.
'$ghc_step'(_, _, _, _, failed).

'$ghc_sides'(Right, Guard, Body) :- ( Right = '|'(Guard, Body) -> true ; Guard = true, Body = Right ).

% Term is already an instance of Name. The last two arguments list Id-Value for its variables.
'$ghc_match'('$var'(Id), Term, Known, More) :-
    !,
    (   compound(Id) -> Term == Id, More = Known
    ;   '$ghc_value'(Known, Id, Value) -> Term == Value, More = Known
    ;   More = [Id-Term|Known]
    ).
'$ghc_match'(Name, Term, Known, More) :-
    nonvar(Term),
    functor(Name, Symbol, Arity),
    functor(Shape, Symbol, Arity),
    Term = Shape,
    Name =.. [_|Names],
    Shape =.. [_|Terms],
    '$ghc_match_all'(Names, Terms, Known, More).

'$ghc_match_all'([], [], Known, Known).
'$ghc_match_all'([Name|Names], [Term|Terms], Known, More) :-
    '$ghc_match'(Name, Term, Known, Middle),
    '$ghc_match_all'(Names, Terms, Middle, More).

'$ghc_value'([Other-Its|Known], Id, Value) :- ( Other == Id -> Value = Its ; '$ghc_value'(Known, Id, Value) ).

'$ghc_instance'('$var'(Id), Term, Known, More) :-
    !,
    (   compound(Id) -> Term = Id, More = Known
    ;   '$ghc_value'(Known, Id, Value) -> Term = Value, More = Known
    ;   More = [Id-Term|Known]
    ).
'$ghc_instance'(Name, Name, Known, Known) :- atomic(Name), !.
'$ghc_instance'(Name, Term, Known, More) :-
    Name =.. [Symbol|Names],
    '$ghc_instances'(Names, Terms, Known, More),
    Term =.. [Symbol|Terms].

'$ghc_instances'([], [], Known, Known).
'$ghc_instances'([Name|Names], [Term|Terms], Known, More) :-
    '$ghc_instance'(Name, Term, Known, Middle),
    '$ghc_instances'(Names, Terms, Middle, More).

% Unifications happen at once, and so does arithmetic that is ready. Other goals wait for their turn.
'$ghc_spawn'(true, Rest, Rest) :- !.
'$ghc_spawn'((Left, Right), Tail, Rest) :- !, '$ghc_spawn'(Left, Tail, Middle), '$ghc_spawn'(Right, Middle, Rest).
'$ghc_spawn'(X = Y, Rest, Rest) :- !, X = Y.
'$ghc_spawn'(X := Y, Tail, Rest) :- !, ( ground(Y) -> X is Y, Tail = Rest ; Tail = [X := Y|Rest] ).
'$ghc_spawn'(call(Goal), [Goal|Rest], Rest) :- !.
'$ghc_spawn'(Goal, [Goal|Rest], Rest).

% A built-in guard can be decided once Ready holds, and then Test decides it.
'$ghc_test'(true, true, true).
'$ghc_test'(wait(X), nonvar(X), true).
'$ghc_test'(atom(X), nonvar(X), atom(X)).
'$ghc_test'(integer(X), nonvar(X), integer(X)).
'$ghc_test'(X == Y, ?=(X, Y), X == Y).
'$ghc_test'(X \= Y, ?=(X, Y), X \== Y).
'$ghc_test'(X < Y, (ground(X), ground(Y)), X < Y).
'$ghc_test'(X > Y, (ground(X), ground(Y)), X > Y).
'$ghc_test'(X =< Y, (ground(X), ground(Y)), X =< Y).
'$ghc_test'(X >= Y, (ground(X), ground(Y)), X >= Y).
'$ghc_test'(X =:= Y, (ground(X), ground(Y)), X =:= Y).
'$ghc_test'(X =\= Y, (ground(X), ground(Y)), X =\= Y).

'$ghc_holds'((Left, Right), Goal, Program) :- !, '$ghc_holds'(Left, Goal, Program), '$ghc_holds'(Right, Goal, Program).
'$ghc_holds'(Guard, _, _) :- '$ghc_test'(Guard, Ready, Test), !, call(Ready), call(Test).
% Any other guard is a computation of its own, which must leave the goal's variables alone.
'$ghc_holds'(Guard, Goal, Program) :-
    term_variables(Goal, Variables),
    '$ghc_run'([Guard], Program, [], success(_)),
    term_variables(Variables, Same),
    Same == Variables.

% More bindings might let some clause commit.
'$ghc_may_commit'(Goal, Program) :-
    member_((Head :- Right), Program),
    '$ghc_sides'(Right, Guard, _),
    '$ghc_instance'(Head-Guard, Pattern-Tests, [], _),
    Goal = Pattern,
    '$ghc_may_hold'(Tests, Program).

'$ghc_may_hold'((Left, Right), Program) :- !, '$ghc_may_hold'(Left, Program), '$ghc_may_hold'(Right, Program).
'$ghc_may_hold'(Guard, _) :- '$ghc_test'(Guard, Ready, Test), !, ( call(Ready) -> call(Test) ; true ).
'$ghc_may_hold'(Guard, Program) :- '$ghc_run'([Guard], Program, [], Outcome), Outcome \== failure.

'$ghc_is_reflective'(Goal, Program) :-
    member_((reflect(Head, _, _) :- _), Program),
    nonvar(Goal),
    functor(Head, Name, Arity),
    functor(Goal, Name, Arity).

% The whole state goes up a level, where reflect/3 runs as a computation of its own, which may
% reflect in its turn. The state that it gives comes back down.
'$ghc_reflect'(Goal, Others, Program, Bindings, Outcome) :-
    program_clauses(Program, Clauses),
    maplist('$ghc_binding', Variables, Values, Bindings),
    lift(Goal-Values-Others, GoalName-ValueNames-OtherNames),
    maplist('$ghc_binding', Variables, ValueNames, BindingNames),
    Reflection = reflect(GoalName, [Clauses, BindingNames, OtherNames], State),
    '$ghc_run'([Reflection], Program, ['$var'('State') = State], Above),
    (   Above = success([_ = New]), ground(New), New = [NewProgram, NewBindingNames, NewGoalNames]
    ->  maplist('$ghc_binding', NewVariables, NewValueNames, NewBindingNames),
        lower(NewValueNames-NewGoalNames, NewValues-NewGoals),
        maplist('$ghc_binding', NewVariables, NewValues, NewBindings),
        '$ghc_run'(NewGoals, NewProgram, NewBindings, Outcome)
    ;   Above = success([_ = New])
    ->  type_error(reflective_state, New)
    ;   Outcome = Above
    ).

'$ghc_binding'(Variable, Value, Variable = Value).
