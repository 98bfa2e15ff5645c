% Control constructs, exceptions, the database, coroutines and output.

digit(1).
digit(2).
digit(3).

cut_commits(X) :- digit(X), X > 1, !.
%= X = 2
cut_in_a_branch(X) :- ( digit(X), ! ; X = 4 ).
%= X = 1
cut_in_call_is_local(X) :- ( call((digit(X), !)) ; X = 4 ).
%= X = 1
%= X = 4
cut_in_a_condition_is_local(X) :- ( ( digit(X), !, X > 1 ) -> true ; X = none ).
%= X = none
cut_in_a_variable_goal_is_local(X) :- Cut = !, digit(X), Cut.
%= X = 1
%= X = 2
%= X = 3
soft_cut(X) :- ( digit(X) *-> true ; X = none ).
%= X = 1
%= X = 2
%= X = 3
negation_binds_nothing(X) :- \+ \+ X = 1.
%= true
bar_is_disjunction(X) :- ( X = a | X = b ).
%= X = a
%= X = b
goal_must_be_callable :- Goal = (fail, 1), call(Goal).
%= error: type_error(callable,(fail,1))
unknown_procedure :- no_such_predicate(1).
%= error: existence_error(procedure,no_such_predicate/1)

catch_undoes_bindings(X, Ball) :- catch(( X = 1, throw(ball(X)) ), Ball, true).
%= Ball = ball(1)
catch_is_transparent(X) :- catch(digit(X), _, true).
%= X = 1
%= X = 2
%= X = 3
catch_ends_with_its_goal :- catch(digit(_), _, true), throw(late).
%= thrown: late
answers_then_error(Y) :- digit(X), Y is 6 // (3 - X).
%= Y = 3
%= Y = 6
%= error: evaluation_error(zero_divisor)
integers_never_wrap(X) :- X is 9223372036854775807 + 1.
%= X = 9223372036854775808
all_of_i64(X, Y) :- X is 9223372036854775806 + 1, Y is -X - 1.
%= X = 9223372036854775807, Y = -9223372036854775808

:- dynamic(counter/1).
counter(0).
:- assertz(counter(1)).

directives_have_run(X) :- counter(X).
%= X = 0
%= X = 1
logical_update_view(L) :- ( counter(X), Y is X + 2, assertz(counter(Y)), fail ; findall(Z, counter(Z), L) ).
%= L = [0,1,2,3]
changes_stay_in_their_query(L) :- retract(counter(0)), findall(X, counter(X), L).
%= L = [1]
static_predicates_stay :- assertz(digit(4)).
%= error: permission_error(modify,static_procedure,digit/1)
listed :- assertz((counter(X) :- digit(X), ( X > 1 -> true ; fail ))), listing(counter/1).
%= :- dynamic counter/1.
%=
%= counter(0).
%= counter(1).
%= counter(A) :-
%=     digit(A),
%=     (   A > 1
%=     ->  true
%=     ;   fail
%=     ).
%=
%= true

last(_, overridden).

user_overrides_library(X) :- last([1], X).
%= X = overridden

:- block double(-, ?).
double(X, Y) :- Y is 2 * X.

block_waits(Y) :- double(X, Y), digit(X).
%= Y = 2
%= Y = 4
%= Y = 6
waiting_goals_are_shown(X, Y) :- double(X, Y), dif(Y, 2).
%= freeze(X,double(X,Y)), dif(Y,2)
not_woken_before_a_called_unification(X) :- freeze(X, (write(X), nl)), call((digit(X), X = 2)).
%= 2
%= X = 2
woken_before_a_cut(X) :- freeze(X, X > 1), digit(X), !.
%= X = 2

greeting --> [hello], name, !.
name --> [world] | "x" | { fail }.

grammar(Rest) :- phrase(greeting, [hello, world, again], Rest).
%= Rest = [again]

output_and_answers_interleave(X) :- digit(X), write(X-X).
%= 1-1
%= X = 1
%= 2-2
%= X = 2
%= 3-3
%= X = 3
variables_keep_their_names :- write(f(X, Y, X)), write(Y), nl, print(g(_, X)).
%= f(_G1,_G2,_G1)_G2
%= g(_G3,_G1)
%= true
aliases(X, Y, Z) :- X = Y, Z = f(X, _).
%= X = Y, Z = f(Y,_A)
files_need_permission :- open(file, read, _).
%= error: permission_error(open,source_sink,file)
halting :- write(bye), halt(3).
%= bye
%= stopped: the program halted with status 3
cyclic_output :- X = f(X), write(X).
%= error: representation_error(acyclic_term)

count(0) :- !.
count(N) :- M is N - 1, count(M), true_of(N).
true_of(_).
endless(N) :- M is N + 1, endless(M), digit(N).

%? count(100000)
%= true
%? endless(0)
%= stopped: the query reached its memory limit: resource_error(memory)
