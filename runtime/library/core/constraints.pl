% Coroutines, and the search behind close_constraints/1.

freeze(Variable, Goal) :- ( var(Variable) -> '$freeze'(Variable, Goal) ; call(Goal) ).

when(Condition, Goal) :- ( '$when'(Condition, Goal) -> true ; call(Goal) ).

copy_term(Term, Copy, Goals) :-
    (   '$copy_with_goals'(Term, Plain, Found)
    ->  true
    ;   '$copy_with_hooks'(Term, Plain, Found)
    ),
    Copy = Plain,
    Goals = Found.

:- interpret(['$copy_with_hooks'/3]).

% A hook may bind variables and delete attributes, so that it describes a constraint only once.
'$copy_with_hooks'(Term, Copy, Goals) :-
    findall(Plain,
            (   '$remaining'(Term, Remaining),
                '$hooked_goals'(Remaining, Described, []),
                copy_term_nat(Term-Described, Plain)
            ),
            [Copy-Goals]).

'$hooked_goals'([], Goals, Goals).
'$hooked_goals'([Goal|Rest], Goals0, Goals) :-
    (   Goal = put_attr(Variable, Module, _)
    ->  '$attribute_goals'(Variable, Module, Goals0, Goals1)
    ;   Goals0 = [Goal|Goals1]
    ),
    '$hooked_goals'(Rest, Goals1, Goals).

'$attribute_goals'(Variable, Module, Goals0, Goals) :-
    (   get_attr(Variable, Module, Value)
    ->  (   catch(call(Module:attribute_goals(Variable), Goals0, Goals),
                  error(existence_error(procedure, Missing), Context),
                  '$lacks_hook'(Missing, Context))
        ->  true
        ;   Goals0 = [put_attr(Variable, Module, Value)|Goals]
        )
    ;   Goals0 = Goals
    ).

'$lacks_hook'(Missing, Context) :-
    Missing \= attribute_goals/3,
    Missing \= _:attribute_goals/3,
    throw(error(existence_error(procedure, Missing), Context)).

frozen(Term, Goal) :-
    '$remaining'(Term, Remaining),
    (   memberchk(put_attr(_, _, _), Remaining)
    ->  term_variables(Term-Remaining, All),
        '$copy_with_hooks'(All, Copies, Goals),
        Copies = All
    ;   Goals = Remaining
    ),
    '$conjoined'(Goals, Goal).
'$conjoined'([], true).
'$conjoined'([Goal|Goals], Conjunction) :-
    (   Goals == [] -> Conjunction = Goal
    ;   Conjunction = (Goal, Rest), '$conjoined'(Goals, Rest)
    ).

% Gives each unknown in Term its most general value. Where a condition rejects a value, the next
% form is tried. A form that was accepted at first and is given up later is a detour. The search
% allows ever more detours up to a bound. It fails only if no bound has hidden a closing.
close_constraints(Term) :-
    (   '$close_all'(Term, 0, 32, unbounded)
    *-> true
    ;   '$close_with_detours'(Term)
    ).

:- interpret(['$close_with_detours'/1, '$mentioned_values'/2, '$close_integer'/2]).

'$close_with_detours'(Term) :-
    term_variables(Term, Unknowns),
    length(Unknowns, Count),
    '$closing_attempt'(First),
    Last is First + 20000 + 4 * Count * Count,
    (   '$close_all'(Term, 1, 32, until(Last))
    *-> true
    ;   '$close_all'(Term, 2, 32, until(Last))
    *-> true
    ;   '$close_all'(Term, 2, 32, exhaustive)
    ).

% Growth bounds the forms that bring new unknowns of their own kind. Effort is unbounded,
% until(Attempt), or exhaustive to give up at the first form that a bound leaves out.
'$close_all'(Term, Detours, Growth, Effort) :-
    (   '$first_unknown'(Term, Unknown, Forms)
    ->  '$close_one'(Forms, Unknown, Term, Detours, Growth, Effort)
    ;   true
    ).

'$close_one'([mentioned|Forms], Unknown, Term, Detours, Growth, Effort) :-
    !,
    '$mentioned_values'(Unknown, Values),
    append(Values, Forms, All),
    '$close_one'(All, Unknown, Term, Detours, Growth, Effort).
