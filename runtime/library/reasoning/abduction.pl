% Abduction: the subset-minimal sets of assumptions under which a goal holds.
%
% There are two searches. The one in grounding.pl learns from conflicts, but takes only what can be
% grounded. The one here, by proofs, takes all of Prolog.
%
% It is that of Kakas and Mancarella (1990): a proof makes assumptions and collects
% denials, goals that must stay false. It differs in when it repairs a denial. One that no further
% assumption could save prunes the search at once. The others are checked when the proof is over,
% and are repaired by making true a goal that their proof took to be false. The number of
% assumptions is deepened one by one, so an explanation is minimal if it holds no earlier one.
%
% The loader supplies the object module '$theory', with the rules that assumptions can affect, and:
%   '$role'(Goal, Role)     how to run a predicate of the program (see source/reasoning/theory.rs);
%   '$abduce_entry'/4       a call of '$abduce_atom'/4 for each predicate, to specialize;
%   '$abducible'(Goal)      the predicate is abducible;
%   '$assumable'(Goal)      Goal meets its condition;
%   '$never'                an integrity constraint is broken;
%   '$cuts'(Goal)           a clause of the predicate has a cut.
% A removable fact has the body \+ '$removed'(Fact) in the theory, and '$removed'/1 is abducible.
%
% A state is s(Left, Set, Denials, Found): how many more assumptions may be made, those made, the
% goals that must stay false, newest first, and the family of explanations so far. An unknown is a
% variable of Set. It stands for some value, where any other variable of a denial stands for all.

:- use_module(library(verification)).
:- use_module(library(grounding)).

:- interpret(['$abduce'/5, '$abduce_branch'/7, '$abduce_system'/4, '$abduce_atom'/4,
              '$abduce_as'/5, '$abduce_rules'/4]).

% Set is a minimal explanation of Goal with at most Max members. An unbound Max is no limit.
demo_explain(Goal, Max, Set) :- '$explain'(Goal, options(Max, _, _, _), Set, _).

% The options are options(Max, Cheapest, PerAnswer, Search), each unbound unless it is wanted.
% Search is `proofs` or `grounding` to prefer one, for tests. With Cheapest, Cost is that of Set.
'$explain'(Goal, Options, Set, Cost) :-
    Options = options(Max, Cheapest, _, Search),
    ( var(Max) -> true ; must_be(nonneg, Max) ),
    '$check_removable',
    ( var(Search) -> '$briefly'(Goal, Options, Early, Outcome) ; Early-Outcome = []-unfinished ),
    (   '$among'(Early, _-(Goal-Assumed))
    ;   Outcome == unfinished,
        '$at_length'(Goal, Options, Assumed),
        \+ ( '$among'(Early, _-Given), '$key'(Options, Given, Key), '$key'(Options, Goal-Assumed, Same), Key == Same )
    ),
    '$are_well_typed'(Assumed),
    ( var(Cheapest) -> true ; '$total_cost'(Assumed, Cost) ),
    '$changes'(Assumed, Changes),
    sort(Changes, Set).

'$key'(options(_, _, PerAnswer, _), Goal-Set, Key) :-
    sort(Set, Sorted),
    ( var(PerAnswer) -> Key = Sorted ; Key = Goal-Sorted ).

% A small question is answered sooner than it is grounded, and a large one may give its smallest sets.
% The budget counts goals of the theory, and not steps or time, so that every engine chooses alike.
'$briefly'(Goal, Options, Early, Outcome) :-
    '$proof_budget'(Outer, 200),
    findall(Goal-Set, catch('$by_proofs'(Goal, Options, all, Set), _, ( '$proof_budget'(_, -1), fail )), Found),
    '$proof_budget'(Left, Outer),
    ( Left >= 0 -> Outcome = finished ; Outcome = unfinished ),
    (   (   Left >= 0
        ;   Options = options(_, Cheapest, _, _),
            var(Cheapest),
            forall('$among'(Found, Each), ( '$key'(Options, Each, Key), ground(Key) ))
        )
    ->  '$by_cost'(Found, Options, Early)
    ;   Early = []
    ).

