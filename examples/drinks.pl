% Clauses as resources, after section 5.4 of Christiansen's 1994 report. A proof may use each
% clause once, so one drink is not enough.
%
%     demolog run examples/drinks.pl -q 'evening(Drinks)'
:- use_module(library(demo)).

:- block all_different(-).
all_different([]).
all_different([X|Xs]) :- differs(X, Xs), all_different(Xs).

:- block differs(?, -).
differs(_, []).
differs(X, [Y|Ys]) :- dif(X, Y), differs(X, Ys).

linear_demo(Program, Query) :- all_different(Used), demo(Program, Query, Used).

:- block orders(-).
orders(\ []).
orders(\ [drink(?Drink) | ?Rest]) :- member(Drink, [ale, cider, mead]), orders(Rest).

evening(Drinks) :-
    orders(Drinks),
    linear_demo(\ ([(merry :- drink(_), drink(_), drink(_))] & ?Drinks), \\ merry),
    close_constraints(Drinks).
