% Maps that change in place. Backtracking undoes a change.

:- module(hashtable, [ht_new/1, ht_is_hashtable/1, ht_size/2, ht_put/3, ht_put/5, ht_put_new/3, ht_update/4, ht_del/3,
                      ht_get/3, ht_gen/3, ht_pairs/2, ht_keys/2]).

ht_new(ht(0, Tree)) :- rb_new(Tree).
ht_is_hashtable(Table) :- nonvar(Table), Table = ht(Size, _), integer(Size).
ht_size(ht(Size, _), Size).

ht_get(ht(_, Tree), Key, Value) :- must_be(nonvar, Key), rb_lookup(Key, Value, Tree).
ht_gen(ht(_, Tree), Key, Value) :- rb_in(Key, Value, Tree).
ht_keys(ht(_, Tree), Keys) :- rb_keys(Tree, Keys).

ht_pairs(Table, Pairs) :-
    (   nonvar(Table) -> Table = ht(_, Tree), rb_visit(Tree, Pairs)
    ;   must_be(list, Pairs), ht_new(Table), maplist(put_pair(Table), Pairs)
    ).
put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).

ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

ht_put(Table, Key, Value, IfNew, Old) :-
    ( ht_get(Table, Key, Found) -> Old = Found, Growth = 0 ; Old = IfNew, Growth = 1 ),
    Table = ht(_, Tree), rb_insert(Tree, Key, Value, New), replace(Table, Growth, New).

ht_del(Table, Key, Value) :- must_be(nonvar, Key), Table = ht(_, Tree), rb_delete(Tree, Key, Value, New), replace(Table, -1, New).

replace(Table, Growth, Tree) :- Table = ht(Size, _), Next is Size + Growth, setarg(1, Table, Next), setarg(2, Table, Tree).
