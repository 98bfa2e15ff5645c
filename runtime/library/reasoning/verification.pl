% What holds under a given set of assumptions. It is the checking half of library(abduction).
%
% A context is c(Set, Standard, Log):
%   Standard  possible: a proof may give values to unknowns, and pass tests that wait for them;
%             certain: it must stand whatever they are. A negation swaps the two.
%             exact: the unknowns are watched, and it throws a case where they matter (unknowns.pl).
%   Log       log to note each call of an abducible predicate, or quiet.
%
% A proof lists its risks, the ways in which more assumptions or constraints could spoil it:
% prove(Goal), require(Test) or disturb(Goal). With [] for that list, only safe proofs are found.

:- use_module(library(unknowns)).

:- interpret(['$verify'/6, '$verify_branch'/8, '$verify_system'/5, '$verify_atom'/5,
              '$verify_as'/6, '$verify_rules'/5, '$theory_rule'/2, '$is_fixed'/1]).

'$theory_rule'(Goal, Body) :-
    '$module_clause'('$theory', Goal, Clause),
    clause_instance(Clause, (Goal :- Body)).

% A clause of a dynamic predicate.
'$open_rule'(Goal, Body) :-
    clause(Goal, Given),
    ( Given == true, \+ \+ '$removable'(Goal) -> Body = (\+ '$removed'(Goal)) ; Body = Given ).

'$removable'(Fact) :-
    (   '$theory_rule'('$assumable'('$removed'(Fact)), _)
    ;   clause('$tail_declaration'(abducible('$removed'(Fact), _)), true)
    ).

% Goal holds, as if the assumptions were facts in standard order.
'$holds'(Set, Goal) :-
    sort(Set, Facts),
    '$verify_call'(Goal, [], c(Facts, possible, quiet), _, []).

% Wanted has the calls of abducible predicates that running Goal makes.
'$consulted'(Goal, Set, Wanted) :-
    sort(Set, Facts),
    retractall('$consultation'(_)),
    \+ ( '$verify_call'(Goal, [], c(Facts, possible, log), _, []), fail ),
    findall(Call, retract('$consultation'(Call)), Calls),
    sort(Calls, Wanted).

% What library(proof) asks about the world in which Set is assumed.
'$assuming'(Set, decide(Goal)) :- '$attempt'(Set, '$holds'(Set, Goal), _).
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
        '$spend_proof_budget',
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
    ;   Standard == exact
    ->  \+ '$verify_call'(Goal, [\+|Ancestors], c(Set, exact, Log), _, []),
        R = R0
    ;   '$reads'(Goal, Input),
        \+ ground(Input),
        '$has_no_outputs'(Goal, Set)
    ->  '$verify_test'(\+ Goal, c(Set, Standard, Log), R0, R)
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
    Context = c(Set, Standard, _),
    arg(1, If, Test),
    (   '$is_settled'(Test, Set)
    ->  (   If
        *-> '$verify'(Then, Ancestors, Cut, Context, R0, R)
        ;   '$verify'(Else, Ancestors, Cut, Context, R0, R)
        )
    ;   (   ( If = call(_) ; Standard \== exact, \+ ground(Test), '$has_no_outputs'(Test, Set) )
        ->  '$verify_call'(Test, Ancestors, Context, R0, R1)
        ;   ground(Test)
        ->  once('$verify_call'(Test, Ancestors, Context, R0, R1))
        ;   '$as_whole'(If, Context, Inner, once('$verify_call'(Test, Ancestors, Inner, _, [])), R0, R1)
        ),
        '$verify'(Then, Ancestors, Cut, Context, R1, R)
    ;   '$verify_not'(Test, Ancestors, Context, R0, R1),
        '$verify'(Else, Ancestors, Cut, Context, R1, R)
    ).

% The loader's '$verify_entry'/5 calls this for each predicate of the theory.
'$verify_atom'(Goal, Ancestors, Context, R0, R) :-
    '$spend_proof_budget',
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
    \+ '$revisits'(Ancestors, Goal),
    '$as_whole'(Goal, Context, Inner, '$verify_rules'(Goal, [Goal|Ancestors], Inner, _, []), R0, R).
'$verify_as'(open, Goal, Ancestors, Context, R0, R) :-
    '$verify_open'(Goal, Ancestors, Context, R0, R).

