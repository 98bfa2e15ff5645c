% Places where an engine takes a short cut. No clause here may mention a float.
:- use_module(library(demo)).
:- dynamic(row/2).

% ---- A result that is built around a recursive call, after a search.

edge(a, b). edge(a, c). edge(b, c). edge(b, d). edge(c, d). edge(d, e).
walk(To, To, [To], end).
walk(From, To, [From|Path], End) :- edge(From, Next), walk(Next, To, Path, End).
walk(b, To, Path, End) :- edge(b, Next), walk(Next, To, Path, End).

walks(All) :- member(From, [a]), findall(Path-End, walk(From, d, Path, End), All).
%= All = [[a,b,c,d]-end,[a,b,d]-end,[a,c,d]-end,[a,d]-end,[a,c,d]-end]
longest(Path) :- member(From, [c, a]), walk(From, e, Path, _), Path = [_, _, _, _, _].
%= Path = [a,b,c,d,e]

% ---- Integer code that meets something else.

total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :- X >= 0, X =\= 7, Sum1 is Sum0 + X, total(Xs, Sum1, Sum).
above(Items, Limit, Item) :- member(Item, Items), Item > Limit.

%? total([1, 2.5, 1 + 2, 4], 0, Sum)
%= Sum = 10.5
%? total([4611686018427387904, 1], 0, Sum)
%= Sum = 4611686018427387905
%? total([9223372036854775807, 1], 0, Sum)
%= Sum = 9223372036854775808
%? total([1, a], 0, Sum)
%= error: type_error(evaluable,a/0)
%? above([1, 2.5, 3, 0.5], 2, Item)
%= Item = 2.5
%= Item = 3

% ---- A term that is too large to be spelled out in code.

grid(X, Y, [r(X, A, B, 1, 2), r(A, Y, _, 3, 4), r(B, C, C, 5, 6), r(7, 8, 9, X, Y), r(0, 0, 0, 0, C)]).

filled(Grid) :- member(X, [x]), grid(X, _, Grid), member(r(a, y, z, _, 4), Grid).
%= Grid = [r(x,a,_A,1,2),r(a,y,z,3,4),r(_A,_B,_B,5,6),r(7,8,9,x,y),r(0,0,0,0,_B)]
records(R) :- R = r(X, Y, X, _), member(R, [r(1, 2, 3, 4), r(Y, b, a, c), r(Z, Z, f(1), Z)]).
%= R = r(f(1),f(1),f(1),f(1))

% ---- Clauses that are tried with no choice point.

pick(X, first) :- X = 1, X > 1.
pick(X, second) :- X = 2, !.
pick(_, third).

undone(X, Y) :- pick(X, Y).
%= X = 2, Y = second
woken_in_guard(X, Y) :- freeze(X, (write(X), X > 2)), pick(X, Y).
%= 12
%= Y = third, freeze(X,(write(X),X>2))
woken_has_choices(X, Y, Z) :- freeze(X, member(Z, [a, b])), ( X = 1, Z == b -> Y = then ; Y = else ).
%= X = 1, Y = then, Z = b
rows(Count, Found) :-
    member(Count, [31, 32, 33]),
    retractall(row(_, _)),
    forall(between(1, Count, N), ( Parity is N mod 2, assertz(row(N, Parity)) )),
    findall(N, ( row(N, 1), N > 28 ), Found).
%= Count = 31, Found = [29,31]
%= Count = 32, Found = [29,31]
%= Count = 33, Found = [29,31,33]

% ---- Unknown programs.

skips(Tail, X) :-
    Program = \ [p(f(1), a), p(f(_), b), q(f(2), c), p(f(2), d), p(g(2), e) | ?Tail],
    member(Given, [Program]),
    limit(3, demo1(Given, p(f(2), X))).
%= X = b, program_(Tail)
%= X = d, program_(Tail)
%= Tail = \ [p(?_A,?_B)|?_C], term_instance([_A,_B],[f(2),X]), program_(_C)
guesses(P) :-
    demo(\ [up(1, 2), down(2, 1), same(1, 1), (goal(A, B) :- ?(P, A, B))], \\ goal(2, 1)),
    !.
%= P = down
delayed_member(X) :- freeze(X, memberchk(X, [b, c])), member(X, [a, b, c]).
%= X = b
%= X = c
