% The notation of GNU Prolog.

domain(Xs, Min, Max) :- fd_domain(Xs, Min, Max).
distinct(Xs) :- fd_all_different(Xs).
equals(X, Y, Truth) :- Truth #<=> X #= Y.
at_most(X, Y, Truth) :- Truth #<=> X #=< Y.
in_order(Xs) :- fd_labeling(Xs).
