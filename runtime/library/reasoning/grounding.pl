% The search that learns: grounds what a goal and the integrity constraints reach, for a SAT solver.
% It is part of library(abduction). The tables and the solver are in src/grounding.
%
% A call is atom(Wish, Goal) or body(Wish, Goal), where Wish is true or false: what would help.
% What is left to do after a goal is then(Goal, Cut, Next), answer(Table, Goal) or
% propose(Goal, Next). Literals are the numbers of the atoms that the derivation rests on so far.
%
% Whatever depends on the order of solutions, on seeing them all or on an unknown cannot be
% grounded. It throws, as an error does, and leaves the question to the search by proofs.

% Outcome is ready(Grounding), for '$grounded_set'/3. If the question cannot be grounded, it is
% `unknowns` where an assumption had one, and otherwise `given_up`.
'$grounded'(Goal, options(Max, Cheapest, PerAnswer, _), Outcome) :-
    '$new_grounding'(Grounding),
    ( catch('$ground_question'(Grounding, Goal, Table, Denial), Ball, true) -> true ; Ball = '$given_up' ),
    (   var(Ball),
        (   var(Cheapest)
        ->  true
        ;   '$grounding_facts'(Grounding, Facts),
            '$costs'(Facts, Costs)
        ),
        '$grounding_ask'(Grounding, Table, Denial, Max, Costs, PerAnswer)
    ->  Outcome = ready(Grounding)
    ;   '$drop_grounding'(Grounding),
        ( Ball == '$unknown' -> Outcome = unknowns ; Outcome = given_up )
    ).

'$grounded_set'(Grounding, Goal, Set) :-
    repeat,
    '$grounding_explanation'(Grounding, Explanation),
    (   Explanation == []
    ->  !,
        '$drop_grounding'(Grounding),
        fail
    ;   Explanation = Goal-Set
    ).

'$ground_question'(Grounding, Goal, Table, Denial) :-
    '$grounding_table'(Grounding, body(true, Goal), Table, _),
    findall(Broken, '$integrity'(Broken), Denials),
    '$any_of'(Denials, Any),
    '$grounding_table'(Grounding, body(false, Any), _, Denial),
    repeat,
    '$grounding_task'(Grounding, Task),
    (   Task == []
    ->  !
    ;   '$ground_task'(Task, Grounding),
        fail
    ).

'$any_of'([], fail).
'$any_of'([Goal|Goals], ( call(Goal) ; Others )) :- '$any_of'(Goals, Others).

'$ground_task'(call(Table, Call), Grounding) :- '$ground_call'(Call, Table, Grounding).
'$ground_task'(call(waiting(Goal, Wish, Next), Goal, Literals), Grounding) :-
    '$ground_next'(Next, Wish, Grounding, Literals).
'$ground_task'(call(Table, atom(_, Goal), Goal, Literals), Grounding) :-
    '$grounding_answer'(Grounding, Table, Goal, Literals).

'$ground_call'(body(Wish, Goal), Table, Grounding) :-
    '$ground_opaque'(Goal, answer(Table, Goal), Wish, Grounding, []).
'$ground_call'(atom(Wish, Goal), Table, Grounding) :-
    '$ground_clauses'(Goal, answer(Table, Goal), Wish, Grounding).
'$ground_call'(atom(Wish, Goal), Table, Grounding) :-
    ( '$abducible'(Goal) -> true ; '$is_tail_abducible'(Goal) ),
    (   Wish == true
    ->  '$condition'(Goal, Condition),
        '$ground_opaque'(Condition, propose(Goal, answer(Table, Goal)), true, Grounding, [])
    ;   '$grounding_watch'(Grounding, Table, Goal)
    ).

'$ground_clauses'(Goal, Next, Wish, Grounding) :-
    prolog_current_choice(Cut),
    (   '$role'(Goal, Role),
        Role \== open
    ->  '$theory_rule'(Goal, Body)
    ;   '$open_rule'(Goal, Body)
    ),
    '$ground'(Body, Cut, Next, Wish, Grounding, []).

'$ground_next'(then(Goal, Cut, Next), Wish, Grounding, Literals) :-
    '$ground'(Goal, Cut, Next, Wish, Grounding, Literals).
'$ground_next'(answer(Table, Goal), _, Grounding, Literals) :-
    '$grounding_answer'(Grounding, Table, Goal, Literals).
'$ground_next'(propose(Goal, Next), Wish, Grounding, Literals) :-
    ( ground(Goal) -> true ; throw('$unknown') ),
    '$grounding_propose'(Grounding, Atom, Goal, Literals),
    '$ground_next'(Next, Wish, Grounding, [Atom]).

'$ground_opaque'(Goal, Next, Wish, Grounding, Literals) :-
    prolog_current_choice(Cut),
    '$ground'(Goal, Cut, Next, Wish, Grounding, Literals).

'$ground'(Goal, _, _, _, _, _) :- var(Goal), !, call(Goal).
'$ground'(true, _, Next, Wish, Grounding, Literals) :-
    !,
    '$ground_next'(Next, Wish, Grounding, Literals).
'$ground'((Left, Right), Cut, Next, Wish, Grounding, Literals) :-
    !,
    (   nonvar(Left),
        '$is_primitive'(Left)
    ->  call(Left),
        '$ground'(Right, Cut, Next, Wish, Grounding, Literals)
    ;   '$ground'(Left, Cut, then(Right, Cut, Next), Wish, Grounding, Literals)
    ).
'$ground'(!, Cut, Next, Wish, Grounding, Literals) :-
    !,
    ( Literals == [] -> prolog_cut_to(Cut) ; throw('$given_up') ),
    '$ground_next'(Next, Wish, Grounding, []).