'$at_length'(Goal, Options, Set) :-
    Options = options(_, Cheapest, _, Search),
    ( Search == proofs -> Outcome = given_up ; '$grounded'(Goal, Options, Outcome) ),
    (   Outcome = ready(Grounding)
    ->  '$grounded_set'(Grounding, Goal, Set)
    ;   var(Cheapest)
    ->  ( Outcome == unknowns -> Held = all ; Held = unknown ),
        '$by_proofs'(Goal, Options, Held, Set)
    ;   findall(Goal-Set, '$by_proofs'(Goal, Options, all, Set), Found),
        '$by_cost'(Found, Options, All),
        '$among'(All, _-(Goal-Set))
    ).

'$by_cost'(Found, options(_, Cheapest, _, _), All) :-
    findall(Cost-(Goal-Set),
            ( '$among'(Found, Goal-Set), ( var(Cheapest) -> Cost = 0 ; '$total_cost'(Set, Cost) ) ),
            Keyed),
    keysort(Keyed, All).

'$integrity'('$never') :- '$module_defines'('$theory', '$never', 0).
'$integrity'(Goal) :- clause('$tail_declaration'(never(Goal)), true).

% The given facts break an integrity constraint.
'$is_inconsistent' :- '$integrity'(Denial), '$holds'([], Denial), !.

% ---- Removals and costs

% The same set, with its removals as they are shown.
'$changes'([], []).
'$changes'([Assumption|Assumed], [Change|Changes]) :-
    (   ( nonvar(Assumption) -> Assumption = '$removed'(_) ; Change = retract(_) )
    ->  Assumption-Change = '$removed'(Fact)-retract(Fact)
    ;   Change = Assumption
    ),
    '$changes'(Assumed, Changes).

% The loader has seen to the static predicates.
'$check_removable' :-
    (   '$removable'(Head),
        functor(Head, Name, Arity),
        functor(Fact, Name, Arity),
        '$predicate'(Fact, Kind, _),
        (   Kind == (dynamic)
        ->  clause(Fact, true),
            \+ ground(Fact),
            Why = 'a fact with variables cannot be removed'
        ;   \+ '$theory_rule'('$assumable'('$removed'(Fact)), _),
            Why = 'it is compiled, so the compiled source must declare it removable'
        )
    ->  throw(error(permission_error(remove, procedure, Name/Arity), context(demo_explain/3, Why)))
    ;   true
    ).

'$total_cost'(Set, Total) :- '$costs'(Set, Costs), sum_list(Costs, Total).

'$costs'(Set, Costs) :-
    '$changes'(Set, Changes),
    findall(Cost, ( '$among'(Changes, Change), '$cost'(Change, Cost) ), Costs).

'$cost'(Change, Cost) :-
    term_variables(Change, Unknowns),
    (   ( clause('$declaration'(cost(Change, Price, If)), true)
        ; clause('$tail_declaration'(cost(Change, Price, If)), true)
        ),
        ( Unknowns == [] -> call(If) ; catch(If, error(instantiation_error, _), '$cost_is_unknown') )
    ->  (   '$are_free'(Unknowns),
            ground(Price)
        ->  Cost is Price
        ;   '$cost_is_unknown'
        ),
        (   integer(Cost), Cost >= 0, Cost < 1 << 62
        ->  true
        ;   throw(error(type_error(nonneg, Cost), context(cost/2, 'a cost is a whole number from 0 up')))
        )
    ;   Cost = 1
    ).

'$cost_is_unknown' :- throw(error(instantiation_error, context(cost/2, 'a cost depends on an unknown'))).

% ---- Deepening

% The search works on a copy of the goal, since its answer is a copy too. A later answer of the same
% size may cover an earlier one, so those with unknowns, or else all, are Held until the size is done.
'$by_proofs'(Goal, options(Max, _, PerAnswer, _), Held, Set) :-
    findall(Denial, '$integrity'(Denial), Denials),
    '$new_family'(Found),
    copy_term(Goal, Own),
    ( var(PerAnswer) -> Marks = [] ; Marks = ['$answer'(Own)] ),
    '$explain_from'(0, Max, question(Own, Marks, Denials, Held), Found, Answer),
    ( ground(Answer) -> Solved = Answer ; '$solved'(Answer, Solved) ),
    Solved = Goal-Set.