'$verify_rules'(Goal, Ancestors, Context, R0, R) :-
    (   '$cuts'(Goal),
        Context = c(Set, Standard, _),
        Standard \== exact,
        \+ '$is_known'(Goal, Set)
    ->  '$decide_cuts'(Goal, Context)
    ;   true
    ),
    prolog_current_choice(Cut),
    '$theory_rule'(Goal, Body),
    '$verify'(Body, Ancestors, Cut, Context, R0, R).

% Throws a case, unless each cut is reached for all values of the unknowns or for none.
'$decide_cuts'(Goal, c(Set, _, _)) :-
    \+ (   term_variables(Set, Unknowns),
           '$watch'(Unknowns),
           prolog_current_choice(Cut),
           '$theory_rule'(Goal, Body),
           demo_last_cut(Body, Guard, _),
           '$verify'(Guard, [], Cut, c(Set, exact, quiet), _, []),
           fail
       ).

'$verify_open'(Goal, Ancestors, Context, R0, R) :-
    '$spend_proof_budget',
    (   \+ '$predicate'(Goal, dynamic, _)
    ->  '$verify_library'(Goal, Context, R0, R)
    ;   '$revisits'(Ancestors, Goal)
    ->  fail
    ;   '$may_cut'(Goal)
    ->  '$as_whole'(Goal, Context, Inner, '$verify_clauses'(Goal, [Goal|Ancestors], Inner, _, []), R0, R)
    ;   '$repeats'(Goal, Ancestors)
    ->  '$rationed'(Goal, Ancestors, Lineage, '$verify_clauses'(Goal, Lineage, Context, R0, R))
    ;   '$verify_clauses'(Goal, [Goal|Ancestors], Context, R0, R)
    ).
'$verify_open'(Goal, _, Context, R, R) :-
    '$is_tail_abducible'(Goal),
    '$consult'(Context, Goal).

% A constraint that a proof puts on an unknown is a condition of that proof, as a test is.
'$verify_library'(Goal, Context, R0, R) :-
    Context = c(Set, _, _),
    (   ( '$is_known'(Goal, Set) ; \+ '$module_import'(Goal, _) )
    ->  call(Goal),
        R = R0
    ;   '$as_test'(Goal, Test),
        '$has_no_outputs'(Goal, Set)
    ->  '$verify_test'(Test, Context, R0, R)
    ;   ( Goal = '#='(Result, Expression) ; Goal = '#='(Expression, Result) ),
        '$is_plain'(Result, Set),
        '$has_no_outputs'(Expression, Set)
    ->  '$verify_system'(Result is Expression, [], Context, R0, R)
    ;   '$need'(ground(Goal))
    ).

'$verify_clauses'(Goal, Ancestors, Context, R0, R) :-
    prolog_current_choice(Cut),
    '$open_rule'(Goal, Body),
    ( Body == true -> R = R0 ; '$verify'(Body, Ancestors, Cut, Context, R0, R) ).

'$consult'(c(Set, _, Log), Goal) :-
    (   Log == log
    ->  copy_term_nat(Goal, Call),
        assertz('$consultation'(Call))
    ;   true
    ),
    '$among'(Set, Goal).

% Run proves, in the context Inner, a goal that commits or collects. Any assumption may disturb it.
% If there are unknowns, first runs find out whether they matter, or the order that they give the facts.
'$as_whole'(Goal, c(Set, Standard, Log), Inner, Run, R0, R) :-
    (   '$is_fixed'(Goal)
    ->  R = R0
    ;   R0 = [disturb(Snapshot)|R],
        '$snapshot'(Goal, Set, Snapshot)
    ),
    Inner = c(Facts, exact, Log),
    (   ground(Set)
    ->  sort(Set, Facts)
    ;   Standard == exact
    ->  Facts = Set
    ;   sort(Set, Sorted),
        term_variables(Set, Unknowns),
        Whole = whole(Goal, Unknowns, Inner, Run),
        '$answers_with'(Sorted, Whole, Answers),
        (   '$may_lead'(Sorted, Reordered),
            '$answers_with'(Reordered, Whole, Others),
            Others \=@= Answers
        ->  '$in_standard_order'(Sorted, Facts),
            '$answers_with'(Facts, Whole, _)
        ;   Facts = Sorted
        )
    ),
    call(Run).

