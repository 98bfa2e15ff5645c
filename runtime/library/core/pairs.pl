% Lists of Key-Value pairs.

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Ks, Vs), pairs_keys_values(Flipped, Vs, Ks), !, keysort(Flipped, Transposed).

map_list_to_pairs(Goal, Vs, Pairs) :- '$key_each'(Vs, Goal, Pairs).
'$key_each'([], _, []).
'$key_each'([V|Vs], Goal, [K-V|Pairs]) :- call(Goal, V, K), '$key_each'(Vs, Goal, Pairs).

group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    '$same_key'(Pairs, K, Vs, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'([K-V|Pairs], Key, Vs, Rest) :- K == Key, !, Vs = [V|More], '$same_key'(Pairs, Key, More, Rest).
'$same_key'(Rest, _, [], Rest).
