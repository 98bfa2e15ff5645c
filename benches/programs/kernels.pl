:- entry(tak(+int, +int, +int, -int)).
:- entry(reversals(+int, +int, -int)).
:- entry(queens(+int, -list(int))).

tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, A) :-
    X > Y,
    X1 is X - 1, tak(X1, Y, Z, A1),
    Y1 is Y - 1, tak(Y1, Z, X, A2),
    Z1 is Z - 1, tak(Z1, X, Y, A3),
    tak(A1, A2, A3, A).

upto(Low, High, []) :- Low > High, !.
upto(Low, High, [Low|Rest]) :- Next is Low + 1, upto(Next, High, Rest).

% Reverses a list, naively, several times over.
reversals(Length, Times, First) :-
    upto(1, Length, List),
    (   between(2, Times, _), nrev(List, _), fail
    ;   nrev(List, [First|_])
    ).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Rest), join(Rest, [X], Reversed).

join([], List, List).
join([X|Xs], List, [X|Rest]) :- join(Xs, List, Rest).

queens(Size, Placed) :- upto(1, Size, Rows), place(Rows, [], Placed).

place([], Placed, Placed).
place(Rows, Before, Placed) :-
    pick(Rows, Row, Others),
    peaceful(Before, Row, 1),
    place(Others, [Row|Before], Placed).

pick([X|Xs], X, Xs).
pick([X|Xs], Picked, [X|Others]) :- pick(Xs, Picked, Others).

peaceful([], _, _).
peaceful([Other|Others], Row, Distance) :-
    Row =\= Other + Distance, Row =\= Other - Distance,
    Farther is Distance + 1,
    peaceful(Others, Row, Farther).
