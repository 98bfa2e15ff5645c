% Proof trees. A tree is proof(Goal, Reason, Subtrees), and its reason is clause(File, Line),
% asserted, assumed, negation, joined or builtin.
%
% The loader supplies '$place'(Head, Body, File, Line) for each clause of the source, and
% '$tail_place'/4 for each that is loaded at run time. A world is a closure that answers:
%   decide(Goal)    runs a goal that has no subtrees;
%   assumed(Goal)   Goal is an assumption;
%   may_loop(Goal)  Goal is not to be tried within its own proof;
%   may_change(Goal)  the world may give Goal other answers than the program does.

:- interpret(['$prove'/6]).
:- table '$best_proof'(_, lattice('$join_proofs'/3)).

% Trees proves Goal. The answers are those of call(Goal).
demo_prove(Goal, Trees) :- '$prove_call'(Goal, 0-[], '$as_it_is', Trees, []).

% Trees is one proof of Goal in World, and leaves the variables of both as they are. Ancestors are
% Room-Goals: only so many more goals that may loop can nest, so that left recursion ends.
'$prove_in'(World, Goal, Trees) :-
    term_variables(World-Goal, Variables),
    between(1, 20, Doublings),
    Room is 1 << Doublings,
    '$prove_call'(Goal, Room-[], World, Trees, []),
    term_variables(Variables, Still),
    Still == Variables,
    !.

% Trees proves Goal under an explanation.
'$prove_explained'(Changes, Goal, Trees) :-
    call('$changes', Set, Changes),
    '$prove_in'('$assuming'(Set), Goal, Trees).

'$as_it_is'(decide(Goal)) :- call(Goal).

'$prove_call'(Goal, Ancestors, World, T0, T) :-
    prolog_current_choice(Cut),
    '$prove'(Goal, Ancestors, Cut, World, T0, T).

'$prove'(Goal, _, _, _, _, _) :- \+ callable(Goal), !, call(Goal).
'$prove'(true, _, _, _, T0, T) :- !, T0 = T.
'$prove'((Left, Right), Ancestors, Cut, World, T0, T) :-
    !,
    '$prove'(Left, Ancestors, Cut, World, T0, T1),
    '$prove'(Right, Ancestors, Cut, World, T1, T).
'$prove'(!, _, Cut, _, T0, T) :- !, prolog_cut_to(Cut), T0 = T.
'$prove'((Left ; Else), Ancestors, Cut, World, T0, T) :-
    !,
    (   nonvar(Left),
        ( Left = (If -> Then), Test = (If, !) ; Left = (If *-> Then), Test = If )
    ->  (   '$negation'(Outer),
            '$prove_call'(Test, Ancestors, World, T0, T1),
            '$end_negation'(Outer)
        *-> '$prove'(Then, Ancestors, Cut, World, T1, T)
        ;   '$negation_tree'(If, World, T0, T1),
            '$prove'(Else, Ancestors, Cut, World, T1, T)
        )
    ;   '$prove'(Left, Ancestors, Cut, World, T0, T)
    ;   '$prove'(Else, Ancestors, Cut, World, T0, T)
    ).
'$prove'(Goal, Ancestors, Cut, World, T0, T) :-
    ( Goal = (_ -> _) ; Goal = (_ *-> _) ),
    !,
    '$prove'((Goal ; fail), Ancestors, Cut, World, T0, T).
'$prove'(\+ Goal, _, _, World, T0, T) :-
    !,
    call(World, decide(\+ Goal)),
    '$negation_tree'(Goal, World, T0, T).
'$prove'(Goal, _, _, _, T0, T) :-
    ( Goal = '$negation'(_) ; Goal = '$end_negation'(_) ),
    !,
    call(Goal),
    T0 = T.
'$prove'(Goal, _, _, World, T0, T) :-
    '$table_of'(Goal, table(Key, _, _, _, Given)),
    \+ call(World, may_change(Goal)),
    !,
    '$best_proof'(Key, best(_, Given, Tree)),
    T0 = [Tree|T].
'$prove'(Goal, Ancestors, _, World, T0, T) :-
    '$predicate'(Goal, Kind, _),
    ( Kind == static ; Kind == (dynamic) ),
    !,
    T0 = [proof(Goal, Reason, Subtrees)|T],
    (   '$prove_by_clause'(Kind, Goal, Ancestors, World, Reason, Subtrees)
    ;   call(World, assumed(Goal)),
        Reason = assumed,
        Subtrees = []
    ).
'$prove'(Goal, Ancestors, _, World, T0, T) :-
    '$proof_of_call'(Goal, Meaning),
    !,
    '$prove_call'(Meaning, Ancestors, World, T0, T).
