% Sets as lists in the standard order, without duplicates.

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.
ord_empty([]).

ord_memberchk(X, [Y|Ys]) :- compare(Order, X, Y), ( Order = (=) -> true ; Order = (>), ord_memberchk(X, Ys) ).

ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_insert(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_selectchk(X, Set, Rest) :- ord_memberchk(X, Set), ord_subtract(Set, [X], Rest).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- '$ord_union'(Ys, X, Xs, Union).
'$ord_union'([], X, Xs, [X|Xs]).
'$ord_union'([Y|Ys], X, Xs, Union) :-
    compare(Order, X, Y),
    (   Order == (<) -> Union = [X|Rest], '$ord_union'(Xs, Y, Ys, Rest)
    ;   Order == (=) -> Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ;   Union = [Y|Rest], '$ord_union'(Ys, X, Xs, Rest)
    ).

ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Both) :- '$ord_intersection'(Ys, X, Xs, Both).
'$ord_intersection'([], _, _, []).
'$ord_intersection'([Y|Ys], X, Xs, Both) :-
    compare(Order, X, Y),
    (   Order == (<) -> '$ord_intersection'(Xs, Y, Ys, Both)
    ;   Order == (=) -> Both = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ;   '$ord_intersection'(Ys, X, Xs, Both)
    ).

ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Kept) :- '$ord_subtract'(Ys, X, Xs, Kept).
'$ord_subtract'([], X, Xs, [X|Xs]).
'$ord_subtract'([Y|Ys], X, Xs, Kept) :-
    compare(Order, X, Y),
    (   Order == (<) -> Kept = [X|Rest], ord_subtract(Xs, [Y|Ys], Rest)
    ;   Order == (=) -> ord_subtract(Xs, Ys, Kept)
    ;   '$ord_subtract'(Ys, X, Xs, Kept)
    ).

ord_symdiff(Xs, Ys, Either) :- ord_subtract(Xs, Ys, Left), ord_subtract(Ys, Xs, Right), ord_union(Left, Right, Either).
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).
ord_intersect(Xs, Ys) :- ord_intersection(Xs, Ys, [_|_]).
