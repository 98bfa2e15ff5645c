% Instances of templates that prove an example. It is part of library(induction).
%
% This is meta-interpretive learning (Muggleton, Lin and Tamaddoni-Nezhad, 2015): a proof fills in
% the unknown symbols of the templates that it uses. It differs in asking for no order on symbols or
% terms. A program is refused instead if Prolog would not end on an example.
%
% A clause is use(Template, Unknowns), and a size counts clauses. Once nothing is left to choose, the
% state's Since is `whole`: the proof stops, and the program is simply run.

:- dynamic('$template'/4).

'$prepare_templates'(Targets) :-
    retractall('$template'(_, _, _, _)),
    forall(call_nth('$declared'(template(Unknowns, Head0, Body0)), Number),
           (   '$with_targets'([Head0|Body0], Targets, [Head|Body]),
               assertz('$template'(Number, Unknowns, Head, Body))
           )).

% A given goal is a literal too if it may lead to a learned clause.
'$with_targets'([], _, []).
'$with_targets'([Given|Rest], Targets, [Literal|Literals]) :-
    (   Given = goal(Goal),
        functor(Goal, Name, Arity),
        (   '$one_of'(Targets, Name/Arity)
        ->  true
        ;   '$called_positions'(Name, Arity, [_|_]),
            '$add_given'(Name, Arity)
        )
    ->  '$literal'(Goal, Literal)
    ;   Literal = Given
    ),
    '$with_targets'(Rest, Targets, Literals).

'$induce_all'([], _, _, S, S).
'$induce_all'([Literal|Literals], Ancestors, Depth, S0, S) :-
    (   S0 = s(_, _, _, whole)
    ->  S = S0
    ;   '$induce'(Literal, Ancestors, Depth, S0, S1),
        '$spend_proof_budget',
        '$induce_all'(Literals, Ancestors, Depth, S1, S)
    ).

% The search tries background predicates on arguments that they were not written for.
'$induce'(goal(Goal), _, _, S, S) :- catch(Goal, error(_, _), fail).
'$induce'(lit(Name, Arity, Arguments), Ancestors, Depth, S0, S) :-
    (   var(Name)
    ->  '$choose_symbol'(Name, Arity, S0, Chosen),
        '$changed'(Chosen, S1)
    ;   S1 = S0
    ),
    (   S1 = s(_, _, _, whole)
    ->  S = S1
    ;   '$given'(Name, Arity, Positions)
    ->  catch('$induce_given'(Positions, Name, Arity, Arguments, Ancestors-Depth, S1, S), error(_, _), fail)
    ;   '$depth_limit'(Limit),
        ( Depth =:= Limit ; '$is_swollen'(Depth, Arguments) )
    ->  '$note_depth',
        '$undo_change'(S1)
    ;   '$descend'(Name-Arguments, Ancestors, Lineage),
        Deeper is Depth + 1,
        '$choose_clause'(lit(Name, Arity, Arguments), Body, S1, S2),
        '$induce_all'(Body, Lineage, Deeper, S2, S)
    ).

% The program runs away: give up its last change.
'$undo_change'(s(_, _, _, Since)) :- prolog_cut_to(Since), fail.

% The calls of its closures pass the state on in an open list. An unknown symbol is chosen first,
% since the predicate may commit to the first closure that succeeds, or go on if it fails.
'$induce_given'([], Name, Arity, Arguments, _, S, S) :- '$apply_given'(Name, Arity, Arguments).
'$induce_given'([Position|Positions], Name, Arity, Arguments, Place, S0, S) :-
    (   '$unknown_closure'([Position|Positions], Name, Arity, Arguments, Symbol/Count)
    ->  '$choose_symbol'(Symbol, Count, S0, Chosen),
        '$changed'(Chosen, S1),
        (   S1 = s(_, _, _, whole)
        ->  S = S1
        ;   '$induce_given'([Position|Positions], Name, Arity, Arguments, Place, S1, S)
        )
    ;   States = [S0|_],
        '$apply_with'([Position|Positions], '$induce_within'(Place, States), Name, Arity, Arguments),
        '$latest'(States, S1, []),
        '$changed'(S1, S)
    ).

