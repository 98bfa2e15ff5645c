% The queries of sections 4, 5 and 7 of Cervesato and Rossi's paper on 'Log.
:- use_module(library(quote_log)).
:- entry(main).

:- object_module(small, \ [p(f(b)), (p(X) :- q(X)), q(a)]).
:- object_module(relating, \ [(p(X, Y) :- X <=> Y)]).

% What is a meta-predicate in Prolog is an ordinary one here.
names_variable(Symbol) :- Symbol <=> [char(First)|_], ( First == '_' -> true ; char_type(First, upper) ).

joined(First, Second, Both) :- First <=> Front, Second <=> Back, Both <=> All, append(Front, Back, All).

% Prints each answer with its object variables by name, and with what still waits.
show(Label, Template, Goal) :-
    forall(call(Goal),
           (   copy_term(Template, Copy, Waiting),
               findall(Relation, member(when(_, Relation), Waiting), Relations),
               ( Relations == [] -> Shown = Copy ; Shown = waiting(Copy, Relations) ),
               \+ \+ ( term_variables(Shown, Open), maplist(=(?), Open), text_name(Text, Shown), format("~w: ~w~n", [Label, Text]) )
           )).

main :-
    G = [symbol(g), symbol(a)],
    show('(1)', A, term(\\\ f(g(a), b, C)) <=> [symbol(f), A, symbol(b), symbol(\\\ C)]),
    show('(2)', N, N <=> [symbol(f), G, symbol(b), symbol(c)]),
    show('(3)', N, ( N <=> [symbol(f), A, symbol(b), symbol(\\\ C)], A = G )),
    show('(4)', N, ( N <=> [symbol(f), A, _, symbol(\\\ C)], A = G )),
    show(clause, S, clause(\ (p(X, f(a)) :- q(X), r(a, b))) <=> S),
    show(joined, P, joined(program(\ [a]), program(\ [(b :- a)]), P)),
    show(variable, S, ( member(S, [symbol(\\\ Alfa), symbol(pippo)]), names_variable(S) )),
    show(unify, S, unify(term(\\\ f(X, g(b))), term(\\\ f(a, Y)), S)),
    show('ecall 1', S, ecall(program(\small), [[symbol(p), symbol(\\\ X)], [symbol(q), symbol(\\\ Y)]], S, [])),
    show('ecall 2', S-Cs, ( ecall(program(\small), [[symbol(p), Meta]], S, Cs), Meta = symbol(a) )),
    show('ecall 3', P-S, ecall(program(\ [p(a)]), [[P, symbol(\\\ X)]], S, [])),
    show('ecall 4', N-Cs,
         (   term([symbol(f), symbol(a)]) <=> Given,
             ecall(program(\relating), [[symbol(p), Result, Given]], [], Cs),
             term(N) <=> Result
         )),
    show('ecall 5', S-Cs, ecall(program(\relating), [[symbol(p), symbol(\\\ N), symbol(\\\ S)]], S, Cs)),
    show(eclause, B-S, eclause(program(\ [(p(X, Y) :- q(X), r(Y, a))]), clause([symbol(p), symbol(b), symbol(\\\ X)], B), S)),
    show(edited, P, ( eassert(program(\ [a, b]), clause(\ (c :- true)), More), eretract(More, clause(\ (a :- true)), P) )),
    show(typed, T, typed_name(formula, \\ p(a, X), T)),
    show(untyped, N, ( typed_name(term, N, T), T = structure(function(f, 1), termlistcons(variable('X'), emptytermlist(end))) )).
