% DEMO in a program that has both types and quotes: what a proof fills in is well typed.

demo(Program, Query) :-
    '$open_parts'(Program, Query, Parts),
    '$call_system'(demo(Program, Query)),
    '$parts_in_types'(Parts).

demo(Program, Query, Used) :-
    '$open_parts'(Program, Query, Parts),
    '$call_system'(demo(Program, Query, Used)),
    '$parts_in_types'(Parts).

demo1(Program, Goal) :-
    '$open_parts'(Program, true, Parts),
    '$call_system'(demo1(Program, Goal)),
    '$parts_in_types'(Parts).

demo2(Program, Query, Bindings) :-
    '$open_parts'(Program, Query, Parts),
    '$call_system'(demo2(Program, Query, Bindings)),
    '$parts_in_types'(Parts).

% The clauses, tails and query that have unknowns.
'$open_parts'(Program, Query, Parts) :-
    ( ground(Query) -> Rest = [] ; Rest = [Query] ),
    '$open_parts_of'(Program, Parts, Rest).

'$open_parts_of'(Part, Parts, Rest) :-
    (   ground(Part)
    ->  Parts = Rest
    ;   '$halves'(Part, Left, Right)
    ->  '$open_parts_of'(Left, Parts, Middle),
        '$open_parts_of'(Right, Middle, Rest)
    ;   Parts = [Part|Rest]
    ).

'$parts_in_types'(Part) :-
    (   ( var(Part) ; Part == [] )
    ->  true
    ;   '$halves'(Part, Left, Right)
    ->  '$parts_in_types'(Left),
        '$parts_in_types'(Right)
    ;   '$in_types'(Part)
    ).

'$halves'(Part, Left, Right) :- nonvar(Part), ( Part = [Left|Right] -> true ; Part = &(Left, Right) ).
