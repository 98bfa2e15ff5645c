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
