% Writes an object program of about Size instructions, nodes or rules, the same each time.
%     demolog run generate.pl -q 'generate(registers, 100), halt'

generate(Language, Size) :-
    nb_setval(seed, 1),
    object(Language, Size, Object),
    format("~q.~n", [object(Object)]).

% A number from Low to High.
pick(Low, High, N) :-
    nb_getval(seed, Old), New is (Old * 1103515245 + 12345) mod 2147483648, nb_setval(seed, New),
    N is Low + (New >> 8) mod (High - Low + 1).

% A loop that calls each of some subroutines of 20 instructions. Each calls itself.
object(registers, Size, Code) :-
    Count is max(1, Size // 22), Last is Count - 1, End is 2 * Count + 3,
    findall(I, ( between(0, Last, N), At is End + 1 + 20 * N, member(I, [set(1, 2), call(At)]) ), Calls),
    findall(I, ( between(0, Last, N), At is End + 1 + 20 * N, subroutine(At, Own), member(I, Own) ), Rest),
    append([[zero(0, End)], Calls, [addi(0, 0, -1), jump(0), halt], Rest], Code).

% A loop around a sum of recursive functions, of 25 nodes each.
object(cek, Size, app(rec(loop, i, if_zero(var(i), num(0), op(plus, Sum, Again))), var(size))) :-
    Count is max(1, Size // 25),
    sum_of_calls(Count, Sum),
    Again = app(var(loop), op(minus, var(i), num(1))).

object(policy, Size, Rules) :- findall(Rule, ( between(1, Size, _), rule(Rule) ), Rules).

subroutine(At, Code) :-
    Return is At + 19,
    findall(I, ( between(1, 8, N), Here is At + N, instruction(Here, I) ), Before),
    findall(I, ( between(11, 18, N), Here is At + N, instruction(Here, I) ), After),
    append([[zero(1, Return)], Before, [addi(1, 1, -1), call(At)], After, [return]], Code).

instruction(Here, Instruction) :-
    pick(2, 7, D), pick(2, 7, A), pick(2, 7, B), pick(0, 5, Kind), Skip is Here + 2,
    (   Kind =:= 0, Here mod 4 =:= 1 -> Instruction = above(A, B, Skip)
    ;   Kind =:= 1 -> Instruction = addi(D, A, B)
    ;   Kind =:= 2 -> Instruction = add(D, A, 0)
    ;   Instruction = add(D, A, B)
    ).

sum_of_calls(1, app(rec(f, n, if_zero(var(n), num(A), Step)), op(modulo, var(i), num(D)))) :-
    !,
    pick(1, 9999, A), pick(1, 9999, B), pick(2, 999, C), pick(3, 6, D),
    Step = op(modulo, op(plus, app(var(f), op(minus, var(n), num(1))), op(plus, var(i), num(B))), num(C)).
sum_of_calls(Count, op(plus, Left, Right)) :-
    Half is Count // 2, Rest is Count - Half,
    sum_of_calls(Half, Left), sum_of_calls(Rest, Right).

rule(rule(and(equal(user, User), Condition), Effect)) :-
    pick(0, 10006, User), pick(1, 23, Hour), pick(1, 8, Level), pick(0, 2, Kind),
    nth0(Kind, [below(hour, Hour)-allow,
                or(below(hour, Hour), equal(level, Level))-allow,
                not(below(level, Level))-deny], Condition-Effect).
