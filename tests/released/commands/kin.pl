parent(ann, bea). parent(bea, cy).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).
:- positive(grandparent(ann, cy)).
:- negative(grandparent(ann, bea)).
