% Random numbers from the arithmetic functions, whose sequence for a seed is SWI-Prolog's.

:- module(swi_random, [set_random/1, random/1, random_between/3, random_member/2]).

set_random(Option) :-
    must_be(nonvar, Option),
    (   Option = seed(Seed) -> must_be(nonvar, Seed), seed(Seed, Number), '$seed'(Number)
    ;   domain_error(random_option, Option)
    ).

seed(Seed, Number) :-
    (   integer(Seed) -> Number = Seed
    ;   Seed == random -> get_time(Now), Number is truncate(Now * 1000000)
    ;   '$variant_hash'(Seed, Number)
    ).

random(X) :- '$impurely'(X is random_float).

random_between(Low, High, X) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, '$impurely'(X is Low + random(High + 1 - Low)).

random_member(X, List) :- must_be(list, List), length(List, Length), random_between(1, Length, Index), nth1(Index, List, X).
