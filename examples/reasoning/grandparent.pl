% Learns grandparent/2, and invents parent/2 on the way.
%     demolog learn grandparent.pl
:- include(family).

:- template((?(P, X, Y) :- ?(Q, X, Y))).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).

:- positive(grandparent(ann, dora)).
:- positive(grandparent(ann, eve)).
:- positive(grandparent(al, dora)).
:- positive(grandparent(al, eve)).
:- negative(grandparent(ann, bea)).
:- negative(grandparent(al, carl)).
:- negative(grandparent(ann, hal)).
