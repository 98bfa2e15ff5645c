% A CEK machine for a functional language with closures. The object program is the fact object/1.
:- entry(bench(+int, -term)).

bench(Size, Result) :- object(Program), eval(Program, [size-Size], [], Result).

eval(num(N), _, K, R) :- continue(K, N, R).
eval(var(X), Env, K, R) :- lookup(X, Env, V), continue(K, V, R).
eval(rec(F, X, Body), Env, K, R) :- continue(K, closure(F, X, Body, Env), R).
eval(app(F, A), Env, K, R) :- eval(F, Env, [argument(A, Env)|K], R).
eval(op(Op, A, B), Env, K, R) :- eval(A, Env, [right(Op, B, Env)|K], R).
eval(if_zero(C, T, E), Env, K, R) :- eval(C, Env, [branch(T, E, Env)|K], R).

continue([], V, V).
continue([Frame|K], V, R) :- resume(Frame, V, K, R).

resume(argument(A, Env), F, K, R) :- eval(A, Env, [apply(F)|K], R).
resume(apply(closure(F, X, Body, Env)), V, K, R) :-
    eval(Body, [X-V, F-closure(F, X, Body, Env)|Env], K, R).
resume(right(Op, B, Env), V, K, R) :- eval(B, Env, [operate(Op, V)|K], R).
resume(operate(Op, A), B, K, R) :- operation(Op, A, B, V), continue(K, V, R).
resume(branch(T, E, Env), V, K, R) :- ( V =:= 0 -> eval(T, Env, K, R) ; eval(E, Env, K, R) ).

operation(plus, A, B, V) :- V is A + B.
operation(minus, A, B, V) :- V is A - B.
operation(modulo, A, B, V) :- V is A mod B.

lookup(X, [Y-W|Env], V) :- ( X == Y -> V = W ; lookup(X, Env, V) ).
