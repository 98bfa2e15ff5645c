% Tabled predicates. Where the order of a table's answers is no part of a case, they are sorted.

all(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

:- table left/2, right/2, double/2.
left(X, Y) :- edge(X, Y).
left(X, Z) :- left(X, Y), edge(Y, Z).
right(X, Z) :- edge(X, Y), right(Y, Z).
right(X, Y) :- edge(X, Y).
double(X, Z) :- double(X, Y), double(Y, Z).
double(X, Y) :- edge(X, Y).

left_recursion(Y) :- left(a, Y).
%= Y = b
%= Y = c
%= Y = a
%= Y = d
right_recursion(Ys) :- all(Y, right(b, Y), Ys).
%= Ys = [a,b,c,d]
double_recursion(N, Xs) :- aggregate_all(count, double(_, _), N), all(X, double(X, X), Xs).
%= N = 12, Xs = [a,b,c]
subsumed(Xs, Ys) :- left(_, _), !, all(X, left(X, d), Xs), all(Y, left(d, Y), Ys), left(a, a), \+ left(d, a).
%= Xs = [a,b,c], Ys = []

:- table even/1, odd/1.
even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), N is M + 1.
mutual_recursion(Es, Os) :- all(E, even(E), Es), all(O, odd(O), Os).
%= Es = [0,2,4,6], Os = [1,3,5,7]

% The recursion goes through a plain predicate, call/N, a disjunction and a catch.
:- table indirect/1.
indirect(a).
indirect(Y) :- step(indirect, X), edge(X, Y).
step(Goal, X) :- ( fail ; catch(call(Goal, Z), _, true), X = Z ).
through_plain_predicates(Ys) :- all(Y, indirect(Y), Ys).
%= Ys = [a,b,c,d]

:- table late/1.
late(Y) :- maplist(late, [X]), G = (true, edge(X, Y)), call(G).
late(a).
through_terms(Ys) :- all(Y, late(Y), Ys).
%= Ys = [a,b,c,d]

:- table fib/2.
fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.
memo(F) :- fib(80, F).
%= F = 23416728348467685

:- table sum//1, deep/1.
sum(V) --> sum(A), [+], [B], { V is A + B }.
sum(V) --> [V].
grammar(V) :- numlist(1, 40, Ns), foldl([N, [N, +|T], T]>>true, Ns, Tokens, [0]), phrase(sum(V), Tokens).
%= V = 820
deep(0).
deep(N) :- N > 0, M is N - 1, deep(M).
long_chain :- deep(20000).
%= true

:- table shape/1, same/2.
shape(f(X, X)). shape(f(Y, Y)). shape(f(_, _)). shape(1.5). shape(1.5). shape([a|_]). shape(9223372036854775807).
any_terms(X) :- shape(X).
%= X = f(_A,_A)
%= X = f(_A,_B)
%= X = 1.5
%= X = [a|_A]
%= X = 9223372036854775807
same(X, X).
shared_variables(A, B) :- same(A, B), same(g(A), g(1)).
%= A = 1, B = 1

:- table noisy/1.
noisy(X) :- member(X, [1, 2]), write(X).
complete_before_the_first_answer(X) :- noisy(X), !, once(noisy(_)).
%= 12
%= X = 1
a_ground_call_stops_at_its_proof :- noisy(1), abolish_all_tables, noisy(1).
%= 11
%= true

road(a, b, 5). road(b, c, 1). road(a, c, 9). road(c, a, 1).
:- table cheapest(_, _, min), route(_, _, lattice(shorter/3)).
cheapest(X, Y, C) :- road(X, Y, C).
cheapest(X, Z, C) :- cheapest(X, Y, A), road(Y, Z, B), C is A + B.
least(Cs) :- all(Y-C, cheapest(a, Y, C), Cs).
%= Cs = [a-7,b-5,c-6]
least_is_given :- cheapest(a, c, 6), \+ cheapest(a, c, 9).
%= true
route(X, Y, [X, Y]) :- edge(X, Y).
route(X, Z, [X|Rest]) :- edge(X, Y), route(Y, Z, Rest).
shorter(A, B, Shorter) :- length(A, M), length(B, N), ( M =< N -> Shorter = A ; Shorter = B ).
lattice(R) :- route(a, d, R).
%= R = [a,b,c,d]

