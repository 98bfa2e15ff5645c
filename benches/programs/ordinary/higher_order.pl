% Multiplies matrices and summarizes lists with closures.
:- include(random).

main(Size, Trace-Evens-Median) :-
    numlist(1, Size, Seeds),
    maplist(numbers(Size, 100), Seeds, Matrix),
    columns(Matrix, Columns),
    maplist(row_times(Columns), Matrix, Product),
    foldl(diagonal, Product, Seeds, 0, Trace),
    append(Product, Cells),
    partition(is_multiple(2), Cells, Even, Odd),
    maplist(compose(plus(1), scale(3)), Odd, Stepped),
    exclude(is_multiple(4), Stepped, Kept),
    length(Even, Evens),
    predsort(by(scale(-1)), Kept, Sorted),
    length(Sorted, Count),
    Middle is Count // 2,
    nth0(Middle, Sorted, Median).

columns([[]|_], []) :- !.
columns(Rows, [Firsts|Columns]) :- maplist(uncons, Rows, Firsts, Rests), columns(Rests, Columns).

uncons([First|Rest], First, Rest).
row_times(Columns, Row, Result) :- maplist(dot(Row), Columns, Result).
dot(Xs, Ys, Sum) :- foldl(add_product, Xs, Ys, 0, Sum).
add_product(X, Y, Sum0, Sum) :- Sum is Sum0 + X * Y.
diagonal(Row, Index, Sum0, Sum) :- nth1(Index, Row, X), Sum is Sum0 + X.
is_multiple(K, X) :- X mod K =:= 0.
scale(K, X, Y) :- Y is K * X.
compose(F, G, X, Z) :- call(G, X, Y), call(F, Y, Z).
by(Key, Order, X, Y) :- call(Key, X, A), call(Key, Y, B), compare(Order, A, B).
