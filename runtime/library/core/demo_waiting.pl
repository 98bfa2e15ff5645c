% DEMO's tests and negations, which wait for the unknowns that they depend on.

:- interpret([demo_negation/3, demo_await/3, '$demo_wait'/4]).

demo_negation(Goal, Program, Mode) :-
    (   Mode == known
    ->  \+ ( demo_start_negation(_), demo_call(Goal, Program, known, none) )
    ;   Mode = partial(_, query, _),
        ground(Goal)
    ->  \+ demo_call(Goal, Program, known, none)
    ;   Mode = partial(open, _, _)
    ->  demo_await(\+ Goal, Program, Mode)
    ;   demo_require_known(Goal, Program, Mode),
        \+ demo_call(Goal, Program, Mode, none)
    ).

demo_test(Test, Program, Mode) :-
    (   Mode == known
    ->  demo_holds(Test)
    ;   demo_is_settled(Test)
    ->  demo_holds(Test)
    ;   demo_await(Test, Program, Mode)
    ).

demo_holds(X \= Y) :- !, \+ '$unify'(X, Y).
demo_holds(X == Y) :- !, X == Y.
demo_holds(X \== Y) :- !, X \== Y.
demo_holds(Test) :- '$call_system'(Test).

% No binding can change the outcome of Test.
demo_is_settled(X \= Y) :- !, ?=(X, Y).
demo_is_settled(X == Y) :- !, ?=(X, Y).
demo_is_settled(X \== Y) :- !, ?=(X, Y).
demo_is_settled(Test) :- demo_type_test(Test, Term), !, nonvar(Term).
demo_is_settled(is_list(List)) :- !, '$skip_list'(_, List, Tail), nonvar(Tail).
demo_is_settled(Test) :- ground(Test).

% Check is a test or a negation. It must not see what the object program binds later, so it waits
% on a copy. Links are the instance constraints that tie the copy to the unknowns.
demo_await(Check, Program, Mode) :-
    ( Mode = partial(open, program, _) -> Reach = clause ; Reach = instance ),
    '$dependence'(Check, Program-Mode, Reach, Unknowns, Links),
    (   Unknowns == [],
        Check \= (\+ _)
    ->  demo_holds(Check)
    ;   Mode = partial(sealed, _, _)
    ->  demo_refuse(inspect)
    ;   copy_term_nat(Unknowns-Check-Links, Unknowns-Copy-CopiedLinks),
        '$demo_wait'(Copy, CopiedLinks, Unknowns, Program),
        % Terms that will be identical are equal, which tells the unknowns what they must cover.
        ( Check = (X == Y) -> '$unify'(X, Y) ; true )
    ).

'$demo_wait'(Check, Links, Unknowns, Program) :-
    findall(Verdict, demo_verdict(Check, Links, Unknowns, Program, Verdict), [Verdict|_]),
    (   Verdict == holds
    ->  true
    ;   ( Check = (\+ _) -> Deciding = Unknowns-Program ; Deciding = Unknowns ),
        term_variables(Deciding, Awaited),
        demo_undecided(commit, Error),
        demo_any_bound(Awaited, Error, Bound),
        demo_or_aliased(Check, Bound, Condition),
        when(Condition, '$demo_wait'(Check, Links, Unknowns, Program))
    ).

% Verdict is holds or undecided. There is none if Check fails whatever the unknowns become.
demo_verdict(Check, Links, Asked, Program, Verdict) :-
    demo_link(Links),
    '$dependence'(Check, Asked, clause, Unknowns, _),
    (   Check = (\+ Goal)
    ->  catch(demo_refute(Goal, Program, partial(sealed, program, Asked), Unknowns, Verdict), Ball,
              ( demo_is_undecided(Ball) -> Verdict = undecided ; throw(Ball) ))
    ;   ( Unknowns == [] ; demo_is_settled(Check) )
    ->  demo_holds(Check),
        Verdict = holds
    ;   Verdict = undecided
    ).

demo_link([]).
demo_link([term_instance(Name, Instance)|Links]) :- term_instance(Name, Instance), demo_link(Links).

demo_refute(Goal, Program, Mode, Unknowns, Verdict) :-
    (   \+ demo_call(Goal, Program, Mode, none)
    ->  Verdict = holds
    ;   Unknowns \== [],
        Verdict = undecided
    ).

% Making two unknowns one can settle a comparison.
demo_or_aliased(Check, Bound, Condition) :-
    (   ( Check = (X \= Y) ; Check = (X == Y) ; Check = (X \== Y) )
    ->  Condition = (?=(X, Y) ; Bound)
    ;   Condition = Bound
    ).

demo_any_bound([], Error, _) :- throw(Error).
demo_any_bound([Variable|Variables], Error, Condition) :-
    (   Variables == []
    ->  Condition = nonvar(Variable)
    ;   Condition = (nonvar(Variable) ; Others),
        demo_any_bound(Variables, Error, Others)
    ).