'$explain_from'(Size, _, question(Goal, Marks, Denials, Held), Found, Goal-Set) :-
    \+ '$is_doomed'(Denials, []),
    '$abduce_call'(Goal, [], s(Size, [], Denials, Found), Proved),
    '$spend_proof_budget',
    Proved = s(_, Assumed, _, _),
    \+ '$has_subset'(Found, Assumed),
    '$settle'(Proved, s(0, Settled, _, _)),
    '$assumed'(Settled, Unsorted),
    \+ ( '$among'(Unsorted, Assumption), '$is_given'(Assumption) ),
    sort(Unsorted, Set),
    '$joined'(Marks, Set, Key),
    '$record'(Key, Found, Record),
    (   Held == unknown,
        ground(Key)
    ->  true
    ;   copy_term(Key-(Goal-Set), Copy, Constraints),
        assertz('$held'(Found, Record, Copy, Constraints)),
        fail
    ).
'$explain_from'(_, _, _, Found, Answer) :-
    retract('$held'(Found, Record, Key-Answer, Constraints)),
    '$post_goals'(Constraints),
    (   Record == none
    ->  \+ '$is_covered'(Key, Found, pattern)
    ;   once(retract(Record)),
        \+ '$is_covered'(Key, Found, _),
        asserta(Record)
    ).
'$explain_from'(Size, Max, Question, Found, Answer) :-
    (   Size \== Max,
        '$is_marked'(Found)
    ->  '$set_mark'(Found, false),
        Larger is Size + 1,
        '$explain_from'(Larger, Max, Question, Found, Answer)
    ;   '$drop_family'(Found),
        retractall('$explained'(_, Found, _, _, _)),
        fail
    ).

% ---- Minimality

% The program has this fact already. Only a goal that counts or collects could want it twice.
'$is_given'(Fact) :-
    ground(Fact),
    ( '$predicate'(Fact, dynamic, _) -> clause(Fact, Body) ; '$theory_rule'(Fact, Body) ),
    ( Body == true ; Body == (\+ '$removed'(Fact)) ).

% '$explained'(Kind, Found, Number, Set, Constraints) holds each explanation so far.
'$record'(Set, Found, Record) :-
    \+ '$is_redundant'(Set, Found),
    (   ground(Set)
    ->  '$add_set'(Found, Set),
        assertz('$explained'(ground, Found, 0, Set, [])),
        Record = none
    ;   copy_term(Set, Pattern, Constraints),
        '$closing_attempt'(Number),
        Record = '$explained'(pattern, Found, Number, Pattern, Constraints),
        assertz(Record)
    ).

'$is_redundant'(Set, Found) :-
    (   '$has_subset'(Found, Set) -> true
    ;   ground(Set) -> '$is_covered'(Set, Found, pattern)
    ;   '$is_covered'(Set, Found, _)
    ).

% Whatever values its unknowns may have, Set holds an explanation of this kind.
'$is_covered'(Set, Found, Kind) :-
    term_variables(Set, Unknowns),
    findall(Match,
            (   clause('$explained'(Kind, Found, _, Pattern, Constraints), true),
                catch('$all_among'(Pattern, Set), error(type_error(_, _), _), fail),
                copy_term_nat(Unknowns-Constraints, Match)
            ),
            Matches),
    Matches-Unknowns \== []-[],
    \+ ( '$take_as_integers'(Unknowns), '$escapes'(Matches, Unknowns) ).

'$all_among'([], _).
'$all_among'([Goal|Goals], Set) :- '$among'(Set, Goal), '$all_among'(Goals, Set).

% ---- Proving, with assumptions

'$abduce_call'(Goal, Ancestors, S0, S) :-
    prolog_current_choice(Cut),
    '$abduce'(Goal, Ancestors, Cut, S0, S).

'$abduce'(Goal, _, _, _, _) :- var(Goal), !, call(Goal).
'$abduce'(true, _, _, S0, S) :- !, S = S0.
'$abduce'((Left, Right), Ancestors, Cut, S0, S) :-
    !,
    '$abduce'(Left, Ancestors, Cut, S0, S1),
    '$abduce'(Right, Ancestors, Cut, S1, S).
'$abduce'(!, _, Cut, S0, S) :- !, prolog_cut_to(Cut), S = S0.
'$abduce'((Left ; Right), Ancestors, Cut, S0, S) :-
    !,
    (   '$branches'(Left, If, Then)
    ->  '$abduce_branch'(If, Then, Right, Ancestors, Cut, S0, S)
    ;   '$abduce'(Left, Ancestors, Cut, S0, S)
    ;   '$abduce'(Right, Ancestors, Cut, S0, S)
    ).
