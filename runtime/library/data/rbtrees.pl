% Red-black trees. Insertion is Okasaki's, and deletion follows Kahrs (2001).
%
% A tree is t(Nil, Root). A node is red(Left, Key, Value, Right) or black(...), and Nil is the black
% node whose sides are ''.

:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
    rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3, rb_delete/4, rb_del_min/4, rb_del_max/4,
    rb_visit/2, rb_keys/2, rb_size/2, rb_map/2, rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3,
    list_to_rbtree/2, ord_list_to_rbtree/2]).
:- meta_predicate((rb_apply(+, +, 2, -), rb_map(?, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -), rb_fold(3, +, +, -))).

rb_new(t(Nil, Nil)) :- Nil = black('', _, _, '').
rb_empty(Tree) :- rb_new(Tree).

% What is no tree matches no rule.
root(Tree, Nil, Root) :- ( nonvar(Tree), Tree = t(Nil, Root) -> true ; existence_error(matching_rule, rbtree(Tree)) ).

% It fails for Nil.
node(red(L, K, V, R), red, L, K, V, R).
node(black(L, K, V, R), black, L, K, V, R) :- L \== ''.

new(red, L, K, V, R, red(L, K, V, R)).
new(black, L, K, V, R, black(L, K, V, R)).

is_rbtree(Tree) :- nonvar(Tree), Tree = t(_, Root), black_height(Root, _), rb_keys(Tree, Keys), is_ordset(Keys).
black_height(Node, Height) :-
    nonvar(Node),
    (   node(Node, Colour, L, _, _, R)
    ->  black_height(L, Below), black_height(R, Below),
        ( Colour == red -> L = black(_, _, _, _), R = black(_, _, _, _), Height = Below ; Height is Below + 1 )
    ;   Node = black('', _, _, ''), Height = 0
    ).

% ---- Reading

rb_lookup(Key, Value, Tree) :- root(Tree, _, Root), lookup(Root, Key, Found), Value = Found.
lookup(Node, Key, Value) :-
    node(Node, _, L, K, V, R), ( Key == K -> Value = V ; Key @< K -> lookup(L, Key, Value) ; lookup(R, Key, Value) ).

rb_in(Key, Value, Tree) :- ( ground(Key) -> rb_lookup(Key, Value, Tree) ; rb_visit(Tree, Pairs), member(Key-Value, Pairs) ).

rb_min(Tree, Key, Value) :- root(Tree, _, Root), least(Root, Pair), Pair = Key-Value.
least(Node, Pair) :- node(Node, _, L, K, V, _), ( least(L, Lower) -> Pair = Lower ; Pair = K-V ).

rb_max(Tree, Key, Value) :- root(Tree, _, Root), greatest(Root, Pair), Pair = Key-Value.
greatest(Node, Pair) :- node(Node, _, _, K, V, R), ( greatest(R, Higher) -> Pair = Higher ; Pair = K-V ).

rb_next(Tree, Key, Next, Value) :- rb_lookup(Key, _, Tree), root(Tree, _, Root), above(Root, Key, Pair), Pair = Next-Value.
above(Node, Key, Pair) :-
    node(Node, _, L, K, V, R), ( Key @>= K -> above(R, Key, Pair) ; above(L, Key, Nearer) -> Pair = Nearer ; Pair = K-V ).

rb_previous(Tree, Key, Previous, Value) :- rb_lookup(Key, _, Tree), root(Tree, _, Root), below(Root, Key, Pair), Pair = Previous-Value.
below(Node, Key, Pair) :-
    node(Node, _, L, K, V, R), ( Key @=< K -> below(L, Key, Pair) ; below(R, Key, Nearer) -> Pair = Nearer ; Pair = K-V ).

rb_visit(Tree, Pairs) :- root(Tree, _, Root), visit(Root, Found, []), Pairs = Found.
visit(Node, Pairs, Tail) :- ( node(Node, _, L, K, V, R) -> visit(L, Pairs, [K-V|Rest]), visit(R, Rest, Tail) ; Pairs = Tail ).

rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).
rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).
rb_map(Tree, Goal) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), maplist(Goal, Values).

% ---- New values

rb_update(Tree, Key, Value, New) :- rb_update(Tree, Key, _, Value, New).
rb_update(Tree, Key, Old, Value, t(Nil, New)) :- root(Tree, Nil, Root), update(Root, Key, Old, Value, New).
update(Node, Key, Old, Value, New) :-
    node(Node, Colour, L, K, V, R),
    (   Key == K -> Old = V, new(Colour, L, K, Value, R, New)
    ;   Key @< K -> update(L, Key, Old, Value, L1), new(Colour, L1, K, V, R, New)
    ;   update(R, Key, Old, Value, R1), new(Colour, L, K, V, R1, New)
    ).

rb_apply(Tree, Key, Goal, New) :- rb_update(Tree, Key, Old, Value, Found), call(Goal, Old, Value), New = Found.

rb_partial_map(Tree, Keys, Goal, New) :- root(Tree, _, _), must_be(list, Keys), msort(Keys, Keys), foldl(apply_if_there(Goal), Keys, Tree, New).
apply_if_there(Goal, Key, Tree, New) :- ( rb_lookup(Key, _, Tree) -> once(rb_apply(Tree, Key, Goal, New)) ; New = Tree ).

rb_map(Tree, Goal, t(Nil, New)) :- root(Tree, Nil, Root), map(Root, Goal, New).
map(Node, Goal, New) :-
    (   node(Node, Colour, L, K, V, R)
    ->  map(L, Goal, L1), call(Goal, V, V1), map(R, Goal, R1), new(Colour, L1, K, V1, R1, New)
    ;   New = Node
    ).

