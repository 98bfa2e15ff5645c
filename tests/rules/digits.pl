digit(0).
digit(1).

nonzero(X) :- digit(X), X > 0, !.