'$abduce'(Goal, Ancestors, Cut, S0, S) :-
    '$branches'(Goal, If, Then),
    !,
    '$abduce_branch'(If, Then, fail, Ancestors, Cut, S0, S).
'$abduce'(\+ Goal, _, _, S0, S) :- !, '$deny'(Goal, S0, S).
'$abduce'(Goal, Ancestors, _, S0, S) :-
    '$role'(Goal, Role),
    !,
    (   Role == fixed
    ->  call(Goal),
        '$spend_proof_budget',
        S = S0
    ;   '$abduce_entry'(Goal, Ancestors, S0, S)
    ).
'$abduce'(Goal, Ancestors, _, S0, S) :-
    '$system_predicate'(Goal),
    !,
    '$abduce_system'(Goal, Ancestors, S0, S).
'$abduce'(Goal, Ancestors, _, S0, S) :-
    '$abduce_open'(Goal, Ancestors, S0, S).

'$abduce_branch'(If, Then, Else, Ancestors, Cut, S0, S) :-
    S0 = s(_, Set, _, _),
    arg(1, If, Test),
    (   '$is_settled'(Test, Set)
    ->  (   If
        *-> '$abduce'(Then, Ancestors, Cut, S0, S)
        ;   '$abduce'(Else, Ancestors, Cut, S0, S)
        )
    ;   (   ( If = call(_) ; '$has_no_outputs'(Test, Set) )
        ->  '$abduce_call'(Test, Ancestors, S0, S1)
        ;   '$abduce_whole'(If, S0, S1)
        ),
        '$abduce'(Then, Ancestors, Cut, S1, S)
    ;   '$deny'(Test, S0, S1),
        '$abduce'(Else, Ancestors, Cut, S1, S)
    ).

'$abduce_atom'(Goal, Ancestors, S0, S) :-
    '$spend_proof_budget',
    '$role'(Goal, Role),
    (   '$abduce_as'(Role, Goal, Ancestors, S0, S)
    ;   '$abducible'(Goal),
        '$assume'(Goal, S0, S)
    ).

'$abduce_as'(rules, Goal, Ancestors, S0, S) :- '$abduce_rules'(Goal, Ancestors, S0, S).
'$abduce_as'(recursive, Goal, Ancestors, S0, S) :-
    \+ '$revisits'(Ancestors, Goal),
    (   '$repeats'(Goal, Ancestors)
    ->  '$rationed'(Goal, Ancestors, Lineage, '$abduce_rules'(Goal, Lineage, S0, S))
    ;   '$abduce_rules'(Goal, [Goal|Ancestors], S0, S)
    ).
'$abduce_as'(tests, Goal, Ancestors, S0, S) :-
    S0 = s(_, Set, _, _),
    (   '$is_known'(Goal, Set)
    ->  call(Goal),
        S = S0
    ;   '$abduce_rules'(Goal, Ancestors, S0, S)
    ).
'$abduce_as'(committed, Goal, _, S0, S) :- '$abduce_whole'(Goal, S0, S).
'$abduce_as'(open, Goal, Ancestors, S0, S) :- '$abduce_open'(Goal, Ancestors, S0, S).

'$abduce_rules'(Goal, Ancestors, S0, S) :-
    ( '$cuts'(Goal) -> '$split_for_cuts'(Goal, S0, S1) ; S1 = S0 ),
    prolog_current_choice(Cut),
    '$theory_rule'(Goal, Body),
    '$abduce'(Body, Ancestors, Cut, S1, S).

'$split_for_cuts'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    (   \+ '$is_known'(Goal, Set),
        '$attempt'(Set, '$decide_cuts'(Goal, c(Set, possible, quiet)), case(Values, Case))
    ->  '$split'(Values, Case, S0, S1),
        '$split_for_cuts'(Goal, S1, S)
    ;   S = S0
    ).

% A predicate whose clauses are only known at run time.
'$abduce_open'(Goal, Ancestors, S0, S) :-
    '$spend_proof_budget',
    (   \+ '$predicate'(Goal, dynamic, _)
    ->  call(Goal),
        S = S0
    ;   '$may_cut'(Goal)
    ->  '$abduce_whole'(Goal, S0, S)
    ;   \+ '$revisits'(Ancestors, Goal),
        (   '$repeats'(Goal, Ancestors)
        ->  '$rationed'(Goal, Ancestors, Lineage, '$abduce_clauses'(Goal, Lineage, S0, S))
        ;   '$abduce_clauses'(Goal, [Goal|Ancestors], S0, S)
        )
    ).
