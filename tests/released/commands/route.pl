:- entry(route(+atom, -atom, -list(atom))).
:- dynamic(road/2).
road(bath, wells).

route(To, To, [To]).
route(From, To, [From|Rest]) :- road(From, Next), route(Next, To, Rest).
