% What holds under a given set of assumptions. It is the checking half of library(abduction).
%
% A context is c(Set, Standard, Log):
%   Standard  possible: a proof may give values to unknowns, and pass tests that wait for them;
%             certain: it must stand whatever they are. A negation swaps the two.
%   Log       log to note each call of an abducible predicate, or quiet.
%
% A proof lists its risks, the ways in which more assumptions or constraints could spoil it:
% prove(Goal), refute(Test) or disturb(Goal). With [] for that list, only safe proofs are found.

:- interpret(['$verify'/6, '$verify_branch'/8, '$verify_system'/5, '$verify_atom'/5,
              '$verify_as'/6, '$verify_rules'/5, '$theory_rule'/2, '$is_fixed'/1]).

'$theory_rule'(Goal, Body) :-
    '$module_clause'('$theory', Goal, Clause),
    clause_instance(Clause, (Goal :- Body)).

% Goal holds, as if the assumptions were facts in standard order.
'$holds'(Set, Goal) :-
    sort(Set, Facts),
    '$verify_call'(Goal, [], c(Facts, possible, quiet), _, []).

% Wanted has the calls of abducible predicates that running Goal makes.
'$consulted'(Goal, Set, Wanted) :-
    sort(Set, Facts),
    \+ ( '$verify_call'(Goal, [], c(Facts, possible, log), _, []), fail ),
    findall(Call, retract('$consultation'(Call)), Calls),
    sort(Calls, Wanted).

% What library(proof) asks about the world in which Set is assumed.
'$assuming'(Set, decide(Goal)) :- '$holds'(Set, Goal).
'$assuming'(Set, assumed(Goal)) :- '$among'(Set, Goal).
'$assuming'(_, may_change(Goal)) :-
    \+ ( '$role'(Goal, Role), ( Role == fixed ; Role == tests ) ).
'$assuming'(_, may_loop(Goal)) :-
    \+ ( '$role'(Goal, Role), ( Role == fixed ; Role == tests ; Role == rules ) ).

'$verify_call'(Goal, Ancestors, Context, R0, R) :-
    prolog_current_choice(Cut),
    '$verify'(Goal, Ancestors, Cut, Context, R0, R).

'$verify'(Goal, _, _, _, _, _) :- var(Goal), !, call(Goal).
'$verify'(true, _, _, _, R0, R) :- !, R = R0.
'$verify'((Left, Right), Ancestors, Cut, Context, R0, R) :-
    !,
    '$verify'(Left, Ancestors, Cut, Context, R0, R1),
    '$verify'(Right, Ancestors, Cut, Context, R1, R).
'$verify'(!, _, Cut, _, R0, R) :- !, prolog_cut_to(Cut), R = R0.
'$verify'((Left ; Right), Ancestors, Cut, Context, R0, R) :-
    !,
    (   '$branches'(Left, If, Then)
    ->  '$verify_branch'(If, Then, Right, Ancestors, Cut, Context, R0, R)
    ;   '$verify'(Left, Ancestors, Cut, Context, R0, R)
    ;   '$verify'(Right, Ancestors, Cut, Context, R0, R)
    ).
'$verify'(Goal, Ancestors, Cut, Context, R0, R) :-
    '$branches'(Goal, If, Then),
    !,
    '$verify_branch'(If, Then, fail, Ancestors, Cut, Context, R0, R).
'$verify'(\+ Goal, Ancestors, _, Context, R0, R) :-
    !,
    '$verify_not'(Goal, Ancestors, Context, R0, R).
'$verify'(Goal, Ancestors, _, Context, R0, R) :-
    '$role'(Goal, Role),
    !,
    (   Role == fixed
    ->  call(Goal),
        R = R0
    ;   '$verify_entry'(Goal, Ancestors, Context, R0, R)
    ).
'$verify'(Goal, Ancestors, _, Context, R0, R) :-
    '$system_predicate'(Goal),
    !,
    '$verify_system'(Goal, Ancestors, Context, R0, R).
'$verify'(Goal, Ancestors, _, Context, R0, R) :-
    '$verify_open'(Goal, Ancestors, Context, R0, R).

