% An interpreter for a small imperative language. Its environment starts empty and fills as the
% program runs. Each loop becomes a predicate, and each variable an argument.
:- op(700, xfx, :=).
:- entry(primes(+int, -int)).
:- entry(bench(+int, -int)).

exec(skip, Env, Env).
exec(Name := Expression, Env0, Env) :- eval(Expression, Env0, Value), store(Env0, Name, Value, Env).
exec((First ; Second), Env0, Env) :- exec(First, Env0, Env1), exec(Second, Env1, Env).
exec(if(Test, Then, Else), Env0, Env) :-
    ( holds(Test, Env0) -> exec(Then, Env0, Env) ; exec(Else, Env0, Env) ).
exec(while(Test, Body), Env0, Env) :-
    (   holds(Test, Env0)
    ->  exec(Body, Env0, Env1),
        exec(while(Test, Body), Env1, Env)
    ;   Env = Env0
    ).

holds(A < B, Env) :- eval(A, Env, X), eval(B, Env, Y), X < Y.
holds(A =< B, Env) :- eval(A, Env, X), eval(B, Env, Y), X =< Y.
holds(A = B, Env) :- eval(A, Env, X), eval(B, Env, Y), X =:= Y.
holds(and(P, Q), Env) :- holds(P, Env), holds(Q, Env).

eval(N, _, N) :- integer(N), !.
eval(Name, Env, Value) :- atom(Name), !, lookup(Env, Name, Value).
eval(A + B, Env, Value) :- eval(A, Env, X), eval(B, Env, Y), Value is X + Y.
eval(A - B, Env, Value) :- eval(A, Env, X), eval(B, Env, Y), Value is X - Y.
eval(A * B, Env, Value) :- eval(A, Env, X), eval(B, Env, Y), Value is X * Y.
eval(A mod B, Env, Value) :- eval(A, Env, X), eval(B, Env, Y), Value is X mod Y.

lookup([Key-Found|Env], Name, Value) :- ( Key == Name -> Value = Found ; lookup(Env, Name, Value) ).

store([], Name, Value, [Name-Value]).
store([Key-Old|Env0], Name, Value, Env) :-
    (   Key == Name
    ->  Env = [Key-Value|Env0]
    ;   Env = [Key-Old|Env1],
        store(Env0, Name, Value, Env1)
    ).

% Counts the primes up to the limit, by trial division.
program((
    count := 0 ;
    candidate := 2 ;
    while(candidate =< limit, (
        divisor := 2 ;
        prime := 1 ;
        while(and(divisor * divisor =< candidate, prime = 1), (
            if(candidate mod divisor = 0, prime := 0, skip) ;
            divisor := divisor + 1
        )) ;
        count := count + prime ;
        candidate := candidate + 1
    ))
)).

primes(Limit, Count) :- program(Program), exec(Program, [limit-Limit], Env), lookup(Env, count, Count).

bench(Limit, Count) :- primes(Limit, Count).