'$abduce_open'(Goal, _, S0, S) :-
    '$is_tail_abducible'(Goal),
    '$assume'(Goal, S0, S).

'$abduce_clauses'(Goal, Ancestors, S0, S) :-
    '$open_rule'(Goal, Body),
    ( Body == true -> S = S0 ; '$abduce_call'(Body, Ancestors, S0, S) ).

'$abduce_system'(Goal, Ancestors, S0, S) :-
    S0 = s(_, Set, _, _),
    ( '$stands_for'(Goal, Meaning) ; '$sums_unknowns'(Goal, Set, Meaning) ),
    !,
    '$abduce_call'(Meaning, Ancestors, S0, S).
'$abduce_system'(Goal, _, S0, S) :-
    '$takes_goals'(Goal),
    !,
    S0 = s(_, Set, _, _),
    (   '$is_settled'(Goal, Set)
    ->  call(Goal),
        S = S0
    ;   '$abduce_whole'(Goal, S0, S)
    ).
'$abduce_system'(Goal, _, S0, S) :-
    S0 = s(_, Set, _, _),
    '$is_known'(Goal, Set),
    !,
    call(Goal),
    '$spend_proof_budget',
    S = S0.
'$abduce_system'(Goal, Ancestors, S0, S) :-
    S0 = s(_, Set, _, _),
    (   '$on_unknowns'(Goal, Set, Meaning)
    ->  '$abduce_call'(Meaning, Ancestors, S0, S)
    ;   Goal = (Result is Expression),
        '$is_defined'(Expression, Value)
    ->  Result = Value,
        S = S0
    ;   '$is_open_test'(Goal, Set)
    ->  '$wait_as_test'(Goal, S0, S)
    ;   demo_commits(Goal, _)
    ->  '$abduce_whole'(Goal, S0, S)
    ;   demo_inspects(Goal, Inspected),
        \+ '$is_known'(Inspected, Set)
    ->  '$wait_for_unknowns'(Goal, Inspected, S0, S)
    ;   catch(( Goal, S = S0 ), error(instantiation_error, _), '$wait_for_unknowns'(Goal, Goal, S0, S))
    ).

% A variable that is no unknown is unbound when the test runs, whatever becomes of it later.
'$wait_as_test'(Test, S0, S) :-
    S0 = s(_, Set, _, _),
    ( Test = (_ is Input) -> true ; Input = Test ),
    (   '$has_no_outputs'(Input, Set)
    ->  '$postpone'(Test),
        '$derive'(Test, S0, S)
    ;   '$reads'(Test, _)
    ->  functor(Test, Name, Arity),
        '$error'(instantiation_error, Name/Arity)
    ;   '$snapshot'(Test, Set, Snapshot),
        '$wait_for_unknowns'(Snapshot, Snapshot, S0, _),
        S = S0
    ).

'$wait_for_unknowns'(Goal, Input, S0, S) :-
    S0 = s(_, Set, _, _),
    term_variables(Input, Variables),
    exclude('$is_plain_in'(Set), Variables, Unknowns),
    '$await'(Unknowns, Goal),
    '$derive'(Goal, S0, S).

'$is_plain_in'(Set, Variable) :- '$is_plain'(Variable, Set).

% A goal that commits or collects is run as Prolog runs it, once the unknowns cannot change its course.
'$abduce_whole'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    (   \+ ground(Set),
        '$attempt'(Set, ( '$holds'(Set, Goal), fail ), case(Values, Case))
    ->  '$split'(Values, Case, S0, S1),
        '$abduce_whole'(Goal, S1, S)
    ;   '$is_fixed'(Goal)
    ->  '$holds'(Set, Goal),
        S = S0
    ;   '$abduce_lasting'(Goal, S0, S)
    ).

% Its answer must last. Assumptions can only change that answer if the run looks for them.
'$abduce_lasting'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    '$snapshot'(Goal, Set, Again),
    '$holds'(Set, Goal),
    ( '$collects_addends'(Goal) -> Same = Goal ; Same = (Again, Again = Goal) ),
    '$deny'(\+ Same, S0, S).
