% The swi dialect and its libraries.

:- expects_dialect(swi).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(yall)).

term_expansion(squares(Most), Facts) :- findall(square(N, S), ( between(1, Most, N), S is N * N ), Facts).
goal_expansion(doubled(X, Y), Y is 2 * X).
squares(3).

expanded(N, D) :- square(N, S), doubled(S, D).
%= N = 1, D = 2
%= N = 2, D = 8
%= N = 3, D = 18

strings(S, L, Parts, Codes) :- string_concat("ab", c, S), string(S), \+ atom(S), S \= abc, string_length(S, L), split_string("a, b", ",", " ", Parts), Codes = `a`.
%= S = "abc", L = 3, Parts = ["a","b"], Codes = [97]

kind("move", string).
kind(move, atom).
indexed(K) :- member(X, [move, "move"]), kind(X, K).
%= K = atom
%= K = string

ordered(Sorted) :- msort([f(x), "b", b, 1, "a", 2.0], Sorted).
%= Sorted = [1,2.0,"a","b",b,f(x)]

nil :- atom([]).
%= false

arguments(N, X) :- arg(N, f(a, b), X).
%= N = 1, X = a
%= N = 2, X = b

classes(Cs) :- include([C]>>char_type(C, alpha), [a, '_', '1'], Cs).
%= Cs = [a]

lambdas(Ys, Zs) :- N = 2, maplist({N}/[X, Y]>>(Y is X * N), [1, 2], Ys), maplist([A-B]>>([B-A]>>true), [1-a], Zs).
%= Ys = [2,4], Zs = [a-1]

seeded(X, F) :- set_random(seed(42)), X is random(100), set_random(seed(42)), F is random_float.
%= X = 57, F = 0.7846023201112678

big(X, S) :- X is 3 ** 50, number_string(X, S).
%= X = 717897987691852588770249, S = "717897987691852588770249"

setting(Key, Values) --> string_without(`=`, Codes), "=", sequence(number, `,`, Values), { atom_codes(Key, Codes) }.
grammar(K, Vs) :- phrase(setting(K, Vs), `size=1,2.5`), !.
%= K = size, Vs = [1,2.5]

trees(Pairs, Least) :- list_to_rbtree([b-2, a-1], T0), rb_insert(T0, c, 3, T1), rb_delete(T1, b, T), rb_visit(T, Pairs), rb_min(T, Least, _).
%= Pairs = [a-1,c-3], Least = a

heaps(List) :- list_to_heap([2-b, 1-a], H0), add_to_heap(H0, 0, z, H), heap_to_list(H, List).
%= List = [0-z,1-a,2-b]

graphs(Order, Reached) :- vertices_edges_to_ugraph([], [a-b, b-c], G), top_sort(G, Order), reachable(b, G, Reached).
%= Order = [a,b,c], Reached = [b,c]

sets(List) :- empty_nb_set(S), forall(member(X, [b, a, b]), add_nb_set(X, S)), nb_set_to_list(S, List).
%= List = [a,b]

hashed(Pairs) :- ht_new(T), ht_put(T, b, 1), ht_put(T, a, 2), ht_put(T, b, 3), ht_pairs(T, Pairs).
%= Pairs = [a-2,b-3]

sequences(X) :- limit(2, order_by([desc(X)], distinct(X, member(X, [1, 3, 3, 2])))).
%= X = 3
%= X = 2

options(A, B) :- option(a(A), [a(1)], 0), option(b(B), [a(1)], 0).
%= A = 1, B = 0

records(Xs) :- recordz(key, 1), recorda(key, 0), findall(X, ( recorded(key, X, R), erase(R) ), Xs).
%= Xs = [0,1]

rows(Rows) :- phrase(csv(Rows), `a,1\n"b,c",2.5\n`).
%= Rows = [row(a,1),row('b,c',2.5)]

