% Programs as values: union and intersection, operations on names, and clauses that call demo.
% After sections 3.3, 4.2, 5.1 and 5.4 of Hill and Gallagher.
:- use_module(library(composition)).
:- use_module(library(syntax)).
:- entry(main).

:- object_module(p, \ [cat(tom), mouse(jerry)]).
:- object_module(q, \ [(chase(X, Y) :- cat(X), mouse(Y))]).
:- object_module(p1, \ [cat(tom), mouse(jerry), (chase(X, _) :- cat(X))]).
:- object_module(q1, \ [cat(tom), mouse(jerry), (chase(_, Y) :- mouse(Y))]).

:- object_module(law, \ [
    person(ann), person(bo), guilty(bo),
    (innocent(X) :- person(X), \+ demo(\law, \\ guilty(?X)))
]).

:- object_module(lists, \ [
    (elem(X, [X|_])),
    (elem(X, [_|Xs]) :- elem(X, Xs)),
    (small(N) :- elem(N, [1, 2]))
]).

% SLD resolution on names alone, as in figure 9.
derive(_, (Answer :- true), Answer) :- !.
derive(Program, Resultant, Answer) :-
    member_(Clause, Program),
    resolution_step(Resultant, 1, Clause, _, Next),
    derive(Program, Next, Answer).

go(Program, Text, AnswerText) :- text_name(Text, Query), derive(Program, (Query :- Query), Answer), text_name(AnswerText, Answer).

answers(Label, Template, Goal) :- findall(Template, Goal, All), format("~w: ~q~n", [Label, All]).

show_program(Label, Program) :-
    format("~w:~n", [Label]),
    forall(( member_(Clause, Program), text_name(Text, Clause) ), format("  ~w~n", [Text])).

shape(Expression, Shape) :-
    (   var(Expression) -> Shape = any
    ;   Expression = '$module'(Shape) -> true
    ;   Expression =.. [Operator|Parts], maplist(shape, Parts, Shapes), Shape =.. [Operator|Shapes]
    ).

main :-
    answers(union, X-Y, demo_composed(\p & \q, chase(X, Y))),
    answers(intersection, X-Y, demo_composed(\p1 /\ \q1, chase(X, Y))),
    answers('unknown module', Shape-X-Y,
            limit(2, ( expression_over([\p, \q], 1, Unknown), demo_composed(\p & Unknown, chase(X, Y)), shape(Unknown, Shape) ))),
    answers(innocent, X, demo1(\law, innocent(X))),
    answers('figure 7', Text, go(\lists, 'elem(X, [1, 2])', Text)),
    answers('figure 10', Text, go(\ (p & q), 'chase(tom, X)', Text)),
    answers(variables, Text, ( name_variables(\\ p(X, f(Y, X)), Names), text_name(Text, Names) )),
    answers('renamed apart', Text, ( rename_apart(\\ p(X, Y), \\ q(X, X_1), Renamed), text_name(Text, Renamed) )),
    answers(unifier, Text, ( unify_names(\\ p(X, f(X)), \\ p(a, Y), Unifier), text_name(Text, Unifier) )),
    answers('occurs check', Unifier, unify_names(\\\ X, \\\ f(X), Unifier)),
    unfold_clause(\lists, \ (small(N) :- elem(N, [1, 2])), 1, Unfolded),
    show_program(unfolded, Unfolded),
    insert_clause(\p, \ mouse(mickey), More),
    delete_clause(More, \ mouse(jerry), Edited),
    show_program(edited, Edited).
