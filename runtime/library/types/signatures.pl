% The standard types, and the types of the built-ins and the common libraries.
% A predicate that is not here takes any terms. Arithmetic is in source/types/arithmetic.rs.

% The order of these is that of their numbers in source/types.
:- type list(T) ---> [] ; [T|list(T)].
:- type pair(K, V) ---> K-V.
:- type option(T) ---> none ; some(T).
:- type bool ---> false ; true.
:- type assoc(K, V) ---> t ; t(K, V, term, assoc(K, V), assoc(K, V)).

% ---- Control

:- pred ','(pred, pred).
:- pred ;(pred, pred).
:- pred ->(pred, pred).
:- pred *->(pred, pred).
:- pred :-(pred, pred).
:- pred \+(pred).
:- pred ^(term, pred).
:- pred not(pred).
:- pred tnot(pred).
:- pred once(pred).
:- pred ignore(pred).
:- pred assertion(pred).
:- pred forall(pred, pred).
:- pred catch(pred, term, pred).
:- pred call_cleanup(pred, pred).
:- pred setup_call_cleanup(pred, pred, pred).
:- pred freeze(term, pred).
:- pred when(term, pred).
:- pred limit(int, pred).
:- pred offset(int, pred).
:- pred call_nth(pred, int).
:- pred with_output_to(term, pred).
:- pred call(pred).
:- pred call(pred(A), A).
:- pred call(pred(A, B), A, B).
:- pred call(pred(A, B, C), A, B, C).
:- pred call(pred(A, B, C, D), A, B, C, D).
:- pred call(pred(A, B, C, D, E), A, B, C, D, E).
:- pred findall(T, pred, list(T)).
:- pred findall(T, pred, list(T), list(T)).
:- pred bagof(T, pred, list(T)).
:- pred setof(T, pred, list(T)).
:- pred aggregate_all(term, pred, term).
:- pred assert(pred).
:- pred asserta(pred).
:- pred assertz(pred).
:- pred retract(pred).
:- pred retractall(pred).

% ---- Terms and numbers

:- pred =(T, T).
:- pred \=(T, T).
:- pred ==(T, T).
:- pred \==(T, T).
:- pred @<(T, T).
:- pred @>(T, T).
:- pred @=<(T, T).
:- pred @>=(T, T).
:- pred dif(T, T).
:- pred compare(text, T, T).
:- pred unify_with_occurs_check(T, T).
:- pred copy_term(T, T).
:- pred functor(term, atomic, int).
:- pred arg(int, term, term).
:- pred =..(term, list(term)).
:- pred between(int, atomic, int).
:- pred succ(int, int).
:- pred plus(number, number, number).
:- pred random(float).
:- pred random_between(int, int, int).
:- pred random_member(T, list(T)).
:- pred get_time(float).

% ---- Text

:- pred atom_length(atomic, int).
:- pred atom_chars(atomic, list(atom)).
:- pred atom_codes(atomic, term).
:- pred char_code(atom, int).
:- pred number_chars(number, term).
:- pred number_codes(number, term).
:- pred atom_number(text, number).
:- pred atom_concat(atomic, atomic, text).
:- pred sub_atom(atomic, int, int, int, text).
:- pred atomic_list_concat(list(atomic), text).
:- pred atomic_list_concat(list(atomic), atomic, atomic).
:- pred upcase_atom(atomic, text).
:- pred downcase_atom(atomic, text).
:- pred term_to_atom(term, text).
:- pred string_length(term, int).
:- pred split_string(term, term, term, list(text)).

% ---- Lists

