% Running unit tests. The loader turns each unit and each test into a fact.

:- module(plunit, [run_tests/0, run_tests/1]).

run_tests :- run_tests(all).
run_tests(Selection) :- run(Selection, Failed), Failed =:= 0.

% What `demolog test` calls.
run_and_halt :- run(all, Failed), Status is min(Failed, 1), halt(Status).

run(Selection, Failed) :-
    nb_setval('$tests', counts(0, 0, 0)),
    forall(selected(Selection, Unit, Name), run_unit(Unit, Name)),
    nb_getval('$tests', counts(Passed, Failed, Skipped)),
    ( Skipped > 0 -> format('~N~d skipped~n', [Skipped]) ; true ),
    format('~N~d passed, ~d failed~n', [Passed, Failed]).

selected(Selection, Unit, Name) :-
    (   Selection == all -> findall(Each, unit(Each, _), Units), list_to_set(Units, Set), member(Unit, Set)
    ;   is_list(Selection) -> member(Part, Selection), selected(Part, Unit, Name)
    ;   Selection = Unit:Names -> ( is_list(Names) -> member(Name, Names) ; Name = Names )
    ;   unit(Selection, _) -> Unit = Selection
    ;   existence_error(unit_test, Selection)
    ).

unit(Unit, Options) :- catch('$test_unit'(Unit, Options), error(existence_error(_, _), _), fail).
test(Unit, Name, Place, Options, Goal) :-
    catch('$test'(Unit, Name, Place, Options, Goal), error(existence_error(_, _), _), fail).

run_unit(Unit, Name) :-
    once(unit(Unit, Module:Written)), as_list(Written, Options),
    prepare(Module, Options, Readiness),
    forall(test(Unit, Name, Place, Own, Goal),
           ( Readiness == ready -> run_test(at(Place, Unit:Name), Own, Goal) ; record(Readiness, at(Place, Unit:Name)) )),
    ( Readiness == ready -> clean_up(Module, Options) ; true ).

as_list(Written, Options) :- ( is_list(Written) -> Options = Written ; Options = [Written] ).

% Unlike memberchk/2, it leaves alone an option that is a variable.
has(Option, Options) :- member(Given, Options), nonvar(Given), Given = Option, !.

prepare(Module, Options, Readiness) :-
    (   ( has(blocked(_), Options) ; has(fixme(_), Options) ; has(sto(finite_trees), Options) ) -> Readiness = skipped
    ;   has(condition(Condition), Options)
    ->  ( outcome(Module:Condition, succeeded) -> set_up(Module, Options, Readiness) ; Readiness = skipped )
    ;   set_up(Module, Options, Readiness)
    ).

set_up(Module, Options, Readiness) :-
    (   has(setup(Setup), Options)
    ->  outcome(Module:Setup, Outcome),
        ( Outcome == succeeded -> Readiness = ready ; Readiness = failed('its setup ~q', [Outcome]) )
    ;   Readiness = ready
    ).

clean_up(Module, Options) :- ( has(cleanup(Cleanup), Options) -> outcome(Module:Cleanup, _) ; true ).

outcome(Goal, Outcome) :-
    (   catch(Goal, Ball, true) -> ( var(Ball) -> Found = succeeded ; Found = raised(Ball) )
    ;   Found = failed
    ),
    Outcome = Found.

run_test(Where, Module:Written, Goal) :-
    as_list(Written, Options),
    (   has(forall(Generator), Options)
    ->  catch(forall(Module:Generator, run_once(Where, Module, Options, Goal)), Ball,
              record(failed('its generator raised ~q', [Ball]), Where))
    ;   run_once(Where, Module, Options, Goal)
    ).

run_once(Where, Module, Options, Goal) :-
    prepare(Module, Options, Readiness),
    (   Readiness == ready -> verdict(Module, Options, Goal, Verdict), clean_up(Module, Options)
    ;   Verdict = Readiness
    ),
    record(Verdict, Where).

verdict(Module, Options, Goal, Verdict) :-
    (   member(Option, Options), nonvar(Option), of_all(Option, Comparison, Arrange),
        Comparison =.. [Test, Template, Expected]
    ->  outcome(findall(Template, Goal, Answers), Outcome),
        (   Outcome == succeeded
        ->  call(Arrange, Answers, Found), call(Arrange, Expected, Wanted), Check =.. [Test, Found, Wanted]
        ;   Check = true
        ),
        judge(Outcome, succeeds, Module:[Check], Verdict)
    ;   outcome(Goal, Outcome), expectation(Options, Expected), convlist(check, Options, Checks),
        judge(Outcome, Expected, Module:Checks, Verdict)
    ).

of_all(all(Comparison), Comparison, =).
of_all(set(Comparison), Comparison, sort).

expectation(Options, Expected) :-
    (   ( has(fail, Options) ; has(false, Options) ) -> Expected = fails
    ;   ( has(throws(Ball), Options) ; has(exception(Ball), Options) ) -> Expected = raises(Ball)
    ;   has(error(Formal), Options) -> Expected = raises(error(Formal, _))
    ;   has(error(Formal, Context), Options) -> Expected = raises(error(Formal, Context))
    ;   Expected = succeeds
    ).

check(Option, Check) :-
    nonvar(Option),
    (   Option = true(Check) -> true
    ;   functor(Option, Name, 2), memberchk(Name, [=, ==, =@=, =:=, \==, \=, \=@=]), Check = Option
    ).

judge(failed, fails, _, passed) :- !.
judge(raised(Ball), raises(Wanted), _, passed) :- subsumes_term(Wanted, Ball), !.
judge(succeeded, succeeds, Module:Checks, Verdict) :-
    !,
    (   member(Check, Checks), \+ outcome(Module:Check, succeeded) -> Verdict = failed('wrong answer: ~W does not hold', [Check, [quoted(true), max_depth(20)]])
    ;   Verdict = passed
    ).
judge(Outcome, Expected, _, failed(Template, Arguments)) :-
    words(Outcome, Did, Found), words(Expected, Should, Wanted),
    atomic_list_concat(['it ', Did, ', and should ', Should], Template), append(Found, Wanted, Arguments).

words(succeeded, succeeded, []).
words(failed, failed, []).
words(raised(Ball), 'raised ~q', [Ball]).
words(succeeds, succeed, []).
words(fails, fail, []).
words(raises(Ball), 'raise ~q', [Ball]).

record(Verdict, Where) :-
    nb_getval('$tests', Before), count(Verdict, Before, After), nb_setval('$tests', After),
    (   Verdict = failed(Template, Arguments), Where = at(File:Line, Unit:Name)
    ->  catch(format(atom(Reason), Template, Arguments), _, Reason = 'its outcome cannot be written'),
        format('~N~w:~d: test ~w:~w: ~w~n', [File, Line, Unit, Name, Reason])
    ;   true
    ).

count(passed, counts(P0, F, S), counts(P, F, S)) :- P is P0 + 1.
count(failed(_, _), counts(P, F0, S), counts(P, F, S)) :- F is F0 + 1.
count(skipped, counts(P, F, S0), counts(P, F, S)) :- S is S0 + 1.
