% Changing an argument of a structure in place.

:- module(setarg, [setarg/3, nb_setarg/3, nb_linkarg/3, duplicate_term/2, same_term/2]).

setarg(Position, Term, Value) :- '$setarg'(Position, Term, Value).
nb_setarg(Position, Term, Value) :- copy_term(Value, Copy), '$nb_linkarg'(Position, Term, Copy).
% Backtracking may undo the bindings in Value, but it stays the argument.
nb_linkarg(Position, Term, Value) :- '$nb_linkarg'(Position, Term, Value).

% A copy shares nothing here, ground or not.
duplicate_term(Term, Copy) :- copy_term(Term, Copy).
same_term(Term, Other) :- '$same_term'(Term, Other).