'$verify_not'(Goal, Ancestors, c(Set, Standard, Log), R0, R) :-
    (   '$is_settled'(Goal, Set)
    ->  \+ Goal,
        R = R0
    ;   R0 = [prove(Snapshot)|R],
        (   Standard == possible
        ->  term_variables(Set, Unknowns),
            Opposite = certain
        ;   Unknowns = [],
            Opposite = possible
        ),
        \+ (   '$verify_call'(Goal, [\+|Ancestors], c(Set, Opposite, Log), _, []),
               '$are_free'(Unknowns)
           ),
        '$snapshot'(Goal, Set, Snapshot)
    ).

'$verify_branch'(If, Then, Else, Ancestors, Cut, Context, R0, R) :-
    Context = c(Set, _, _),
    arg(1, If, Test),
    (   '$is_settled'(Test, Set)
    ->  (   If
        *-> '$verify'(Then, Ancestors, Cut, Context, R0, R)
        ;   '$verify'(Else, Ancestors, Cut, Context, R0, R)
        )
    ;   (   ( If = call(_) ; \+ ground(Test), '$has_no_outputs'(Test, Set) )
        ->  '$verify_call'(Test, Ancestors, Context, R0, R1)
        ;   ground(Test)
        ->  once('$verify_call'(Test, Ancestors, Context, R0, R1))
        ;   '$as_whole'(If, Context, Inner, R0, R1),
            once('$verify_call'(Test, Ancestors, Inner, _, []))
        ),
        '$verify'(Then, Ancestors, Cut, Context, R1, R)
    ;   '$verify_not'(Test, Ancestors, Context, R0, R1),
        '$verify'(Else, Ancestors, Cut, Context, R1, R)
    ).

% The loader's '$verify_entry'/5 calls this for each predicate of the theory.
'$verify_atom'(Goal, Ancestors, Context, R0, R) :-
    '$role'(Goal, Role),
    (   '$is_tabled'(Goal, _)
    ->  '$new_family'(Seen),
        (   '$verify_in_role'(Role, Goal, Ancestors, Context, R0, R),
            '$is_new_answer'(Seen, Goal, Context)
        ;   '$drop_family'(Seen),
            fail
        )
    ;   '$verify_in_role'(Role, Goal, Ancestors, Context, R0, R)
    ).

% A table gives each answer once. Answers that rest on unknowns may differ in their constraints.
'$is_new_answer'(Seen, Goal, c(Set, _, _)) :-
    (   ground(Goal-Set)
    ->  \+ '$has_subset'(Seen, [Goal-Set]),
        '$add_set'(Seen, [Goal-Set])
    ;   true
    ).

'$verify_in_role'(Role, Goal, Ancestors, Context, R0, R) :-
    (   '$verify_as'(Role, Goal, Ancestors, Context, R0, R)
    ;   '$abducible'(Goal),
        '$consult'(Context, Goal),
        R = R0
    ).

'$verify_as'(rules, Goal, Ancestors, Context, R0, R) :-
    '$verify_rules'(Goal, Ancestors, Context, R0, R).
'$verify_as'(recursive, Goal, Ancestors, Context, R0, R) :-
    \+ '$revisits'(Ancestors, Goal),
    (   '$repeats'(Goal, Ancestors)
    ->  '$rationed'(Goal, Ancestors, Lineage, '$verify_rules'(Goal, Lineage, Context, R0, R))
    ;   '$verify_rules'(Goal, [Goal|Ancestors], Context, R0, R)
    ).
'$verify_as'(tests, Goal, Ancestors, Context, R0, R) :-
    Context = c(Set, _, _),
    (   '$is_known'(Goal, Set)
    ->  call(Goal),
        R = R0
    ;   '$verify_rules'(Goal, Ancestors, Context, R0, R)
    ).
'$verify_as'(committed, Goal, Ancestors, Context, R0, R) :-
    '$as_whole'(Goal, Context, Inner, R0, R),
    \+ '$revisits'(Ancestors, Goal),
    '$verify_rules'(Goal, [Goal|Ancestors], Inner, _, []).
'$verify_as'(open, Goal, Ancestors, Context, R0, R) :-
    '$verify_open'(Goal, Ancestors, Context, R0, R).

'$verify_rules'(Goal, Ancestors, Context, R0, R) :-
    prolog_current_choice(Cut),
    '$theory_rule'(Goal, Body),
    '$verify'(Body, Ancestors, Cut, Context, R0, R).

