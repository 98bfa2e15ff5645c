% What the residual programs that release 0.1.0 printed call by name, and nothing else does.
% Their modes are known, open and sealed.

demo_either(Left, Right, Program, Given, Cut, Proof) :-
    demo_current_mode(Given, Left-Right, Mode),
    demo_branch(Left, Right, Program, Mode, Cut, Proof).

demo_not(Goal, Program, Given) :-
    demo_current_mode(Given, Goal, Mode),
    demo_negation(Goal, Program, Mode).

demo_seal(Given, Goal, Sealed) :-
    demo_current_mode(Given, Goal, Mode),
    demo_finalize(Mode, Goal, _),
    ( Given == known -> Sealed = known ; Sealed = sealed ).

demo_system(Goal, Program, Given, Proof) :-
    demo_current_mode(Given, Goal, Mode),
    demo_builtin(Goal, Program, Mode, Proof).

'$demo_not'(Goal, Program) :- demo_not(Goal, Program, open).

'$demo_closure'(Closure, Program, Given) :-
    demo_apply_given(Closure, [], Program, Given).
'$demo_closure'(Closure, Program, Given, A) :-
    demo_apply_given(Closure, [A], Program, Given).
'$demo_closure'(Closure, Program, Given, A, B) :-
    demo_apply_given(Closure, [A, B], Program, Given).
'$demo_closure'(Closure, Program, Given, A, B, C) :-
    demo_apply_given(Closure, [A, B, C], Program, Given).
'$demo_closure'(Closure, Program, Given, A, B, C, D) :-
    demo_apply_given(Closure, [A, B, C, D], Program, Given).
'$demo_closure'(Closure, Program, Given, A, B, C, D, E) :-
    demo_apply_given(Closure, [A, B, C, D, E], Program, Given).
'$demo_closure'(Closure, Program, Given, A, B, C, D, E, F) :-
    demo_apply_given(Closure, [A, B, C, D, E, F], Program, Given).

demo_apply_given(Closure, Extra, Program, Given) :-
    demo_current_mode(Given, Closure-Extra, Mode),
    demo_apply(Closure, Extra, Program, Mode, none).

demo_current_mode(Given, Goal, Mode) :-
    (   Given == known
    ->  Mode = known
    ;   '$unknowns'(Goal, Unknowns),
        Mode = partial(Given, program, Unknowns)
    ).

'$predicates'(Name, Indicators) :- '$predicates'(Name, _, Indicators).

'$sub_atom_positions'(Atom, Sub, Positions) :-
    findall(Before, sub_atom(Atom, Before, _, _, Sub), Positions).
