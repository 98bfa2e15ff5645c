% Priority queues, as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Children).

:- module(heaps, [empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4, delete_from_heap/4,
                  min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2]).

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
heap_size(heap(_, Size), Size).

is_heap(Heap) :- nonvar(Heap), Heap = heap(Tree, Size), integer(Size), ( Tree == nil -> Size =:= 0 ; is_tree(Tree, _) ).
is_tree(Tree, Priority) :-
    nonvar(Tree), Tree = t(_, Priority, Children), is_list(Children),
    forall(member(Child, Children), ( is_tree(Child, Lower), Priority @=< Lower )).

add_to_heap(heap(Tree, Size), Priority, Key, heap(New, Larger)) :- meld(Tree, t(Key, Priority, []), New), Larger is Size + 1.
merge_heaps(heap(One, M), heap(Other, N), heap(Both, Size)) :- meld(One, Other, Both), Size is M + N.

% Of equal priorities, the second comes first.
meld(One, Other, Both) :-
    (   One == nil -> Both = Other
    ;   Other == nil -> Both = One
    ;   One = t(K1, P1, C1), Other = t(K2, P2, C2),
        ( P1 @< P2 -> Both = t(K1, P1, [Other|C1]) ; Both = t(K2, P2, [One|C2]) )
    ).

get_from_heap(heap(t(Key, Priority, Children), Size), Priority, Key, heap(Rest, Smaller)) :- pair_up(Children, Rest), Smaller is Size - 1.

pair_up([], nil).
pair_up([First|Others], Tree) :-
    ( Others = [Second|Rest] -> meld(First, Second, Pair), pair_up(Rest, Later), meld(Pair, Later, Tree) ; Tree = First ).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).
min_of_heap(Heap, P1, K1, P2, K2) :- get_from_heap(Heap, P1, K1, Rest), min_of_heap(Rest, P2, K2).

delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, Least, First, Others),
    (   Least = Priority, First = Key -> Rest = Others
    ;   delete_from_heap(Others, Priority, Key, Kept), add_to_heap(Kept, Least, First, Rest)
    ).

list_to_heap(Pairs, Heap) :- empty_heap(Empty), foldl(add_pair, Pairs, Empty, Heap).
add_pair(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

heap_to_list(Heap, Pairs) :- ( get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|More], heap_to_list(Rest, More) ; Pairs = [] ).
