% Integers past 64 bits, and strings, beside code that is compiled for small integers.
:- set_prolog_flag(double_quotes, string).

factorial(0, 1) :- !.
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.
factorial_25(F) :- factorial(25, F).
%= F = 15511210043330985984000000

fibonacci(0, A, _, A) :- !.
fibonacci(N, A, B, F) :- M is N - 1, C is A + B, fibonacci(M, B, C, F).
%? fibonacci(100, 0, 1, F)
%= F = 354224848179261915075

same(X, X).
doubled(X, Y) :- integer(X), same(X, Z), Y is Z * 2.
%? doubled(4, A), doubled(18446744073709551616, B)
%= A = 8, B = 36893488147419103232

kept(X, Y) :- integer(X), same(X, Y).
%? kept(-18446744073709551616, A), kept(3, B)
%= A = -18446744073709551616, B = 3

power_modulo(_, 0, _, 1) :- !.
power_modulo(B, E, M, R) :-
    H is E >> 1, power_modulo(B, H, M, S), T is S * S mod M,
    ( E /\ 1 =:= 1 -> R is T * B mod M ; R = T ).
%? power_modulo(3, 1000000, 1000000000000000003, R), R =:= powm(3, 1000000, 1000000000000000003)
%= R = 390030038026333578

back_to_small(X) :- Y is 1 << 100, X is Y >> 98, X == 4.
%= X = 4

named(18446744073709551616, big).
named(18446744073709551617, next).
named("text", string).
named(text, atom).
named(1, small).
%? X is 2 ** 64 + 1, named(X, A), named("text", B), named(text, C)
%= X = 18446744073709551617, A = next, B = string, C = atom

kinds(Kinds) :-
    findall(K, ( named(X, _), ( integer(X) -> K = i ; string(X), atomic(X) -> K = s ; atom(X) -> K = a ) ), Kinds).
%= Kinds = [i,i,s,a,i]

ordered(Sorted) :- msort([b, "b", 100000000000000000000, 1.0e30, -100000000000000000000, 3, f(x), "a"], Sorted).
%= Sorted = [-100000000000000000000,3,100000000000000000000,1.0e+30,"a","b",b,f(x)]

operations(Values) :-
    B is 10 ** 30,
    findall(V, ( member(E, [B // 7, -B div 7, B mod -7, -B rem 7, B / 10 ** 28, B / 7, gcd(B, 6 ** 30), msb(B), \ B,
                            truncate(1.0e20), max(B, 1.0), -(-9223372036854775808), float(B)]),
                 V is E ), Values).
%= Values = [142857142857142857142857142857,-142857142857142857142857142858,-6,-1,100,1.4285714285714285e+29,1073741824,99,-1000000000000000000000000000001,100000000000000000000,1000000000000000000000000000000,9223372036854775808,1.0e+30]

as_text(A, N) :- X is 7 ** 30, format(atom(A), "~D ~16r", [X, X]), atom_number('123456789012345678901234567890', N).
%= A = '22,539,340,290,692,258,087,863,249 12a4e415e1e1b36ff883d1', N = 123456789012345678901234567890

too_large :- _ is 9 ** (9 ** 12).
%= stopped: the query reached its memory limit: resource_error(memory)

not_a_goal :- G = "text", call(G).
%= error: type_error(callable,"text")

greeting --> "hi", [0' ].
spelled(Codes) :- phrase(greeting, Codes).
%= Codes = [104,105,32]