:- table modes(first, last, max, sum, po((<)/2)).
modes(X, X, X, X, X) :- member(X, [2, 1, 4, 3]).
%? modes(First, Last, Max, Sum, Least)
%= First = 2, Last = 3, Max = 4, Sum = 10, Least = 1

:- table unreached/1, reach/1.
reach(b).
reach(Y) :- reach(X), edge(X, Y), Y \== a.
unreached(X) :- edge(X, _), tnot(reach(X)).
stratified_negation(Xs) :- all(X, unreached(X), Xs).
%= Xs = [a]

:- table wins/2.
wins(Game, X) :- move(Game, X, Y), \+ wins(Game, Y).
move(line, X, Y) :- between(0, 4, X), Y is X + 1.
move(ring, X, Y) :- edge(X, Y), Y \== d.
stratified_by_the_data(Xs) :- all(X, wins(line, X), Xs).
%= Xs = [0,2,4]
negation_in_a_cycle :- wins(ring, a).
%= error: not_stratified(wins(ring,a))

:- table liar/0, p/0, q/0, counted/1, chosen/1.
liar :- G = (\+ liar), call(G).
p :- \+ q.
q :- ( p -> fail ; true ).
counted(N) :- findall(x, counted(_), Xs), length(Xs, N).
chosen(Y) :- chosen(X), !, edge(X, Y).
chosen(a).
%? liar
%= error: not_stratified(liar)
%? p
%= error: not_stratified(p)
%? counted(N)
%= error: not_stratified(counted(_0))
%? chosen(X)
%= error: not_stratified(chosen(_0))

:- table gets_out/1.
gets_out(X) :- edge(X, Y), gets_out(Y), !.
gets_out(d).
a_cut_that_changes_nothing :- gets_out(a), gets_out(b).
%= true

:- table guarded/1.
guarded(X) :- dif(X, a).
constraints_in_a_call(Ys) :- dif(Y, b), all(Y, left(a, Y), Ys).
%= Ys = [a,c,d]
constraints_in_an_answer :- guarded(_).
%= error: type_error(free_of_attvar,guarded(_0))
cyclic_call :- X = f(X), shape(X).
%= error: representation_error(acyclic_term)

:- table fragile/1, outer/1.
fragile(1).
fragile(Y) :- fragile(X), X < 4, Y is X + 1, ( Y =:= 3, nb_getval(breaks, true) -> throw(broken) ; true ).
an_exception_leaves_no_table(Xs) :-
    nb_setval(breaks, true), catch(fragile(_), broken, true), nb_setval(breaks, false), all(X, fragile(X), Xs).
%= Xs = [1,2,3,4]
outer(X) :- outer(Y), catch(fragile(_), broken, true), edge(Y, X).
outer(a).
an_exception_within_a_table(Xs) :- nb_setval(breaks, true), all(X, outer(X), Xs).
%= Xs = [a,b,c,d]

:- dynamic(link/2).
:- table linked/2, open/1 as dynamic.
linked(X, Y) :- link(X, Y).
linked(X, Z) :- linked(X, Y), link(Y, Z).
sees_its_asserts(A, B, C) :-
    assertz(link(1, 2)), all(Y, linked(1, Y), A), assertz(link(2, 3)), all(Y, linked(1, Y), B),
    retract(link(1, 2)), all(Y, linked(1, Y), C).
%= A = [2], B = [2,3], C = []
reads_on_after_a_change(Ys) :- assertz(link(1, 2)), assertz(link(2, 3)), all(Y, ( linked(1, Y), assertz(link(Y, 9)), linked(1, 9) ), Ys).
%= Ys = [2,3]
rules_among_the_facts(Xs) :- assertz(link(1, 2)), assertz((link(X, X) :- X == 2)), linked(_, _), !, all(Y, linked(2, Y), Xs).
%= Xs = [2]
a_dynamic_table(Xs, Body) :-
    assertz((open(Y) :- open(X), edge(X, Y))), \+ open(_), assertz(open(c)), all(Z, open(Z), Xs), clause(open(c), Body), Body == true.
%= Xs = [a,b,c,d], Body = true

:- dynamic(stock/1).
:- table shop/2, catalogue/1.
stock(1).
shop(list, Item) :- stock(Item).
shop(add, Item) :- assertz(stock(2)), catalogue(Item).
catalogue(Item) :- shop(list, Item).

changed_while_filling(Before, After) :-
    all(X, catalogue(X), Before), once(shop(add, _)), all(X, catalogue(X), After), retract(stock(2)).
%= Before = [1], After = [1,2]
