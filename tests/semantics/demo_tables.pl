% Tabled predicates of object modules.

:- use_module(library(demo)).
:- object_module(graph, \ [
       (path(X, Z) :- path(X, Y), edge(Y, Z)), (path(X, Y) :- edge(X, Y)),
       (cost(X, Z, D) :- cost(X, Y, C), edge(Y, Z), D is C + 1), (cost(X, Y, 1) :- edge(X, Y)),
       (next(X, [Y]) :- edge(X, Y)), (both(A, B, C) :- ord_union(A, B, C)),
       (odd :- \+ odd), edge(a, b), edge(b, a)
   ], table(path/2, odd/0, cost(_, _, min), next(_, lattice(both/3)))).

left_recursion(Y) :- demo1(\graph, path(a, Y)).
%= Y = b
%= Y = a
each_program_has_its_tables(Small, Large) :-
    findall(Y, demo1(\graph, path(a, Y)), Small),
    findall(Y, demo1(\ (graph & [edge(b, c)]), path(a, Y)), Large).
%= Small = [b,a], Large = [b,a,c]
best_values(C, Next) :- demo1(\graph, cost(a, a, C)), demo1(\ (graph & [edge(a, a)]), next(a, Next)).
%= C = 2, Next = [a,b]
clauses_used(N) :- demo(\graph, \\ path(a, a), Used), length(Used, N).
%= N = 4
not_stratified :- catch(demo1(\graph, odd), error(not_stratified(_), _), write(refused)), nl.
%= refused
%= true
unknown_part(Error) :- catch(demo(\ (graph & ?_), \\ path(a, c)), error(Error, _), true).
%= Error = instantiation_error
