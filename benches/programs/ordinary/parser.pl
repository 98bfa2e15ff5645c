% Tokenizes and parses a program of assignments, and counts its nodes.
:- include(random).

main(Size, Nodes) :-
    numbers(Size, 1000, Size, Numbers),
    phrase(source(Numbers), Codes),
    phrase(tokens(Tokens), Codes),
    phrase(statements(Statements), Tokens),
    foldl(nodes, Statements, 0, Nodes).

source([]) --> [].
source([N|Ns]) -->
    { number_codes(N, Digits), atom_codes(' = (total + rate * 12) * count_of_items - ', Middle) },
    [0'v], codes(Digits), codes(Middle), codes(Digits), [0';, 0'\n],
    source(Ns).

codes([]) --> [].
codes([C|Cs]) --> [C], codes(Cs).

tokens(Tokens) --> [C], { code_type(C, space) }, !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(number(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(name(Name)) --> [C], { code_type(C, csymf) }, letters(Cs), { atom_codes(Name, [C|Cs]) }.
token(Sign) --> [C], { char_code(Sign, C), memberchk(Sign, [=, +, -, *, '(', ')', ;]) }.

digit(D) --> [D], { D >= 0'0, D =< 0'9 }.
digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].
letters([C|Cs]) --> [C], { code_type(C, csym) }, !, letters(Cs).
letters([]) --> [].

statements([assign(Name, E)|Rest]) --> [name(Name), =], sum(E), [;], !, statements(Rest).
statements([]) --> [].

sum(E) --> product(T), sum_rest(T, E).
sum_rest(Left, E) --> [+], !, product(T), sum_rest(add(Left, T), E).
sum_rest(Left, E) --> [-], !, product(T), sum_rest(sub(Left, T), E).
sum_rest(E, E) --> [].
product(E) --> factor(F), product_rest(F, E).
product_rest(Left, E) --> [*], !, factor(F), product_rest(mul(Left, F), E).
product_rest(E, E) --> [].
factor(number(N)) --> [number(N)].
factor(name(Name)) --> [name(Name)].
factor(E) --> ['('], sum(E), [')'].

nodes(Tree, Count0, Count) :-
    Count1 is Count0 + 1,
    ( compound(Tree) -> Tree =.. [_|Parts], foldl(nodes, Parts, Count1, Count) ; Count = Count1 ).
