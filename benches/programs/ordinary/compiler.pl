% Compiles assignments for a stack machine, with a symbol table, and runs the code.
:- include(random).

main(Size, Length-Value) :-
    program(Size, Size, Program),
    empty_assoc(Empty),
    foldl(declare, [a, b, c, d], Empty-0, Table),
    phrase(statements(Program, Table, _), Naive),
    peephole(Naive, Code),
    length(Code, Length),
    list_to_assoc([0-1, 1-2, 2-3, 3-4], Memory0),
    execute(Code, [], Memory0, Memory),
    assoc_to_values(Memory, Values),
    sum_list(Values, Value).

program(0, _, []) :- !.
program(Count, Seed0, [assign(Name, E)|Rest]) :-
    next(Seed0, 200, Number, Seed1),
    atom_concat(t, Number, Name),
    expression(3, E, Seed1, Seed),
    Fewer is Count - 1,
    program(Fewer, Seed, Rest).

declare(Name, Symbols0-Next0, Table) :-
    (   get_assoc(Name, Symbols0, _)
    ->  Table = Symbols0-Next0
    ;   put_assoc(Name, Symbols0, Next0, Symbols),
        Next is Next0 + 1,
        Table = Symbols-Next
    ).

address(Name, Symbols-_, Address) :- get_assoc(Name, Symbols, Address).

statements([], Table, Table) --> [].
statements([assign(Name, E)|Rest], Table0, Table) -->
    code(E, Table0),
    { declare(Name, Table0, Table1), address(Name, Table1, Address) },
    [store(Address)],
    statements(Rest, Table1, Table).

code(N, _) --> { integer(N) }, !, [push(N)].
code(Name, Table) --> { atom(Name) }, !, { address(Name, Table, Address) }, [load(Address)].
code(E, Table) --> { E =.. [Op, Left, Right] }, code(Left, Table), code(Right, Table), [apply(Op)].

peephole([], []).
peephole([push(A), push(B), apply(Op)|Rest], Code) :- !, compute(Op, A, B, C), peephole([push(C)|Rest], Code).
peephole([push(0), apply(+)|Rest], Code) :- !, peephole(Rest, Code).
peephole([push(1), apply(*)|Rest], Code) :- !, peephole(Rest, Code).
peephole([Instruction|Rest], [Instruction|Code]) :- peephole(Rest, Code).

compute(+, A, B, C) :- C is A + B.
compute(-, A, B, C) :- C is A - B.
compute(*, A, B, C) :- C is A * B mod 10007.

execute([], _, Memory, Memory).
execute([Instruction|Code], Stack0, Memory0, Memory) :-
    step(Instruction, Stack0, Stack, Memory0, Memory1),
    execute(Code, Stack, Memory1, Memory).

step(push(N), Stack, [N|Stack], Memory, Memory).
step(load(Address), Stack, [N|Stack], Memory, Memory) :- get_assoc(Address, Memory, N).
step(store(Address), [N|Stack], Stack, Memory0, Memory) :- put_assoc(Address, Memory0, N, Memory).
step(apply(Op), [B, A|Stack], [C|Stack], Memory, Memory) :- compute(Op, A, B, C).
