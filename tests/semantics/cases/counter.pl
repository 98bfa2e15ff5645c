% A module for modules.pl.

:- module(counter, [count/2, twice/1, pair_up/2, remember/1, remembered/1, op(700, xfx, <~)]).
:- meta_predicate(twice(0)).
:- dynamic(note/1).

count(List, Count) :- step(List, 0, Count).
step([], Count, Count).
step([_|Rest], Before, Count) :- After is Before + 1, step(Rest, After, Count).

twice(Goal) :- call(Goal), call(Goal).
pair_up(List, Pairs) :- maplist(tag, List, Pairs).
tag(X, counter <~ X).

remember(X) :- assertz(note(X)).
remembered(Xs) :- findall(X, retract(note(X)), Xs).
