% Repeatable input for the other programs.
next(Seed0, Bound, Value, Seed) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648,
    Value is (Seed >> 8) mod Bound.

numbers(0, _, _, []) :- !.
numbers(Count, Bound, Seed0, [Value|Values]) :-
    next(Seed0, Bound, Value, Seed),
    Fewer is Count - 1,
    numbers(Fewer, Bound, Seed, Values).

% An arithmetic expression over the variables a to d.
expression(0, Leaf, Seed0, Seed) :-
    !,
    next(Seed0, 8, Choice, Seed),
    nth0(Choice, [a, b, c, d, 0, 1, 2, 7], Leaf).
expression(Depth, Expression, Seed0, Seed) :-
    next(Seed0, 3, Choice, Seed1),
    nth0(Choice, [+, -, *], Operator),
    Less is Depth - 1,
    expression(Less, Left, Seed1, Seed2),
    expression(Less, Right, Seed2, Seed),
    Expression =.. [Operator, Left, Right].