lines(First, Rest) :- open_string("one\ntwo", S), read_line_to_string(S, First), read_string(S, _, Rest), close(S).
%= First = "one", Rest = "two"

names(Base, Extension) :- file_base_name('a/b.txt', Name), file_name_extension(Base, Extension, Name).
%= Base = b, Extension = txt

old_style :- writef('%w and %w\n', [a, b]).
%= a and b
%= true

bytes(Bytes) :- phrase(utf8_codes([0xe9]), Bytes).
%= Bytes = [195,169]

counted(N) :- occurrences_of_term(a, f(a, g(a)), N).
%= N = 2

gigasecond(Date) :- date_time_stamp(date(2015, 1, 24, 22, 0, 0, 0, -, -), Start), End is Start + 10 ^ 9, stamp_date_time(End, Date, 'UTC').
%= Date = date(2046,10,2,23,46,40.0,0,'UTC',-)

weekdays(Days) :- maplist(day_of_the_week, [date(1900, 3, 1), date(2000, 2, 29)], Days).
%= Days = [4,2]

dated(Text) :- format_time(string(Text), '%a %e %B %Y, %T %z, week %V of %G', date(2021, 1, 1, 9, 5, 0, -3600, -, -)).
%= Text = "Fri  1 January 2021, 09:05:00 +0100, week 53 of 2020"

conjuncts(Goals, Goal, Head) :- comma_list((a, (b, c), d), Goals), semicolon_list(Goal, [a, b]), pi_head(m:go/0, Head).
%= Goals = [a,b,c,d], Goal = (a;b), Head = m:go

housekeeping :- set_prolog_stack(global, limit(100000000)), license(mit), abolish_table_subgoals(square(_, _)).
%= true

portrayed :- portray_clause((p(X, [k = 1]) :- X > 1)).
%= p(A, [k=1]) :-
%=     A>1.
%= true

positions(Lines) :-
    open_string("a\nb\nc", S), stream_property(S, position(Start)),
    findall(Line, ( member(Step, [skip(S, 10), skip(S, 10), set_stream_position(S, Start)]), call(Step), line_count(S, Line) ), Lines).
%= Lines = [2,3,1]

portray(secret(_)) :- write(hidden).
say(Template, Arguments) :- format(Template, Arguments), nl.
passed_templates :- say("~p and ~@", [f(secret(1), 'A'), write(more)]), say(`~a~t~4|~p`, [a, secret(2)]).
%= f(hidden,'A') and more
%= a   hidden
%= true

portrayed_message(Text) :- message_to_string(format("~p", [secret(1)]), Text).
%= Text = "hidden"

portray_option :- write_term(['A', secret(1)], [portray(true)]), write_term(secret(2), []), format("~W~n", [secret(3), [portray(true)]]).
%= [A,hidden]secret(2)hidden
%= true

quietly_read(Term) :- open_string("a b. c.", S), \+ read_term(S, _, [syntax_errors(quiet)]), read_term(S, Term, [syntax_errors(quiet)]).
%= Term = c

commented(Line, Comments) :-
    open_string("a.\n% one\n% two\n /* 3 */ f('%', % four\n b).", S), read(S, _),
    read_term(S, _, [term_position(Start), comments(Pairs)]), stream_position_data(line_count, Start, Line), pairs_values(Pairs, Comments).
%= Line = 4, Comments = ["% one\n% two","/* 3 */","% four"]

built_in(Goal) :- member(Goal, [member(a, []), atom_length(a, 1), subseq([], [], []), rb_new(t), functor(a, a, 0)]), predicate_property(Goal, built_in).
%= Goal = atom_length(a,1)
%= Goal = functor(a,a,0)

visible_ones(Goal) :- member(Goal, [last([], a), nowhere, nil, true]), predicate_property(Goal, visible).
%= Goal = last([],a)
%= Goal = nil
%= Goal = true

interpret(Goal) :- ( predicate_property(Goal, built_in) -> call(Goal) ; clause(Goal, Body), interpret(Body) ).
interpreted(X) :- interpret(member(X, [a, b])).
%= X = a
%= X = b

