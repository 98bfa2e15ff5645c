% An interpreter that selects the first goal which is ready to run. It turns "permute, then test"
% into a search that tests as it permutes, and the residual program has that order built in.
:- entry(sorted(+list(int), -list(int))).
:- entry(bench(+int, -int)).

solve([]).
solve([First|Others]) :-
    select_ready([First|Others], Before, Goal, After),
    step(Goal, Body),
    append(Body, After, Rest),
    append(Before, Rest, Goals),
    solve(Goals).

select_ready([First|Others], Before, Goal, After) :-
    (   waits(First)
    ->  Before = [First|Waiting],
        select_ready(Others, Waiting, Goal, After)
    ;   Before = [], Goal = First, After = Others
    ).

step(X =< Y, []) :- !, X =< Y.
step(Goal, Body) :- rule(Goal, Body).

waits(ordered(List)) :- var(List).
waits(ordered_from(_, List)) :- var(List).

rule(sort(List, Sorted), [ordered(Sorted), perm(List, Sorted)]).
rule(ordered([]), []).
rule(ordered([X|Xs]), [ordered_from(X, Xs)]).
rule(ordered_from(_, []), []).
rule(ordered_from(X, [Y|Ys]), [X =< Y, ordered_from(Y, Ys)]).
rule(perm([], []), []).
rule(perm([X|Xs], Permuted), [pick([X|Xs], Y, Rest), Permuted = [Y|Ys], perm(Rest, Ys)]).
rule(X = X, []).
rule(pick([X|Xs], X, Xs), []).
rule(pick([X|Xs], Y, [X|Rest]), [pick(Xs, Y, Rest)]).

sorted(List, Sorted) :- solve([sort(List, Sorted)]).

% Sorts the numbers from Size down to 1.
bench(Size, First) :- numlist(1, Size, Up), reverse(Up, Down), sorted(Down, Sorted), Sorted = [First|_].