:- pred append(list(list(T)), list(T)).
:- pred append(list(T), list(T), list(T)).
:- pred prefix(list(T), list(T)).
:- pred member(T, list(T)).
:- pred memberchk(T, list(T)).
:- pred length(list(_), int).
:- pred same_length(list(_), list(_)).
:- pred reverse(list(T), list(T)).
:- pred nth0(int, list(T), T).
:- pred nth1(int, list(T), T).
:- pred nth0(int, list(T), T, list(T)).
:- pred nth1(int, list(T), T, list(T)).
:- pred last(list(T), T).
:- pred nextto(T, T, list(T)).
:- pred select(T, list(T), list(T)).
:- pred select(T, list(T), T, list(T)).
:- pred selectchk(T, list(T), list(T)).
:- pred permutation(list(T), list(T)).
:- pred delete(list(T), T, list(T)).
:- pred subtract(list(T), list(T), list(T)).
:- pred intersection(list(T), list(T), list(T)).
:- pred union(list(T), list(T), list(T)).
:- pred subset(list(T), list(T)).
:- pred list_to_set(list(T), list(T)).
:- pred clumped(list(T), list(pair(T, int))).
:- pred numlist(int, int, list(int)).
:- pred sum_list(list(number), number).
:- pred sumlist(list(number), number).
:- pred max_list(list(T), T).
:- pred min_list(list(T), T).
:- pred max_member(T, list(T)).
:- pred min_member(T, list(T)).
:- pred sort(list(T), list(T)).
:- pred sort(int, text, list(T), list(T)).
:- pred msort(list(T), list(T)).
:- pred keysort(list(pair(K, V)), list(pair(K, V))).
:- pred predsort(pred(text, T, T), list(T), list(T)).

% ---- Applying

:- pred maplist(pred(A), list(A)).
:- pred maplist(pred(A, B), list(A), list(B)).
:- pred maplist(pred(A, B, C), list(A), list(B), list(C)).
:- pred maplist(pred(A, B, C, D), list(A), list(B), list(C), list(D)).
:- pred foldl(pred(A, S, S), list(A), S, S).
:- pred foldl(pred(A, B, S, S), list(A), list(B), S, S).
:- pred include(pred(T), list(T), list(T)).
:- pred exclude(pred(T), list(T), list(T)).
:- pred partition(pred(T), list(T), list(T), list(T)).
:- pred convlist(pred(A, B), list(A), list(B)).

% ---- Pairs, ordered sets and association lists

:- pred pairs_keys_values(list(pair(K, V)), list(K), list(V)).
:- pred pairs_keys(list(pair(K, _)), list(K)).
:- pred pairs_values(list(pair(_, V)), list(V)).
:- pred transpose_pairs(list(pair(K, V)), list(pair(V, K))).
:- pred map_list_to_pairs(pred(V, K), list(V), list(pair(K, V))).
:- pred group_pairs_by_key(list(pair(K, V)), list(pair(K, list(V)))).
:- pred list_to_ord_set(list(T), list(T)).
:- pred ord_memberchk(T, list(T)).
:- pred ord_add_element(list(T), T, list(T)).
:- pred ord_del_element(list(T), T, list(T)).
:- pred ord_union(list(list(T)), list(T)).
:- pred ord_union(list(T), list(T), list(T)).
:- pred ord_intersection(list(T), list(T), list(T)).
:- pred ord_subtract(list(T), list(T), list(T)).
:- pred ord_subset(list(T), list(T)).
:- pred ord_disjoint(list(T), list(T)).

:- pred empty_assoc(assoc(_, _)).
:- pred get_assoc(K, assoc(K, V), V).
:- pred put_assoc(K, assoc(K, V), V, assoc(K, V)).
:- pred del_assoc(K, assoc(K, V), V, assoc(K, V)).
:- pred gen_assoc(K, assoc(K, V), V).
:- pred min_assoc(assoc(K, V), K, V).
:- pred max_assoc(assoc(K, V), K, V).
:- pred list_to_assoc(list(pair(K, V)), assoc(K, V)).
:- pred assoc_to_list(assoc(K, V), list(pair(K, V))).
:- pred assoc_to_keys(assoc(K, _), list(K)).
:- pred assoc_to_values(assoc(_, V), list(V)).