'$verify_open'(Goal, Ancestors, Context, R0, R) :-
    (   \+ '$predicate'(Goal, dynamic, _)
    ->  call(Goal),
        R = R0
    ;   '$revisits'(Ancestors, Goal)
    ->  fail
    ;   '$may_cut'(Goal)
    ->  '$as_whole'(Goal, Context, Inner, R0, R),
        '$verify_clauses'(Goal, [Goal|Ancestors], Inner, _, [])
    ;   '$repeats'(Goal, Ancestors)
    ->  '$rationed'(Goal, Ancestors, Lineage, '$verify_clauses'(Goal, Lineage, Context, R0, R))
    ;   '$verify_clauses'(Goal, [Goal|Ancestors], Context, R0, R)
    ).
'$verify_open'(Goal, _, Context, R, R) :-
    '$is_tail_abducible'(Goal),
    '$consult'(Context, Goal).

'$verify_clauses'(Goal, Ancestors, Context, R0, R) :-
    prolog_current_choice(Cut),
    clause(Goal, Body),
    ( Body == true -> R = R0 ; '$verify'(Body, Ancestors, Cut, Context, R0, R) ).

'$consult'(c(Set, _, Log), Goal) :-
    (   Log == log
    ->  copy_term(Goal, Call, _),
        assertz('$consultation'(Call))
    ;   true
    ),
    '$among'(Set, Goal).

% Inner is the context for a goal that commits or collects, which any assumption may disturb.
'$as_whole'(Goal, c(Set, Standard, Log), c(Facts, Standard, Log), [disturb(Snapshot)|R], R) :-
    '$snapshot'(Goal, Set, Snapshot),
    sort(Set, Facts).

'$verify_system'(Goal, Ancestors, Context, R0, R) :-
    '$stands_for'(Goal, Meaning),
    !,
    '$verify_call'(Meaning, Ancestors, Context, R0, R).
'$verify_system'(Goal, _, Context, R0, R) :-
    '$takes_goals'(Goal),
    !,
    (   '$is_fixed'(Goal)
    ->  call(Goal),
        R = R0
    ;   '$as_whole'(Goal, Context, Inner, R0, R),
        '$within'(Goal, Inner, Wrapped),
        call(Wrapped)
    ).
'$verify_system'(Goal, _, Context, R0, R) :-
    '$reads'(Goal, Input),
    !,
    (   ground(Input)
    ->  call(Goal),
        R = R0
    ;   '$verify_test'(Goal, Context, R0, R)
    ).
'$verify_system'(Goal, Ancestors, Context, R0, R) :-
    '$on_unknowns'(Goal, Meaning),
    Context = c(Set, _, _),
    \+ '$is_known'(Goal, Set),
    !,
    '$verify_call'(Meaning, Ancestors, Context, R0, R).
'$verify_system'(Goal, _, _, R, R) :- call(Goal).

'$verify_test'(Test, c(Set, Standard, _), R0, R) :-
    (   '$is_waiting'(Test)
    ->  R = R0
    ;   Test = (Result is Expression),
        '$waiting'(Expression, Value is Same),
        Same == Expression
    ->  Result = Value,
        R = R0
    ;   '$has_no_outputs'(Test, Set)
    ->  Standard == possible,
        \+ '$is_waiting'(\+ Test),
        R0 = [refute(Test)|R]
    ;   call(Test),
        R = R0
    ).

% Wrapped is Goal, with the goals that it takes to be run in Context.
'$within'(Goal, Context, Wrapped) :-
    Goal =.. [Name|Arguments],
    '$goal_positions'(Goal, Positions, Use),
    '$within_each'(Arguments, 1, Positions, Use, Context, Inner),
    Wrapped =.. [Name|Inner].

'$within_each'([], _, _, _, _, []).
'$within_each'([Argument|Arguments], Position, Positions, Use, Context, [Wrapped|Rest]) :-
    (   \+ '$among'(Positions, Position)
    ->  Wrapped = Argument
    ;   Use == bag
    ->  '$within_bag'(Argument, Context, Wrapped)
    ;   Wrapped = '$in'(Context, Argument)
    ),
    Next is Position + 1,
    '$within_each'(Arguments, Next, Positions, Use, Context, Rest).

'$within_bag'(Goal, Context, Hidden^Wrapped) :-
    (   nonvar(Goal),
        Goal = Hidden^Inner
    ->  '$within_bag'(Inner, Context, Wrapped)
    ;   Hidden = Context,
        Wrapped = '$in'(Context, Goal)
    ).

