% Lists. The auxiliary predicates take the list first, so that no choice point is left.

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append(Lists, List) :- must_be(list, Lists), '$append'(Lists, List).
'$append'([], []).
'$append'([List|Lists], All) :- append(List, Rest, All), '$append'(Lists, Rest).

prefix(Prefix, List) :- append(Prefix, _, List).

member(X, [First|Rest]) :- '$member'(Rest, X, First).
'$member'(_, X, X).
'$member'([Next|Rest], X, _) :- '$member'(Rest, X, Next).

memberchk(X, [First|Rest]) :- ( X = First -> true ; memberchk(X, Rest) ).

length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   nonvar(Length), \+ integer(Length) -> '$error'(type_error(integer, Length), length/2)
    ;   Tail == [], var(Length) -> Length = Known
    ;   nonvar(Length), Length < 0 -> '$error'(domain_error(not_less_than_zero, Length), length/2)
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> '$error'(type_error(list, List), length/2)
    ;   nonvar(Length) -> Missing is Length - Known, Missing >= 0, '$fresh_list'(Missing, Tail)
    ;   Tail == Length -> '$error'(resource_error(finite_memory), length/2)
    ;   '$grow_list'(Tail, Known, Length)
    ).
'$fresh_list'(N, List) :- ( N =:= 0 -> List = [] ; List = [_|Rest], M is N - 1, '$fresh_list'(M, Rest) ).
'$grow_list'([], N, N).
'$grow_list'([_|Rest], N0, N) :- N1 is N0 + 1, '$grow_list'(Rest, N1, N).

proper_length(List, Length) :- '$skip_list'(Known, List, Tail), Tail == [], Length = Known.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

reverse(List, Reversed) :-
    (   var(List) -> '$reverse_bounded'(List, [], Reversed, Reversed)
    ;   '$reverse'(List, [], Reversed)
    ).
'$reverse'([], Reversed, Reversed).
'$reverse'([X|Xs], Seen, Reversed) :- '$reverse'(Xs, [X|Seen], Reversed).
'$reverse_bounded'([], Reversed, Reversed, []).
'$reverse_bounded'([X|Xs], Seen, Reversed, [_|Bound]) :- '$reverse_bounded'(Xs, [X|Seen], Reversed, Bound).

nth0(Index, List, X) :- '$nth'(Index, 0, List, X).
nth1(Index, List, X) :- '$nth'(Index, 1, List, X).
'$nth'(Index, Base, List, X) :-
    (   var(Index) -> List = [First|Rest], '$nth_search'(Rest, First, X, Base, Index)
    ;   '$nth_offset'(Index, Base, Skip), '$nth_at'(Skip, List, X)
    ).
'$nth_offset'(Index, Base, Skip) :-
    ( integer(Index), Index >= 0 -> Skip is Index - Base, Skip >= 0 ; must_be(nonneg, Index) ).
'$nth_at'(Skip, [First|Rest], X) :- ( Skip =:= 0 -> X = First ; Next is Skip - 1, '$nth_at'(Next, Rest, X) ).
'$nth_search'(_, X, X, Index, Index).
'$nth_search'([Next|Rest], _, X, Here, Index) :- There is Here + 1, '$nth_search'(Rest, Next, X, There, Index).

nth0(Index, List, X, Rest) :- '$nth'(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- '$nth'(Index, 1, List, X, Rest).
'$nth'(Index, Base, List, X, Rest) :-
    (   var(Index) -> '$nth_select'(List, X, Rest, Base, Index)
    ;   '$nth_offset'(Index, Base, Skip), '$fresh_list'(Skip, Before),
        append(Before, [X|After], List), append(Before, After, Rest)
    ).
'$nth_select'([X|Rest], X, Rest, Index, Index).
'$nth_select'([Y|Ys], X, [Y|Rest], Here, Index) :- There is Here + 1, '$nth_select'(Ys, X, Rest, There, Index).

last([First|Rest], Last) :- '$last'(Rest, First, Last).
'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

select(X, [First|Others], Rest) :- '$select'(Others, First, X, Rest).
'$select'(Rest, X, X, Rest).
'$select'([Next|Others], First, X, [First|Rest]) :- '$select'(Others, Next, X, Rest).

selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

permutation(Xs, Ys) :-
    ( is_list(Ys) -> same_length(Ys, Xs) ; same_length(Xs, Ys) ),
    '$permutation'(Xs, Ys).
'$permutation'([], []).
'$permutation'([X|Xs], [Y|Ys]) :- '$select'(Xs, X, Y, Rest), '$permutation'(Rest, Ys).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Unwanted, Rest).

