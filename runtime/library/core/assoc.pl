% Association lists as AVL trees. A tree is t, or t(Key, Value, Height, Left, Right).

empty_assoc(t).
is_assoc(Tree) :- nonvar(Tree), '$height'(Tree, _).

get_assoc(Key, Tree, Value) :- ( var(Tree) -> instantiation_error(Tree) ; '$get_assoc'(Tree, Key, Value) ).
'$get_assoc'(t(K, V, _, L, R), Key, Value) :-
    compare(Order, Key, K),
    ( Order == (<) -> '$get_assoc'(L, Key, Value) ; Order == (>) -> '$get_assoc'(R, Key, Value) ; Value = V ).

put_assoc(Key, Tree, Value, New) :- ( var(Tree) -> instantiation_error(Tree) ; '$put_assoc'(Tree, Key, Value, New) ).
'$put_assoc'(t, Key, Value, t(Key, Value, 1, t, t)).
'$put_assoc'(t(K, V, H, L, R), Key, Value, New) :-
    compare(Order, Key, K),
    (   Order == (<) -> '$put_assoc'(L, Key, Value, L1), '$balance'(K, V, L1, R, New)
    ;   Order == (>) -> '$put_assoc'(R, Key, Value, R1), '$balance'(K, V, L, R1, New)
    ;   New = t(K, Value, H, L, R)
    ).

del_assoc(Key, t(K, V, _, L, R), Value, New) :-
    (   Key @< K -> del_assoc(Key, L, Value, L1), '$balance'(K, V, L1, R, New)
    ;   Key @> K -> del_assoc(Key, R, Value, R1), '$balance'(K, V, L, R1, New)
    ;   Value = V, ( del_min_assoc(R, K1, V1, R1) -> '$balance'(K1, V1, L, R1, New) ; New = L )
    ).

del_min_assoc(Tree, Key, Value, New) :- min_assoc(Tree, Key, Value), '$del_min'(Tree, New).
'$del_min'(t(K, V, _, L, R), New) :- ( L == t -> New = R ; '$del_min'(L, L1), '$balance'(K, V, L1, R, New) ).
del_max_assoc(Tree, Key, Value, New) :- max_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, New).

min_assoc(t(K, V, _, L, _), Key, Value) :- ( L == t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).
max_assoc(t(K, V, _, _, R), Key, Value) :- ( R == t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).

'$height'(Tree, Height) :- ( Tree = t(_, _, H, _, _) -> Height = H ; Tree = t, Height = 0 ).

'$node'(K, V, L, R, t(K, V, H, L, R)) :- '$height'(L, HL), '$height'(R, HR), H is max(HL, HR) + 1.

'$balance'(K, V, L, R, Tree) :-
    '$height'(L, HL), '$height'(R, HR),
    (   HL > HR + 1 -> '$rotate_right'(L, K, V, R, Tree)
    ;   HR > HL + 1 -> '$rotate_left'(R, K, V, L, Tree)
    ;   H is max(HL, HR) + 1, Tree = t(K, V, H, L, R)
    ).
'$rotate_right'(t(K1, V1, _, A, B), K, V, R, Tree) :-
    (   '$height'(A, HA), B = t(K2, V2, HB, B1, B2), HB > HA
    ->  '$node'(K1, V1, A, B1, Left), '$node'(K, V, B2, R, Right), '$node'(K2, V2, Left, Right, Tree)
    ;   '$node'(K, V, B, R, Right), '$node'(K1, V1, A, Right, Tree)
    ).
'$rotate_left'(t(K1, V1, _, A, B), K, V, L, Tree) :-
    (   '$height'(B, HB), A = t(K2, V2, HA, A1, A2), HA > HB
    ->  '$node'(K, V, L, A1, Left), '$node'(K1, V1, A2, B, Right), '$node'(K2, V2, Left, Right, Tree)
    ;   '$node'(K, V, L, A, Left), '$node'(K1, V1, Left, B, Tree)
    ).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted), pairs_keys(Sorted, Keys),
    ( is_ordset(Keys) -> ord_list_to_assoc(Sorted, Tree) ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Tree) :- length(Pairs, Length), '$build_assoc'(Length, Pairs, [], Tree).
'$build_assoc'(0, Pairs, Rest, Tree) :- !, Rest = Pairs, Tree = t.
'$build_assoc'(N, Pairs, Rest, Tree) :-
    Before is N // 2, After is N - 1 - Before,
    '$build_assoc'(Before, Pairs, [K-V|Later], L), '$build_assoc'(After, Later, Rest, R),
    '$node'(K, V, L, R, Tree).

assoc_to_list(Tree, Pairs) :- '$assoc_pairs'(Tree, Pairs, []).
'$assoc_pairs'(t, Rest, Rest).
'$assoc_pairs'(t(K, V, _, L, R), Pairs, Rest) :- '$assoc_pairs'(L, Pairs, [K-V|Later]), '$assoc_pairs'(R, Later, Rest).

assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Tree, Value) :- assoc_to_list(Tree, Pairs), member(Key-Value, Pairs).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).
map_assoc(Goal, Tree, New) :- '$map_assoc'(Tree, Goal, New).
'$map_assoc'(t, _, t).
'$map_assoc'(t(K, V, H, L, R), Goal, t(K, V1, H, L1, R1)) :-
    '$map_assoc'(L, Goal, L1), call(Goal, V, V1), '$map_assoc'(R, Goal, R1).