'$in'(Context, Goal) :- '$verify_call'(Goal, [], Context, _, []).
'$in'(Context, Closure, A) :- '$in'(Context, call(Closure, A)).
'$in'(Context, Closure, A, B) :- '$in'(Context, call(Closure, A, B)).
'$in'(Context, Closure, A, B, C) :- '$in'(Context, call(Closure, A, B, C)).
'$in'(Context, Closure, A, B, C, D) :- '$in'(Context, call(Closure, A, B, C, D)).
'$in'(Context, Closure, A, B, C, D, E) :- '$in'(Context, call(Closure, A, B, C, D, E)).

% ---- Kinds of goal

'$branches'(Goal, If, Then) :-
    nonvar(Goal),
    (   Goal = (Test -> Then)
    ->  If = once(Test)
    ;   Goal = (Test *-> Then),
        If = call(Test)
    ).

'$stands_for'(Goal, Meaning) :- demo_abbreviation(Goal, Meaning), !.
'$stands_for'(_:Goal, call(Goal)) :- !.
'$stands_for'(apply(Closure, Extra), Call) :- is_list(Extra), !, Call =.. [call, Closure|Extra].
'$stands_for'(Goal, Meaning) :-
    functor(Goal, call, _),
    Goal =.. [_, Closure|Extra],
    callable(Closure),
    Closure =.. Parts,
    '$joined'(Parts, Extra, All),
    Meaning =.. All.

'$takes_goals'(Goal) :- '$goal_positions'(Goal, _, _).

% Goal calls its arguments at Positions. Use is bag where ^ has a meaning in them.
'$goal_positions'(Goal, Positions, Use) :-
    functor(Goal, Name, Arity),
    '$meta_predicate'(Name, Arity, Positions, Use, _),
    !.

% Goal is arithmetic, and needs Input to be ground.
'$reads'(_ is Input, Input).
'$reads'(X < Y, X-Y).
'$reads'(X > Y, X-Y).
'$reads'(X =< Y, X-Y).
'$reads'(X >= Y, X-Y).
'$reads'(X =:= Y, X-Y).
'$reads'(X =\= Y, X-Y).

% An unknown has a value, though we do not know which.
'$on_unknowns'(X == Y, X = Y).
'$on_unknowns'(X \== Y, \+ X = Y).
'$on_unknowns'(X \= Y, \+ X = Y).
'$on_unknowns'(dif(X, Y), \+ X = Y).

'$may_cut'(Goal) :- \+ \+ ( clause(Goal, Body), demo_last_cut(Body, _, _) ).

'$is_tail_abducible'(Goal) :- \+ \+ clause('$tail_declaration'(abducible(Goal, _)), true).

% Nothing that may yet be assumed or bound changes the answers of Goal.
'$is_settled'(Goal, Set) :- '$is_fixed'(Goal), '$is_known'(Goal, Set).

'$is_fixed'(Goal) :- var(Goal), !, fail.
'$is_fixed'((Left, Right)) :- !, '$is_fixed'(Left), '$is_fixed'(Right).
'$is_fixed'((Left ; Right)) :- !, '$is_fixed'(Left), '$is_fixed'(Right).
'$is_fixed'((If -> Then)) :- !, '$is_fixed'(If), '$is_fixed'(Then).
'$is_fixed'((If *-> Then)) :- !, '$is_fixed'(If), '$is_fixed'(Then).
'$is_fixed'(\+ Goal) :- !, '$is_fixed'(Goal).
'$is_fixed'(findall(_, Goal, _)) :- !, '$is_fixed'(Goal).
'$is_fixed'(Goal) :- '$role'(Goal, Role), !, ( Role == fixed -> true ; Role == tests ).
'$is_fixed'(Goal) :-
    '$system_predicate'(Goal),
    (   '$stands_for'(Goal, Meaning)
    ->  '$is_fixed'(Meaning)
    ;   \+ functor(Goal, call, _),
        \+ '$takes_goals'(Goal)
    ).

% ---- Recursion

% A shortest proof has no goal within its own proof.
'$revisits'([Ancestor|Ancestors], Goal) :-
    (   Ancestor == Goal
    ->  true
    ;   Ancestor == (\+)
    ->  '$revisits'(Ancestors, Goal),
        throw(error(domain_error(stratified_program, Goal),
                    context(demo_explain/3, 'the goal depends on its own negation')))
    ;   '$revisits'(Ancestors, Goal)
    ).

