% What library(ordsets) has beyond the standard library.

:- module(ordsets, [ord_intersect/3, ord_intersection/2, ord_intersection/4, ord_union/4, ord_seteq/2]).

ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).
ord_intersection(Sets, Common) :- ( Sets = [First|Others] -> foldl(ord_intersection, Others, First, Common) ; Common = [] ).
ord_intersection(Xs, Ys, Both, OnlyYs) :- ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, OnlyYs).
ord_union(Xs, Ys, Union, OnlyYs) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, OnlyYs).
ord_seteq(Xs, Ys) :- Xs == Ys.
