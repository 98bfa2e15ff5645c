% Native code presumes that some arguments are bound and some branches are not taken. Here they are.
:- dynamic(item/1).
:- dynamic(stock/2).

% ---- What comes out of the database is presumed bound, and so to select one clause.

item(leaf).
item(node(leaf, leaf)).
item(node(_, leaf)).

size(leaf, 1).
size(node(Left, Right), Size) :- size(Left, A), size(Right, B), Size is A + B.

sizes(Sizes) :- findall(Size, ( item(Tree), limit(2, size(Tree, Size)) ), Sizes).
%= Sizes = [1,2,2,3]
third(Tree-Size) :- findall(Item, item(Item), [_, _, Tree]), size(Tree, Size), Size > 2, !.
%= Tree = node(node(leaf,leaf),leaf), Size = 3

kind(X, Kind) :- ( var(X) -> Kind = open ; X = node(Left, _) -> kind(Left, Kind) ; Kind = closed ).

kinds(Kinds) :- findall(Item, item(Item), Items), maplist(kind, Items, Kinds).
%= Kinds = [closed,closed,open]

% ---- Effects on the way to an error happen once.

positive([]).
positive([X|Xs]) :- ( X > 0 -> true ; write(bad(X)), nl, throw(bad) ), positive(Xs).

complaint(Ball) :- numlist(1, 3, Good), append(Good, [0, -1], All), catch(positive(All), Ball, true).
%= bad(0)
%= Ball = bad

% ---- Arithmetic on terms that were built at run time.

sum_of([X], X).
sum_of([X, Y|Rest], X + Sum) :- sum_of([Y|Rest], Sum).
value(Items, Value) :- sum_of(Items, Sum), Sum > 0, Value is 2 * Sum.

%? value([1, 2 * 3, max(4, 5)], Value)
%= Value = 24
%? value([4611686018427387903, 4611686018427387903, 2], Value)
%= Value = 18446744073709551616
%? catch(value([1, 2 // 0], _), error(Error, _), true)
%= Error = evaluation_error(zero_divisor)
%? catch(value([1, a], _), error(Error, _), true)
%= Error = type_error(evaluable,a/0)

% ---- Taking terms apart and comparing them.

mirror(Term, Mirror) :- Term =.. [Name|Parts], reverse(Parts, Back), Mirror =.. [Name|Back].

%? mirror(f(1, g(2), x), Mirror)
%= Mirror = f(x,g(2),1)
%? mirror([a|b], Mirror)
%= Mirror = [b|a]
%? mirror(7, Mirror)
%= Mirror = 7

composed(Name, Parts, Term) :- catch(Term =.. [Name|Parts], error(Term, _), true).

%? composed(f(x), [1], Term)
%= Term = type_error(atom,f(x))
%? composed(1, [1], Term)
%= Term = type_error(atom,1)

orders(Orders) :-
    X = 2, Pairs = [f(1, a) - f(1, b), f(X, b) - f(2, a), f(b, 1) - f(a, 2), f(g(1), 2) - f(g(1), 1),
                    f(1, z) - f(a, a), f(1) - g(0), f(1, 2) - g(0), [1, 2] - [1, X], ab - abc],
    findall(Order, ( member(Left - Right, Pairs), compare(Order, Left, Right) ), Orders).
%= Orders = [<,>,>,>,<,<,>,=,<]

% ---- Facts that are matched where they lie.

stock(pair(a, a), 1).
stock(pair(a, b), 2).
stock(pair(f(c), 100000000000000000000), 3).
stock(pair(X, X), 4).
stock(row(1, 2, 3, 4, 5, 6, 7), 5).

twice(X, N) :- stock(pair(X, X), N).
%= X = a, N = 1
%= N = 4
%? stock(pair(f(X), Y), N)
%= X = c, Y = 100000000000000000000, N = 3
%= Y = f(X), N = 4
%? stock(row(A, B, C, D, E, F, G), N)
%= A = 1, B = 2, C = 3, D = 4, E = 5, F = 6, G = 7, N = 5
watched(N) :- dif(X, Y), stock(pair(X, Y), N).
%= N = 2
%= N = 3
cleared(Left) :- retractall(stock(pair(X, X), _)), findall(N, stock(_, N), Left).
%= Left = [2,3,5]
drained(Left) :- retractall(stock(pair(a, _), _)), retract(stock(_, 5)), findall(N, stock(_, N), Left).
%= Left = [3]

% ---- A nested pattern, in the blocks of a predicate that also has a plain function.

wrap(X, Y, box(lid(X, k), [Y, X|_])).

wrapped(Box) :- freeze(Box, ( Box = box(Lid, _), write(Lid), nl )), wrap(1, 2, Box), fail.
wrapped(Box) :- freeze(Lid, Lid = lid(_, k)), Box = box(Lid, [2, 1]), wrap(_, _, Box).
%= lid(1,k)
%= Box = box(lid(1,k),[2,1])
