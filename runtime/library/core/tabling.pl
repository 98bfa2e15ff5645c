% What tabled calls need in Prolog.

tnot(Goal) :- \+ ( '$negation'(_), call(Goal) ).

% A table holds no constraints, so they meet the answers of a call without them.
'$table_unconstrained'(Goal) :- copy_term_nat(Goal, Plain), call(Plain), Goal = Plain.

'$table_generalized'(Goal) :-
    functor(Goal, Name, Arity), functor(General, Name, Arity),
    ( call(General), fail ; call(Goal) ).
