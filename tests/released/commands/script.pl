:- initialization(main).
main :- read(X), Y is 2 * X, format("~w doubled is ~d~n", [X, Y]).
