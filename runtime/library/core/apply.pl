% Calling a goal on the items of lists.

maplist(Goal, As) :- '$maplist'(As, Goal).
'$maplist'([], _).
'$maplist'([A|As], Goal) :- call(Goal, A), '$maplist'(As, Goal).

maplist(Goal, As, Bs) :- '$maplist'(As, Bs, Goal).
'$maplist'([], [], _).
'$maplist'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$maplist'(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- '$maplist'(As, Bs, Cs, Goal).
'$maplist'([], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$maplist'(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- '$maplist'(As, Bs, Cs, Ds, Goal).
'$maplist'([], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$maplist'(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, V0, V) :- '$foldl'(As, Goal, V0, V).
'$foldl'([], _, V, V).
'$foldl'([A|As], Goal, V0, V) :- call(Goal, A, V0, V1), '$foldl'(As, Goal, V1, V).

foldl(Goal, As, Bs, V0, V) :- '$foldl'(As, Bs, Goal, V0, V).
'$foldl'([], [], _, V, V).
'$foldl'([A|As], [B|Bs], Goal, V0, V) :- call(Goal, A, B, V0, V1), '$foldl'(As, Bs, Goal, V1, V).

foldl(Goal, As, Bs, Cs, V0, V) :- '$foldl'(As, Bs, Cs, Goal, V0, V).
'$foldl'([], [], [], _, V, V).
'$foldl'([A|As], [B|Bs], [C|Cs], Goal, V0, V) :- call(Goal, A, B, C, V0, V1), '$foldl'(As, Bs, Cs, Goal, V1, V).

scanl(Goal, As, V0, [V0|Vs]) :- '$scanl'(As, Goal, V0, Vs).
'$scanl'([], _, _, []).
'$scanl'([A|As], Goal, V0, [V|Vs]) :- call(Goal, A, V0, V), '$scanl'(As, Goal, V, Vs).

include(Goal, Xs, In) :- '$include'(Xs, Goal, In).
'$include'([], _, []).
'$include'([X|Xs], Goal, In) :- ( call(Goal, X) -> In = [X|Rest] ; In = Rest ), '$include'(Xs, Goal, Rest).

exclude(Goal, Xs, Out) :- '$exclude'(Xs, Goal, Out).
'$exclude'([], _, []).
'$exclude'([X|Xs], Goal, Out) :- ( call(Goal, X) -> Out = Rest ; Out = [X|Rest] ), '$exclude'(Xs, Goal, Rest).

partition(Goal, Xs, In, Out) :- '$partition'(Xs, Goal, In, Out).
'$partition'([], _, [], []).
'$partition'([X|Xs], Goal, In, Out) :-
    ( call(Goal, X) -> In = [X|In1], Out = Out1 ; In = In1, Out = [X|Out1] ),
    '$partition'(Xs, Goal, In1, Out1).

partition(Goal, Xs, Less, Equal, Greater) :- '$partition'(Xs, Goal, Less, Equal, Greater).
'$partition'([], _, [], [], []).
'$partition'([X|Xs], Goal, L, E, G) :-
    call(Goal, X, Order),
    (   Order == (<) -> L = [X|L1], E = E1, G = G1
    ;   Order == (=) -> L = L1, E = [X|E1], G = G1
    ;   must_be(oneof([<,=,>]), Order), L = L1, E = E1, G = [X|G1]
    ),
    '$partition'(Xs, Goal, L1, E1, G1).

convlist(Goal, Xs, Ys) :- '$convlist'(Xs, Goal, Ys).
'$convlist'([], _, []).
'$convlist'([X|Xs], Goal, Ys) :- ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), '$convlist'(Xs, Goal, Rest).

% A merge sort that drops an item when Compare says `=`.
predsort(Compare, List, Sorted) :-
    length(List, Length), '$predsort'(Length, Compare, List, _, Found), !, Sorted = Found.
'$predsort'(0, _, Rest, Rest, []) :- !.
'$predsort'(1, _, [X|Rest], Rest, [X]) :- !.
'$predsort'(N, Compare, List, Rest, Sorted) :-
    Half is N // 2, Other is N - Half,
    '$predsort'(Half, Compare, List, Middle, Left), '$predsort'(Other, Compare, Middle, Rest, Right),
    '$predmerge'(Left, Right, Compare, Sorted).
'$predmerge'([], Ys, _, Ys) :- !.
'$predmerge'(Xs, [], _, Xs) :- !.
'$predmerge'([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y), !,
    (   Order == (<) -> Merged = [X|Rest], '$predmerge'(Xs, [Y|Ys], Compare, Rest)
    ;   Order == (>) -> Merged = [Y|Rest], '$predmerge'([X|Xs], Ys, Compare, Rest)
    ;   Order == (=) -> '$predmerge'([X|Xs], Ys, Compare, Merged)
    ).

apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).

% Lambda expressions: Free/Parameters>>Body is copied before each call, apart from Free.
>>(Ps, Body) :- '$lambda'(Ps, Body, []).
>>(Ps, Body, A) :- '$lambda'(Ps, Body, [A]).
>>(Ps, Body, A, B) :- '$lambda'(Ps, Body, [A,B]).
>>(Ps, Body, A, B, C) :- '$lambda'(Ps, Body, [A,B,C]).
>>(Ps, Body, A, B, C, D) :- '$lambda'(Ps, Body, [A,B,C,D]).
>>(Ps, Body, A, B, C, D, E) :- '$lambda'(Ps, Body, [A,B,C,D,E]).
'$lambda'(Head, Body, Arguments) :-
    ( nonvar(Head), Head = Free/Parameters -> true ; Parameters = Head, Free = [] ),
    copy_term(lambda(Free, Parameters, Body), lambda(Free, Fresh, Goal)),
    '$bind_parameters'(Fresh, Arguments, Extra),
    ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).
'$bind_parameters'([P|Ps], [A|As], Extra) :- !, P = A, '$bind_parameters'(Ps, As, Extra).
'$bind_parameters'(_, Extra, Extra).