'$prove'(Goal, _, _, World, [proof(Goal, builtin, [])|T], T) :-
    call(World, decide(Goal)).

'$proof_of_call'(once(Goal), (call(Goal), !)).
'$proof_of_call'(not(Goal), \+ Goal).
'$proof_of_call'(tnot(Goal), \+ Goal).
'$proof_of_call'(Goal, Meaning) :-
    Goal =.. [call, Closure|Extra],
    callable(Closure),
    (   Closure = _:_
    ->  '$flat_goal'(Closure, Extra, Meaning)
    ;   Closure =.. Parts,
        '$call_system'(append(Parts, Extra, All)),
        Meaning =.. All
    ).
'$proof_of_call'(Module:Goal, Meaning) :- '$flat_goal'(Module:Goal, [], Meaning).

% The tree must not show values that the variables of Goal only get later.
'$negation_tree'(Goal, World, [proof(\+ Shown, negation, [])|T], T) :-
    term_variables(World, Unknowns),
    ( subsumes_term(('$negation'(_), _, _), Goal) -> Goal = (_, Written, _) ; Written = Goal ),
    copy_term_nat(Unknowns-Written, Unknowns-Shown).

'$prove_by_clause'(Kind, Goal, Ancestors0, World, Reason, Subtrees) :-
    (   call(World, may_loop(Goal))
    ->  Ancestors0 = Room-Goals,
        Room > 0,
        \+ ( '$call_system'(member(Ancestor, Goals)), Ancestor == Goal ),
        Less is Room - 1,
        Ancestors = Less-[Goal|Goals]
    ;   Ancestors = Ancestors0
    ),
    prolog_current_choice(Cut),
    '$placed_clause'(Kind, Goal, Body, Reason),
    \+ ( Body == true, call(World, assumed('$removed'(Goal))) ),
    '$prove'(Body, Ancestors, Cut, World, Subtrees, []).

'$placed_clause'(static, Goal, Body, clause(File, Line)) :-
    clause('$place'(Goal, Body, File, Line), true).
'$placed_clause'(dynamic, Goal, Body, Reason) :-
    clause(Goal, Body),
    (   findall(Place, once('$place_of'(Goal, Body, Place)), [Found])
    ->  Reason = Found
    ;   Reason = asserted
    ).

'$place_of'(Goal, Body, clause(File, Line)) :-
    copy_term_nat(Goal-Body, Copy),
    (   clause('$place'(Goal, Body, File, Line), true)
    ;   clause('$tail_place'(Goal, Body, File, Line), true)
    ),
    subsumes_term(Goal-Body, Copy).

% ---- Why not. The reasons of these trees are fails, repeated, holds, and for a clause at Place
% stops(Place), unmatched(Place) or cut_off(Place).

% Trees proves each integrity constraint that is broken, and shows why Goal fails if it does.
demo_why_not(Goal, Trees) :-
    '$module'('$theory'),
    !,
    findall(Tree, '$broken'('$assuming'([]), Tree), Broken),
    '$why_not'(Goal, '$assuming'([]), Broken, Trees).
demo_why_not(Goal, Trees) :- '$why_not'(Goal, '$as_it_is', [], Trees).

'$why_not'(Goal, World, Broken, Trees) :-
    (   \+ call(World, decide(Goal))
    ->  '$new_family'(Seen),
        findall(Own, '$why_body'(Goal, World-Seen, _, Own), [Failure]),
        '$drop_family'(Seen)
    ;   Broken \== [],
        Failure = []
    ),
    append(Broken, Failure, Trees).

'$broken'(World, proof(never(Body), Reason, Subtrees)) :-
    (   '$placed_clause'(static, '$never', Body, Reason)
    ;   clause('$tail_declaration'(never(Body)), true),
        ( clause('$tail_place'('$never', Body, File, Line), true) -> Reason = clause(File, Line) ; Reason = asserted )
    ),
    once(call(World, decide(Body))),
    '$prove_in'(World, Body, Subtrees).

% Body fails. Held is the longest start of it that has a solution, as the first one binds it.
'$why_body'(Body, Context, Held, Trees) :-
    Context = World-_,
    '$conjuncts'(Body, Goals, []),
    reverse(Goals, Backwards),
    append(_, [Stuck|Before], Backwards),
    reverse(Before, Held),
    '$conjoined'(Held, Start),
    call(World, decide(Start)),
    !,
    '$held_trees'(Held, Trees, Rest),
    '$why_goal'(Stuck, Context, Rest).