'$abduce_lasting'(Goal, S0, S) :-
    '$disturb'(Goal, S0, S1),
    '$abduce_whole'(Goal, S1, S).

'$disturb'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    '$attempt'(Set, '$consulted'(Goal, Set, Wanted), Outcome),
    (   Outcome = case(Values, Case)
    ->  '$split'(Values, Case, S0, S1),
        '$disturb'(Goal, S1, S)
    ;   '$among'(Wanted, Assumption),
        '$assume_new'(Assumption, S0, S)
    ).

% ---- Assumptions

'$assume'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    (   '$among'(Set, Goal),
        S = S0
    ;   '$assume_new'(Goal, S0, S)
    ).

% The mark on the family says that a larger size has more to find.
'$assume_new'(Goal, s(Left, Set, Denials, Found), S) :-
    (   Left > 0
    ->  Fewer is Left - 1,
        '$condition'(Goal, Condition),
        '$abduce_call'(Condition, [], s(Fewer, [Goal|Set], Denials, Found), S),
        '$distinct'(Set, Goal),
        '$is_promising'(S)
    ;   \+ '$is_marked'(Found),
        '$note_beyond'([Goal|Set], Found),
        fail
    ).

'$note_beyond'(Set, Found) :- \+ '$is_redundant'(Set, Found), '$set_mark'(Found, true).

'$condition'(Goal, Condition) :-
    '$in_types'(Goal),
    (   '$abducible'(Goal),
        '$theory_rule'('$assumable'(Goal), Condition)
    ;   clause('$tail_declaration'(abducible(Goal, Condition)), true)
    ).

'$distinct'([], _).
'$distinct'([Other|Set], Goal) :-
    ( Other \= Goal -> true ; dif(Other, Goal) ),
    '$distinct'(Set, Goal).

% A full set is looked up in the family when its proof is over, which most never reach.
'$is_promising'(s(Left, Set, Denials, Found)) :-
    ( Left > 0 -> \+ '$has_subset'(Found, Set) ; true ),
    ( Denials == [] -> true ; \+ '$is_doomed'(Denials, Set) ).

% ---- Denials

'$deny'(Goal, S0, S) :-
    S0 = s(Left, Set, Denials, Found),
    (   '$is_settled'(Goal, Set)
    ->  \+ Goal,
        S = S0
    ;   '$snapshot'(Goal, Set, Denial),
        \+ '$is_doomed'([Denial], Set),
        S = s(Left, Set, [Denial|Denials], Found)
    ).

% A denial has a proof that neither an assumption nor a value for an unknown could spoil.
'$is_doomed'(Denials, Set) :-
    '$among'(Denials, Denial),
    (   ground(Set)
    ->  '$verify_call'(Denial, [], c(Set, possible, quiet), [], [])
    ;   term_variables(Set, Unknowns),
        catch('$attempt'(Set, '$verify_call'(Denial, [], c(Set, possible, quiet), [], []), done),
              error(instantiation_error, _), fail),
        '$are_free'(Unknowns)
    ).

% Repairs denials until none has a proof. The newest come first: they are in the lowest strata.
'$settle'(S0, S) :-
    S0 = s(_, Set, Denials, _),
    (   Denials \== [],
        term_variables(Set, Unknowns),
        '$attempt'(Set, findall(Breach, '$breach'(Denials, Set, Unknowns, Breach), Breaches), Outcome),
        Breaches \== []
    ->  (   Outcome = case(Values, Case)
        ->  '$split'(Values, Case, S0, S1)
        ;   Breaches = [Values-Risks],
            (   '$exclude_values'(Unknowns, Values),
                S1 = S0
            ;   Unknowns = Values,
                '$among'(Risks, Risk),
                '$repair'(Risk, S0, S1)
            )
        ),
        '$settle'(S1, S)
    ;   S = S0
    ).

'$breach'(Denials, Set, Unknowns, Breach) :-
    '$among'(Denials, Denial),
    '$verify_call'(Denial, [], c(Set, possible, quiet), Risks, []),
    !,
    copy_term_nat(Unknowns-Risks, Breach).

'$repair'(prove(Goal), S0, S) :- '$abduce_call'(Goal, [], S0, S).
'$repair'(require(Test), S, S) :- ( ground(Test) -> call(Test) ; '$postpone'(Test) ).
'$repair'(disturb(Goal), S0, S) :- '$disturb'(Goal, S0, S).
