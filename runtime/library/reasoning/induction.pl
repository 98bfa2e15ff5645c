% Induction: instances of rule templates that prove the positive examples and no negative one.
%
% This is meta-interpretive learning (Muggleton, Lin and Tamaddoni-Nezhad, 2015): a proof of the
% examples fills in the unknown symbols of the templates that it uses. It differs in asking for no
% order on symbols or terms. A program is refused instead if Prolog would not end on an example.
%
% A literal is lit(Symbol, Arity, Arguments), or goal(Goal) for a given goal. A program is a list
% of use(Template, Unknowns). A state is s(Left, Program, Symbols, Since): how many more clauses
% may be added, those added, the Name/Arity being learned, and the choice at the last change.
% Once nothing is left to choose, Since is `whole`: the proof stops, and the program is simply run.

:- dynamic(['$template'/4, '$background'/2, '$apply_background'/3, '$tried'/1]).

% Proofs of examples go no deeper through learned clauses.
'$deepest_proof'(100).

'$declared'(Declaration) :-
    (   clause('$declaration'(Declaration), true)
    ;   clause('$tail_declaration'(Declaration), true)
    ).

'$examples'(Positives, Negatives) :-
    findall(Goal, '$declared'(positive(Goal)), Positives),
    findall(Goal, '$declared'(negative(Goal)), Negatives).

% Clauses fits the examples, and has at most Size members.
demo_learn(Size, Clauses) :-
    must_be(nonneg, Size),
    '$examples'(PositiveGoals, NegativeGoals),
    '$literals'(PositiveGoals, Positives),
    '$literals'(NegativeGoals, Negatives),
    findall(Name/Arity, '$target'(Name, Arity), Targets),
    sort(Targets, Symbols),
    '$prepare_templates'(Symbols),
    '$prepare_background'(Symbols),
    retractall('$tried'(_)),
    '$cover'(Positives, Negatives, s(Size, [], Symbols, _), s(_, Program, _, _)),
    '$in_running_order'(Program, Ordered),
    \+ ( '$one_of'(Positives, Positive), \+ '$outcome'(Positive, Ordered, true) ),
    findall(Name/Arity-Clause, '$learned_clause'(Ordered, Name, Arity, Clause), Keyed),
    keysort(Keyed, Grouped),
    findall(Clause, '$one_of'(Grouped, _-Clause), Clauses).

% ---- The task

'$target'(Name, Arity) :-
    (   '$declared'(positive(Goal))
    ;   '$declared'(negative(Goal))
    ;   '$declared'(template(_, goal(Goal), _))
    ),
    functor(Goal, Name, Arity),
    (   '$predicate'(Goal, Kind, Count),
        ( Kind == static ; Count \== 0, Kind == (dynamic) )
    ->  throw(error(permission_error(learn, procedure, Name/Arity),
                    context(demo_learn/2, 'it is defined already')))
    ;   true
    ).

'$literals'([], []).
'$literals'([Goal|Goals], [Literal|Literals]) :-
    '$literal'(Goal, Literal),
    '$literals'(Goals, Literals).

'$literal'(Goal, lit(Name, Arity, Arguments)) :-
    Goal =.. [Name|Arguments],
    functor(Goal, _, Arity).

'$prepare_templates'(Targets) :-
    retractall('$template'(_, _, _, _)),
    forall(call_nth('$declared'(template(Unknowns, Head0, Body0)), Number),
           (   '$with_targets'([Head0|Body0], Targets, [Head|Body]),
               assertz('$template'(Number, Unknowns, Head, Body))
           )).

'$with_targets'([], _, []).
'$with_targets'([Given|Rest], Targets, [Literal|Literals]) :-
    (   Given = goal(Goal),
        functor(Goal, Name, Arity),
        '$one_of'(Targets, Name/Arity)
    ->  '$literal'(Goal, Literal)
    ;   Literal = Given
    ),
    '$with_targets'(Rest, Targets, Literals).

'$prepare_background'(Targets) :-
    retractall('$background'(_, _)),
    retractall('$apply_background'(_, _, _)),
    (   '$declared'(background(_))
    ->  findall(Predicate, '$declared'(background(Predicate)), Predicates)
    ;   findall(Predicate, '$own_predicate'(Predicate), Unsorted),
        sort(Unsorted, Predicates)
    ),
    forall(( '$one_of'(Predicates, Name/Arity), \+ '$one_of'(Targets, Name/Arity) ),
           (   functor(Goal, Name, Arity),
               Goal =.. [_|Arguments],
               assertz('$background'(Name, Arity)),
               assertz(('$apply_background'(Name, Arity, Arguments) :- Goal))
           )).

'$own_predicate'(Name/Arity) :-
    current_predicate(Name/Arity),
    \+ sub_atom(Name, 0, _, _, $),
    \+ sub_atom(Name, 0, _, _, demo_).

% ---- The search

