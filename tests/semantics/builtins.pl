% The built-ins and the library: their modes, edge cases and errors.

atom_length_1(X) :- atom_length(123, X).
%= X = 3
atom_length_2(X) :- atom_length(f(x), X).
%= error: type_error(atom,f(x))
atom_length_3(X, Y) :- atom_length(X, Y).
%= error: instantiation_error
atom_length_4 :- atom_length(abc, a).
%= error: type_error(integer,a)
atom_length_5 :- atom_length(abc, -1).
%= error: domain_error(not_less_than_zero,-1)
atom_length_6(X) :- atom_length('héé', X).
%= X = 3

atom_codes_1(X, Y) :- atom_codes(X, [0'a|Y]).
%= error: instantiation_error
atom_codes_2(X) :- atom_codes(X, [a,b]).
%= X = ab
atom_codes_3(X) :- atom_codes(12, X).
%= X = [49,50]
atom_codes_4(X) :- atom_codes(f(x), X).
%= error: type_error(atom,f(x))
atom_codes_5(X) :- atom_codes(X, foo).
%= error: type_error(list,foo)
atom_codes_6(X) :- atom_codes(X, [-1]).
%= error: representation_error(character_code)

atom_chars_1(X) :- atom_chars(X, [a, f(b)]).
%= error: type_error(character,f(b))
atom_chars_2(X) :- atom_chars(X, ['1','2']).
%= X = '12'
atom_chars_3(X) :- atom_chars([], X).
%= X = ['[',']']
atom_chars_4(X) :- atom_chars(abc, [a|X]).
%= X = [b,c]

char_code_1(X, Y) :- char_code(X, Y).
%= error: instantiation_error
char_code_2(X) :- char_code(X, 97).
%= X = a
char_code_3(X) :- char_code(ab, X).
%= error: type_error(character,ab)
char_code_4 :- char_code(a, foo).
%= error: type_error(integer,foo)

number_codes_1(X) :- number_codes(X, " 12").
%= X = 12
number_codes_2(X) :- number_codes(X, "12 ").
%= error: syntax_error(illegal_number)
number_codes_3(X) :- number_codes(X, "0x1A").
%= X = 26
number_codes_4(X) :- number_codes(X, "-  1").
%= error: syntax_error(illegal_number)
number_codes_5(X) :- number_codes(X, "+1").
%= X = 1
number_codes_6(X) :- number_codes(a, X).
%= error: type_error(number,a)

number_chars_1(X, Y) :- number_chars(X, ['1',Y]).
%= error: instantiation_error
number_chars_2(X) :- number_chars(X, ['0','''',a]).
%= X = 97
number_chars_3 :- number_chars(1, ['0','1']).
%= true
number_chars_4(X) :- number_chars(X, []).
%= error: syntax_error(illegal_number)

atom_number_1(X) :- atom_number('12.5e3', X).
%= X = 12500.0
atom_number_2(X) :- atom_number(abc, X).
%= false
atom_number_3(X) :- atom_number(X, 3).
%= X = '3'
atom_number_4(X, Y) :- atom_number(X, Y).
%= error: instantiation_error
atom_number_5(X) :- atom_number('0x1A', X).
%= X = 26
atom_number_6(X) :- atom_number(12, X).
%= error: type_error(atom,12)

name_1(X) :- name(X, "12").
%= X = 12
name_2(X) :- name(X, "ab").
%= X = ab
name_3(X) :- name(1.5, X).
%= X = [49,46,53]

atom_concat_1(X, Y) :- atom_concat(X, Y, ab).
%= X = '', Y = ab
%= X = a, Y = b
%= X = ab, Y = ''
atom_concat_2(X) :- atom_concat(a, X, ab).
%= X = b
atom_concat_3(X) :- atom_concat(X, b, ab).
%= X = a
atom_concat_4(X, Y) :- atom_concat(X, b, Y).
%= error: instantiation_error
atom_concat_5(X) :- atom_concat(1, 2, X).
%= X = '12'
atom_concat_6(X) :- atom_concat(f(x), a, X).
%= error: type_error(atom,f(x))
atom_concat_7(X) :- atom_concat(X, X, aa).
%= X = a

sub_atom_1(B, L, A, S) :- sub_atom(abc, B, L, A, S).
%= B = 0, L = 0, A = 3, S = ''
%= B = 0, L = 1, A = 2, S = a
%= B = 0, L = 2, A = 1, S = ab
%= B = 0, L = 3, A = 0, S = abc
%= B = 1, L = 0, A = 2, S = ''
%= B = 1, L = 1, A = 1, S = b
%= B = 1, L = 2, A = 0, S = bc
%= B = 2, L = 0, A = 1, S = ''
%= B = 2, L = 1, A = 0, S = c
%= B = 3, L = 0, A = 0, S = ''
sub_atom_2(B, L, A) :- sub_atom(abcab, B, L, A, ab).
%= B = 0, L = 2, A = 3
%= B = 3, L = 2, A = 0
sub_atom_3(B, A, S) :- sub_atom(abc, B, 1, A, S).
%= B = 0, A = 2, S = a
%= B = 1, A = 1, S = b
%= B = 2, A = 0, S = c
sub_atom_4(B, L, S) :- sub_atom(abc, B, L, 1, S).
%= B = 0, L = 2, S = ab
%= B = 1, L = 1, S = b
%= B = 2, L = 0, S = ''
sub_atom_5(L, A, S) :- sub_atom(abc, 4, L, A, S).
%= false
sub_atom_6(X, B, L, A, S) :- sub_atom(X, B, L, A, S).
%= error: instantiation_error
sub_atom_7(L, A, S) :- sub_atom(abc, a, L, A, S).
%= error: type_error(integer,a)
sub_atom_8(B, L, A) :- sub_atom(abc, B, L, A, '').
%= B = 0, L = 0, A = 3
%= B = 1, L = 0, A = 2
%= B = 2, L = 0, A = 1
%= B = 3, L = 0, A = 0
sub_atom_9(A, S) :- sub_atom('héllo', 1, 2, A, S).
%= A = 2, S = él
sub_atom_10(B) :- sub_atom(aaa, B, _, _, aa).
%= B = 0
%= B = 1

atomic_list_concat_1(X) :- atomic_list_concat([a,1,2.5], X).
%= X = 'a12.5'
atomic_list_concat_2(X, Y) :- atomic_list_concat([a,X], Y).
%= error: instantiation_error
atomic_list_concat_3(Y) :- atomic_list_concat([a,f(x)], Y).
%= error: type_error(atomic,f(x))
atomic_list_concat_4(L) :- atomic_list_concat(L, ',', 'a,b,,c').
%= L = [a,b,'',c]
atomic_list_concat_5(X) :- atomic_list_concat([a,X], '-', 'a-b').
%= X = b
atomic_list_concat_6(L) :- atomic_list_concat(L, '', abc).
%= error: domain_error(non_empty_atom,'')
atomic_list_concat_7(X) :- atomic_list_concat([a,b], ', ', X).
%= X = 'a, b'

upcase_atom_1(X) :- upcase_atom('hé w', X).
%= X = 'HÉ W'

char_type_1(W) :- char_type(a, alpha), char_type('1', digit(W)).
%= W = 1
char_type_2(X) :- char_type(X, to_lower(a)).
%= X = a
char_type_3(X) :- char_type(X, to_upper(a)).
%= X = 'A'
char_type_4(X) :- char_type(a, to_lower(X)).
%= X = 'A'
char_type_5(X) :- char_type(a, to_upper(X)).
%= X = a
char_type_6(X) :- char_type('A', to_lower(X)).
%= X = 'A'
char_type_7(X) :- char_type('A', to_upper(X)).
%= X = a
char_type_8(X) :- char_type('A', upper(X)).
%= X = a
char_type_9(X) :- char_type(a, lower(X)).
%= X = 'A'

code_type_1(X) :- code_type(0'a, lower(X)).
%= X = 65
code_type_2(X) :- code_type(X, digit(3)).
%= X = 51

term_to_atom_1(X) :- term_to_atom(f(a,'B',"c"), X).
%= X = 'f(a,\'B\',[99])'
term_to_atom_2(X) :- term_to_atom(X, 'f(A,B,A)').
%= X = f(_A,_B,_A)
term_to_atom_3(X) :- term_to_atom(X, 'f(').
%= error: syntax_error('expected a term')

atom_to_term_1(T, B) :- atom_to_term('p(X,Y,X)', T, B).
%= T = p(_A,_B,_A), B = ['X'=_A,'Y'=_B]

sort_1(X) :- sort([c,1,b,2.0,f(x),a,1], X).
%= X = [1,2.0,a,b,c,f(x)]
sort_2(X) :- sort(a, X).
%= error: type_error(list,a)
sort_3(T, X) :- sort([a|T], X).
%= error: instantiation_error

msort_1(X) :- msort([b,a,b,1.0,1], X).
%= X = [1.0,1,a,b,b]
sort_4(X) :- sort(0, @>=, [1,3,2,3], X).
%= X = [3,3,2,1]
sort_5(X) :- sort(1, @<, [f(2,a),f(1,b),f(2,c)], X).
%= X = [f(1,b),f(2,a)]
sort_6(X) :- sort(1, @>=, [f(2,a),f(1,b),f(2,c)], X).
%= X = [f(2,a),f(2,c),f(1,b)]

keysort_1(X) :- keysort([b-1,a-2,b-0], X).
%= X = [a-2,b-1,b-0]
keysort_2(X) :- keysort([a], X).
%= error: type_error(pair,a)
keysort_3(X, Y) :- keysort([X], Y).
%= error: instantiation_error

predsort_1(X) :- predsort([O,A,B]>>compare(O,A,B), [c,a,b,a], X).
%= X = [a,b,c]

length_1(L) :- length(L, 2).
%= L = [_A,_B]
length_2(T) :- length([a|T], 3).
%= T = [_A,_B]
length_3(L) :- length(L, -1).
%= error: domain_error(not_less_than_zero,-1)
length_4(N) :- length([a|b], N).
%= error: type_error(list,[a|b])
length_5(N) :- length(a, N).
%= error: type_error(list,a)
length_6 :- length([a], a).
%= error: type_error(integer,a)
length_7 :- length([a], -1).
%= error: domain_error(not_less_than_zero,-1)

between_1(X) :- between(1, 3, X).
%= X = 1
%= X = 2
%= X = 3
between_2(X) :- between(1, a, X).
%= error: type_error(integer,a)
between_3(X, Y) :- between(X, 3, Y).
%= error: instantiation_error
between_4 :- between(1, 3, a).
%= error: type_error(integer,a)
between_5(X) :- between(3, 1, X).
%= false

succ_1(X) :- succ(X, 0).
%= false
succ_2(X, Y) :- succ(X, Y).
%= error: instantiation_error
succ_3(X) :- succ(a, X).
%= error: type_error(integer,a)
succ_4(X) :- succ(-1, X).
%= error: domain_error(not_less_than_zero,-1)
succ_5(X) :- succ(X, 4).
%= X = 3

plus_1(X) :- plus(1, X, 3).
%= X = 2

nth0_1(I, X) :- nth0(I, [a,b], X).
%= I = 0, X = a
%= I = 1, X = b

nth1_1(X) :- nth1(0, [a], X).
%= false
nth1_2(X) :- nth1(a, [a], X).
%= error: type_error(integer,a)
nth0_2(X) :- nth0(-1, [a], X).
%= error: type_error(nonneg,-1)
nth1_3(X, R) :- nth1(2, [a,b,c], X, R).
%= X = b, R = [a,c]
nth1_4(I, X, R) :- nth1(I, [a,b], X, R).
%= I = 1, X = a, R = [b]
%= I = 2, X = b, R = [a]
nth0_3(L) :- nth0(1, L, x, [a,b]).
%= L = [a,x,b]

reverse_1(X) :- reverse(X, [1,2]).
%= X = [2,1]

permutation_1(X) :- permutation([1,2,3], X).
%= X = [1,2,3]
%= X = [1,3,2]
%= X = [2,1,3]
%= X = [2,3,1]
%= X = [3,1,2]
%= X = [3,2,1]

flatten_1(C, X) :- flatten([a,[b,[C]],[]], X).
%= X = [a,b,C]

list_to_set_1(B, X) :- list_to_set([a,B,a,1,B,1.0], X).
%= X = [a,B,1,1.0]

sumlist_1(X) :- sumlist([1,2.5], X).
%= X = 3.5

max_list_1(X) :- max_list([], X).
%= false

max_member_1(X) :- max_member(X, [a,f(x),1]).
%= X = f(x)

numlist_1(X) :- numlist(1, 3, X).
%= X = [1,2,3]
numlist_2(X) :- numlist(3, 1, X).
%= false

last_1(X) :- last([1,2], X).
%= X = 2

delete_1(X, L) :- delete([a,f(X),b], f(1), L).
%= L = [a,b]

subtract_1(X, Y, Z) :-
    subtract([1,2,3], [2], X), union([1,2],[2,3],Y), intersection([1,2],[2,3],Z).
%= X = [1,3], Y = [1,2,3], Z = [2]

select_1(X, R) :- select(X, [a,b], R).
%= X = a, R = [b]
%= X = b, R = [a]
select_2(R) :- select(a, [a,b,a], x, R).
%= R = [x,b,a]
%= R = [a,b,x]
sumlist_2(X) :- sumlist([a], X).
%= error: type_error(evaluable,a/0)

append_1(X) :- append([[a],[b,c]], X).
%= X = [a,b,c]

clumped_1(X) :- clumped([a,a,b], X).
%= X = [a-2,b-1]

pairs_keys_values_1(P) :- pairs_keys_values(P, [a], [1]).
%= P = [a-1]

transpose_pairs_1(X) :- transpose_pairs([a-2,b-1], X).
%= X = [1-b,2-a]

foldl_1(S) :- foldl([X,A,B]>>(B is A+X), [1,2,3], 0, S).
%= S = 6

partition_1(I, O) :- partition([X]>>(X<2), [1,2,3], I, O).
%= I = [1], O = [2,3]

ord_union_1(X, Y, Z, W) :-
    ord_union([a,c],[b,c],X), ord_subtract([a,b,c],[b],Y), ord_intersection([a,b],[b,c],Z), ord_symdiff([a,b],[b,c],W).
%= X = [a,b,c], Y = [a,c], Z = [b], W = [a,c]

list_to_assoc_1(V, L) :-
    list_to_assoc([b-1,a-2,c-3], _A), put_assoc(d, _A, 4, _B), del_assoc(b, _B, V, _C), assoc_to_list(_C, L).
%= V = 1, L = [a-2,c-3,d-4]

bagof_1(X, Y, L) :- bagof(X, member(X-Y, [1-b,2-a,3-b]), L).
%= Y = a, L = [2]
%= Y = b, L = [1,3]

setof_1(X, Y, L) :- setof(X, Y^member(X-Y, [2-b,1-a,2-c]), L).
%= L = [1,2]
bagof_2(X, L) :- bagof(X, member(X, []), L).
%= false
bagof_3(X, G, L) :- bagof(X, G, L).
%= error: instantiation_error
bagof_4(X, A, B, L) :- bagof(X, member(X, [A,B]), L).
%= L = [A,B]
bagof_5(X, Y, Z, L) :- bagof(X, (X=Y;X=Z;Y=1), L).
%= L = [Y,Z]
%= Y = 1, L = [_A]
setof_2(K, Vs, V, L) :- setof(K-Vs, setof(V, member(K-V, [a-2,b-1,a-1]), Vs), L).
%= L = [a-[1,2],b-[1]]

aggregate_all_1(X) :- aggregate_all(count, member(_, [a,b]), X).
%= X = 2
aggregate_all_2(X, M) :- aggregate_all(max(X), member(X, [1,3,2]), M).
%= M = 3
aggregate_all_3(X, M) :- aggregate_all(max(X), member(X, []), M).
%= false
aggregate_all_4(X, W, M) :- aggregate_all(min(X,W), member(X-W, [2-a,1-b,1-c]), M).
%= M = min(1,b)
aggregate_all_5(X, W, M) :- aggregate_all(max(X,W), member(X-W, [2-a,2-b]), M).
%= M = max(2,a)
aggregate_all_6(X, M) :- aggregate_all(sum(X*2), member(X, [1,2]), M).
%= M = 6
aggregate_all_7(X, M) :- aggregate_all(r(count,sum(X)), member(X, [1,2]), M).
%= M = r(2,3)

limit_1(X) :- limit(2, member(X, [a,b,c])).
%= X = a
%= X = b

offset_1(X) :- offset(1, member(X, [a,b,c])).
%= X = b
%= X = c

call_nth_1(X) :- call_nth(member(X, [a,b,c]), 2).
%= X = b

phrase_1(X) :- phrase(([a],[b];[c]), X).
%= X = [a,b]
%= X = [c]
phrase_2(X) :- phrase(X, []).
%= error: instantiation_error
phrase_3 :- phrase([a], foo).
%= error: type_error(list,foo)
phrase_4 :- phrase(1, []).
%= error: type_error(callable,1)
phrase_5(R) :- phrase(\+ [a], [b], R).
%= R = [b]

numbervars_1(X, Y, E) :- numbervars(f(X,Y,X), 0, E).
%= X = A, Y = B, E = 2

op_1 :- op(1201, xfx, a).
%= error: domain_error(operator_priority,1201)
op_2 :- op(200, foo, a).
%= error: domain_error(operator_specifier,foo)
op_3 :- op(200, xfx, ',').
%= error: permission_error(modify,operator,',')
op_4 :- op(200, xfx, [a|_]).
%= error: instantiation_error
op_5 :- op(200, xfx, 1).
%= error: type_error(list,1)

current_op_1(P, T) :- current_op(P, T, mod).
%= P = 400, T = yfx
current_op_2(P, T) :- current_op(P, T, -), P = 200.
%= P = 200, T = fy

current_prolog_flag_1(X) :- current_prolog_flag(foo, X).
%= false

set_prolog_flag_1 :- set_prolog_flag(bounded, foo).
%= error: permission_error(modify,flag,bounded)

nb_setval_1(X) :- nb_setval(k, f(1)), nb_getval(k, X).
%= X = f(1)

nb_getval_1(X) :- nb_getval(nope, X).
%= error: existence_error(variable,nope)

b_setval_1(X) :- b_setval(v, 1), (b_setval(v, 2), fail ; b_getval(v, X)).
%= X = 1

flag_1(O, P) :- flag(c, O, O+1), flag(c, P, P).
%= O = 0, P = 1

must_be_1 :- must_be(positive_integer, 0).
%= error: type_error(positive_integer,0)
must_be_2 :- must_be(list, [a|_]).
%= error: instantiation_error
must_be_3 :- must_be(boolean, 1).
%= error: type_error(boolean,1)

format_1(X) :- format(atom(X), '~w ~q ~a~~', ['A','A','A']).
%= X = 'A \'A\' A~'
format_2(X) :- format(atom(X), '~2f ~0f ~e ~g ~4f', [1.005, 2.5, 100.0, 0.1, 3]).
%= X = '1.00 2 1.000000e+02 0.1 3.0000'
format_3(X) :- format(atom(X), '~0f ~0f ~1f ~2f', [0.5, 1.5, 0.25, 0.125]).
%= X = '0 2 0.2 0.12'
format_4(X) :- format(atom(X), '~d ~2d ~D ~2D ~3d', [-12, 314, 1234567, 1234567, -5]).
%= X = '-12 3.14 1,234,567 12,345.67 -0.005'
format_5(X) :- format(atom(X), '~d', [1.0]).
%= error: type_error(integer,1.0)
format_6(X) :- format(atom(X), '~d', [a]).
%= error: type_error(integer,a)
format_7(X) :- format(atom(X), '~8r ~16r ~16R', [64, 255, -255]).
%= X = '100 ff -FF'
format_8(X) :- format(atom(X), '~c~3c~*c', [97, 98, 2, 99]).
%= X = abbbcc
format_9(X) :- format(atom(X), '~s ~i~w', ["abc", a, b]).
%= X = 'abc b'
format_10(X) :- format(atom(X), '~w~10|~w', [a, b]).
%= X = 'a         b'
format_11(X) :- format(atom(X), '~t~w~10|~w', [a, b]).
%= X = '         ab'
format_12(X) :- format(atom(X), '~t~w~t~10|~w', [a, b]).
%= X = '    a     b'
format_13(X) :- format(atom(X), '~`-t~10|', []).
%= X = ----------
format_14(X) :- format(atom(X), '~w~t~5+~w~t~5+~w', [a, b, c]).
%= X = 'a    b    c'
format_15(X) :- format(atom(X), '~w~t~2|~w~t~3+|', [abcd, b]).
%= X = 'abcdb  |'
format_16(X) :- format(atom(X), 'a~2nb~N~Nc', []).
%= X = 'a\n\nb\nc'
format_17(X) :- format(atom(X), '~w', hello).
%= X = hello
format_18(X) :- format(atom(X), '~w ~w', [a]).
%= error: format('not enough arguments')
format_19(X) :- format(atom(X), '~w', [a,b]).
%= error: format('too many arguments')
format_20(X) :- format(atom(X), '~z', [a]).
%= error: format('unknown directive ~z')
format_21(X) :- format(atom(X), '~a', [f(x)]).
%= error: type_error(text,f(x))
format_22(X) :- format(atom(X), '~p ~k', ['A'+1, 1+[a]]).
%= X = '\'A\'+1 +(1,[a])'
format_23(X) :- format(codes(X), "~w", [a]).
%= X = [97]

with_output_to_1(X) :- with_output_to(atom(X), (write(a), tab(2), print('B'), nl)).
%= X = 'a  \'B\'\n'
with_output_to_2(X) :- with_output_to(atom(X), write_term([1,2,3,4,5,6], [max_depth(3)])).
%= X = '[1,2|...]'
with_output_to_3(X) :- with_output_to(atom(X), write_term(f(g(h(i(j)))), [max_depth(3)])).
%= X = 'f(g(h(...)))'
with_output_to_4(X) :-
    with_output_to(atom(X), write_term(1+'A'*[b], [quoted(true), ignore_ops(true)])).
%= X = '+(1,*(\'A\',[b]))'
with_output_to_5(X, A) :-
    with_output_to(atom(X), write_term(f(A,b), [variable_names(['Foo'=A]), spacing(next_argument)])).
%= X = 'f(Foo, b)'
with_output_to_6(X) :- with_output_to(atom(X), write_term(a, [quoted(maybe)])).
%= error: domain_error(write_option,quoted(maybe))
with_output_to_7(X, A, B) :- with_output_to(atom(X), write_canonical(f(A,B,A,'$VAR'(1),"a"))).
%= X = 'f(A,_,A,\'$VAR\'(1),[97])'
with_output_to_8(X) :-
    with_output_to(atom(X), writeq([a- - 1, 1-(2-3), 2**3, -(-(a)), \+a, 1 = :- , f(:-, (a:-b)), [a|b], 'hello world', {a,b}, - - 1, a:b:c, (a,b;c->d), 1.0e10, 'x\ny', [-], -(-), 1 - (-1), a=..b, a mod b, f(a)mod 2, -(1)^2, -1^2, \ a, @, f(+)])).
%= X = '[a- - 1,1-(2-3),2**3,- -a,\\+a,1=(:-),f(:-,(a:-b)),[a|b],\'hello world\',{a,b},- - 1,a:b:c,(a,b;c->d),10000000000.0,\'x\\ny\',[-],- (-),1- -1,a=..b,a mod b,f(a)mod 2,(- 1)^2,-1^2,\\a,@,f(+)]'
with_output_to_9(X, A, B) :-
    with_output_to(atom(X), portray_clause((p(A,B,_) :- q(A), (B = 1 -> r ; \+ s)))).
%= X = 'p(A, B, _) :-\n    q(A),\n    (   B = 1\n    ->  r\n    ;   \\+ s\n    ).\n'

put_char_1 :- put_char(1).
%= error: type_error(character,1)
put_char_2(X) :- put_char(X).
%= error: instantiation_error

nl_1 :- nl(foo).
%= error: existence_error(stream,foo)

write_1(X) :- write(X, a).
%= error: instantiation_error
write_2 :- write(user_input, a).
%= error: permission_error(output,stream,user_input)

get_char_1(X) :- get_char(user_output, X).
%= error: permission_error(input,stream,user_output)

open_1(X, S) :- open(X, read, S).
%= error: instantiation_error
open_2 :- open(f, read, s).
%= error: uninstantiation_error(s)
open_3(S) :- open(f(x), read, S).
%= error: domain_error(source_sink,f(x))

close_1 :- close(foo).
%= error: existence_error(stream,foo)

tab_1 :- tab(a).
%= error: type_error(evaluable,a/0)

halt_1 :- halt(a).
%= error: type_error(integer,a)

strings_1(X, Y, N) :- string_concat("ab", X, abc), string_upper("x", Y), number_string(N, "12").
%= X = c, Y = 'X', N = 12
strings_2(Parts) :- split_string(" a, b ,,c", ",", " ", Parts).
%= Parts = [a,b,'',c]
strings_3(Parts) :- split_string("//a//b//", "/", "/", Parts).
%= Parts = [a,b]

cleanup_keeps_the_goals_ball(Ball) :- catch(setup_call_cleanup(true, throw(goal), throw(cleanup)), Ball, true).
%= Ball = goal
call_nth_0 :- call_nth(true, 0).
%= error: domain_error(not_less_than_one,0)
between_integers :- must_be(between(1, 3), 1.5).
%= error: type_error(integer,1.5)
between_floats :- must_be(between(1, 3.0), 1.5).
%= true
dynamic_nonterminal(Kind) :- dynamic(later//1), functor(Head, later, 3), once(( member(Kind, [static, dynamic]), predicate_property(Head, Kind) )).
%= Kind = (dynamic)
flag_by_symbol(Value) :- flag(count(a), _, 3), flag(count(b), Value, Value).
%= Value = 3
tell_user :- tell(user), write(a), tell(user_output), write(b), told, nl.
%= ab
%= true
strings_4(Parts) :- split_string("a  b/ c", "/ ", " ", Parts).
%= Parts = [a,b,'',c]

cleanup_keeps_solutions(X) :- setup_call_cleanup(write(in), member(X, [1,2,3]), write(out)).
%= in
%= X = 1
%= X = 2
%= out
%= X = 3
cleanup_waits(Before, Done) :- call_cleanup(member(_, [1,2]), Done = true), ( var(Done) -> Before = pending ; Before = done ), !.
%= Before = pending, Done = true
cleanup_after_failure :- call_cleanup(( member(X, [1,2]), write(X), X > 2 ), write(out)).
%= 12out
%= false
cleanup_after_cuts :- \+ call_cleanup(call_cleanup(member(_, [1,2]), write(inner)), write(outer)) ; write(after).
%= innerouterafter
%= true
cleanup_after_later_ball :- catch(( call_cleanup(member(_, [1,2]), write(out)), throw(ball) ), ball, write(caught)).
%= outcaught
%= true
cleanup_changes_a_scanned_table(Seen) :-
    forall(between(1, 40, I), assertz(scanned(I))),
    findall(X, ( clause(scanned(X), true), once(call_cleanup(member(_, [a,b]), retractall(scanned(_)))) ), Xs),
    length(Xs, Seen).
%= Seen = 40
cleanup_throws_at_a_cut(A, B) :-
    catch(once(call_cleanup(member(_, [1,2]), throw(one))), A, true),
    catch(\+ call_cleanup(member(_, [1,2]), throw(two)), B, true).
%= A = one, B = two
cleanup_throws_at_the_last_cut :- call_cleanup(member(_, [1,2]), throw(late)), !.
%= thrown: late
cleanup_is_checked :- setup_call_cleanup(true, true, _).
%= error: instantiation_error

brackets_1(N) :- split_string('x = []', ' ', '', [_,_,S]), string_length(S, N).
%= N = 2
brackets_2(T) :- string_concat('[', ']', S), string_concat(S, '.', T).
%= T = '[].'
brackets_3(T) :- term_string([], S), term_string(T, S).
%= T = []
brackets_4(N, M, Cs) :- with_output_to(string(S), write([])), string_length(S, N), string_length("", M), string_chars(S, Cs).
%= N = 2, M = 0, Cs = ['[',']']

qualified_caret_1(L) :- bagof(X, user:(Y^member(X-Y, [1-a, 2-b])), L).
%= L = [1,2]
qualified_caret_2(N) :- aggregate(count, X^(user:Y^member(X-Y, [1-a, 2-b])), N).
%= N = 2

retract_sees_its_start(X) :- assertz(gone(1)), assertz(gone(2)), retract(gone(X)), ( X == 1 -> retract(gone(2)) ; true ).
%= X = 1
%= X = 2

random_is_seeded :-
    set_random(seed(7)), random_between(1, 1000000, A), random_between(1, 1000000, B), A =\= B,
    set_random(seed(7)), random_between(1, 1000000, A).
%= true
random_covers_its_range(Set) :- findall(X, ( between(1, 100, _), random_between(-2, 2, X) ), Xs), sort(Xs, Set).
%= Set = [-2,-1,0,1,2]
random_starts_anywhere :- random_between(1, 100, X), X > 1, random_between(min_integer, max_integer, _).
%= true

big_integer_text_1(X) :- name(X, "99999999999999999999").
%= X = 99999999999999999999
big_integer_text_2(X) :- atom_number('-99999999999999999999', X).
%= X = -99999999999999999999
tab_moves_the_column(X) :- format(atom(X), 'a\tb~t~12|c', []).
%= X = 'a\tb   c'

long_atom(Length, Sub, Places) :-
    findall(C, ( between(1, 200, _), member(C, [é, a]) ), Cs), atom_chars(Front, Cs), atom_concat(Front, xéxéx, Atom),
    atom_length(Atom, Length), sub_atom(Atom, 398, 4, _, Sub), findall(B, sub_atom(Atom, B, _, _, xéx), Places).
%= Length = 405, Sub = éaxé, Places = [400,402]
empty_occurrences(Places) :- findall(B, sub_atom(ab, B, _, _, ''), Places).
%= Places = [0,1,2]

large_global(Sums) :-
    findall(Sum, ( member(N, [100, 200]), numlist(1, N, L), nb_setval(big, L), member(_, [a,b]), nb_getval(big, V), sum_list(V, Sum) ), Sums).
%= Sums = [5050,5050,20100,20100]
atoms_outlive_a_sweep(A, B, C) :-
    atom_concat(kept, 1, A0), nb_setval(atom, A0), atom_concat(kept, 2, B0), assertz((made(X) :- X = B0)),
    findall(Y, ( between(1, 300, I), atom_concat(passing, I, Y) ), [C|_]), nb_getval(atom, A), call(made, B).
%= A = kept1, B = kept2, C = passing1
variants(X, Y) :- f(X, Y, X) =@= f(Y, X, Y), f(X, Y) \=@= f(X, X), f(X, X) \=@= f(X, Y), f(1) \=@= f(1.0).
%= true
