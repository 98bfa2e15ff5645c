% Six models. Each system supplies domain/3, distinct/1, equals/3, at_most/3 and in_order/1
% in its own notation. `solve(Name, Size, Answer)` gives one answer.

solve(queens, N, Checksum) :-
    length(Qs, N), domain(Qs, 1, N), safe(Qs), in_order(Qs), !, checksum(Qs, Checksum).
solve(sudoku, Number, Checksum) :-
    puzzle(Number, Digits), cells(Digits, Cells), domain(Cells, 1, 9), units(0, Cells),
    in_order(Cells), !, checksum(Cells, Checksum).
solve(magic, N, Checksum) :-
    length(Xs, N), domain(Xs, 0, N), occurrences(Xs, 0, Xs), total(Xs, Sum), Sum #= N,
    weighted(Xs, 0, Weighted), Weighted #= N, in_order(Xs), !, checksum(Xs, Checksum).
solve(golomb, N, Length) :- Most is N * N, least(ruler(N), Most, Length).
solve(cryptogram, Base, Checksum) :- findall(Ls, cryptogram(Base, Ls), [Ls]), checksum(Ls, Checksum).
solve(jobshop, N, Length) :- least(schedule(N), 250, Length).

checksum([], 0).
checksum([X|Xs], Sum) :- checksum(Xs, Rest), Sum is (Rest * 31 + X) mod 1000003.

% Branch and bound, with a restart for each better solution.
least(Model, Most, Least) :-
    (   findall(Cost, once(call(Model, Most, Cost)), [Cost])
    ->  Less is Cost - 1, least(Model, Less, Least)
    ;   Least is Most + 1
    ).

safe([]).
safe([Q|Qs]) :- no_attack(Qs, Q, 1), safe(Qs).

no_attack([], _, _).
no_attack([R|Rs], Q, D) :- Q #\= R, Q #\= R + D, Q + D #\= R, E is D + 1, no_attack(Rs, Q, E).

puzzle(1, '800000000003600000070090200050007000000045700000100030001000068008500010090000400').

cells(Digits, Cells) :- atom_codes(Digits, Codes), cell_list(Codes, Cells).

cell_list([], []).
cell_list([Code|Codes], [Cell|Cells]) :-
    ( Code =:= 0'0 -> true ; Cell is Code - 0'0 ), cell_list(Codes, Cells).

units(27, _) :- !.
units(Unit, Cells) :-
    in_unit(Cells, 0, Unit, Own), distinct(Own), Next is Unit + 1, units(Next, Cells).

in_unit([], _, _, []).
in_unit([Cell|Cells], At, Unit, Own) :-
    (   ( Unit =:= At // 9 ; Unit =:= 9 + At mod 9 ; Unit =:= 18 + At // 27 * 3 + At mod 9 // 3 )
    ->  Own = [Cell|Rest]
    ;   Own = Rest
    ),
    Next is At + 1, in_unit(Cells, Next, Unit, Rest).

occurrences([], _, _).
occurrences([Count|Counts], Value, Xs) :-
    matches(Xs, Value, Bs), total(Bs, Sum), Sum #= Count,
    Next is Value + 1, occurrences(Counts, Next, Xs).

matches([], _, []).
matches([X|Xs], Value, [B|Bs]) :- equals(X, Value, B), matches(Xs, Value, Bs).

total([], 0).
total([X|Xs], Sum + X) :- total(Xs, Sum).

weighted([], _, 0).
weighted([X|Xs], Weight, Sum + Weight * X) :- Next is Weight + 1, weighted(Xs, Next, Sum).

ruler(N, Most, Length) :-
    length(Marks, N), domain(Marks, 0, Most), Marks = [0|_], distances(Marks, Most, Ds),
    distinct(Ds), Ds = [First|_], last(Ds, Last), First #< Last,
    in_order(Marks), last(Marks, Length).

distances([], _, []).
distances([Mark|Marks], Most, Ds) :- from_mark(Marks, Mark, Most, Ds, Rest), distances(Marks, Most, Rest).

from_mark([], _, _, Ds, Ds).
from_mark([Other|Marks], Mark, Most, [D|Ds], Rest) :-
    domain([D], 1, Most), Other #= Mark + D, from_mark(Marks, Mark, Most, Ds, Rest).

cryptogram(Base, [D, O, N, A, L, G, E, R, B, T]) :-
    Letters = [D, O, N, A, L, G, E, R, B, T], Top is Base - 1,
    domain(Letters, 0, Top), domain([D, G], 1, Top), distinct(Letters),
    100000*D + 10000*O + 1000*N + 100*A + 10*L + D + 100000*G + 10000*E + 1000*R + 100*A + 10*L + D
        #= 100000*R + 10000*O + 1000*B + 100*E + 10*R + T,
    in_order(Letters).

% N jobs visit N machines. Orders and durations come from a formula.
schedule(N, Most, Length) :-
    domain([Length], 0, Most), jobs(N, N, Most, Length, Tasks), conflicts(Tasks, Choices),
    in_order(Choices), in_order([Length]).

jobs(0, _, _, _, []) :- !.
jobs(Job, N, Most, Length, Tasks) :-
    steps(N, Job, N, Most, Length, Tasks, Rest), Earlier is Job - 1, jobs(Earlier, N, Most, Length, Rest).

steps(0, _, _, _, _, Tasks, Tasks) :- !.
steps(Step, Job, N, Most, Due, [task(Machine, Start, Duration)|Tasks], Rest) :-
    Machine is (Job * Job + Step * (1 + Job mod (N - 1))) mod N,
    Duration is 1 + (7 * Job * Job + 11 * Step * Job + 3 * Step) mod 13,
    domain([Start], 0, Most), Start + Duration #=< Due,
    Earlier is Step - 1, steps(Earlier, Job, N, Most, Start, Tasks, Rest).

conflicts([], []).
conflicts([Task|Tasks], Choices) :- with_task(Tasks, Task, Choices, Rest), conflicts(Tasks, Rest).

with_task([], _, Choices, Choices).
with_task([task(Other, T, E)|Tasks], task(Machine, S, D), Choices, Rest) :-
    (   Other =:= Machine
    ->  at_most(S + D, T, Before), at_most(T + E, S, After), Before + After #= 1,
        Choices = [Before|More]
    ;   Choices = More
    ),
    with_task(Tasks, task(Machine, S, D), More, Rest).
