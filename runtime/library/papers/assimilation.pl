% Knowledge assimilation, after section 5.2 of Hill and Gallagher, "Meta-programming in logic
% programming" (1994). Fact names a ground atom.

:- use_module(library(syntax)).

% New knows what Known does and Fact too, and has no fact that Fact makes redundant.
assimilate(Known, Fact, New) :-
    program_clauses(Known, Clauses),
    (   demo(Clauses, Fact)
    ->  New = Clauses
    ;   '$without_consequences'(Clauses, Fact, Kept),
        New = [(Fact :- true)|Kept]
    ).

'$without_consequences'(Clauses, Fact, Kept) :-
    (   select((Old :- true), Clauses, Others),
        name_variables(Old, []),
        demo([(Fact :- true)|Others], Old),
        \+ demo(Others, Old)
    ->  '$without_consequences'(Others, Fact, Kept)
    ;   Kept = Clauses
    ).

% As assimilate/3, if each of the formulas in Constraints is provable afterwards.
assimilate(Constraints, Known, Fact, New) :-
    assimilate(Known, Fact, Updated),
    forall(member(Constraint, Constraints), demo(Updated, Constraint)),
    New = Updated.
