% Abduction: the subset-minimal sets of assumptions under which a goal holds.
%
% The search is that of Kakas and Mancarella (1990): a proof makes assumptions and collects
% denials, goals that must stay false. It differs in when it repairs a denial. One that no further
% assumption could save prunes the search at once. The others are checked when the proof is over,
% and are repaired by making true a goal that their proof took to be false. The number of
% assumptions is deepened one by one, so an explanation is minimal if it holds no earlier one.
%
% The loader supplies the object module '$theory', with the rules that assumptions can affect, and:
%   '$role'(Goal, Role)     how to run a predicate of the program (see source/theory.rs);
%   '$abduce_entry'/4       a call of '$abduce_atom'/4 for each predicate, to specialize;
%   '$abducible'(Goal)      the predicate is abducible;
%   '$assumable'(Goal)      Goal meets its condition;
%   '$never'                an integrity constraint is broken.
%
% A state is s(Left, Set, Denials, Found): how many more assumptions may be made, those made, the
% goals that must stay false, newest first, and the family of explanations so far. An unknown is a
% variable of Set. It stands for some value, where any other variable of a denial stands for all.

:- use_module(library(verification)).

:- interpret(['$abduce'/5, '$abduce_branch'/7, '$abduce_system'/4, '$abduce_atom'/4,
              '$abduce_as'/5, '$abduce_rules'/4]).

% Set is a minimal explanation of Goal with at most Max members. An unbound Max is no limit.
demo_explain(Goal, Max, Set) :-
    ( var(Max) -> true ; must_be(nonneg, Max) ),
    findall(Denial, '$integrity'(Denial), Denials),
    '$new_family'(Found),
    '$explain_from'(0, Max, Goal, Denials, Found, Set).

'$integrity'('$never') :- '$module_defines'('$theory', '$never', 0).
'$integrity'(Goal) :- clause('$tail_declaration'(never(Goal)), true).

'$explain_from'(Size, _, Goal, Denials, Found, Set) :-
    \+ '$is_doomed'(Denials, []),
    '$abduce_call'(Goal, [], s(Size, [], Denials, Found), Proved),
    Proved = s(_, Assumed, _, _),
    \+ '$has_subset'(Found, Assumed),
    '$settle'(Proved, s(0, Unsorted, _, _)),
    '$record'(Unsorted, Found),
    sort(Unsorted, Set).
'$explain_from'(Size, Max, Goal, Denials, Found, Set) :-
    (   Size \== Max,
        '$is_marked'(Found)
    ->  '$set_mark'(Found, false),
        Larger is Size + 1,
        '$explain_from'(Larger, Max, Goal, Denials, Found, Set)
    ;   '$drop_family'(Found),
        fail
    ).

% ---- Minimality

'$record'(Set, Found) :-
    \+ '$is_redundant'(Set, Found),
    (   ground(Set)
    ->  '$add_set'(Found, Set)
    ;   copy_term(Set, Pattern, Constraints),
        assertz('$explained'(Found, Pattern, Constraints))
    ).

% Set holds an explanation, whatever its unknowns are.
'$is_redundant'(Set, Found) :- '$has_subset'(Found, Set), !.
'$is_redundant'(Set, Found) :-
    clause('$explained'(Found, Pattern, Constraints), true),
    term_variables(Set, Unknowns),
    '$all_among'(Pattern, Set),
    '$are_free'(Unknowns),
    '$all_entailed'(Constraints).

'$all_among'([], _).
'$all_among'([Goal|Goals], Set) :- '$among'(Set, Goal), '$all_among'(Goals, Set).

'$all_entailed'([]).
'$all_entailed'([Constraint|Constraints]) :-
    (   Constraint = dif(X, Y)
    ->  X \= Y
    ;   ground(Constraint)
    ->  catch(Constraint, error(type_error(_, _), _), fail)
    ;   Constraint = when(_, Goal),
        (   '$is_waiting'(Goal)
        ->  true
        ;   Goal = '$apart'(Terms, Patterns),
            Terms \= Patterns
        )
    ),
    '$all_entailed'(Constraints).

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
    prolog_current_choice(Cut),
    '$theory_rule'(Goal, Body),
    '$abduce'(Body, Ancestors, Cut, S0, S).

% A predicate whose clauses are only known at run time.
'$abduce_open'(Goal, Ancestors, S0, S) :-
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
    clause(Goal, Body),
    ( Body == true -> S = S0 ; '$abduce_call'(Body, Ancestors, S0, S) ).

