% Induction: the smallest program that proves the positive examples and no negative one.
%
% Its clauses are instances of templates (induction_templates.pl), or are built from typed modes
% (induction_modes.pl). Both prove the examples one by one, and add clauses where a proof needs them.
% A program is judged by running it as Prolog would (induction_runs.pl).
%
% A literal is lit(Symbol, Arity, Arguments), or goal(Goal) for a given goal. A task is
% task(Positives, Negatives, Noise). A positive is Bit-Literal, and a negative is
% no(Bit, Literal, Guard): no answer of Literal may pass Guard. Sets of examples are sums of bits.
%
% A state is s(Left, Program, Symbols, Since): how much larger the program may get, its clauses, the
% Name/Arity being learned, and the choice at the last change.

:- use_module(library(induction_runs)).
:- use_module(library(induction_templates)).
:- use_module(library(induction_modes)).

:- dynamic(['$lessons'/1, '$must_end'/0]).

% Clauses fits the examples, and has at most Size members.
demo_learn(Size, Clauses) :-
    must_be(nonneg, Size),
    '$learn'(Size, Size, 100, found(Clauses, _)).

% Searches among programs of at most Most clauses, with templates from Least up. Event is
%   size(Size)               the search has come to so many clauses;
%   too_deep                 it has given a program up at Depth nested calls;
%   found(Clauses, Rank)     Rank is `best`, or else a better one may follow: `ends` or `loops`.
'$learn'(Least, Most, Depth, Event) :-
    '$prepare_task'(Task, Symbols),
    '$prepare_runs'(Depth, Symbols),
    (   catch('$search'(Least, Most, Task, Symbols, Event), '$given_up', fail)
    ;   '$proof_budget'(_, none),
        retract('$lessons'(Lessons)),
        '$drop_family'(Lessons),
        fail
    ).

'$search'(Least, Most, Task, Symbols, Event) :-
    (   '$declared'(modeh(_, _, _, _))
    ->  '$by_modes'(Most, Task, Symbols, Event)
    ;   '$prepare_templates'(Symbols),
        between(Least, Most, Size),
        (   Event = size(Size)
        ;   '$fitting'(templates, Size, Task, Symbols, Event)
        ;   '$depth_event'(Event)
        )
    ).

% Once a program fits, a better one is worth so many more goals.
'$limit_effort' :-
    '$proof_budget'(Left, 1500000),
    ( Left == none -> true ; '$proof_budget'(_, Left) ).

% ---- The task

'$declared'(Declaration) :-
    (   clause('$declaration'(Declaration), true)
    ;   clause('$tail_declaration'(Declaration), true)
    ).

'$setting'(Name, Default, Value) :-
    findall(Given, '$declared'(setting(Name, Given)), All),
    '$call_system'(last([Default|All], Value)).

'$examples'(Positives, Negatives) :-
    findall(Goal, '$declared'(positive(Goal)), Positives),
    findall(Goal, '$declared'(negative(Goal)), Negatives).

'$prepare_task'(task(Positives, Negatives, Noise), Symbols) :-
    findall(Name/Arity, '$target'(Name, Arity), Targets),
    sort(Targets, Symbols),
    findall(Example, '$example'(positive, 0, Example), Positives),
    aggregate_all(count, '$declared'(positive(_)), Count),
    findall(Negative, '$negative'(Positives, Count, Negative), Negatives),
    '$setting'(noise, 0, Noise),
    retractall('$must_end'),
    retractall('$lessons'(_)),
    '$new_family'(Lessons),
    assertz('$lessons'(Lessons)).

'$target'(Name, Arity) :-
    (   '$declared'(positive(Goal))
    ;   '$declared'(negative(Goal))
    ;   '$declared'(template(_, goal(Goal), _))
    ;   '$declared'(modeh(Goal, _, _, _))
    ),
    functor(Goal, Name, Arity),
    (   '$predicate'(Goal, Kind, Count),
        ( Kind == static ; Count \== 0, Kind == (dynamic) )
    ->  throw(error(permission_error(learn, procedure, Name/Arity),
                    context(demo_learn/2, 'it is defined already')))
    ;   true
    ).

'$example'(Sign, Before, Bit-Literal) :-
    Declaration =.. [Sign, Goal],
    call_nth('$declared'(Declaration), Number),
    Bit is 1 << (Before + Number - 1),
    '$literal'(Goal, Literal).

'$negative'(_, Before, no(Bit, Literal, true)) :- '$example'(negative, Before, Bit-Literal).
'$negative'(Positives, _, no(Bit, Literal, Result \= Expected)) :-
    '$declared'(functional(Goal, Result)),
    term_variables(Result, Outputs),
    term_variables(Outputs-Goal, Variables),
    '$call_system'(append(Outputs, Inputs, Variables)),
    copy_term(Inputs-Goal-Result, Inputs-Example-Expected),
    '$literal'(Goal, Literal),
    '$literal'(Example, Positive),
    '$one_of'(Positives, Bit-Positive).

'$literal'(Goal, lit(Name, Arity, Arguments)) :-
    Goal =.. [Name|Arguments],
    functor(Goal, _, Arity).

% Text names a fault in the task that no larger program would get round.
'$obstacle'(Text) :-
    '$obstacle'(Format, Arguments),
    numbervars(Arguments, 0, _),
    format(atom(Text), Format, Arguments).

