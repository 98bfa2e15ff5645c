% What library(apply) and library(yall) have beyond the standard library.

:- module(apply, [maplist/6, maplist/7, foldl/7, scanl/5, scanl/6, scanl/7, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6,
                  (>>)/8, (>>)/9, is_lambda/1]).
:- meta_predicate((maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?), foldl(6, +, +, +, +, +, -),
                   scanl(4, +, +, +, -), scanl(5, +, +, +, +, -), scanl(6, +, +, +, +, +, -),
                   /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?),
                   >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?))).

maplist(Goal, As, Bs, Cs, Ds, Es) :- each(As, Bs, Cs, Ds, Es, Goal).
each([], [], [], [], [], _).
each([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :- call(Goal, A, B, C, D, E), each(As, Bs, Cs, Ds, Es, Goal).

maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- each(As, Bs, Cs, Ds, Es, Fs, Goal).
each([], [], [], [], [], [], _).
each([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :- call(Goal, A, B, C, D, E, F), each(As, Bs, Cs, Ds, Es, Fs, Goal).

foldl(Goal, As, Bs, Cs, Ds, V0, V) :- fold(As, Bs, Cs, Ds, Goal, V0, V).
fold([], [], [], [], _, V, V).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, V) :- call(Goal, A, B, C, D, V0, V1), fold(As, Bs, Cs, Ds, Goal, V1, V).

scanl(Goal, As, Bs, V0, [V0|Vs]) :- foldl(step(Goal), As, Bs, Vs, V0, _).
scanl(Goal, As, Bs, Cs, V0, [V0|Vs]) :- foldl(step(Goal), As, Bs, Cs, Vs, V0, _).
scanl(Goal, As, Bs, Cs, Ds, V0, [V0|Vs]) :- pairs_keys_values(Pairs, Cs, Ds), foldl(step_pair(Goal), As, Bs, Pairs, Vs, V0, _).
step(Goal, A, B, V, V0, V) :- call(Goal, A, B, V0, V).
step(Goal, A, B, C, V, V0, V) :- call(Goal, A, B, C, V0, V).
step_pair(Goal, A, B, C-D, V, V0, V) :- call(Goal, A, B, C, D, V0, V).

% Free/Goal is a lambda without parameters.
/(Free, Goal) :- '$lambda'(Free/[], Goal, []).
/(Free, Goal, A) :- '$lambda'(Free/[], Goal, [A]).
/(Free, Goal, A, B) :- '$lambda'(Free/[], Goal, [A, B]).
/(Free, Goal, A, B, C) :- '$lambda'(Free/[], Goal, [A, B, C]).
/(Free, Goal, A, B, C, D) :- '$lambda'(Free/[], Goal, [A, B, C, D]).

>>(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F]).
>>(Parameters, Body, A, B, C, D, E, F, G) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F, G]).

is_lambda(Term) :- nonvar(Term), ( Term = Front>>_ -> ( Front = _/Parameters -> true ; Parameters = Front ), is_list(Parameters) ; Term = _/_ ).
