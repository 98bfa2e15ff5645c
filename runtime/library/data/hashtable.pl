% Maps that change in place. Backtracking undoes a change.

:- module(hashtable, [ht_new/1, ht_is_hashtable/1, ht_size/2, ht_put/3, ht_put/5, ht_put_new/3, ht_update/4, ht_del/3,
                      ht_get/3, ht_gen/3, ht_pairs/2, ht_keys/2]).

% A table is ht(Size, Buckets), and a bucket is a list of pairs.
ht_new(ht(0, Buckets)) :- buckets(8, Buckets).
buckets(Count, Buckets) :- length(Lists, Count), maplist(=([]), Lists), Buckets =.. [buckets|Lists].

ht_is_hashtable(Table) :- nonvar(Table), Table = ht(Size, _), integer(Size).
ht_size(ht(Size, _), Size).

bucket(Key, Buckets, Index, Pairs) :-
    ( var(Key) -> instantiation_error(Key) ; true ),
    '$variant_hash'(Key, Hash), functor(Buckets, _, Count), Index is (Hash >> 24) mod Count + 1, system:arg(Index, Buckets, Pairs).

take([Pair|Pairs], Key, Value, Rest) :-
    Pair = Own-Found, ( Own == Key -> Value = Found, Rest = Pairs ; Rest = [Pair|Others], take(Pairs, Key, Value, Others) ).

all_pairs(Buckets, Pairs) :- Buckets =.. [_|Lists], append(Lists, Pairs).

ht_get(ht(_, Buckets), Key, Value) :- bucket(Key, Buckets, _, Pairs), take(Pairs, Key, Value, _).
ht_gen(Table, Key, Value) :- ( ground(Key) -> ht_get(Table, Key, Value) ; ht_pairs(Table, Pairs), member(Key-Value, Pairs) ).
ht_keys(Table, Keys) :- ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).

ht_pairs(Table, Pairs) :-
    (   nonvar(Table) -> Table = ht(_, Buckets), all_pairs(Buckets, All), keysort(All, Pairs)
    ;   must_be(list, Pairs), ht_new(Table), maplist(put_pair(Table), Pairs)
    ).
put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).

ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

ht_put(Table, Key, Value, IfNew, Old) :-
    Table = ht(Size, Buckets), bucket(Key, Buckets, Index, Pairs),
    (   take(Pairs, Key, Found, Rest) -> Old = Found, setarg(Index, Buckets, [Key-Value|Rest])
    ;   Old = IfNew, setarg(Index, Buckets, [Key-Value|Pairs]), Larger is Size + 1, setarg(1, Table, Larger), grow(Table)
    ).

ht_del(Table, Key, Value) :-
    Table = ht(Size, Buckets), bucket(Key, Buckets, Index, Pairs), take(Pairs, Key, Value, Rest),
    setarg(Index, Buckets, Rest), Smaller is Size - 1, setarg(1, Table, Smaller).

grow(Table) :-
    Table = ht(Size, Buckets), functor(Buckets, _, Count),
    (   Size > 2 * Count -> More is 4 * Count, buckets(More, New), all_pairs(Buckets, Pairs), spread(Pairs, New), setarg(2, Table, New)
    ;   true
    ).

spread([], _).
spread([Pair|Pairs], Buckets) :-
    Pair = Key-_, bucket(Key, Buckets, Index, Others), setarg(Index, Buckets, [Pair|Others]), spread(Pairs, Buckets).