'$obstacle'('the background predicate ~q is not defined', [Name/Arity]) :-
    '$declared'(background(Name/Arity)),
    functor(Goal, Name, Arity),
    \+ '$predicate'(Goal, _, _),
    \+ '$system_predicate'(Goal),
    \+ '$target'(Name, Arity).
'$obstacle'('no modeh declares ~q, which has positive examples', [Name/Arity]) :-
    \+ \+ '$declared'(modeh(_, _, _, _)),
    '$declared'(positive(Example)),
    functor(Example, Name, Arity),
    functor(Head, Name, Arity),
    \+ ( '$declared'(modeh(Goal, _, _, _)), subsumes_term(Head, Goal) ).
'$obstacle'('positive(~q) contradicts negative(~q)', [Positive, Negative]) :-
    '$setting'(noise, 0, 0),
    '$declared'(positive(Positive)),
    '$declared'(negative(Negative)),
    subsumes_term(Negative, Positive).

% ---- Covering the examples

% Programs of at most this size in a Space, templates or modes(MostClauses), with the fewest errors
% first. After the first that may loop, only those that end count.
'$fitting'(Space, Size, task(Positives, Negatives, Noise), Symbols, found(Clauses, Rank)) :-
    between(0, Noise, Errors),
    '$new_family'(Tried),
    (   Search = search(Space, Negatives, Errors, Noise, Tried),
        '$cover'(Positives, Search, 0, Wrong, s(Size, [], Symbols, _), s(_, Program, _, _)),
        Program \== [],
        '$in_running_order'(Program, Ordered),
        \+ ( '$one_of'(Positives, Bit-Positive), Bit /\ Wrong =:= 0, \+ '$proves'(Ordered, Positive) )
    ;   '$drop_family'(Tried),
        fail
    ),
    '$clauses'(Ordered, Clauses),
    '$are_well_typed'(Clauses),
    % The test for ending may itself not end, so the program is given out first.
    (   \+ '$must_end',
        Rank = loops
    ;   '$limit_effort',
        ( '$must_end' -> true ; assertz('$must_end') ),
        '$ends'(Positives, Ordered),
        Rank = best
    ).

'$cover'([], _, Wrong, Wrong, S, S).
'$cover'([Bit-Example|Examples], Search, Wrong0, Wrong, S0, S) :-
    S0 = s(_, Program, _, _),
    (   '$in_running_order'(Program, Ordered),
        '$proves'(Ordered, Example)
    ->  S1 = S0,
        Wrong1 = Wrong0
    ;   '$cover_anew'(Bit-Example, Search, Wrong0, Wrong1, S0, S1)
    ;   Wrong1 is Wrong0 \/ Bit,
        arg(3, Search, Errors),
        popcount(Wrong1) =< Errors,
        S1 = S0
    ),
    '$cover'(Examples, Search, Wrong1, Wrong, S1, S).

% Small additions come first, since most examples need only a little of the whole program.
'$cover_anew'(Bit-Example, Search, Wrong0, Wrong, s(Left, Program, Symbols0, _), s(Fewer, Larger, Symbols, _)) :-
    Search = search(Space, Negatives, Errors, Noise, Tried),
    between(1, Left, Growth),
    Fewer is Left - Growth,
    prolog_current_choice(Since),
    '$extend'(Space, Example, Fewer, s(Growth, Program, Symbols0, Since), s(0, Larger, Symbols, _)),
    '$in_running_order'(Larger, Ordered),
    '$proves'(Ordered, Example),
    '$is_new'(Tried, Wrong0-Ordered),
    '$is_not_refuted'(Larger),
    (   '$false_claims'(Negatives, Ordered, Noise, 0, Claims)
    ->  Wrong is Wrong0 \/ Claims,
        popcount(Wrong) =< Errors
    ;   '$learn_from'(Larger, Negatives, Noise),
        fail
    ),
    ( '$must_end' -> '$ends'([Bit-Example], Ordered) ; true ).

'$extend'(templates, Example, _, S0, S) :- '$induce'(Example, [], 0, S0, S).
'$extend'(modes(Most), Example, Spare, S0, S) :- '$shape'(Example, Most-Spare, start, S0, S).

% Many proofs lead to the same program.
'$is_new'(Tried, Program) :-
    ( ground(Program) -> Key = Program ; copy_term(Program, Key), numbervars(Key, 0, _) ),
    \+ '$has_subset'(Tried, [Key]),
    '$add_set'(Tried, [Key]).

% ---- Lessons

% More clauses prove more. So the part of a program that proves too much rules out each program
% that has it, of any size.
'$learn_from'(Program, Negatives, Noise) :-
    '$to_blame'(Program, [], Negatives, Noise, Part),
    '$lessons'(Lessons),
    '$add_set'(Lessons, Part).

'$to_blame'([], Part, _, _, Part).
'$to_blame'([Clause|Clauses], Kept, Negatives, Noise, Part) :-
    '$call_system'(append(Clauses, Kept, Others)),
    '$in_running_order'(Others, Ordered),
    (   '$false_claims'(Negatives, Ordered, Noise, 0, _)
    ->  '$to_blame'(Clauses, [Clause|Kept], Negatives, Noise, Part)
    ;   '$to_blame'(Clauses, Kept, Negatives, Noise, Part)
    ).

'$is_not_refuted'(Program) :- '$lessons'(Lessons), \+ '$has_subset'(Lessons, Program).

% The program may have given member/2 another meaning.
'$one_of'([First|Rest], Item) :- ( Item = First ; '$one_of'(Rest, Item) ).
