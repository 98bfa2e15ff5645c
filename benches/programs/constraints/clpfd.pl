% The notation of demolog and SWI-Prolog.
:- use_module(library(clpfd)).

domain(Xs, Min, Max) :- Xs ins Min..Max.
distinct(Xs) :- all_different(Xs).
equals(X, Y, Truth) :- Truth #<==> X #= Y.
at_most(X, Y, Truth) :- Truth #<==> X #=< Y.
in_order(Xs) :- labeling([enum], Xs).