'$close_one'([Form|Forms], Unknown, Term, Detours, Growth, Effort) :-
    '$may_attempt'(Effort),
    '$growth_left'(Form, Growth, Left),
    (   Detours =:= 0,
        Effort \== exhaustive
    ->  (   Left >= 0, '$close_to'(Form, Unknown, Term)
        *-> '$close_all'(Term, 0, Left, Effort)
        ;   '$close_one'(Forms, Unknown, Term, 0, Growth, Effort)
        )
    ;   \+ '$close_to'(Form, Unknown, Term)
    ->  '$close_one'(Forms, Unknown, Term, Detours, Growth, Effort)
    ;   ( Left < 0 ; Detours < 0 )
    ->  (   Effort == exhaustive
        ->  '$give_up_closing'
        ;   '$close_one'(Forms, Unknown, Term, Detours, Growth, Effort)
        )
    ;   '$close_to'(Form, Unknown, Term),
        '$close_all'(Term, Detours, Left, Effort)
    *-> true
    ;   Fewer is Detours - 1,
        '$close_one'(Forms, Unknown, Term, Fewer, Growth, Effort)
    ).

'$close_to'(Form, Unknown, Term) :-
    (   Form = value(Value)
    ->  term_variables(Value, Parts),
        '$are_terms'(Parts),
        Unknown = Value
    ;   Form == integer
    ->  '$close_integer'(Unknown, 0)
    ;   '$close_as'(Form, Unknown, Term)
    ).

% Tries the values of a domain from 0 upwards, and then downwards.
'$close_integer'(X, Tried) :-
    (   integer(X)
    ->  true
    ;   Tried > 20000
    ->  '$give_up_closing'
    ;   ( '$fd_value'(1, X, 0, Value) -> true ; '$fd_value'(-1, X, 0, Value) ),
        (   X = Value
        ;   '$fd_compare'(=\=, X, Value),
            More is Tried + 1,
            '$close_integer'(X, More)
        )
    ).

'$are_terms'([]).
'$are_terms'([Part|Parts]) :- term_(Part), '$are_terms'(Parts).

'$growth_left'(Form, Growth, Left) :-
    (   ( Form == compound ; Form == cons ; Form == conjunction ; Form == implication
        ; Form = value(Value), \+ ground(Value)
        )
    ->  Left is Growth - 1
    ;   Left = Growth
    ).

'$may_attempt'(Effort) :-
    ( Effort = until(Last), '$closing_attempt'(Number), Number > Last -> '$give_up_closing' ; true ).

'$give_up_closing' :-
    throw(error(resource_error(closing_search),
                context(close_constraints/1, 'it gave up at its bound, and a closing may exist'))).

% A test or negation that waits for Unknown may accept only what it or its program mentions.
'$mentioned_values'(Unknown, Forms) :-
    '$waiting_goals'(Unknown, Goals),
    findall(Symbol, ( member(Goal, Goals), '$mentions'(Goal, Symbol) ), Symbols),
    sort(Symbols, Distinct),
    findall(value(Value), ( member(Symbol, Distinct), '$with_symbol'(Symbol, Value) ), Forms).

'$mentions'('$demo_wait'(Check, Links, _, Program), Symbol) :-
    (   Check =.. [_|Parts], member(Part, Parts)
    ;   member(term_instance(Part, _), Links)
    ;   Check = (\+ _), '$known_clause'(Program, Part)
    ),
    sub_term(Term, Part),
    nonvar(Term),
    (   ( atomic(Term) ; Term = '$var'(_), ground(Term) )
    ->  Symbol = 0-Term
    ;   functor(Term, Name, Arity),
        Name/Arity \== '$var'/1,
        Symbol = Arity-Name
    ).

'$with_symbol'(Arity-Name, Value) :- ( Arity =:= 0 -> Value = Name ; functor(Value, Name, Arity) ).

'$known_clause'(Program, _) :- var(Program), !, fail.
'$known_clause'([First|Rest], Clause) :- ( Clause = First ; '$known_clause'(Rest, Clause) ).
'$known_clause'('&'(Left, Right), Clause) :-
    ( '$known_clause'(Left, Clause) ; '$known_clause'(Right, Clause) ).
'$known_clause'('$module'(Module), Clause) :- '$module_clause'(Module, _, Clause).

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
