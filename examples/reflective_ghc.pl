% Guarded Horn Clauses: streams, the three outcomes, and clauses that rewrite their own computation.
:- use_module(library(ghc)).
:- entry(main).
:- entry(count_primes(+int, -term)).

:- object_module(sieve, \ [
    (primes(Max, Primes) :- true | numbers(2, Max, Numbers), sift(Numbers, Primes)),
    (numbers(N, Max, Out) :- N =< Max | Out = [N|Rest], M := N + 1, numbers(M, Max, Rest)),
    (numbers(N, Max, Out) :- N > Max | Out = []),
    (sift([P|In], Out) :- true | Out = [P|Rest], filter(P, In, Others), sift(Others, Rest)),
    (sift([], Out) :- true | Out = []),
    (filter(P, [N|In], Out) :- N mod P =:= 0 | filter(P, In, Out)),
    (filter(P, [N|In], Out) :- N mod P =\= 0 | Out = [N|Rest], filter(P, In, Rest)),
    (filter(_, [], Out) :- true | Out = [])
]).

:- object_module(mirror, \ [
    (spin :- true | spin),
    (tick(N, Done) :- N > 0 | M := N - 1, tick(M, Done)),
    (tick(0, Done) :- true | Done = yes),
    (stop_when(yes) :- true | stop),
    (later(yes, Goal) :- true | Goal),

    % Drops all the remaining goals.
    (reflect(stop, [Program, Bindings, _], New) :- true | New = [Program, Bindings, []]),
    % Reads them.
    (reflect(others(Count), [Program, Bindings, Goals], New) :-
        true | escape(length(Goals, N)), with_goal(Count = N, [Program, Bindings, Goals], New)),
    % Extends the program.
    (reflect(learn(Fact), [Program, Bindings, Goals], New) :- true | New = [[(Fact :- true)|Program], Bindings, Goals]),
    % Takes back a binding.
    (reflect(overwrite(Value), [Program, [Variable = _|Bindings], Goals], New) :-
        true | New = [Program, [Variable = Value|Bindings], Goals]),
    % Reflects in its turn, two levels up, to stop a loop of its own.
    (reflect(careful(Goal), State, New) :- true | spin, with_goal(Goal, State, New), tick(3, Done), stop_when(Done)),

    (with_goal(Goal, [Program, Bindings, Goals], New) :- true | New = [Program, Bindings, [Goal|Goals]])
]).

count_primes(Max, Count) :- ghc(\sieve, \\ primes(?Max, Primes), success([_ = List])), length(List, Count).

show(Label, Outcome) :-
    (   Outcome = success(Bindings) -> findall(Value, member(_ = Value, Bindings), Values), Shown = success(Values)
    ;   Shown = Outcome
    ),
    \+ \+ ( numbervars(Shown), format("~w: ~p~n", [Label, Shown]) ).

reflecting(Label, Query) :- ghc(\mirror, Query, Outcome), show(Label, Outcome).

main :-
    ghc(\sieve, \\ primes(30, Primes), Sieved), show(primes, Sieved),
    ghc(\sieve, \\ primes(3, [2]), Failed), show('wrong primes', Failed),
    ghc(\sieve, \\ (sift(A, B), filter(2, B, A)), Stuck), show('each waits for the other', Stuck),
    reflecting('fair to a loop', \\ (spin, tick(5, Done), stop_when(Done))),
    reflecting('goals left', \\ (others(Count), tick(9, _), tick(9, _))),
    reflecting('not yet known', \\ sunny),
    reflecting(learnt, \\ (learn(sunny), tick(2, Done), later(Done, sunny))),
    reflecting(overwritten, \\ (X = old, tick(2, Done), later(Done, overwrite(new)))),
    reflecting('two levels', \\ careful(X = safe)).
