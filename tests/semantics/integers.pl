% library(clpfd): what remains, errors, large values, and constraints under demo.
:- use_module(library(clpfd)).
:- use_module(library(demo)).

% ---- What remains

holes(X) :- X in 1..9, X #\= 3, X #\= 5.
%= X in 1..2\/4\/6..9
unbounded(X, Y) :- X #> 3, Y #= X + 2.
%= X in 4..sup, Y#=X+2, Y in 6..sup
refuted :- X #> 3, X #< 2.
%= false
never_ends :- X #> 0, X #> Y, Y #> X.
%= true
reified(X, B) :- X in 0..5, B #<==> X #> 2.
%= X in 0..5, X#>=3#<==>B, B in 0..1
listed(X) :- X #= 1 #\/ 5 #= X #\/ X in 8..9.
%= X in 1\/5\/8..9
product(X, Y) :- X * Y #= 6, X #> 1, Y #> X.
%= X = 2, Y = 3
aliased :- X #\= Y, X = Y.
%= false
aliased_sum(X) :- X + Y #= 4, X = Y.
%= X = 2
beside_freeze(R) :- freeze(X, R = X), X in 1..2, X #> 1.
%= R = 2
distinct :- [X, Y, Z] ins 1..2, all_distinct([X, Y, Z]).
%= false
reflection(Min, Max, Size, Domain) :-
    X in 1..3 \/ 7, fd_var(X), fd_inf(X, Min), fd_sup(X, Max), fd_size(X, Size), fd_dom(X, Domain).
%= Min = 1, Max = 7, Size = 4, Domain = 1..3\/7
wide_holes(X) :- X in 0..1000000, X #\= 500, X #< 502, X #> 498, X #\= 499.
%= X = 501

% ---- Values past 64 bits

large_power(X) :- X #= 2 ^ 100 + 1.
%= X = 1267650600228229401496703205377
large_root(X) :- X * X #= 2 ^ 140, X #> 0.
%= X = 1180591620717411303424
large_labels(X) :- X #> 2 ^ 64, X #< 2 ^ 64 + 3, indomain(X).
%= X = 18446744073709551617
%= X = 18446744073709551618
logarithm(N) :- 3 ^ N #= 3 ^ 90.
%= N = 90

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

forwards(F) :- factorial(25, F).
%= F = 15511210043330985984000000
backwards(N) :- factorial(N, 720).
%= N = 6

% ---- Search

optimum(X, Y) :- [X, Y] ins 0..1000000, X + 2 * Y #=< 1000000, once(labeling([max(X + 3 * Y)], [Y, X])).
%= X = 0, Y = 500000
in_order_of_cost(X) :- X in -1..2, labeling([min(abs(X)), max(X)], [X]).
%= X = 0
%= X = 1
%= X = -1
%= X = 2
counted(N) :-
    automaton(_, _, [1, 0, 1], [source(s), sink(s)], [arc(s, 0, s), arc(s, 1, s, [C + 1])], [C], [0], [N]).
%= N = 2
long_sum(Xs) :- length(Xs, 9), Xs ins 0..1, scalar_product([3, -5, 7, 11, -2, 13, 4, 9, -6], Xs, #=, 40), label(Xs).
%= Xs = [0,0,1,1,0,1,0,1,0]
%= Xs = [1,0,0,1,0,1,1,1,0]
%= Xs = [1,1,1,1,1,1,1,1,0]
partly_fixed(A, B) :- Xs = [A, B|Rest], length(Xs, 8), Xs ins 0..3, sum(Xs, #=, 9), maplist(=(1), Rest).
%= A in 0..3, A+B#=3, B in 0..3
shifted(Domain) :- X in 0..99, Y #= X - 40, X #\= 31, X #\= 32, X #\= 70, Y #\= 31, X #> 10, fd_dom(Y, Domain).
%= Domain = -29.. -10\/ -7..29\/32..59
copied_once(Copy) :- findall(X-Y, dif(X, Y), [Copy]).
%= Copy = _A-_B, dif(_A,_B)
transposed(T) :- transpose([[1, 2, 3], [4, 5, 6]], T).
%= T = [[1,4],[2,5],[3,6]]

% ---- Errors

error_of(Goal, Error) :- catch(Goal, error(Error, _), true).

no_expression(E) :- error_of(_ #= a, E).
%= E = domain_error(clpfd_expression,a)
no_integer(E) :- error_of(( X in 1..2, X = a ), E).
%= E = type_error(integer,a)
no_domain(E) :- error_of(_ in 1..a, E).
%= E = domain_error(clpfd_domain,1..a)
no_bounds(E) :- error_of(( X #> 0, label([X]) ), E).
%= E = instantiation_error
no_option(E) :- error_of(labeling([quickly], []), E).
%= E = domain_error(labeling_option,quickly)

% ---- In object programs

:- object_module(bank, \ [
    (loan(Amount) :- income(Income), Amount #=< 4 * Income, Income #>= 1000)
]).

granted :- demo(\bank & \ [income(3000)], \\ loan(12000)).
%= true
largest(Amount) :- constant_(Amount), demo(\bank & \ [income(3000)], \\ loan(?Amount)).
%= constant_(Amount), Amount in inf..12000
needed(Income) :-
    constant_(Income), demo(\bank & \ [income(?Income)], \\ loan(20000)), once(close_constraints(Income)).
%= Income = 5000

% ---- Bits, and sets

bits(Values) :- maplist(#=, Values, [12 /\ 10, 12 \/ 10, 12 xor 10, \ 5, 1 << 70, -7 >> 1, msb(12), lsb(12), popcount(7)]).
%= Values = [8,14,6,-6,1180591620717411303424,-4,3,2,3]
masked(X) :- X in 0..15, X /\ 5 #= 5, popcount(X) #= 3.
%= X in 7\/13, X/\5#=5, popcount(X)#=3
shifted(X, Y) :- X << 3 #= 40, msb(Y) #= 10, Y >> 1 #= 1000, Y /\ 1 #= 1.
%= X = 5, Y = 2001
no_highest_bit(B) :- B #<==> msb(X) #= 0, X = 0.
%= B = 0
related(X, B) :- X in 1..3, B #<==> tuples_in([[X, 2]], [[1, 2], [2, 3], [3, 2]]), label([X]).
%= X = 1, B = 1
%= X = 2, B = 0
%= X = 3, B = 1
sets(Range, Values, Size, Y) :-
    X in 1..3 \/ 7..sup, fd_set(X, Set), fdset_complement(Set, Outside), fdset_to_range(Outside, Range),
    list_to_fdset([9, 2, 5, 3], Few), fdset_intersection(Set, Few, Shared), fdset_to_list(Shared, Values),
    fdset_add_element(Shared, 4, More), fdset_size(More, Size), Y in_set More, #\ Y in_set Shared.
%= Range = inf..0\/4..6, Values = [2,3,9], Size = 4, Y = 4
contracted(Domain) :- X in 1..3, [Y, Z] ins 1..2, all_different([X, Y, Z]), contracting([X, Y, Z]), fd_dom(X, Domain).
%= Domain = 3..3
