% Coroutines, and the search behind close_constraints/1.

freeze(Variable, Goal) :- ( var(Variable) -> '$freeze'(Variable, Goal) ; call(Goal) ).

when(Condition, Goal) :- ( '$when'(Condition, Goal) -> true ; call(Goal) ).

frozen(Term, Goal) :- '$remaining'(Term, Goals), '$conjoined'(Goals, Goal).
'$conjoined'([], true).
'$conjoined'([Goal|Goals], Conjunction) :-
    (   Goals == [] -> Conjunction = Goal
    ;   Conjunction = (Goal, Rest), '$conjoined'(Goals, Rest)
    ).

% Gives each unknown in Term its most general value. Where a condition rejects a value, the next
% form is tried. A form that was accepted at first and is given up later is a detour, and the
% search allows ever more detours up to a bound, so that a hopeless closing fails quickly.
close_constraints(Term) :- '$close_within'(0, Term).

'$close_within'(Detours, Term) :-
    (   '$close_all'(Term, Detours, 32)
    *-> true
    ;   Detours < 2,
        More is Detours + 1,
        '$close_within'(More, Term)
    ).

% Growth bounds the forms that bring new unknowns of their own kind.
'$close_all'(Term, Detours, Growth) :-
    (   '$first_unknown'(Term, Unknown, Forms)
    ->  '$close_one'(Forms, Unknown, Term, Detours, Growth)
    ;   true
    ).

'$close_one'([Form|Forms], Unknown, Term, Detours, Growth) :-
    '$growth_left'(Form, Growth, Left),
    (   Detours =:= 0
    ->  (   Left >= 0, '$close_as'(Form, Unknown, Term)
        *-> '$close_all'(Term, 0, Left)
        ;   '$close_one'(Forms, Unknown, Term, 0, Growth)
        )
    ;   \+ ( Left >= 0, '$close_as'(Form, Unknown, Term) )
    ->  '$close_one'(Forms, Unknown, Term, Detours, Growth)
    ;   '$close_as'(Form, Unknown, Term),
        '$close_all'(Term, Detours, Left)
    *-> true
    ;   Fewer is Detours - 1,
        '$close_one'(Forms, Unknown, Term, Fewer, Growth)
    ).

'$growth_left'(Form, Growth, Left) :-
    (   ( Form == compound ; Form == cons ; Form == conjunction )
    ->  Left is Growth - 1
    ;   Left = Growth
    ).

% Gives each unknown in Term the least general value that has all its instances: their
% anti-unifier (Plotkin, 1970). One with no instance, or whose conditions reject that value, is
% closed as close_constraints/1 would close it.
close_least_general(Term) :- '$close_least'(Term, []), close_constraints(Term).

% Seen pairs each column of differing instances with the object variable that stands for it.
'$close_least'(Term, Seen0) :-
    (   term_variables(Term, Unknowns),
        member(Unknown, Unknowns),
        '$instances'(Unknown, [First|Rest]),
        '$generalize'([First|Rest], Value, Term, Seen0, Seen),
        Unknown = Value
    ->  '$close_least'(Term, Seen)
    ;   true
    ).

'$generalize'([First|Rest], Value, Context, Seen0, Seen) :-
    (   nonvar(First),
        functor(First, Name, Arity),
        \+ ( member(Other, Rest), \+ ( nonvar(Other), functor(Other, Name, Arity) ) ),
        ( Name/Arity == '$var'/1 -> maplist(==(First), Rest) ; true )
    ->  (   Name/Arity == '$var'/1
        ->  Value = '$var'(First),
            Seen = Seen0
        ;   functor(Value, Name, Arity),
            '$generalize_from'(1, Arity, [First|Rest], Value, Context, Seen0, Seen)
        )
    ;   member(Column-Variable, Seen0),
        Column == [First|Rest]
    ->  Value = Variable,
        Seen = Seen0
    ;   term_(Value),
        '$close_as'(variable, Value, Context),
        Seen = [[First|Rest]-Value|Seen0]
    ).

'$generalize_from'(Position, Arity, Terms, Value, Context, Seen0, Seen) :-
    (   Position > Arity
    ->  Seen = Seen0
    ;   maplist(arg(Position), Terms, Column),
        arg(Position, Value, Part),
        '$generalize'(Column, Part, Context, Seen0, Seen1),
        Next is Position + 1,
        '$generalize_from'(Next, Arity, Terms, Value, Context, Seen1, Seen)
    ).
