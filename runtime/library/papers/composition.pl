% Union and intersection of programs, after section 5.1 of Hill and Gallagher, "Meta-programming
% in logic programming" (1994). An expression is a program, Left & Right, or Left /\ Right.

:- use_module(library(demo)).

% Goal is provable from the program that Expression stands for, any part of which may be unknown.
demo_composed(_, Goal) :- var(Goal), !, call(Goal).
demo_composed(_, true) :- !.
demo_composed(Expression, (Left, Right)) :- !, demo_composed(Expression, Left), demo_composed(Expression, Right).
demo_composed(Expression, (If -> Then ; Else)) :-
    !,
    must_be(ground, Expression),
    ( demo_composed(Expression, If) -> demo_composed(Expression, Then) ; demo_composed(Expression, Else) ).
demo_composed(Expression, (Left ; Right)) :- !, ( demo_composed(Expression, Left) ; demo_composed(Expression, Right) ).
demo_composed(Expression, \+ Goal) :- !, when(ground(Expression), \+ demo_composed(Expression, Goal)).
demo_composed(_, !) :- !, domain_error(goal_of_a_composed_program, !).
demo_composed(Expression, Goal) :-
    ( Goal = escape(_) ; '$system_predicate'(Goal) ),
    functor(Goal, Name, Arity),
    \+ '$composed_defines'(Expression, Name, Arity),
    !,
    demo1([], Goal).
demo_composed(Expression, Goal) :-
    composed_clause(Expression, Goal, Body),
    demo_composed(Expression, Body).

% (Head :- Body) is an instance of a clause of Expression. An unknown expression becomes each object
% module, and then ever larger unions and intersections.
composed_clause(Expression, Head, Body) :-
    var(Expression),
    !,
    (   '$module'(Module), Expression = '$module'(Module)
    ;   Expression = _ & _
    ;   Expression = _ /\ _
    ),
    composed_clause(Expression, Head, Body).
composed_clause(Left & Right, Head, Body) :-
    !,
    ( composed_clause(Left, Head, Body) ; composed_clause(Right, Head, Body) ).
composed_clause(Left /\ Right, Head, (LeftBody, RightBody)) :-
    !,
    composed_clause(Left, Head, LeftBody),
    composed_clause(Right, Head, RightBody).
composed_clause(Program, Head, Body) :-
    member_(Clause, Program),
    clause_instance(Clause, (Head :- Body)).

'$composed_defines'(Expression, Name, Arity) :-
    nonvar(Expression),
    (   ( Expression = Left & Right ; Expression = Left /\ Right )
    ->  ( '$composed_defines'(Left, Name, Arity) ; '$composed_defines'(Right, Name, Arity) )
    ;   demo_defines(Expression, Name, Arity)
    ).

% Expression is made of these modules, with at most Depth operators above each.
:- block expression_over(?, ?, -).
expression_over(Modules, Depth, Expression) :-
    (   ( Expression = Left & Right ; Expression = Left /\ Right )
    ->  Depth > 0,
        Below is Depth - 1,
        expression_over(Modules, Below, Left),
        expression_over(Modules, Below, Right)
    ;   memberchk(Expression, Modules)
    ).