% Goal is a variant of an ancestor, as in a left recursion.
'$repeats'(Goal, Ancestors) :- \+ ground(Goal), '$has_variant'(Ancestors, Goal).

'$has_variant'([Ancestor|Ancestors], Goal) :-
    Ancestor \== (\+),
    ( Ancestor =@= Goal -> true ; '$has_variant'(Ancestors, Goal) ).

% Solve proves Goal under Lineage. Variants of Goal may nest ever deeper, for as long as that gives
% more proofs. Nested variants must differ in their answers, so finitely many answers end it.
'$rationed'(Goal, Ancestors, Lineage, Solve) :-
    '$enclosing'(Ancestors, Goal, Rations),
    (   Rations = [Ration|_]
    ->  Ration > 0,
        Less is Ration - 1,
        '$with_ration'(Less, Goal, Ancestors, Lineage, Solve)
    ;   '$ration_from'(0, -1, Goal, Ancestors, Lineage, Solve)
    ).

'$ration_from'(Ration, _, Goal, Ancestors, Lineage, Solve) :-
    '$with_ration'(Ration, Goal, Ancestors, Lineage, Solve).
'$ration_from'(Ration, Before, Goal, Ancestors, Lineage, Solve) :-
    aggregate_all(count, '$with_ration'(Ration, Goal, Ancestors, Lineage, Solve), Count),
    Count > Before,
    More is Ration + 1,
    '$ration_from'(More, Count, Goal, Ancestors, Lineage, Solve).

'$with_ration'(Ration, Goal, Ancestors, [Goal, '$ration'(Call, Ration, Nested)|Ancestors], Solve) :-
    copy_term(Goal, Call, _),
    call(Solve),
    '$end_with'(Nested, []),
    \+ ( '$among'(Nested, Inner), Inner == Goal ).

% The rations of the variants around Goal, nearest first. Each notes Goal in its open list.
'$enclosing'([], _, []).
'$enclosing'([Ancestor|Ancestors], Goal, Rations) :-
    (   Ancestor == (\+)
    ->  Rations = []
    ;   Ancestor = '$ration'(Call, Ration, Nested),
        copy_term(Goal, Copy, _),
        Call =@= Copy
    ->  '$end_with'(Nested, [Goal|_]),
        Rations = [Ration|Outer],
        '$enclosing'(Ancestors, Goal, Outer)
    ;   '$enclosing'(Ancestors, Goal, Rations)
    ).

'$end_with'(Open, End) :- ( var(Open) -> Open = End ; Open = [_|Rest], '$end_with'(Rest, End) ).

% ---- Unknowns

% Term has no unknown.
'$is_known'(Term, Set) :-
    (   ground(Term)
    ->  true
    ;   ground(Set)
    ->  true
    ;   copy_term(Term-Set, Copy-Others, _),
        term_variables(Copy, Variables),
        numbervars(Others, 0, _),
        '$are_free'(Variables)
    ).

% Every variable of Term is an unknown.
'$has_no_outputs'(Term, Set) :-
    term_variables(Set, Unknowns),
    term_variables(Set-Term, All),
    All == Unknowns.

% They are still distinct variables.
'$are_free'(Unknowns) :- term_variables(Unknowns, Variables), Variables == Unknowns.

% A goal that is checked later must not see later bindings of its own variables.
'$snapshot'(Goal, Set, Snapshot) :-
    (   ground(Goal)
    ->  Snapshot = Goal
    ;   term_variables(Set, Unknowns),
        copy_term(Unknowns-Goal, Unknowns-Snapshot, _)
    ).

'$postpone'(Input, Test) :-
    (   '$is_waiting'(Test)
    ->  true
    ;   ( Test = (\+ Opposite) -> true ; Opposite = (\+ Test) ),
        \+ '$is_waiting'(Opposite),
        term_variables(Input, Variables),
        ( Variables = [Awaited] -> true ; Awaited = Variables ),
        when(ground(Awaited), Test)
    ).

'$is_waiting'(Test) :- '$waiting'(Test, Other), Other == Test, !.

'$waiting'(Term, Goal) :- '$remaining'(Term, Goals), '$among'(Goals, when(_, Goal)).

% ---- Lists. The program may have given the usual names another meaning.

'$among'([First|Rest], Item) :- ( Item = First ; '$among'(Rest, Item) ).

'$joined'([], List, List).
'$joined'([First|Rest], List, [First|Joined]) :- '$joined'(Rest, List, Joined).
