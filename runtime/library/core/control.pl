% Control and the database, where a clause says it best.

% A clause that names these two runs them inline. These definitions serve call/N.
'$catch'(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
'$findall'(Template, Goal, List) :- findall(Template, Goal, List).

% Unifying may wake goals, which decide the outcome too.
'$differ'(X, Y) :- \+ X = Y.

setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    (   callable(Cleanup) -> true
    ;   var(Cleanup) -> '$error'(instantiation_error, setup_call_cleanup/3)
    ;   '$error'(type_error(callable, Cleanup), setup_call_cleanup/3)
    ),
    '$defer_cleanup'(Cleanup, Choice),
    call(Goal),
    '$cleanup_if_done'(Choice).
call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

% The machine calls these.
'$cleanup'(Cleanup) :- ( call(Cleanup) -> true ; true ).
'$cleanup_after_failure'(Cleanup) :- '$cleanup'(Cleanup), fail.

dynamic(Indicators) :- var(Indicators), !, '$error'(instantiation_error, (dynamic)/1).
dynamic([]) :- !.
dynamic([First|Rest]) :- !, dynamic(First), dynamic(Rest).
dynamic((First, Rest)) :- !, dynamic(First), dynamic(Rest).
dynamic(Module:Indicators) :- atom(Module), nonvar(Indicators), !, '$dynamic_in'(Indicators, Module).
dynamic(Name//Arity) :- integer(Arity), !, Full is Arity + 2, dynamic(Name/Full).
dynamic(Indicator) :- '$indicated_head'(Indicator, Head, (dynamic)/1), '$dynamic'(Head).
'$dynamic_in'([], _) :- !.
'$dynamic_in'([First|Rest], Module) :- !, dynamic(Module:First), dynamic(Module:Rest).
'$dynamic_in'((First, Rest), Module) :- !, dynamic(Module:First), dynamic(Module:Rest).
'$dynamic_in'(Name//Arity, Module) :- integer(Arity), !, Full is Arity + 2, dynamic(Module:Name/Full).
'$dynamic_in'(Indicator, Module) :- '$indicated_head'(Module:Indicator, Head, (dynamic)/1), '$dynamic'(Head).

abolish(Indicator) :-
    '$indicated_head'(Indicator, Head, abolish/1),
    (   '$predicate'(Head, _, _) -> retractall(Head) ; true ).

'$indicated_head'(Indicator, Head, Caller) :-
    (   var(Indicator) -> '$error'(instantiation_error, Caller)
    ;   Indicator = Module:Bare -> Head = Module:Plain, '$indicated_head'(Bare, Plain, Caller)
    ;   Indicator = Name/Arity
    ->  (   ( var(Name) ; var(Arity) ) -> '$error'(instantiation_error, Caller)
        ;   \+ atom(Name) -> '$error'(type_error(atom, Name), Caller)
        ;   functor(Head, Name, Arity)
        )
    ;   '$error'(type_error(predicate_indicator, Indicator), Caller)
    ).

current_predicate(Indicator) :-
    (   nonvar(Indicator), Indicator = Module:Bare -> '$current_in'(Module, Bare)
    ;   Indicator = Name/Arity,
        ( var(Name) -> true ; atom(Name) ),
        ( var(Arity) -> true ; integer(Arity) )
    ->  '$predicates'(Name, Arity, Indicators),
        member(Indicator, Indicators)
    ;   '$error'(type_error(predicate_indicator, Indicator), current_predicate/1)
    ).
'$current_in'(Module, Indicator) :-
    (   nonvar(Indicator), Indicator = Inner:Bare -> '$current_in'(Inner, Bare)
    ;   Indicator = Name/Arity, atom(Module), atom(Name), integer(Arity)
    ->  functor(Head, Name, Arity), '$predicate'(Module:Head, Kind, _), Kind \== built_in
    ;   Indicator = Name/Arity, current_predicate(Flat/Arity),
        (   sub_atom(Flat, Before, 1, After, :), Before > 0, After > 0
        ->  sub_atom(Flat, 0, Before, _, Module), sub_atom(Flat, _, After, 0, Name)
        ;   Name = Flat, ( Module = user -> true ; true )
        )
    ).
current_predicate(Name, Qualified) :-
    nonvar(Qualified), Qualified = Module:Head, !,
    (   nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).
current_predicate(Name, Head) :-
    (   nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Head, Property) :-
    (   var(Head) -> current_predicate(_, Head) ; true ),
    '$predicate'(Head, Kind, Count),
    (   Kind \== built_in -> Properties = [defined, Kind, number_of_clauses(Count)]
    ;   '$in_swi_library'(Head) -> Properties = [defined, static]
    ;   Properties = [defined, built_in, static]
    ),
    ( Property = visible, '$flag'(dialect, swi) ; member(Property, Properties) ).
