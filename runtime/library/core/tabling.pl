% What tabled calls need in Prolog.

tnot(Goal) :- \+ ( '$negation'(_), call(Goal) ).

% A table holds no constraints, so they meet the answers of a call without them.
'$table_unconstrained'(Goal) :- current_prolog_flag(dialect, swi), !, type_error(free_of_attvar, Goal).
'$table_unconstrained'(Goal) :- copy_term_nat(Goal, Plain), call(Plain), Goal = Plain.

'$table_generalized'(Goal) :-
    functor(Goal, Name, Arity), functor(General, Name, Arity),
    ( call(General), fail ; call(Goal) ).

% ---- For interpreters that keep the tables of the programs that they run

% Best has the better of each Old and New value. Solve proves the goals of lattice and po.
'$best_values'([], _, [], [], []).
'$best_values'([Mode|Modes], Solve, [Old|Olds], [New|News], [Best|Bests]) :-
    '$best_value'(Mode, Solve, Old, New, Best),
    '$best_values'(Modes, Solve, Olds, News, Bests).

'$best_value'(first, _, Old, _, Old).
'$best_value'(last, _, _, New, New).
'$best_value'(min, _, Old, New, Best) :- ( Old @=< New -> Best = Old ; Best = New ).
'$best_value'(max, _, Old, New, Best) :- ( Old @>= New -> Best = Old ; Best = New ).
'$best_value'(sum, _, Old, New, Best) :- Best is Old + New.
'$best_value'(lattice(Join/_), Solve, Old, New, Best) :-
    Goal =.. [Join, Old, New, Best],
    ( call(Solve, Goal) -> true ).
'$best_value'(po(Order/_), Solve, Old, New, Best) :-
    Goal =.. [Order, Old, New],
    ( call(Solve, Goal) -> Best = Old ; Best = New ).
