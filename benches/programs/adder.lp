% examples/reasoning/adder.pl for clingo: at most four stuck gates that explain the observed sum.
bit(0..9).
a(0;2;3;6;8;9).
b(1;2;4;6;7;9).
sum(0;1;3;5;9;10).

% The inputs of each gate, and the wires that are high.
gate(x1(N), xor, a(N), b(N)) :- bit(N).
gate(x2(N), xor, x1(N), c(N)) :- bit(N).
gate(a1(N), and, a(N), b(N)) :- bit(N).
gate(a2(N), and, x1(N), c(N)) :- bit(N).
gate(o(N), or, a1(N), a2(N)) :- bit(N).
high(a(N)) :- a(N).
high(b(N)) :- b(N).
high(c(N + 1)) :- high(o(N)).

right(G) :- gate(G, xor, A, B), high(A), not high(B).
right(G) :- gate(G, xor, A, B), high(B), not high(A).
right(G) :- gate(G, and, A, B), high(A), high(B).
right(G) :- gate(G, or, A, _), high(A).
right(G) :- gate(G, or, _, B), high(B).

{ stuck(G, 0..1) : gate(G, _, _, _) } 4.
:- stuck(G, 1), right(G).
:- stuck(G, 0), not right(G).
high(G) :- stuck(G, 1).
high(G) :- right(G), not stuck(G, 0).

out(N) :- high(x2(N)).
out(10) :- high(c(10)).
:- out(N), not sum(N).
:- sum(N), not out(N).

#show stuck/2.
