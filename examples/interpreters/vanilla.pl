% The vanilla interpreter, running naive reverse. It specializes to naive reverse.
%   demolog specialize examples/interpreters/vanilla.pl
:- entry(reversed(+list(int), -list(int))).
:- entry(bench(+int, -int)).

solve(true).
solve((Left, Right)) :- solve(Left), solve(Right).
solve(Atom) :- rule(Atom, Body), solve(Body).

rule(app([], List, List), true).
rule(app([X|Xs], List, [X|Rest]), app(Xs, List, Rest)).
rule(nrev([], []), true).
rule(nrev([X|Xs], Reversed), (nrev(Xs, Rest), app(Rest, [X], Reversed))).

reversed(List, Reversed) :- solve(nrev(List, Reversed)).

% Reverses the numbers up to Size.
bench(Size, First) :- numlist(1, Size, List), reversed(List, [First|_]).
