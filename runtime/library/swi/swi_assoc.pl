% Association lists in the form that SWI-Prolog prints: t, or t(Key, Value, Balance, Left, Right).
% Balance is `<` if the left side is deeper, `>` if the right is, and `-` if neither. What only reads
% a tree is the standard library's.

:- module(swi_assoc, [is_assoc/1, put_assoc/4, del_assoc/4, del_min_assoc/4, del_max_assoc/4,
                      list_to_assoc/2, ord_list_to_assoc/2]).

is_assoc(Tree) :- depth(Tree, _), assoc_to_keys(Tree, Keys), ground(Keys), is_ordset(Keys).

depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree = t(_, _, Balance, Left, Right)
    ->  depth(Left, L), depth(Right, R), Difference is L - R, leaning(Difference, Found), Balance == Found,
        Depth is max(L, R) + 1
    ;   Tree = t, Depth = 0
    ).

leaning(1, <).
leaning(0, -).
leaning(-1, >).

put_assoc(Key, Tree, Value, New) :- ( var(Tree) -> instantiation_error(Tree) ; insert(Tree, Key, Value, New, _) ).

% The last argument tells whether the depth has changed.
insert(t, Key, Value, t(Key, Value, -, t, t), yes).
insert(t(K, V, B, L, R), Key, Value, New, Grew) :-
    compare(Order, Key, K),
    (   Order == (=) -> New = t(K, Value, B, L, R), Grew = no
    ;   Order == (<) -> insert(L, Key, Value, L1, Deeper), grown(Deeper, <, t(K, V, B, L1, R), New, Grew)
    ;   insert(R, Key, Value, R1, Deeper), grown(Deeper, >, t(K, V, B, L, R1), New, Grew)
    ).

grown(no, _, Tree, Tree, no).
grown(yes, Side, Tree, New, Grew) :- tilt(Tree, Side, New), ( Tree = t(_, _, -, _, _) -> Grew = yes ; Grew = no ).

shrunk(no, _, Tree, Tree, no).
shrunk(yes, Side, Tree, New, Shrank) :- tilt(Tree, Side, New), ( New = t(_, _, -, _, _) -> Shrank = yes ; Shrank = no ).

% Side has become one deeper, compared with the other.
tilt(t(K, V, B, L, R), Side, New) :-
    (   B == (-) -> New = t(K, V, Side, L, R)
    ;   B \== Side -> New = t(K, V, -, L, R)
    ;   Side == (<) -> L = t(LK, LV, LB, LL, LR), turn_right(LB, LK, LV, LL, LR, K, V, R, New)
    ;   R = t(RK, RV, RB, RL, RR), turn_left(RB, RK, RV, RL, RR, K, V, L, New)
    ).

turn_right(<, K1, V1, A, B, K2, V2, C, t(K1, V1, -, A, t(K2, V2, -, B, C))).
turn_right(-, K1, V1, A, B, K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
turn_right(>, K1, V1, A, t(K, V, M, B, C), K2, V2, D, t(K, V, -, t(K1, V1, L, A, B), t(K2, V2, R, C, D))) :- split(M, L, R).

turn_left(>, K2, V2, B, C, K1, V1, A, t(K2, V2, -, t(K1, V1, -, A, B), C)).
turn_left(-, K2, V2, B, C, K1, V1, A, t(K2, V2, <, t(K1, V1, >, A, B), C)).
turn_left(<, K2, V2, t(K, V, M, B, C), D, K1, V1, A, t(K, V, -, t(K1, V1, L, A, B), t(K2, V2, R, C, D))) :- split(M, L, R).

split(<, -, >).
split(-, -, -).
split(>, <, -).

del_min_assoc(Tree, Key, Value, New) :- without_min(Tree, Key, Value, New, _).
without_min(t(K, V, B, L, R), Key, Value, New, Shrank) :-
    (   L == t -> Key = K, Value = V, New = R, Shrank = yes
    ;   without_min(L, Key, Value, L1, Less), shrunk(Less, >, t(K, V, B, L1, R), New, Shrank)
    ).

del_max_assoc(Tree, Key, Value, New) :- without_max(Tree, Key, Value, New, _).
without_max(t(K, V, B, L, R), Key, Value, New, Shrank) :-
    (   R == t -> Key = K, Value = V, New = L, Shrank = yes
    ;   without_max(R, Key, Value, R1, Less), shrunk(Less, <, t(K, V, B, L, R1), New, Shrank)
    ).

del_assoc(Key, Tree, Value, New) :- without(Tree, Key, Value, New, _).
without(t(K, V, B, L, R), Key, Value, New, Shrank) :-
    (   Key @< K -> without(L, Key, Value, L1, Less), shrunk(Less, >, t(K, V, B, L1, R), New, Shrank)
    ;   Key @> K -> without(R, Key, Value, R1, Less), shrunk(Less, <, t(K, V, B, L, R1), New, Shrank)
    ;   Value = V,
        (   L == t -> New = R, Shrank = yes
        ;   R == t -> New = L, Shrank = yes
        ;   B == (>) -> without_min(R, K1, V1, R1, Less), shrunk(Less, <, t(K1, V1, B, L, R1), New, Shrank)
        ;   without_max(L, K1, V1, L1, Less), shrunk(Less, >, t(K1, V1, B, L1, R), New, Shrank)
        )
    ).

list_to_assoc(Pairs, Tree) :-
    must_be(list, Pairs), keysort(Pairs, Sorted),
    ( has_ordered_keys(Sorted) -> balanced(Sorted, Tree) ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Tree) :- ( has_ordered_keys(Pairs) -> balanced(Pairs, Tree) ; domain_error(key_ordered_pairs, Pairs) ).

has_ordered_keys(Pairs) :- pairs_keys(Pairs, Keys), is_ordset(Keys).

balanced(Pairs, Tree) :- length(Pairs, Count), build(Count, Pairs, [], _, Found), Tree = Found.
build(Count, Pairs, Rest, Depth, Tree) :-
    (   Count =:= 0 -> Pairs = Rest, Depth = 0, Tree = t
    ;   Before is Count // 2, After is Count - 1 - Before,
        build(Before, Pairs, [K-V|Later], L, Left), build(After, Later, Rest, R, Right),
        Depth is L + 1, Difference is L - R, leaning(Difference, Balance), Tree = t(K, V, Balance, Left, Right)
    ).
