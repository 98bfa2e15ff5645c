% A register machine with a call stack. The object program is the fact object/1.
:- entry(bench(+int, -term)).

bench(Size, Result) :- object(Code), run(Code, 0, [Size, 0, 0, 0, 0, 0, 0, 0], [], Result).

run(Code, PC, Registers, Stack, Result) :-
    nth0(PC, Code, Instruction),
    (   Instruction = halt
    ->  Result = Registers
    ;   step(Instruction, PC, Registers, Stack, Next, NewRegisters, NewStack),
        run(Code, Next, NewRegisters, NewStack, Result)
    ).

step(set(D, K), PC, R0, S, Next, R, S) :- store(D, R0, K, R), Next is PC + 1.
step(add(D, A, B), PC, R0, S, Next, R, S) :-
    nth0(A, R0, X), nth0(B, R0, Y), V is (X + Y) mod 1009, store(D, R0, V, R), Next is PC + 1.
step(addi(D, A, K), PC, R0, S, Next, R, S) :-
    nth0(A, R0, X), V is X + K, store(D, R0, V, R), Next is PC + 1.
step(above(A, B, Target), PC, R, S, Next, R, S) :-
    nth0(A, R, X), nth0(B, R, Y), ( X > Y -> Next = Target ; Next is PC + 1 ).
step(zero(A, Target), PC, R, S, Next, R, S) :-
    nth0(A, R, X), ( X =:= 0 -> Next = Target ; Next is PC + 1 ).
step(jump(Target), _, R, S, Target, R, S).
step(call(Target), PC, R, S, Target, R, [Back|S]) :- Back is PC + 1.
step(return, _, R, [Back|S], Back, R, S).

store(0, [_|Rest], V, [V|Rest]) :- !.
store(N, [X|Rest0], V, [X|Rest]) :- M is N - 1, store(M, Rest0, V, Rest).
