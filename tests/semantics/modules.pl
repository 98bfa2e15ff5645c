% Modules, and what a program may do while it is read, in the default dialect.

:- use_module(cases/counter, except([count/2 as size])).
:- use_module(library(dcg/basics)).
:- dynamic(note/1).

step(_, _, mine).
tag(X, user <~ X).

own_names(N, S) :- size([a, b], N), step([], 0, S).
%= N = 2, S = mine

qualified(T, U) :- counter:tag(1, T), user:tag(1, U).
%= T = (counter<~1), U = (user<~1)

closures(Theirs, Mine) :- pair_up([1], Theirs), maplist(tag, [1], Mine).
%= Theirs = [counter<~1], Mine = [user<~1]

built_at_run_time(M, T) :- member(M, [counter, user]), G =.. [tag, 1, T], call(M:G).
%= M = counter, T = (counter<~1)
%= M = user, T = (user<~1)

goal_argument :- twice(( tag(1, T), write(T), nl )).
%= user<~1
%= user<~1
%= true

own_facts(Theirs, Mine) :- remember(a), assertz(note(b)), remembered(Theirs), findall(X, retract(note(X)), Mine).
%= Theirs = [a], Mine = [b]

imported_library(N, Rest) :- phrase((blanks, integer(N), remainder(Rest)), " -12;").
%= N = -12, Rest = [59]

:- if(current_op(700, xfx, <~)).
branch(first).
:- elif(true).
branch(second).
:- else.
branch(third).
:- endif.
chosen(B) :- branch(B).
%= B = first

sign(0, S) => S = zero.
sign(N, S), integer(N), N > 0 => S = positive.
matched(S) :- member(N, [0, 3]), sign(N, S).
%= S = zero
%= S = positive

unmatched(Error) :- catch(sign(_, _), error(Error, _), true).
%= Error = existence_error(matching_rule,sign(_A,_B))

undone(During, T) :- T = f(1), ( setarg(1, T, 2), arg(1, T, X), write(X), nl, fail ; arg(1, T, During) ).
%= 2
%= During = 1, T = f(1)

kept(Sum) :- State = sum(0), forall(between(1, 4, N), ( arg(1, State, S0), S is S0 + N, nb_setarg(1, State, S) )), State = sum(Sum).
%= Sum = 10
