% With both arguments unknown, demo lists the whole proof relation. Depth-first search would stay
% in one corner of it.
%
%     demolog run examples/provable.pl --fair --limit 8 -q 'provable(Program, Query)'
:- use_module(library(demo)).

provable(Program, Query) :-
    demo(Program, Query),
    close_constraints(Program-Query).