subtract([], _, []).
subtract([X|Xs], Ys, Kept) :- ( memberchk(X, Ys) -> Kept = Rest ; Kept = [X|Rest] ), subtract(Xs, Ys, Rest).

intersection([], _, []).
intersection([X|Xs], Ys, Both) :- ( memberchk(X, Ys) -> Both = [X|Rest] ; Both = Rest ), intersection(Xs, Ys, Rest).

union([], Ys, Ys).
union([X|Xs], Ys, All) :- ( memberchk(X, Ys) -> All = Rest ; All = [X|Rest] ), union(Xs, Ys, Rest).

subset([], _).
subset([X|Xs], Ys) :- memberchk(X, Ys), subset(Xs, Ys).

is_set(List) :- proper_length(List, Length), sort(List, Set), length(Set, Length).

list_to_set(List, Set) :-
    must_be(list, List),
    '$number_items'(List, 0, Numbered), sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder), pairs_keys(InOrder, Set).
'$number_items'([], _, []).
'$number_items'([X|Xs], N, [X-N|Rest]) :- M is N + 1, '$number_items'(Xs, M, Rest).

flatten(Nested, Flat) :- '$flatten'(Nested, Found, []), Flat = Found.
'$flatten'(X, Flat, Tail) :-
    (   var(X) -> Flat = [X|Tail]
    ;   X = [] -> Flat = Tail
    ;   X = [First|Rest] -> '$flatten'(First, Flat, Middle), '$flatten'(Rest, Middle, Tail)
    ;   Flat = [X|Tail]
    ).

clumped([], []).
clumped([X|Xs], [X-Count|Clumps]) :- '$clump'(Xs, X, 1, Count, Rest), clumped(Rest, Clumps).
'$clump'([Y|Ys], X, N, Count, Rest) :- Y == X, !, M is N + 1, '$clump'(Ys, X, M, Count, Rest).
'$clump'(Rest, _, Count, Count, Rest).

numlist(Low, High, List) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, '$numlist'(Low, High, List).
'$numlist'(N, High, [N|Rest]) :- ( N =:= High -> Rest = [] ; M is N + 1, '$numlist'(M, High, Rest) ).

sum_list(Numbers, Sum) :- '$sum_list'(Numbers, 0, Sum).
sumlist(Numbers, Sum) :- '$sum_list'(Numbers, 0, Sum).
'$sum_list'([], Sum, Sum).
'$sum_list'([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, '$sum_list'(Xs, Sum1, Sum).

max_list([X|Xs], Max) :- '$max_list'(Xs, X, Max).
'$max_list'([], Max, Max).
'$max_list'([X|Xs], Max0, Max) :- Max1 is max(Max0, X), '$max_list'(Xs, Max1, Max).

min_list([X|Xs], Min) :- '$min_list'(Xs, X, Min).
'$min_list'([], Min, Min).
'$min_list'([X|Xs], Min0, Min) :- Min1 is min(Min0, X), '$min_list'(Xs, Min1, Min).

max_member(Max, [X|Xs]) :- '$extreme'(Xs, >, X, Max).
min_member(Min, [X|Xs]) :- '$extreme'(Xs, <, X, Min).
'$extreme'([], _, Best, Best).
'$extreme'([X|Xs], Order, Best0, Best) :-
    ( compare(Order, X, Best0) -> '$extreme'(Xs, Order, X, Best) ; '$extreme'(Xs, Order, Best0, Best) ).
