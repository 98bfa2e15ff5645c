% The tabled predicates of object modules. Each whole program has tables of its own.
%
% The loader supplies '$module_table'(Module, Goal, table(Key, General, Modes, Found, Given)).
% Given are the arguments of Goal that keep a best value, as Modes say. General has the variables
% Found in their place, and Key has a constant.

:- table '$demo_answer'/2, '$demo_best'(_, _, _, _, lattice('$demo_join'/3)).

% As demo_atom/4, in a source that has such predicates.
demo_atom_or_table(Goal, Program, Mode, Proof) :-
    (   var(Goal)
    ->  (   demo_table(Program, Goal, Module, Table),
            demo_tabled(Table, Module, Goal, Program, Mode, Proof)
        ;   demo_by_clause(Goal, Program, Mode, Proof),
            \+ demo_table(Program, Goal, _, _)
        )
    ;   demo_table(Program, Goal, Module, Table)
    ->  demo_tabled(Table, Module, Goal, Program, Mode, Proof)
    ;   demo_by_clause(Goal, Program, Mode, Proof)
    ).

demo_by_clause(Goal, Program, Mode, Proof) :-
    prolog_current_choice(Cut),
    demo_resolve(Program, Goal, Mode, Clause, Body),
    demo_used(Proof, Clause, BodyProof),
    demo_body(Body, Program, Mode, Cut, BodyProof).

demo_table(Program, _, _, _) :- var(Program), !, fail.
demo_table('$module'(Module), Goal, Module, Table) :- '$module_table'(Module, Goal, Table).
demo_table([_|Rest], Goal, Module, Table) :- demo_table(Rest, Goal, Module, Table).
demo_table('&'(Left, Right), Goal, Module, Table) :-
    ( demo_table(Left, Goal, Module, Table) ; demo_table(Right, Goal, Module, Table) ).

demo_tabled(table(Key, _, Modes, _, Given), Module, Goal, Program, Mode, Proof) :-
    demo_require_whole(Mode, Program),
    (   Proof \== none
    ->  '$demo_best'(Key, Module, Program, used, best(_, _, Given, Used)),
        Proof = All-Rest,
        append(Used, Rest, All)
    ;   Modes == []
    ->  '$demo_answer'(Goal, Program)
    ;   '$demo_best'(Key, Module, Program, none, best(_, _, Given, _))
    ).

% A table is complete only if no clause can join the program later.
demo_require_whole(Mode, Program) :-
    (   ( Mode == known ; ground(Program) )
    ->  true
    ;   throw(error(instantiation_error,
                    context(demo/2, 'a tabled predicate needs a program with no unknown part')))
    ).

'$demo_answer'(Goal, Program) :- demo_by_clause(Goal, Program, known, none).

'$demo_best'(Key, Module, Program, Record, best(Modes, Program, Found, Used)) :-
    '$module_table'(Module, Key, table(_, General, Modes, Found, _)),
    ( Record == none -> Used = [], Proof = none ; Proof = Used-[] ),
    demo_by_clause(General, Program, known, Proof).

'$demo_join'(best(_, _, Old, OldUsed), best(Modes, Program, New, NewUsed),
             best(Modes, Program, Best, Used)) :-
    '$best_values'(Modes, '$demo_known'(Program), Old, New, Best),
    (   Best == Old
    ->  Used = OldUsed
    ;   Best == New
    ->  Used = NewUsed
    ;   append(OldUsed, NewUsed, Used)
    ).

'$demo_known'(Program, Goal) :- demo_call(Goal, Program, known, none).

% These go around a goal whose failure is relied on, so that a table can tell if it comes too soon.
demo_start_negation(Outer) :- ( '$module_table'(_, _, _) -> '$negation'(Outer) ; true ).

demo_end_negation(Outer) :- ( '$module_table'(_, _, _) -> '$end_negation'(Outer) ; true ).
