% The same recursions with is/2 and with constraints.
:- use_module(library(clpfd)).

:- entry(factorials(+atom, +int, -int)).
:- entry(lengths(+atom, +int, -int)).

factorial_is(0, 1).
factorial_is(N, F) :- N > 0, M is N - 1, factorial_is(M, G), F is N * G.

factorial_fd(0, 1).
factorial_fd(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial_fd(M, G).

length_is([], 0).
length_is([_|Xs], N) :- length_is(Xs, M), N is M + 1.

length_fd([], 0).
length_fd([_|Xs], N) :- N #= M + 1, length_fd(Xs, M).

factorials(How, Times, Sum) :- factorials(Times, How, 0, Sum).

factorials(0, _, Sum, Sum) :- !.
factorials(Times, How, Sum0, Sum) :-
    N is 10 + Times mod 10,
    ( How == (is) -> factorial_is(N, F) ; factorial_fd(N, F) ),
    Sum1 is (Sum0 + F) mod 1000003, Fewer is Times - 1,
    factorials(Fewer, How, Sum1, Sum).

lengths(How, Times, Sum) :- Size is 100 + min(Times, 0), numlist(1, Size, List), lengths(Times, How, List, 0, Sum).

lengths(0, _, _, Sum, Sum) :- !.
lengths(Times, How, List, Sum0, Sum) :-
    ( How == (is) -> length_is(List, N) ; length_fd(List, N) ),
    Sum1 is Sum0 + N, Fewer is Times - 1,
    lengths(Fewer, How, List, Sum1, Sum).