% A trial run shows which unknown symbol the predicate calls first, and with how many arguments.
'$unknown_closure'(Positions, Name, Arity, Arguments, Symbol/Count) :-
    Goal =.. [Name|Arguments],
    \+ \+ ( '$one_of'(Positions, Each), arg(Each, Goal, Closure), var(Closure) ),
    catch(( once('$apply_with'(Positions, '$report_closure'(Positions, Goal), Name, Arity, Arguments)), fail ),
          '$called'(Position, Count), true),
    arg(Position, Goal, Symbol).

'$report_closure'(Positions, Goal, lit(Symbol, Count, _)) :-
    var(Symbol),
    '$one_of'(Positions, Position),
    arg(Position, Goal, Closure),
    Closure == Symbol,
    throw('$called'(Position, Count)).

'$induce_within'(Ancestors-Depth, States, Literal) :-
    '$latest'(States, S0, [S|_]),
    '$changed'(S0, S1),
    '$induce_all'([Literal], Ancestors, Depth, S1, S),
    (   S = s(_, Program, _, whole)
    ->  '$in_running_order'(Program, Ordered),
        catch('$deduce'(Ordered, start, Literal), error(_, _), fail)
    ;   true
    ).

'$latest'([State|Rest], Latest, End) :-
    ( var(Rest) -> Latest = State, Rest = End ; '$latest'(Rest, Latest, End) ).

'$choose_symbol'(Name, Arity, s(Left, Program, Symbols0, _), s(Left, Program, Symbols, _)) :-
    (   '$background'(Name, Arity),
        Symbols = Symbols0
    ;   '$one_of'(Symbols0, Name/Arity),
        Symbols = Symbols0
    ;   Left > 0,
        '$invent'(Symbols0, Name),
        Symbols = [Name/Arity|Symbols0]
    ).

'$changed'(s(Left, Program, Symbols, _), s(Left, Program, Symbols, Since)) :-
    '$is_not_refuted'(Program),
    (   Left > 0
    ->  prolog_current_choice(Since)
    ;   \+ \+ '$can_end'(Symbols, Program),
        ( ground(Program) -> Since = whole ; prolog_current_choice(Since) )
    ).

% Each pending predicate that has clauses has one with a finite proof.
'$can_end'(Pending, Program) :-
    (   '$call_system'(select(Name/Arity, Pending, Others)),
        \+ \+ (   '$one_of'(Program, use(Template, Unknowns)),
                  '$template'(Template, Unknowns, lit(Name, Arity, _), Body)
              *-> \+ ( '$one_of'(Body, lit(Callee, Count, _)), nonvar(Callee),
                       '$one_of'(Pending, Callee/Count) )
              ;   true
              )
    ->  '$can_end'(Others, Program)
    ;   Pending == []
    ).

'$invent'(Symbols, Name) :-
    once('$declared'(positive(Example))),
    functor(Example, Stem, _),
    between(1, inf, Number),
    atomic_list_concat([Stem, '_', Number], Name),
    \+ '$one_of'(Symbols, Name/_),
    \+ current_predicate(Name/_),
    !.

'$choose_clause'(Head, Body, s(Left, Program, Symbols, _), S) :-
    Left > 0,
    Fewer is Left - 1,
    '$template'(Template, Unknowns, Head, Body),
    '$changed'(s(Fewer, [use(Template, Unknowns)|Program], Symbols, _), S).
'$choose_clause'(Head, Body, S, S) :-
    S = s(_, Program, _, _),
    '$one_of'(Program, use(Template, Unknowns)),
    '$template'(Template, Unknowns, Head, Body).

% Fails if the call repeats one that is still under way.
'$descend'(Call, Ancestors, [Copy|Ancestors]) :-
    \+ ( '$one_of'(Ancestors, Ancestor), Ancestor =@= Call ),
    copy_term(Call, Copy).