'$ground'((Left ; Right), Cut, Next, Wish, Grounding, Literals) :-
    !,
    (   '$branches'(Left, If, Then)
    ->  '$ground_branch'(If, Then, Right, Cut, Next, Wish, Grounding, Literals)
    ;   '$ground'(Left, Cut, Next, Wish, Grounding, Literals)
    ;   '$ground'(Right, Cut, Next, Wish, Grounding, Literals)
    ).
'$ground'(\+ Goal, _, Next, Wish, Grounding, Literals0) :-
    !,
    (   '$is_fixed'(Goal)
    ->  \+ Goal,
        Literals = Literals0
    ;   ( Wish == true -> Opposite = false ; Opposite = true ),
        ( '$role'(Goal, _) -> Call = atom(Opposite, Goal) ; Call = body(Opposite, Goal) ),
        '$grounding_table'(Grounding, Call, _, Atom),
        Negated is -Atom,
        Literals = [Negated|Literals0]
    ),
    '$ground_next'(Next, Wish, Grounding, Literals).
'$ground'(Goal, _, Next, Wish, Grounding, Literals) :-
    '$role'(Goal, Role),
    !,
    (   ( Role == fixed ; Role == tests )
    ->  call(Goal),
        '$ground_next'(Next, Wish, Grounding, Literals)
    ;   Wish == true,
        Role == rules,
        '$abducible'(Goal),
        '$is_free_to_assume'(Goal)
    ->  '$grounding_propose'(Grounding, Atom, Goal, []),
        '$ground_next'(Next, Wish, Grounding, [Atom|Literals])
    ;   '$ground_wait'(Goal, Next, Wish, Grounding, Literals)
    ).
'$ground'(Goal, Cut, Next, Wish, Grounding, Literals) :-
    '$branches'(Goal, If, Then),
    !,
    '$ground_branch'(If, Then, fail, Cut, Next, Wish, Grounding, Literals).
'$ground'(Goal, _, Next, Wish, Grounding, Literals) :-
    (   ( '$reads'(Goal, _) ; '$is_fixed'(Goal) )
    ->  call(Goal),
        '$ground_next'(Next, Wish, Grounding, Literals)
    ;   '$system_predicate'(Goal)
    ->  ( '$unfolds'(Goal, Meaning) -> true ; throw('$given_up') ),
        '$ground_opaque'(Meaning, Next, Wish, Grounding, Literals)
    ;   '$predicate'(Goal, dynamic, _)
    ->  '$ground_wait'(Goal, Next, Wish, Grounding, Literals)
    ;   call(Goal),
        '$ground_next'(Next, Wish, Grounding, Literals)
    ).

% The commonest goals that no assumption affects. No program can define them.
'$is_primitive'(_ = _).
'$is_primitive'(_ \= _).
'$is_primitive'(_ == _).
'$is_primitive'(_ \== _).
'$is_primitive'(_ is _).
'$is_primitive'(_ < _).
'$is_primitive'(_ > _).
'$is_primitive'(_ =< _).
'$is_primitive'(_ >= _).
'$is_primitive'(_ =:= _).
'$is_primitive'(_ =\= _).

% An abducible Goal holds just if it is assumed, so it needs no table.
'$is_free_to_assume'(Goal) :-
    ground(Goal),
    \+ '$theory_rule'(Goal, _),
    '$condition'(Goal, Condition),
    ( Condition == true -> true ; '$is_fixed'(Condition), call(Condition) ).

% This branch of the grounding ends here, and its continuation is resumed with each answer.
'$ground_wait'(Goal, Next, Wish, Grounding, Literals) :-
    '$grounding_table'(Grounding, atom(Wish, Goal), Table, _),
    '$grounding_wait'(Grounding, Table, waiting(Goal, Wish, Next), Literals).

% Which solution of a condition is the first does not matter if nothing reads its variables.
'$ground_branch'(If, Then, Else, Cut, Next, Wish, Grounding, Literals) :-
    arg(1, If, Test),
    (   '$is_fixed'(Test)
    ->  (   If
        *-> '$ground'(Then, Cut, Next, Wish, Grounding, Literals)
        ;   '$ground'(Else, Cut, Next, Wish, Grounding, Literals)
        )
    ;   ( If = call(_) ; '$shares_nothing'(Test, Then-Next) )
    ->  '$ground'(( call(Test), Then ; \+ Test, Else ), Cut, Next, Wish, Grounding, Literals)
    ;   throw('$given_up')
    ).

'$unfolds'(Goal, Meaning) :- '$stands_for'(Goal, Meaning), !.
'$unfolds'(tnot(Goal), \+ Goal).
'$unfolds'(foldl(Closure, Xs, Start, End),
           (   Xs-Start = []-End
           ;   Xs = [X|Rest], call(Closure, X, Start, Next), foldl(Closure, Rest, Next, End)
           )).
'$unfolds'(Goal, ( Lists = Empty ; Lists = Longer, Call, Others )) :-
    Goal =.. [maplist, Closure|Lists],
    '$unzipped'(Lists, Empty, Longer, Items, Rests),
    Call =.. [call, Closure|Items],
    Others =.. [maplist, Closure|Rests].
'$unfolds'(Goal, ( Fresh = Arguments, Copy )) :-
    Goal =.. [>>, Head, Body|Arguments],
    ( nonvar(Head), Head = Free/Parameters -> true ; Free-Parameters = []-Head ),
    is_list(Parameters),
    length(Parameters, Count),
    length(Arguments, Count),
    copy_term(Free-Parameters-Body, Free-Fresh-Copy).

'$unzipped'([], [], [], [], []).
'$unzipped'([_|Lists], [[]|Empty], [[Item|Rest]|Longer], [Item|Items], [Rest|Rests]) :-
    '$unzipped'(Lists, Empty, Longer, Items, Rests).
