% Adding facts to a knowledge base, after section 5.2 of Hill and Gallagher.
:- use_module(library(assimilation)).
:- entry(main).

:- object_module(family, \ [
    (parent(X, Y) :- mother(X, Y)),
    (parent(X, Y) :- father(X, Y)),
    parent(ada, bo),
    father(cy, bo)
]).

constraints([\\ (\+ (mother(X, _), father(X, _)))]).

learn(Fact) :-
    constraints(Constraints),
    (   assimilate(Constraints, \family, Fact, New)
    ->  findall(Known, member((Known :- true), New), Facts),
        format("~q: ~q~n", [Fact, Facts])
    ;   format("~q: refused~n", [Fact])
    ).

main :-
    learn(parent(cy, bo)),     % It follows already.
    learn(mother(ada, bo)),    % It makes another fact redundant.
    learn(mother(di, ed)),     % It is just new.
    learn(mother(cy, ed)).     % It breaks the constraint.