'$conjuncts'(Body, Goals0, Goals) :-
    (   nonvar(Body), Body = (Left, Right)
    ->  '$conjuncts'(Left, Goals0, Goals1), '$conjuncts'(Right, Goals1, Goals)
    ;   Goals0 = [Body|Goals]
    ).

'$held_trees'([], Trees, Trees).
'$held_trees'([Goal|Goals], [proof(Goal, holds, [])|Trees], Rest) :- '$held_trees'(Goals, Trees, Rest).

'$why_goal'((Left ; Right), Context, Trees) :-
    !,
    Context = World-_,
    (   ( Left = (If -> Then), Test = once(If) ; Left = (If *-> Then), Test = If )
    ->  (   \+ call(World, decide(If))
        ->  Trees = [proof(\+ If, negation, [])|Rest],
            '$why_body'(Right, Context, _, Rest)
        ;   '$why_body'((Test, Then), Context, _, Trees)
        )
    ;   findall(Own, ( member(Side, [Left, Right]), '$why_body'(Side, Context, _, Own) ), Sides),
        append(Sides, Subtrees),
        Trees = [proof((Left ; Right), fails, Subtrees)]
    ).
'$why_goal'((If -> Then), Context, Trees) :- !, '$why_body'((once(If), Then), Context, _, Trees).
'$why_goal'(\+ Goal, World-_, [proof(\+ Goal, fails, Subtrees)]) :-
    !,
    findall(Own, ( once(call(World, decide(Goal))), '$prove_in'(World, Goal, Own) ), Proofs),
    append(Proofs, Subtrees).
'$why_goal'(Goal, Context, [proof(Goal, Reason, Subtrees)]) :-
    '$predicate'(Goal, Kind, Count),
    ( Kind == static ; Kind == (dynamic) ),
    \+ '$module_import'(Goal, _),
    !,
    Context = _-Seen,
    copy_term_nat(Goal, Key),
    numbervars(Key, 0, _),
    (   '$has_subset'(Seen, [Key])
    ->  Reason = repeated,
        Subtrees = []
    ;   '$add_set'(Seen, [Key]),
        Reason = fails,
        % Of many clauses, only those that match are worth showing.
        ( Count =< 12 -> functor(Goal, Name, Arity), functor(Head, Name, Arity) ; copy_term_nat(Goal, Head) ),
        findall(Head-Body-Place, '$placed_clause'(Kind, Head, Body, Place), Clauses),
        '$why_clauses'(Clauses, Goal, Context, open, Subtrees)
    ).
'$why_goal'(Goal, Context, Trees) :- '$proof_of_call'(Goal, Meaning), !, '$why_body'(Meaning, Context, _, Trees).
'$why_goal'(Goal, _, [proof(Goal, fails, [])]).

'$why_clauses'([], _, _, _, []).
'$why_clauses'([Head-Body-Place|Clauses], Goal, Context, State0, [Tree|Trees]) :-
    (   Head \= Goal
    ->  Tree-State = proof(Head, unmatched(Place), [])-State0
    ;   State0 == open,
        findall(proof(Goal, stops(Place), Subtrees)-Held,
                ( Head = Goal, '$why_body'(Body, Context, Held, Subtrees) ),
                [Tree-Held])
    ->  ( member(Cut, Held), Cut == ! -> State = cut ; State = open )
    ;   Tree-State = proof(Head, cut_off(Place), [])-State0
    ),
    '$why_clauses'(Clauses, Goal, Context, State, Trees).

% ---- Tabled goals. An answer keeps the tree that it came with, whose leaves are all older.

% See demo_tables.pl for the form of Table.
'$table_of'(Goal, Table) :-
    ( '$is_tabled'(Goal, Table) ; clause('$tail_declaration'(table(Goal, Table)), true) ).

'$best_proof'(Key, best(Key, Found, proof(Goal, Reason, Subtrees))) :-
    once('$table_of'(Key, table(_, Goal, _, Found, _))),
    '$predicate'(Goal, Kind, _),
    '$prove_by_clause'(Kind, Goal, 0-[], '$as_it_is', Reason, Subtrees).

'$join_proofs'(best(Key, Old, OldTree), best(Key, New, NewTree), best(Key, Best, Tree)) :-
    once('$table_of'(Key, table(_, Goal, Modes, Best, _))),
    '$best_values'(Modes, call, Old, New, Best),
    (   Best =@= Old
    ->  Best = Old,
        Tree = OldTree
    ;   Best == New
    ->  Tree = NewTree
    ;   Tree = proof(Goal, joined, [OldTree, NewTree])
    ).
