% Comparing terms, and mapping over their parts.

:- module(terms, [variant/2, subsumes/2, subsumes_chk/2, term_subsumer/3, same_functor/2, same_functor/3, same_functor/4,
                  mapargs/3, mapsubterms/3, foldsubterms/4, foldsubterms/5, term_size/2]).
:- meta_predicate((mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -))).

variant(One, Other) :- One =@= Other.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

% Plotkin's least general generalization.
term_subsumer(One, Other, General) :- empty_assoc(None), generalize(One, Other, General, None, _).
generalize(One, Other, General, Known, More) :-
    (   One == Other -> General = One, More = Known
    ;   compound(One), compound(Other), same_functor(One, Other)
    ->  One =.. [Name|Xs], Other =.. [_|Ys], foldl(generalize, Xs, Ys, Zs, Known, More), General =.. [Name|Zs]
    ;   get_assoc(One-Other, Known, General) -> More = Known
    ;   put_assoc(One-Other, Known, General, More)
    ).

same_functor(One, Other) :- same_functor(One, Other, _, _).
same_functor(One, Other, Arity) :- same_functor(One, Other, _, Arity).
same_functor(One, Other, Name, Arity) :-
    ( nonvar(Other) -> functor(Other, Name, Arity), functor(One, Name, Arity) ; functor(One, Name, Arity), functor(Other, Name, Arity) ).

mapargs(Goal, Term, Mapped) :- same_functor(Term, Mapped), Term =.. [_|Xs], Mapped =.. [_|Ys], maplist(Goal, Xs, Ys).

mapsubterms(Goal, Term, Mapped) :- foldsubterms(without_state(Goal), Term, Mapped, none, _).
without_state(Goal, Term, Mapped, State, State) :- call(Goal, Term, Mapped).

foldsubterms(Goal, Term, State0, State) :- foldsubterms(without_result(Goal), Term, _, State0, State).
without_result(Goal, Term, Term, State0, State) :- call(Goal, Term, State0, State).

% Goal gets each outermost part that is no variable and that it takes.
foldsubterms(Goal, Term, Mapped, State0, State) :-
    (   nonvar(Term), call(Goal, Term, Found, State0, After) -> Mapped = Found, State = After
    ;   compound(Term) -> Term =.. [Name|Xs], foldl(foldsubterms(Goal), Xs, Ys, State0, State), Mapped =.. [Name|Ys]
    ;   Mapped = Term, State = State0
    ).

% A cell for each name and each argument, as if nothing were shared.
term_size(Term, Size) :- aggregate_all(sum(Arity + 1), ( sub_term(Part, Term), compound(Part), functor(Part, _, Arity) ), Size).
