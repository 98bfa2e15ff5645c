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

% The values of X for which Query holds of the fact p(X), when X is given after the proof.
later(Query, Values) :-
    findall(X, ( demo(\ [p(?X)], Query), member(X, [a, b, 1, f(a), \\\ V]) ), Found),
    findall(X, ( member(X, [a, b, 1, f(a), \\\ V]), demo(\ [p(?X)], Query) ), Found),
    findall(X, ( member(Y, Found), ( variable_(Y) -> X = variable ; X = Y ) ), Values).

%? later(\\ (p(Y), Y \= a), L)
%= L = [b,1,f(a)]

%? later(\\ (p(Y), Y == a), L)
%= L = [a]

%? later(\\ (p(Y), Y \== a), L)
%= L = [b,1,f(a),variable]

%? later(\\ (p(Y), atom(Y)), L)
%= L = [a,b]

%? later(\\ (p(Y), Y @> a), L)
%= L = [b,f(a)]

%? later(\\ (p(Y), var(Y), Y = a), L)
%= L = [variable]

%? later(\\ (p(Y), \+ Y = b, Y = a), L)
%= L = [a]

%? later(\\ (p(f(Z)), nonvar(Z)), L)
%= L = [f(a)]

%? later(\\ (p(_), var(Z), Z \== a), L)
%= L = [a,b,1,f(a),variable]

shared_variable(X) :- demo(\ [p(?X, V)], \\ (p(a, Z), nonvar(Z))), member(X, [a, \\\ V]).

%? shared_variable(_X), variable_(_X)
%= true

%? constant_(W), demo([], \\ (?W \= a)), member(W, [a, b])
%= W = b

%? demo(\m, \\ first(?X)), X = 1
%= X = 1

%? demo(\m, \\ (setof(Y, n(Y), ?L), \+ twice(1, 3), var(_))), close_least_general(L)
%= L = [1,2,3]

%? demo(\m, \\ (\+ n(_), first(?_)))
%= false

refused(Query) :- catch(( demo(\ [p(?_)], Query), fail ), error(instantiation_error, context(demo/2, _)), true).

%? refused(\\ (p(Y), msort([Y, b], _))), refused(\\ (p(Y), compare(_, Y, b))), refused(\\ (p(Y), copy_term(Y, _)))
%= true

%? refused(\\ (p(Y), ( var(Y) -> true ; true ))), refused(\\ (p(Y), catch(Y > 1, _, true)))
%= true

%? demo(\ [p(?X)], \\ (p(Y), keysort([2-Y, 1-b], [_, _-c]))), X = c
%= X = c

closing(Query, X) :- demo(\ [p(?X), q(c), (r(Z) :- \+ q(Z))], Query), close_constraints(X).

%? closing(\\ (p(a), \+ p(b)), X)
%= X = a

%? closing(\\ (p(7), \+ p(b)), X)
%= X = 7

%? closing(\\ (p(f(a, g(b))), \+ p(f(b, _)), \+ p(f(_, g(c)))), X)
%= X = f(a,g(b))

%? closing(\\ (p(Y), \+ r(Y), atom(Y)), X)
%= X = c

%? closing(\\ (p(Y), Y \= a), X)
%= X = '$c1'

%? once(( demo(P, \\ (p(a), \+ p(b))), close_constraints(P) ))
%= P = \ [p(a)]

%? closing(\\ (p(a), p(c), \+ p(b)), X)
%= false

%? error_of(closing(\\ (p(Y), \+ Y = _), _), E)
%= E = resource_error(closing_search)
