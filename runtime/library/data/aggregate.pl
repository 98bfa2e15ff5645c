% What library(aggregate) has beyond the standard library.

:- module(aggregate, [aggregate/4, foreach/2, free_variables/4]).
:- meta_predicate((aggregate(?, ?, ^, -), foreach(0, 0))).

% Solutions with the same Discriminator and the same template count once.
aggregate(Aggregate, Discriminator, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template), setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Found), '$aggregate'(Aggregate, Found, Result).

% The conjunction of Goal for each solution of Generator. The variables that only Goal has are shared.
foreach(Generator, Goal) :-
    term_variables(Generator, Own), term_variables(Own-Goal, All), append(Own, Shared, All),
    term_variables(Goal, Used), exclude(is_among(Shared), Used, Given),
    findall(Given, Generator, Instances), maplist(prove(Given, Shared, Goal), Instances).

is_among(Variables, Variable) :- member(Other, Variables), Other == Variable, !.

prove(Given, Shared, Goal, Instance) :- copy_term_nat(Given-Shared-Goal, Instance-Shared-Copy), call(Copy).

free_variables(Generator, Template, Known, Variables) :-
    '$free_variables'(Template-Known, Generator, _, Free), reverse(Free, Last), append(Last, Known, Variables).
