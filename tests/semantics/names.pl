% Quotes, object modules, and names in answers.
:- use_module(library(demo)).

:- object_module(digits, file('../rules/digits.pl')).
:- object_module(both, \ (digits & [digit(2), (bits --> [B], { digit(B) })])).

program(P) :- P = \ (digits & [p(X), (q(X) :- p(X)) | ?_]).
%= P = \ (digits&[p(X),(q(X):-p(X))|?_A])
nested(N) :- N = \\\ f(X, \\\ X).
%= N = \\\ f(X,\\\ X)
bitwise_not(X) :- Y = 5, X is \ Y + \ (Y - 5).
%= X = -7
module_from_a_file(X) :- demo1(\digits, \\ nonzero(?X)).
%= X = 1
module_from_a_union(L) :- demo1(\both, \\ bits(?L, [])).
%= L = [0]
%= L = [1]
%= L = [2]
substitution(S) :- demo2(\digits, \\ (digit(A), nonzero(B)), S).
%= S = [\\\ A=0,\\\ B=1]
%= S = [\\\ A=1,\\\ B=1]

colour(red).

own_clauses(X) :- demo1(\user, \\ colour(?X)).
%= X = red
proof(Proof) :- demo(\digits, \\ digit(1), Proof).
%= Proof = \ [digit(1)]
