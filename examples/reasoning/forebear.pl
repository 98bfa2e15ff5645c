% Learns five clauses, and invents a predicate for the three kinds of parent.
%     demolog learn forebear.pl
mother(ann, bea).   father(bea, cy).     adopted(cy, di).
father(di, ed).     adopted(ed, flo).    mother(flo, gus).

:- template((?(P, X, Y) :- ?(Q, X, Y))).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).

% A forebear is at least two generations back.
:- positive(forebear(ann, cy)).
:- positive(forebear(bea, di)).
:- positive(forebear(cy, ed)).
:- positive(forebear(ed, gus)).
:- positive(forebear(ann, di)).
:- positive(forebear(bea, flo)).
:- positive(forebear(ann, gus)).
:- positive(forebear(cy, flo)).
:- negative(forebear(ann, bea)).
:- negative(forebear(bea, cy)).
:- negative(forebear(cy, di)).
:- negative(forebear(gus, ann)).