rb_clone(Tree, Clone, Pairs) :- rb_map(Tree, unrelated, Clone), rb_visit(Clone, Pairs).
unrelated(_, _).

% ---- Adding

rb_insert(Tree, Key, Value, t(Nil, New)) :- root(Tree, Nil, Root), insert(Root, Key, Value, Grown), blacken(Grown, New).
rb_insert_new(Tree, Key, Value, New) :- \+ rb_lookup(Key, _, Tree), rb_insert(Tree, Key, Value, New).

insert(Node, Key, Value, New) :-
    (   node(Node, Colour, L, K, V, R)
    ->  (   Key == K -> new(Colour, L, K, Value, R, New)
        ;   Key @< K -> insert(L, Key, Value, L1), rebuild(Colour, L1, K, V, R, New)
        ;   insert(R, Key, Value, R1), rebuild(Colour, L, K, V, R1, New)
        )
    ;   New = red(Node, Key, Value, Node)
    ).

rebuild(red, L, K, V, R, red(L, K, V, R)).
rebuild(black, L, K, V, R, New) :- balance(L, K, V, R, New).

% A black node, but for a red side that has a red side.
balance(L, K, V, R, New) :-
    (   L = red(red(A, K1, V1, B), K2, V2, C) -> New = red(black(A, K1, V1, B), K2, V2, black(C, K, V, R))
    ;   L = red(A, K1, V1, red(B, K2, V2, C)) -> New = red(black(A, K1, V1, B), K2, V2, black(C, K, V, R))
    ;   R = red(red(B, K2, V2, C), K3, V3, D) -> New = red(black(L, K, V, B), K2, V2, black(C, K3, V3, D))
    ;   R = red(B, K2, V2, red(C, K3, V3, D)) -> New = red(black(L, K, V, B), K2, V2, black(C, K3, V3, D))
    ;   New = black(L, K, V, R)
    ).

blacken(Node, Black) :- ( Node = red(L, K, V, R) -> Black = black(L, K, V, R) ; Black = Node ).

list_to_rbtree(Pairs, Tree) :- must_be(list, Pairs), rb_new(Empty), foldl(add_pair, Pairs, Empty, Tree).
ord_list_to_rbtree(Pairs, Tree) :- list_to_rbtree(Pairs, Tree).
add_pair(Pair, Tree, New) :- must_be(pair, Pair), Pair = Key-Value, rb_insert(Tree, Key, Value, New).

% ---- Removing. Taking a key from a black node leaves a tree whose black height is one less.

rb_delete(Tree, Key, New) :- rb_delete(Tree, Key, _, New).
rb_delete(Tree, Key, Value, t(Nil, New)) :- root(Tree, Nil, Root), remove(Root, Key, Value, Shrunk), blacken(Shrunk, New).
rb_del_min(Tree, Key, Value, New) :- rb_min(Tree, Key, Value), rb_delete(Tree, Key, New).
rb_del_max(Tree, Key, Value, New) :- rb_max(Tree, Key, Value), rb_delete(Tree, Key, New).

remove(Node, Key, Value, New) :-
    node(Node, _, L, K, V, R),
    (   Key == K -> Value = V, join(L, R, New)
    ;   Key @< K -> remove(L, Key, Value, L1), ( L = black(_, _, _, _) -> left_short(L1, K, V, R, New) ; New = red(L1, K, V, R) )
    ;   remove(R, Key, Value, R1), ( R = black(_, _, _, _) -> right_short(L, K, V, R1, New) ; New = red(L, K, V, R1) )
    ).

left_short(L, K, V, R, New) :-
    (   L = red(A, K1, V1, B) -> New = red(black(A, K1, V1, B), K, V, R)
    ;   R = black(A, K1, V1, B) -> balance(L, K, V, red(A, K1, V1, B), New)
    ;   R = red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D)),
        balance(B, K2, V2, red(C, K3, V3, D), Right), New = red(black(L, K, V, A), K1, V1, Right)
    ).

right_short(L, K, V, R, New) :-
    (   R = red(A, K1, V1, B) -> New = red(L, K, V, black(A, K1, V1, B))
    ;   L = black(A, K1, V1, B) -> balance(red(A, K1, V1, B), K, V, R, New)
    ;   L = red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D)),
        balance(red(A, K1, V1, B), K2, V2, C, Left), New = red(Left, K3, V3, black(D, K, V, R))
    ).

join(L, R, New) :-
    (   L = black('', _, _, _) -> New = R
    ;   R = black('', _, _, _) -> New = L
    ;   node(L, Left, A, K1, V1, B), node(R, Right, C, K2, V2, D),
        (   Left == Right -> join(B, C, Middle), join_around(Left, A, K1, V1, Middle, K2, V2, D, New)
        ;   Right == red -> join(L, C, Middle), New = red(Middle, K2, V2, D)
        ;   join(B, R, Middle), New = red(A, K1, V1, Middle)
        )
    ).

join_around(Colour, A, K1, V1, Middle, K2, V2, D, New) :-
    (   Middle = red(B, K, V, C) -> new(Colour, A, K1, V1, B, L), new(Colour, C, K2, V2, D, R), New = red(L, K, V, R)
    ;   Colour == red -> New = red(A, K1, V1, red(Middle, K2, V2, D))
    ;   left_short(A, K1, V1, black(Middle, K2, V2, D), New)
    ).
