% Learns which function to map over a list, and invents it from two others.
%     demolog learn map.pl
double(X, Y) :- Y is 2 * X.
increment(X, Y) :- Y is X + 1.
square(X, Y) :- Y is X * X.

map([], [], _).
map([X|Xs], [Y|Ys], F) :- call(F, X, Y), map(Xs, Ys, F).

:- template((?(P, X, Y) :- ?(Q, X, Y, ?(F)))).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).

:- positive(scale([1, 2, 3], [3, 5, 7])).
:- positive(scale([10], [21])).
:- negative(scale(1, 3)).