% The answers of Goal with the facts in this order. It throws a case if they depend on an unknown.
'$answers_with'(Facts, whole(Goal, Unknowns, Inner, Run), Answers) :-
    findall(Answer,
            ( arg(1, Inner, Facts), '$watch'(Unknowns), Run, copy_term_nat(Unknowns-Goal, Answer) ),
            Answers).

'$verify_system'(Goal, Ancestors, Context, R0, R) :-
    Context = c(Set, _, _),
    ( '$stands_for'(Goal, Meaning) ; '$sums_unknowns'(Goal, Set, Meaning) ),
    !,
    '$verify_call'(Meaning, Ancestors, Context, R0, R).
'$verify_system'(Goal, _, Context, R0, R) :-
    '$takes_goals'(Goal),
    !,
    Context = c(Set, _, _),
    (   '$is_settled'(Goal, Set)
    ->  call(Goal),
        R = R0
    ;   '$as_whole'(Goal, Context, Inner, '$within'(Goal, Inner), R0, R)
    ).
'$verify_system'(Goal, _, c(Set, _, _), R0, R) :-
    '$is_known'(Goal, Set),
    !,
    call(Goal),
    '$spend_proof_budget',
    R = R0.
'$verify_system'(Goal, Ancestors, Context, R0, R) :-
    Context = c(Set, _, _),
    (   '$on_unknowns'(Goal, Set, Meaning)
    ->  '$verify_call'(Meaning, Ancestors, Context, R0, R)
    ;   '$is_open_test'(Goal, Set)
    ->  (   Goal = (Result is Expression),
            '$is_defined'(Expression, Value)
        ->  Result = Value,
            R = R0
        ;   '$has_no_outputs'(Goal, Set)
        ->  '$verify_test'(Goal, Context, R0, R)
        ;   Goal = (_ is Expression),
            '$has_no_outputs'(Expression, Set)
        ->  '$need'(value(Expression))
        ;   '$need'(ground(Goal))
        )
    ;   demo_commits(Goal, _)
    ->  '$as_whole'(Goal, Context, _, Goal, R0, R)
    ;   demo_inspects(Goal, Inspected),
        \+ '$is_known'(Inspected, Set)
    ->  '$need'(ground(Goal))
    ;   catch(Goal, error(instantiation_error, _), '$need'(ground(Goal))),
        R = R0
    ).

% A test that the constraints leave open is a risk, or a case.
'$verify_test'(Test, c(_, Standard, _), R0, R) :-
    ( Test = (\+ Opposite) -> true ; Opposite = (\+ Test) ),
    (   \+ '$postpone'(Opposite)
    ->  R = R0
    ;   Standard \== certain,
        \+ \+ '$postpone'(Test),
        (   Standard == possible
        ->  R0 = [require(Opposite)|R]
        ;   ( Test = (\+ _) -> '$need'(test(Opposite)) ; '$need'(test(Test)) )
        )
    ).

% Runs a goal that takes goals, with those in Context. A copy of an unknown would be another.
'$within'(findall(Template, Goal, List), Context) :-
    !,
    arg(1, Context, Set),
    term_variables(Set, Unknowns),
    findall(Copy, ( '$in'(Context, Goal), copy_term_nat(Unknowns-Template, Copy) ), Copies),
    '$with_unknowns'(Copies, Unknowns, Solutions),
    (   '$collects_addends'(findall(Template, Goal, List))
    ->  '$same_addends'(Solutions, List)
    ;   List = Solutions
    ).
'$within'(catch(Goal, Catcher, Recovery), Context) :-
    !,
    catch('$in'(Context, Goal), Ball,
          (   Ball \= '$case'(_, _), Ball \== '$given_up', Ball = Catcher
          ->  '$in'(Context, Recovery)
          ;   throw(Ball)
          )).
'$within'(Goal, Context) :-
    Goal =.. [Name|Arguments],
    '$goal_positions'(Goal, Positions, Use),
    '$within_each'(Arguments, 1, Positions, Use, Goal-Context, Inner),
    Wrapped =.. [Name|Inner],
    call(Wrapped).

'$with_unknowns'([], _, []).
'$with_unknowns'([Unknowns-Solution|Copies], Unknowns, [Solution|Solutions]) :-
    '$with_unknowns'(Copies, Unknowns, Solutions).

