% Finds a knight's tour by Warnsdorff's rule, and counts the ways to reach a number by arithmetic.
main(Size, Last-Ways) :-
    Squares is Size * Size,
    once(tour(Squares, Size, [1/1], [Last|_])),
    Target is Size * 3,
    aggregate_all(count, reach([2, 3, 5, Size], Target), Ways).

jump(Size, X/Y, U/V) :-
    member(DX/DY, [1/2, 2/1, -1/2, -2/1, 1/(-2), 2/(-1), -1/(-2), -2/(-1)]),
    U is X + DX, between(1, Size, U),
    V is Y + DY, between(1, Size, V).

free(Size, From, Path, To) :- jump(Size, From, To), \+ memberchk(To, Path).

tour(1, _, Path, Path) :- !.
tour(Left, Size, [Here|Path], Tour) :-
    findall(Count-To,
            ( free(Size, Here, Path, To), findall(x, free(Size, To, [Here|Path], _), Xs), length(Xs, Count) ),
            Moves),
    keysort(Moves, Sorted),
    member(_-Next, Sorted),
    Fewer is Left - 1,
    tour(Fewer, Size, [Next, Here|Path], Tour).

reach([Target], Target).
reach(Numbers, Target) :-
    select(A, Numbers, Others),
    select(B, Others, Rest),
    combine(A, B, C),
    reach([C|Rest], Target).

combine(A, B, C) :- A =< B, C is A + B.
combine(A, B, C) :- A =< B, C is A * B.
combine(A, B, C) :- A > B, C is A - B.
combine(A, B, C) :- B > 1, A mod B =:= 0, C is A // B.
