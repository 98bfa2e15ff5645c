% What library(lists) and library(assoc) have beyond the standard library.

:- module(lists, [max_member/3, min_member/3, selectchk/4, subseq/3, delete_nth0/3, sum_list/3, get_assoc/5]).
:- meta_predicate((max_member(2, -, +), min_member(2, -, +))).

% AtMost(X, Y) holds if X is not greater than Y.
max_member(AtMost, Max, [First|Rest]) :- foldl(greater(AtMost), Rest, First, Max).
greater(AtMost, X, Best, New) :- ( call(AtMost, X, Best) -> New = Best ; New = X ).

min_member(AtMost, Min, [First|Rest]) :- foldl(lesser(AtMost), Rest, First, Min).
lesser(AtMost, X, Best, New) :- ( call(AtMost, Best, X) -> New = Best ; New = X ).

selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Found), !, Ys = Found.

subseq([], [], []).
subseq([X|Xs], [X|Taken], Left) :- subseq(Xs, Taken, Left).
subseq([X|Xs], Taken, [X|Left]) :- subseq(Xs, Taken, Left).

delete_nth0(Index, List, Rest) :- nth0(Index, List, _, Rest).
sum_list(Numbers, Start, Sum) :- sum_list([Start|Numbers], Sum).

get_assoc(Key, Tree, Old, New, Value) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, Value, New).
