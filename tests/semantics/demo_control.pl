% Control, built-ins and the library in object programs, known and unknown.
:- use_module(library(demo)).

:- object_module(m, \ [
    n(1), n(2), n(3),
    (first(X) :- n(X), !),
    (sign(X, S) :- ( X > 0 -> S = plus ; S = minus )),
    (soft(X) :- ( n(X) *-> true ; X = none )),
    (local(X) :- call((n(X), !))), local(4),
    (twice(X, Y) :- Y is 2 * X),
    (all(L) :- findall(X, n(X), Xs), maplist(twice, Xs, L)),
    (set(L) :- setof(X, Y^(n(Y), twice(Y, X)), L)),
    (caught(E) :- catch((n(X), throw(found(X))), found(E), true)),
    (inner(X) :- demo1(\ [k(7)], k(X))),
    last(_, mine)
]).
:- object_module(birds, \ [
    bird(tweety), bird(pingu), penguin(pingu),
    (flies(X) :- bird(X), \+ grounded(X)),
    (grounded(X) :- penguin(X)),
    (kind(X, K) :- ( penguin(X) -> K = swimmer ; K = flier )),
    (one(X) :- penguin(X), !),
    (after(X) :- bird(X), !, sings(X))
]).

append(_, _, meta_level).

:- block only(?, -).
only(_, \ []).
only(sings, \ [sings(?X) | ?Rest]) :- constant_(X), only(sings, Rest).

error_of(Goal, Formal) :- catch(Goal, error(Formal, _), true).

never(X) :- ( fail -> X = then ; X = else ).

%? demo1(\m, first(X))
%= X = 1

%? demo1(\m, (sign(1, A), sign(0, B)))
%= A = plus, B = minus

%? demo1(\m, soft(X))
%= X = 1
%= X = 2
%= X = 3

%? demo1(\m, local(X))
%= X = 1
%= X = 4

%? demo1(\m, all(L))
%= L = [2,4,6]

%? demo1(\m, set(L))
%= L = [2,4,6]

%? demo1(\m, caught(E))
%= E = 1

%? demo1(\m, inner(X))
%= X = 7

%? demo1(\m, (last([1], Own), append([1], [2], Library)))
%= Own = mine, Library = [1,2]

%? demo1(\m, undefined)
%= false

%? demo1(\m, X = f(X))
%= false

%? error_of(demo1(\m, call(_)), E)
%= E = instantiation_error

%? demo(\m, \\ (first(X), sign(X, _)), _Proof), length(_Proof, N)
%= N = 3

%? once(demo1(\ (birds & ?_T), flies(tweety))), _T = []
%= true

%? once(demo1(\ (birds & ?_T), flies(tweety))), _T = \ [penguin(tweety)]
%= false

%? once(demo1(\ (birds & ?_T), flies(tweety))), _T = \ [penguin(other)]
%= true

%? demo1(\ (birds & ?_T), \+ penguin(pingu))
%= false

%? error_of(demo1(\ (birds & ?_T), kind(tweety, _)), E)
%= E = instantiation_error

%? once(demo1(\ (birds & ?_T), kind(pingu, K)))
%= K = swimmer, program_(_T)

%? error_of(demo1(\ (birds & ?_T), one(tweety)), E)
%= E = instantiation_error

%? only(sings, T), demo1(\ (birds & ?T), (kind(tweety, K), after(X))), close_constraints(T)
%= T = \ [sings(tweety)], K = flier, X = tweety

%? constant_(W), demo(\ [p(a), (q :- \+ p(?W))], q), member(W, [a, b])
%= W = b

%? never(X)
%= X = else

library_checks(Goal) :-
    member(Goal, [member(X, [f(X)]), append([X], [], [f(X)]), arg(1, g(f(X)), X), X =.. [f, X], member(a, [b, a])]),
    demo1([], Goal).
%= Goal = member(a,[b,a])

grammar_bodies(Xs) :-
    demo1(\ [digit(1, [one|S], S), digit(2, [two|S], S), n(2)], phrase((digit(X), [and], (digit(Y) ; []), {n(Y)}), [one, and, two])),
    Xs = [X, Y].
%= Xs = [1,2]
