% A grammar as an object module, so that it runs with the occurs check.
:- use_module(library(demo)).
:- entry(count(+int, -int)).

:- object_module(words, \ [
    (items(N0, N, S0, S) :- item(S0, S1), N1 is N0 + 1, items(N1, N, S1, S)),
    items(N, N, S, S),
    item([word(_)|S], S)
]).

count(Length, Count) :-
    findall(word(N), between(1, Length, N), Words),
    once(demo1(\words, items(0, Count, Words, []))).
