% Learns the recursive ancestor/2.
%     demolog learn ancestor.pl
:- include(family).

parent(X, Y) :- mother(X, Y).
parent(X, Y) :- father(X, Y).

:- template((?(P, X, Y) :- ?(Q, X, Y))).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).

:- positive(ancestor(ann, bea)).
:- positive(ancestor(al, carl)).
:- positive(ancestor(ann, eve)).
:- positive(ancestor(al, hal)).
:- positive(ancestor(ann, ida)).
:- negative(ancestor(bea, ann)).
:- negative(ancestor(bea, eve)).
