% Random choices, on top of random/1 and random_between/3.

:- module(random, [random/3, maybe/0, maybe/1, maybe/2, random_select/3, random_permutation/2, random_perm2/4,
                   random_subseq/3, random_numlist/4, randset/3, randseq/3, getrand/1, setrand/1]).

% High is never drawn.
random(Low, High, X) :-
    (   integer(Low), integer(High) -> Last is High - 1, random_between(Low, Last, X)
    ;   must_be(number, Low), must_be(number, High), random(Fraction), X is Low + (High - Low) * Fraction
    ).

maybe :- random_between(0, 1, 0).
maybe(Chance) :- must_be(between(0.0, 1.0), Chance), random(Fraction), Fraction < Chance.
maybe(Good, All) :- must_be(between(0, All), Good), random(0, All, Drawn), Drawn < Good.

random_select(X, List, Rest) :-
    ( is_list(List) -> length(List, Places) ; must_be(list, Rest), length([_|Rest], Places) ),
    random_between(1, Places, Index), nth1(Index, List, X, Rest).

random_permutation(List, Shuffled) :-
    (   is_list(List) -> map_list_to_pairs(random_key, List, Keyed), keysort(Keyed, Sorted), pairs_values(Sorted, Shuffled)
    ;   must_be(list, Shuffled), random_permutation(Shuffled, List)
    ).
random_key(_, Key) :- random(Key).

random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

random_subseq([], [], []).
random_subseq([X|Xs], Taken, Left) :-
    ( maybe -> Taken = [X|More], Left = Rest ; Taken = More, Left = [X|Rest] ), random_subseq(Xs, More, Rest).

random_numlist(Chance, Low, High, List) :- findall(N, ( between(Low, High, N), maybe(Chance) ), List).

% Selection sampling (Knuth, 3.4.2), from the top down.
randset(Count, Most, Set) :- must_be(between(0, Most), Count), sample(Count, Most, [], Set).
sample(Count, N, Above, Set) :-
    (   Count =:= 0 -> Set = Above
    ;   Below is N - 1,
        ( maybe(Count, N) -> Left is Count - 1, sample(Left, Below, [N|Above], Set) ; sample(Count, Below, Above, Set) )
    ).

randseq(Count, Most, List) :- randset(Count, Most, Set), random_permutation(Set, List).

% The state is a new seed, drawn from the sequence so far.
getrand(State) :- random_between(0, 0x3fffffffffffffff, Seed), set_random(seed(Seed)), State = Seed.
setrand(State) :- must_be(integer, State), set_random(seed(State)).