'$within_each'([], _, _, _, _, []).
'$within_each'([Argument|Arguments], Position, Positions, Use, Whole-Context, [Wrapped|Rest]) :-
    (   \+ '$among'(Positions, Position)
    ->  Wrapped = Argument
    ;   '$collected'(Whole, Template)
    ->  '$within_bag'(Use, Argument, '$collect'(Whole, Template, Context), Wrapped)
    ;   Wrapped = '$in'(Context, Argument)
    ),
    Next is Position + 1,
    '$within_each'(Arguments, Next, Positions, Use, Whole-Context, Rest).

'$collected'(findall(Template, _, _, _), Template).
'$collected'(bagof(Template, _, _), Template).
'$collected'(setof(Template, _, _), Template).
'$collected'(aggregate(Template, _, _), Template).
'$collected'(aggregate_all(Template, _, _), Template).
'$collected'(aggregate_all(Template, Key, _, _), Template-Key).

'$within_bag'(Use, Goal, '$collect'(Whole, Template, Context), Wrapped) :-
    (   Use == bag,
        nonvar(Goal),
        Goal = Hidden^Inner
    ->  Wrapped = Hidden^Rest,
        '$within_bag'(Use, Inner, '$collect'(Whole, Template, Context), Rest)
    ;   functor(Whole, Name, Arity),
        Call = '$collect'(Name/Arity, Template, Context, Goal),
        ( Use == bag -> Wrapped = Context^Call ; Wrapped = Call )
    ).

'$collect'(Name/Arity, Template, Context, Goal) :-
    '$in'(Context, Goal),
    arg(1, Context, Set),
    ( '$is_known'(Template, Set) -> true ; functor(Whole, Name, Arity), '$need'(ground(Whole)) ).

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
'$stands_for'(Module:Goal, call(Meaning)) :-
    !,
    ( '$flat_goal'(Module:Goal, [], Flat) -> Meaning = Flat ; Meaning = Goal ).
'$stands_for'(apply(Closure, Extra), Call) :- is_list(Extra), !, Call =.. [call, Closure|Extra].
'$stands_for'(Goal, Meaning) :-
    functor(Goal, call, _),
    Goal =.. [_, Closure|Extra],
    callable(Closure),
    (   Closure = _:_
    ->  '$flat_goal'(Closure, Extra, Meaning)
    ;   Closure =.. Parts,
        '$joined'(Parts, Extra, All),
        Meaning =.. All
    ).

'$takes_goals'(Goal) :- '$goal_positions'(Goal, _, _).

% Goal calls its arguments at Positions. Use is bag where ^ has a meaning in them.
'$goal_positions'(Goal, Positions, Use) :-
    functor(Goal, Name, Arity),
    '$meta_predicate'(Name, Arity, Positions, Use, _),
    !.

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
'$is_fixed'(aggregate_all(_, Goal, _)) :- \+ '$role'(aggregate_all(_, _, _), _), !, '$is_fixed'(Goal).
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
    copy_term_nat(Goal, Call),
    call(Solve),
    '$end_with'(Nested, []),
    \+ ( '$among'(Nested, Inner), Inner == Goal ).

% The rations of the variants around Goal, nearest first. Each notes Goal in its open list.
'$enclosing'([], _, []).
'$enclosing'([Ancestor|Ancestors], Goal, Rations) :-
    (   Ancestor == (\+)
    ->  Rations = []
    ;   Ancestor = '$ration'(Call, Ration, Nested),
        copy_term_nat(Goal, Copy),
        Call =@= Copy
    ->  '$end_with'(Nested, [Goal|_]),
        Rations = [Ration|Outer],
        '$enclosing'(Ancestors, Goal, Outer)
    ;   '$enclosing'(Ancestors, Goal, Rations)
    ).

'$end_with'(Open, End) :- ( var(Open) -> Open = End ; Open = [_|Rest], '$end_with'(Rest, End) ).

% ---- Lists. The program may have given the usual names another meaning.

'$among'([First|Rest], Item) :- ( Item = First ; '$among'(Rest, Item) ).

'$joined'([], List, List).
'$joined'([First|Rest], List, [First|Joined]) :- '$joined'(Rest, List, Joined).
