% Sets that backtracking does not shrink: nb_set(Buckets, Size), a hash table that is changed in place.

:- module(nb_set, [empty_nb_set/1, add_nb_set/2, add_nb_set/3, size_nb_set/2, nb_set_to_list/2, gen_nb_set/2]).

empty_nb_set(Set) :- ( var(Set) -> buckets(8, Buckets), Set = nb_set(Buckets, 0) ; size_nb_set(Set, 0) ).

buckets(Count, Buckets) :- length(Lists, Count), maplist(=([]), Lists), Buckets =.. [buckets|Lists].

size_nb_set(nb_set(_, Size), Size).

add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).
add_nb_set(Key, Set, IsNew) :-
    Set = nb_set(Buckets, Size), bucket(Key, Buckets, _, Keys),
    (   member(Known, Keys), Known =@= Key -> IsNew = false
    ;   IsNew = true, copy_term_nat(Key, Copy), put(Buckets, Copy),
        Larger is Size + 1, nb_setarg(2, Set, Larger), grow(Set, Buckets, Larger)
    ).

bucket(Key, Buckets, Index, Keys) :-
    '$variant_hash'(Key, Hash), functor(Buckets, _, Count), Index is (Hash >> 24) mod Count + 1, arg(Index, Buckets, Keys).

% A copy of the bucket is whole, whatever bindings backtracking undoes.
put(Buckets, Key) :- bucket(Key, Buckets, Index, Keys), nb_setarg(Index, Buckets, [Key|Keys]).

grow(Set, Buckets, Size) :-
    (   functor(Buckets, _, Count), Size > Count
    ->  keys(Set, Keys), Doubled is 2 * Count, buckets(Doubled, Empty), nb_setarg(1, Set, Empty),
        arg(1, Set, New), maplist(put(New), Keys)
    ;   true
    ).

keys(nb_set(Buckets, _), Keys) :- Buckets =.. [_|Lists], append(Lists, Keys).

nb_set_to_list(Set, Sorted) :- keys(Set, Keys), sort(Keys, Sorted).
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).
