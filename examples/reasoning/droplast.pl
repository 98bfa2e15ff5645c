% Learns to drop the last item of a list, from typed modes alone.
%     demolog learn droplast.pl
head([X|_], X).
tail([_|Xs], Xs).
empty([]).
cons(X, Xs, [X|Xs]).

:- modeh(droplast(+list, -list)).
:- modeb(droplast(+list, -list)).
:- modeb(head(+list, -item)).
:- modeb(tail(+list, -list)).
:- modeb(empty(+list)).
:- modeb(cons(+item, +list, -list)).
:- functional(droplast/2).

:- positive(droplast([a, b, c], [a, b])).
:- positive(droplast([l, i, s, t], [l, i, s])).
:- positive(droplast([p, r, o, l, o, g], [p, r, o, l, o])).