texts(Codes, Empty) :- char_type("a", alpha), atom_length(`abc`, Codes), atom_length([], Empty).
%= Codes = 3, Empty = 0

out_of_range :- must_be(between(1, 3), 5).
%= error: type_error(between(1,3),5)

recoded(Encoding, Codes) :-
    open_string("\xe9\\xe9\", S), set_stream(S, encoding(octet)), stream_property(S, encoding(Encoding)),
    get_code(S, A), get_code(S, B), set_stream(S, encoding(utf8)), get_code(S, C), Codes = [A, B, C].
%= Encoding = octet, Codes = [195,169,233]

endless :- repeat, fail.
count_up(N) :- M is N + 1, count_up(M).
timed_out(Ball) :-
    member(Goal, [endless, sleep(100), call_with_time_limit(100, endless), call_cleanup(repeat, endless)]),
    catch(call_with_time_limit(0.02, Goal), Ball, true).
%= Ball = time_limit_exceeded
%= Ball = time_limit_exceeded
%= Ball = time_limit_exceeded
%= Ball = time_limit_exceeded

timed_out_inline(Ball) :- catch(call_with_time_limit(0.02, count_up(0)), Ball, true).
%= Ball = time_limit_exceeded

in_time(X) :- call_with_time_limit(100, member(X, [a, b])), \+ call_with_time_limit(100, fail), sleep(0.001).
%= X = a

sure(X, Y) :- X > 0, $, square(X, Y).
sure(_, none).
sure_ones(Y, Z) :- sure(2, Y), $(sure(0, Z)).
%= Y = 4, Z = none

unsure :- sure(2, 5).
%= error: determinism_error(square(2,5),det,fail,goal)

:- dynamic(listed/1).
listed(a).
with_options(Text) :- with_output_to(string(Text), listing(listed/1, [variable_names(generated)])).
%= Text = ":- dynamic listed/1.\n\nlisted(a).\n\n"

drawn_again :- getrand(State), random(X), setrand(State), random(Y), X == Y.
%= true

:- use_module(library(record)).
:- record point(x:integer = 0, y:integer = 0, tag = none).

fields(Y, Moved, Rest) :- make_point([y(2), z(3)], P, Rest), is_point(P), point_y(P, Y), set_x_of_point(5, P, Moved).
%= Y = 2, Moved = point(5,2,none), Rest = [z(3)]

:- record circle(centre:point).
off_centre :- default_point(P), make_circle([centre(P)], C), is_circle(C), set_centre_of_circle(here, C, _).
%= error: type_error(point,here)

mistyped_field :- make_point([x(a)], _).
%= error: type_error(integer,a)

two_kinds_of_flag(Old, Version) :- flag(version, Old, Old + 1), current_prolog_flag(version, Version).
%= Old = 0, Version = 90004

grown(Size, Value) :-
    numlist(1, 100, Keys), ht_new(T), maplist(ht_put(T), Keys, Keys), \+ \+ ht_put(T, 7, undone), ht_del(T, 50, 50),
    ht_size(T, Size), ht_get(T, 7, Value), \+ ht_get(T, 50, _).
%= Size = 99, Value = 7

variants :- variant_hash(f(X, _, X), Hash), variant_hash(f(Y, _, Y), Hash), \+ variant_hash(f(X, Y, Y), Hash), term_hash("a", S), \+ term_hash(a, S).
%= true

risky(X) :- catch(( between(1, 4, X), ( X =:= 4 -> throw(up) ; true ) ), up, X = caught).
chunked(Chunks) :- findall(Chunk-Inner, ( findnsols(2, X, risky(X), Chunk), findall(Y, member(Y, Chunk), Inner) ), [First, Second|_]), Chunks = [First, Second].
%= Chunks = [[1,2]-[1,2],[3,caught]-[3,caught]]
