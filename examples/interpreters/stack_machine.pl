% An interpreter for a stack machine with a program counter, jumps and named cells. Each jump
% target that closes a loop becomes a predicate, and the stack and the cells its arguments.
:- entry(collatz(+int, -int)).
:- entry(bench(+int, -int)).

run(Code, Counter, Stack, Cells, Result) :-
    nth0(Counter, Code, Instruction),
    (   Instruction == halt
    ->  Stack = [Result|_]
    ;   Next is Counter + 1,
        step(Instruction, Next, Target, Stack, Stack1, Cells, Cells1),
        run(Code, Target, Stack1, Cells1, Result)
    ).

step(push(N), Next, Next, Stack, [N|Stack], Cells, Cells).
step(load(Name), Next, Next, Stack, [X|Stack], Cells, Cells) :- memberchk(Name-X, Cells).
step(store(Name), Next, Next, [X|Stack], Stack, Cells0, Cells) :- put(Cells0, Name, X, Cells).
step(apply(Operator), Next, Next, [Y, X|Stack], [Z|Stack], Cells, Cells) :-
    Expression =.. [Operator, X, Y],
    Z is Expression.
step(jump(Target), _, Target, Stack, Stack, Cells, Cells).
step(jump_if_zero(Label), Next, Target, [X|Stack], Stack, Cells, Cells) :-
    ( X =:= 0 -> Target = Label ; Target = Next ).

put([], Name, X, [Name-X]).
put([Name-_|Cells], Name, X, [Name-X|Cells]) :- !.
put([Cell|Cells0], Name, X, [Cell|Cells]) :- put(Cells0, Name, X, Cells).

% Adds up the lengths of the Collatz sequences that start at each number up to the input.
code([
    /*  0 */ store(start), push(0), store(steps),
    /*  3 */ load(start), jump_if_zero(38), load(start), store(n),
    /*  7 */ load(n), push(1), apply(-), jump_if_zero(33),
    /* 11 */ load(steps), push(1), apply(+), store(steps),
    /* 15 */ load(n), push(2), apply(mod), jump_if_zero(27),
    /* 19 */ load(n), push(3), apply(*), push(1), apply(+), store(n), jump(7), halt,
    /* 27 */ load(n), push(2), apply(//), store(n), jump(7), halt,
    /* 33 */ load(start), push(1), apply(-), store(start), jump(3),
    /* 38 */ load(steps), halt
]).

collatz(Limit, Steps) :- code(Code), run(Code, 0, [Limit], [], Steps).

bench(Limit, Steps) :- collatz(Limit, Steps).