'$cover'([], _, S, S).
'$cover'([Example|Examples], Negatives, S0, S) :-
    S0 = s(Left, Program, Symbols, _),
    '$in_running_order'(Program, Ordered),
    (   '$outcome'(Example, Ordered, true)
    ->  S1 = S0
    ;   Left > 0,
        '$extend'(Example, Left, Program, Symbols, S1),
        S1 = s(Fewer, Larger, _, _),
        Fewer < Left,
        '$in_running_order'(Larger, Candidate),
        '$is_new'(Candidate),
        ( Fewer =:= 0 -> '$outcome'(Example, Candidate, true) ; true ),
        \+ ( '$one_of'(Negatives, Negative), \+ '$outcome'(Negative, Candidate, false) )
    ),
    '$cover'(Examples, Negatives, S1, S).

'$extend'(Example, Left, Program, Symbols, S) :-
    '$deepest_proof'(Depth),
    prolog_current_choice(Since),
    '$induce'(Example, [], Depth, s(Left, Program, Symbols, Since), S).

'$induce_all'([], _, _, S, S).
'$induce_all'([Literal|Literals], Ancestors, Depth, S0, S) :-
    (   S0 = s(_, _, _, whole)
    ->  S = S0
    ;   '$induce'(Literal, Ancestors, Depth, S0, S1),
        '$induce_all'(Literals, Ancestors, Depth, S1, S)
    ).

% Many proofs lead to the same program.
'$is_new'(Ordered) :-
    copy_term(Ordered, Copy),
    numbervars(Copy, 0, _),
    term_to_atom(Copy, Key),
    \+ '$tried'(Key),
    assertz('$tried'(Key)).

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
    ;   '$background'(Name, Arity)
    ->  catch('$apply_background'(Name, Arity, Arguments), error(_, _), fail),
        S = S1
    ;   Depth =:= 0
    ->  S1 = s(_, _, _, Since),     % The program runs away: give up its last change.
        prolog_cut_to(Since),
        fail
    ;   '$descend'(Name-Arguments, Ancestors, Lineage),
        Deeper is Depth - 1,
        '$choose_clause'(lit(Name, Arity, Arguments), Body, S1, S2),
        '$induce_all'(Body, Lineage, Deeper, S2, S)
    ).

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

% ---- Running a program as Prolog would

% Clauses that call no learned predicate come first, and those that call their own come last.
'$in_running_order'(Program, Ordered) :-
    findall(Rank-Use, ( '$one_of'(Program, Use), '$rank'(Use, Rank) ), Ranked),
    msort(Ranked, Ordered).

'$rank'(use(Template, Unknowns), Rank) :-
    '$template'(Template, Unknowns, lit(Own, _, _), Body),
    (   '$one_of'(Body, lit(Own, _, _))
    ->  Rank = 2
    ;   '$one_of'(Body, lit(Name, Arity, _)),
        \+ '$background'(Name, Arity)
    ->  Rank = 1
    ;   Rank = 0
    ).

% Outcome is true or false. If the run is endless or raises an error, there is none.
'$outcome'(Example, Ordered, Outcome) :-
    '$deepest_proof'(Depth),
    catch(( \+ '$deduce'(Example, Ordered, [], Depth) -> Found = false ; Found = true ),
          error(_, _), fail),
    Outcome = Found.

'$deduce_all'([], _, _, _).
'$deduce_all'([Literal|Literals], Ordered, Ancestors, Depth) :-
    '$deduce'(Literal, Ordered, Ancestors, Depth),
    '$deduce_all'(Literals, Ordered, Ancestors, Depth).

'$deduce'(goal(Goal), _, _, _) :- call(Goal).
'$deduce'(lit(Name, Arity, Arguments), Ordered, Ancestors, Depth) :-
    (   '$background'(Name, Arity)
    ->  '$apply_background'(Name, Arity, Arguments)
    ;   Depth > 0,
        '$descend'(Name-Arguments, Ancestors, Lineage)
    ->  Deeper is Depth - 1,
        '$clause_in'(Ordered, lit(Name, Arity, Arguments), Body),
        '$deduce_all'(Body, Ordered, Lineage, Deeper)
    ;   throw(error(resource_error(depth), _))
    ).

% A constant that no example has needed is a variable of its clause.
'$clause_in'(Ordered, Head, Body) :-
    '$one_of'(Ordered, _-use(Template, Unknowns)),
    ( ground(Unknowns) -> Values = Unknowns ; copy_term(Unknowns, Values) ),
    '$template'(Template, Values, Head, Body).

'$learned_clause'(Ordered, Name, Arity, (Head :- Body)) :-
    '$clause_in'(Ordered, lit(Name, Arity, Arguments), Literals),
    Head =.. [Name|Arguments],
    '$goals'(Literals, Goals),
    '$conjoined'(Goals, Body).

'$goals'([], []).
'$goals'([Literal|Literals], [Goal|Goals]) :-
    (   Literal = lit(Name, _, Arguments)
    ->  Goal =.. [Name|Arguments]
    ;   Literal = goal(Goal)
    ),
    '$goals'(Literals, Goals).

'$one_of'([First|Rest], Item) :- ( Item = First ; '$one_of'(Rest, Item) ).
