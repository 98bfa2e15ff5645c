% Evaluates formulas that are built at run time, for many values of their variables.
:- include(random).

main(Size, Sum-Positive) :-
    expression(5, Formula, Size, _),
    findall(Value, ( between(1, Size, N), value(Formula, N, Value) ), Values),
    sum_list(Values, Sum),
    Test =.. [<, 0],
    include(Test, Values, Positives),
    length(Positives, Positive).

value(Formula, N, Value) :-
    A is N mod 5, B is N mod 3,
    substitute([a = A, b = B, c = 2, d = -1], Formula, Ground),
    Value is Ground.

substitute(Bindings, Term, Result) :-
    (   atom(Term)
    ->  memberchk(Term = Result, Bindings)
    ;   compound(Term)
    ->  functor(Term, Name, Arity),
        functor(Result, Name, Arity),
        substitute_arguments(Arity, Bindings, Term, Result)
    ;   Result = Term
    ).

substitute_arguments(0, _, _, _) :- !.
substitute_arguments(N, Bindings, Term, Result) :-
    arg(N, Term, Old),
    substitute(Bindings, Old, New),
    arg(N, Result, New),
    Before is N - 1,
    substitute_arguments(Before, Bindings, Term, Result).
