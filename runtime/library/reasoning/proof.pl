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
    Closure =.. Parts,
    '$call_system'(append(Parts, Extra, All)),
    Meaning =.. All.

% The tree must not show values that the variables of Goal only get later.
'$negation_tree'(Goal, World, [proof(\+ Shown, negation, [])|T], T) :-
    term_variables(World, Unknowns),
    ( subsumes_term(('$negation'(_), _, _), Goal) -> Goal = (_, Written, _) ; Written = Goal ),
    copy_term(Unknowns-Written, Unknowns-Shown, _).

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
    copy_term(Goal-Body, Copy, _),
    (   clause('$place'(Goal, Body, File, Line), true)
    ;   clause('$tail_place'(Goal, Body, File, Line), true)
    ),
    subsumes_term(Goal-Body, Copy).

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
