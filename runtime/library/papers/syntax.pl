% Operations on names, after the Syntax and Programs modules of Gödel, and the unfolding step of
% Hill and Gallagher, "Meta-programming in logic programming" (1994), sections 3.3 and 5.4.
% Every name here is ground. A substitution is a list of Variable = Name.

:- use_module(library(demo)).

% Variables lists the object variables of Name, in order of first occurrence.
name_variables(Name, Variables) :-
    must_be(ground, Name),
    '$name_variables'(Name, Occurrences, []),
    list_to_set(Occurrences, Variables).

'$name_variables'(Name, Variables, Rest) :-
    (   Name = '$var'(Id)
    ->  ( atomic(Id) -> Variables = [Name|Rest] ; Variables = Rest )
    ;   Name =.. [_|Parts],
        foldl('$name_variables', Parts, Variables, Rest)
    ).

apply_substitution(Substitution, Name, Result) :-
    (   Name = '$var'(_)
    ->  ( memberchk(Name = Value, Substitution) -> Result = Value ; Result = Name )
    ;   Name =.. [Symbol|Parts],
        maplist(apply_substitution(Substitution), Parts, Results),
        Result =.. [Symbol|Results]
    ).

% Renamed is a variant of Name that has no variable of Other. X becomes X_1, or X_2, and so on.
rename_apart(Name, Other, Renamed) :-
    name_variables(Name, Own),
    name_variables(Other, Others),
    intersection(Own, Others, Shared),
    append(Own, Others, Taken),
    foldl('$rename', Shared, Renaming, Taken, _),
    apply_substitution(Renaming, Name, Renamed).

'$rename'('$var'(Id), '$var'(Id) = New, Taken, [New|Taken]) :-
    New = '$var'(NewId),
    once(( between(1, inf, Number), atomic_list_concat([Id, '_', Number], NewId), \+ memberchk(New, Taken) )).

% Term is Name with a variable for each object variable, as Pairs tells.
'$melt'(Name, Pairs, Term) :-
    name_variables(Name, Variables),
    maplist('$unbound', Variables, Pairs),
    apply_substitution(Pairs, Name, Term).

'$unbound'(Variable, Variable = _).

% Substitution is an idempotent most general unifier. Where it can choose, Left's variables stay.
unify_names(Left, Right, Substitution) :-
    '$melt'(Left-Right, Pairs, Term1-Term2),
    unify_with_occurs_check(Term1, Term2),
    maplist('$keep_if_unbound', Pairs),
    exclude('$is_identity', Pairs, Substitution).

'$keep_if_unbound'(Variable = Value) :- ( var(Value) -> Value = Variable ; true ).
'$is_identity'(Variable = Variable).

variant_names(Left, Right) :- '$melt'(Left, _, Term1), '$melt'(Right, _, Term2), Term1 =@= Term2.

% Atoms are the conjuncts of Formula, other than true.
formula_atoms(Formula, Atoms) :-
    (   nonvar(Formula)
    ->  '$conjuncts'(Formula, Atoms, [])
    ;   '$conjoined'(Atoms, Formula)
    ).

'$conjuncts'(true, Atoms, Atoms) :- !.
'$conjuncts'((Left, Right), Atoms, Rest) :- !, '$conjuncts'(Left, Atoms, Middle), '$conjuncts'(Right, Middle, Rest).
'$conjuncts'(Atom, [Atom|Atoms], Atoms).

% Resolvent comes of resolving the atom at Position in the first clause's body with Clause.
resolution_step((Head :- Body), Position, Clause, Substitution, Resolvent) :-
    formula_atoms(Body, Atoms),
    append(Before, [Atom|After], Atoms),
    length([Atom|Before], Position),
    rename_apart(Clause, (Head :- Body), (Conclusion :- Condition)),
    unify_names(Atom, Conclusion, Substitution),
    formula_atoms(Condition, Inserted),
    append([Before, Inserted, After], NewAtoms),
    formula_atoms(NewBody, NewAtoms),
    apply_substitution(Substitution, (Head :- NewBody), Resolvent).

% Clauses is a program with no module or union in it.
program_clauses(Program, Clauses) :-
    must_be(ground, Program),
    findall(Clause, member_(Clause, Program), Clauses).

insert_clause(Program, Clause, New) :-
    clause_(Clause),
    program_clauses(Program, Clauses),
    append(Clauses, [Clause], New).

% New lacks the first clause that is a variant of Clause.
delete_clause(Program, Clause, New) :- '$replace_clause'(Program, Clause, [], New).

'$replace_clause'(Program, Clause, Replacements, New) :-
    program_clauses(Program, Clauses),
    once(( append(Before, [Found|After], Clauses), variant_names(Found, Clause) )),
    append([Before, Replacements, After], New).

% New is Program with Clause replaced by all its resolvents on the atom at Position.
unfold_clause(Program, Clause, Position, New) :-
    Clause = (_ :- Body),
    formula_atoms(Body, Atoms),
    nth1(Position, Atoms, _),
    findall(Resolvent, ( member_(Other, Program), resolution_step(Clause, Position, Other, _, Resolvent) ), Resolvents),
    '$replace_clause'(Program, Clause, Resolvents, New).

% Text is an atom that spells the phrase that Name names.
text_name(Text, Name) :-
    (   nonvar(Text)
    ->  atom_to_term(Text, Term, Bindings),
        maplist('$keep_name', Bindings),
        term_variables(Term, Anonymous),
        name_variables(Bindings, Taken),
        foldl('$name_anonymous', Anonymous, Taken, _),
        Name = Term
    ;   '$melt'(Name, Pairs, Term),
        maplist('$spelled', Pairs, Bindings),
        with_output_to(atom(Text), write_term(Term, [quoted(true), variable_names(Bindings)]))
    ).

'$keep_name'(Id = '$var'(Id)).
'$name_anonymous'(New, Taken, More) :- '$rename'('$var'(''), _ = New, Taken, More).
'$spelled'('$var'(Id) = Variable, Id = Variable).

% Name is a ground copy of Term, one level up: each variable has become an object variable, and
% each name of one has gained a level.
lift(Term, Name) :-
    copy_term(Term, Copy, _),
    '$raise'(Copy, Name0),
    term_variables(Name0, Variables),
    foldl('$number_variable', Variables, 1, _),
    Name = Name0.

'$raise'(Term, Raised) :-
    (   \+ compound(Term) -> Raised = Term
    ;   Term = '$var'(_) -> Raised = '$var'(Term)
    ;   Term =.. [Symbol|Parts],
        maplist('$raise', Parts, RaisedParts),
        Raised =.. [Symbol|RaisedParts]
    ).

'$number_variable'('$var'(Id), Number, Next) :- atom_concat('_', Number, Id), Next is Number + 1.

% Undoes lift/2, with new variables.
lower(Name, Term) :- term_instance(Name, Term).
