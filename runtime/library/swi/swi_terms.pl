% The built-ins on terms that do more in SWI-Prolog.

:- module(swi_terms, [arg/3, plus/3, nb_current/2, numbervars/4]).

arg(Position, Term, Argument) :-
    (   var(Position) -> each_argument(Position, Term, Argument)
    ;   system:arg(Position, Term, Argument)
    ).

each_argument(Position, Term, Argument) :-
    ( compound(Term) -> functor(Term, _, Arity) ; must_be(compound, Term) ),
    between(1, Arity, Each), system:arg(Each, Term, Argument), Position = Each.

plus(X, Y, Z) :- maybe_integer(X), maybe_integer(Y), maybe_integer(Z), system:plus(X, Y, Z).
maybe_integer(X) :- ( var(X) -> true ; integer(X) -> true ; throw(error(type_error(integer, X), context(system:plus/3, _))) ).

nb_current(Name, Value) :-
    (   var(Name) -> '$nb_names'(All), sort(All, Names), member(Name, Names), \+ sub_atom(Name, 0, _, _, $)
    ;   true
    ),
    system:nb_current(Name, Value).

numbervars(Term, Start, End, Options) :-
    (   memberchk(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons), maplist(=('$VAR'('_')), Singletons)
    ;   true
    ),
    numbervars(Term, Start, End).