'$abduce_system'(Goal, Ancestors, S0, S) :-
    '$stands_for'(Goal, Meaning),
    !,
    '$abduce_call'(Meaning, Ancestors, S0, S).
'$abduce_system'(Goal, _, S0, S) :-
    '$takes_goals'(Goal),
    !,
    (   '$is_fixed'(Goal)
    ->  call(Goal),
        S = S0
    ;   '$abduce_whole'(Goal, S0, S)
    ).
'$abduce_system'(Goal, _, S0, S) :-
    '$reads'(Goal, Input),
    !,
    (   ground(Input)
    ->  call(Goal)
    ;   S0 = s(_, Set, _, _),
        ground(Set)
    ->  call(Goal)
    ;   '$postpone'(Input, Goal)
    ),
    S = S0.
'$abduce_system'(Goal, Ancestors, S0, S) :-
    '$on_unknowns'(Goal, Meaning),
    S0 = s(_, Set, _, _),
    \+ '$is_known'(Goal, Set),
    !,
    '$abduce_call'(Meaning, Ancestors, S0, S).
'$abduce_system'(Goal, _, S, S) :- call(Goal).

% A goal that commits or collects is run as Prolog runs it, and its answer must last. Assumptions
% can only change that answer if the run looks for them.
'$abduce_whole'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    '$snapshot'(Goal, Set, Again),
    '$holds'(Set, Goal),
    '$deny'(\+ (Again, Again = Goal), S0, S).
'$abduce_whole'(Goal, S0, S) :-
    '$disturb'(Goal, S0, S1),
    '$abduce_whole'(Goal, S1, S).

'$disturb'(Goal, S0, S) :-
    S0 = s(_, Set, _, _),
    '$consulted'(Goal, Set, Wanted),
    '$among'(Wanted, Assumption),
    '$assume_new'(Assumption, S0, S).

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
    (   '$abducible'(Goal)
    ->  '$theory_rule'('$assumable'(Goal), Condition)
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
        catch('$verify_call'(Denial, [], c(Set, possible, quiet), [], []),
              error(instantiation_error, _), fail),
        '$are_free'(Unknowns)
    ).

% Repairs denials until none has a proof. The newest come first: they are in the lowest strata.
'$settle'(S0, S) :-
    S0 = s(_, Set, Denials, _),
    (   Denials \== [],
        term_variables(Set, Unknowns),
        findall(Breach, '$breach'(Denials, Set, Unknowns, Breach), [Values-Risks])
    ->  (   '$exclude_values'(Unknowns, Values),
            S1 = S0
        ;   Unknowns = Values,
            '$among'(Risks, Risk),
            '$repair'(Risk, S0, S1)
        ),
        '$settle'(S1, S)
    ;   S = S0
    ).

'$breach'(Denials, Set, Unknowns, Breach) :-
    '$among'(Denials, Denial),
    '$verify_call'(Denial, [], c(Set, possible, quiet), Risks, []),
    !,
    copy_term(Unknowns-Risks, Breach, _).

'$repair'(prove(Goal), S0, S) :- '$abduce_call'(Goal, [], S0, S).
'$repair'(refute(Test), S, S) :- '$postpone'(Test, \+ Test).
'$repair'(disturb(Goal), S0, S) :- '$disturb'(Goal, S0, S).

% The unknowns are no instance of Values.
'$exclude_values'(Unknowns, Values) :-
    '$differences'(Unknowns, Values, Unknowns, Terms, Patterns),
    Terms \== [],
    (   '$has_no_outputs'(Patterns, Unknowns)
    ->  ( Terms = [Term], Patterns = [Pattern] -> dif(Term, Pattern) ; dif(Terms, Patterns) )
    ;   '$apart'(Unknowns, Values)
    ).

'$differences'([], [], _, [], []).
'$differences'([Unknown|Unknowns], [Value|Values], All, Terms, Patterns) :-
    (   var(Value),
        '$is_known'(Value, All)
    ->  Value = Unknown,
        '$differences'(Unknowns, Values, All, Terms, Patterns)
    ;   Terms = [Unknown|MoreTerms],
        Patterns = [Value|MorePatterns],
        '$differences'(Unknowns, Values, All, MoreTerms, MorePatterns)
    ).

% Terms equals Patterns for no values of the variables that only Patterns has.
'$apart'(Terms, Patterns) :-
    (   Terms \= Patterns
    ->  true
    ;   term_variables(Terms, Unknowns),
        \+ ( Terms = Patterns, '$are_free'(Unknowns) ),
        demo_any_bound(Unknowns, none, Condition),
        when(Condition, '$apart'(Terms, Patterns))
    ).
