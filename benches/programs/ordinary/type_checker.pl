% Infers the types of nested definitions, with let-polymorphism.
main(Size, Type) :-
    nest(Size, Term),
    infer([plus-mono(fun(int, fun(int, int))), zero-mono(fun(int, bool))], Term, Type).

nest(0, pair(app(name(twice(1)), app(name(plus), number(1))), app(name(id), truth))) :- !.
nest(N, let(id, lambda(x, name(x)), let(twice(N), Twice, let(value(N), Use, Rest)))) :-
    Twice = lambda(f, lambda(x, app(name(f), app(name(f), app(name(id), name(x)))))),
    Use = if(app(name(zero), number(N)), app(app(name(twice(N)), name(id)), number(1)), number(N)),
    Fewer is N - 1,
    nest(Fewer, Rest).

infer(_, number(_), int).
infer(_, truth, bool).
infer(Context, name(X), Type) :- memberchk(X-Scheme, Context), instantiate(Scheme, Type).
infer(Context, lambda(X, Body), fun(A, B)) :- infer([X-mono(A)|Context], Body, B).
infer(Context, pair(X, Y), both(A, B)) :- infer(Context, X, A), infer(Context, Y, B).
infer(Context, app(F, X), B) :-
    infer(Context, F, Function),
    infer(Context, X, A),
    unify_with_occurs_check(Function, fun(A, B)).
infer(Context, if(Test, Then, Else), Type) :-
    infer(Context, Test, bool),
    infer(Context, Then, Type),
    infer(Context, Else, Other),
    unify_with_occurs_check(Type, Other).
infer(Context, let(X, Value, Body), Type) :-
    infer(Context, Value, Own),
    foldl(fixed, Context, [], Fixed),
    infer([X-poly(Fixed, Own)|Context], Body, Type).

fixed(_-mono(Type), Others, Fixed) :- term_variables(Type-Others, Fixed).
fixed(_-poly(_, _), Fixed, Fixed).

instantiate(mono(Type), Type).
instantiate(poly(Fixed, General), Type) :- copy_term(Fixed-General, Fixed-Type).
