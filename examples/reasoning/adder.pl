% Which stuck gates explain a wrong sum from a ripple-carry adder? Bits come lowest first.
%     demolog explain adder.pl -q 'add(0, [1,0], [1,0], 0, [0,0,0])' --max-size 2
:- abducible(stuck/2).

add(_, [], [], Carry, [Carry]).
add(N, [A|As], [B|Bs], C0, [S|Ss]) :-
    gate(xor, x1(N), A, B, P), gate(xor, x2(N), P, C0, S),
    gate(and, a1(N), A, B, G), gate(and, a2(N), P, C0, T),
    gate(or, o(N), G, T, C1),
    M is N + 1, add(M, As, Bs, C1, Ss).

gate(Kind, _, A, B, Out) :- truth(Kind, A, B, Out).
gate(Kind, Id, A, B, Out) :- truth(Kind, A, B, Right), flip(Right, Out), stuck(Id, Out).

flip(0, 1). flip(1, 0).

truth(xor, 0, 0, 0). truth(xor, 0, 1, 1). truth(xor, 1, 0, 1). truth(xor, 1, 1, 0).
truth(and, 0, 0, 0). truth(and, 0, 1, 0). truth(and, 1, 0, 0). truth(and, 1, 1, 1).
truth(or, 0, 0, 0). truth(or, 0, 1, 1). truth(or, 1, 0, 1). truth(or, 1, 1, 1).

% What a 10-bit adder was seen to do.
observed :- add(0, [1,0,1,1,0,0,1,0,1,1], [0,1,1,0,1,0,1,1,0,1], 0, [1,1,0,1,0,1,0,0,0,1,1]).
