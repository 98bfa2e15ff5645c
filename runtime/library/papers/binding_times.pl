% Binding-time analysis for library(mix). From which arguments of some predicates are static, it works
% out what to do with each goal of theirs:
%
%   residual(Goal), called(Goal)       leave it, or the goal that it has become, for run time
%   and(A, B), or(A, B)                specialize both
%   if(Test, Then, Else)               run the test, and specialize one branch
%   if(Test, Condition, Then, Else)    the same, but the rest of the condition is left for run time
%   each(Results, Goal, Rest, S, D)    run the goal, and unfold Rest for each answer
%   unfold(P, S, D), memo(P, S, D)     put P's body here, or call a version of it
%
% A program is a list of Predicate-definition(Statics, Dynamics, Body).

annotated(Declarations, Program) :-
    must_be(list, Declarations),
    ( Declarations == [] -> domain_error(non_empty_list, []) ; true ),
    maplist('$bt_check', Declarations),
    foldl('$bt_define'(Declarations), Declarations, Program, []),
    foldl('$bt_number', Program, 1, _).

'$bt_check'(Declaration) :-
    must_be(callable, Declaration),
    must_be(ground, Declaration),
    Declaration =.. [Name|Times],
    forall(( member(Time, Times), Time \== static, Time \== (dynamic) ), domain_error(binding_time, Time)),
    length(Times, Arity),
    ( '$bt_is_own'(Declaration) -> true ; existence_error(static_procedure, Name/Arity) ).

'$bt_is_own'(Goal) :- '$predicate'(Goal, static, _).

'$bt_number'(Predicate-_, Number, Next) :- ignore(Predicate = rest(Number)), Next is Number + 1.

'$bt_define'(Declarations, Declaration) -->
    {   functor(Declaration, Name, Arity),
        functor(Head, Name, Arity),
        '$bt_divide'(Declaration, Head, Statics, Dynamics),
        findall(Head-Body, clause(Head, Body), Clauses),
        '$bt_choice'(Clauses, Declaration, Statics, Dynamics, Goal)
    },
    [Name/Arity-definition(Statics, Dynamics, Code)],
    '$bt_goals'([Goal], place(Declarations, Declaration, Statics), times(Statics, Dynamics, []), Code).

'$bt_divide'(Declaration, Goal, Statics, Dynamics) :-
    Declaration =.. [_|Times],
    Goal =.. [_|Arguments],
    foldl('$bt_sort', Times, Arguments, Statics-Dynamics, []-[]).

'$bt_sort'(Time, Argument, Statics0-Dynamics0, Statics-Dynamics) :-
    (   Time == static
    ->  Statics0 = [Argument|Statics], Dynamics0 = Dynamics
    ;   Dynamics0 = [Argument|Dynamics], Statics0 = Statics
    ).

% Clauses as one goal, with no cut

'$bt_choice'([], _, _, _, fail).
'$bt_choice'([Head-Body|Clauses], Declaration, Statics, Dynamics, Goal) :-
    '$bt_divide'(Declaration, Head, Patterns, Others),
    (   member(Later-_, Clauses), '$bt_divide'(Declaration, Later, Same, _), \+ Same \= Patterns
    ->  Overlaps = true
    ;   Overlaps = false
    ),
    '$bt_equations'(Statics, Patterns, Statics-Dynamics, Match),
    '$bt_equations'(Dynamics, Others, Statics-Dynamics-Patterns, Unify),
    '$bt_choice'(Clauses, Declaration, Statics, Dynamics, Else),
    (   '$bt_cut'(Body, Guard, Rest)
    ->  Goal = (Match, Unify, Guard -> Rest ; Else)
    ;   Overlaps == true
    ->  Goal = (Match, Unify, Body ; Else)
    ;   Goal = (Match -> Unify, Body ; Else)
    ),
    (   '$bt_has_cut'(Goal)
    ->  functor(Head, Name, Arity), throw(error(domain_error(clause_without_inner_cut, (Head :- Body)), Name/Arity))
    ;   true
    ).

% A variable that is new stands for its parameter.
'$bt_equations'([], [], _, true).
'$bt_equations'([Parameter|Parameters], [Pattern|Patterns], Before, Goal) :-
    term_variables(Before, Old),
    '$bt_first_equation'(Parameter, Pattern, Old, First),
    '$bt_equations'(Parameters, Patterns, Before-Pattern, Rest),
    ( First == true -> Goal = Rest ; Rest == true -> Goal = First ; Goal = (First, Rest) ).

'$bt_first_equation'(Parameter, Pattern, Old, Goal) :-
    ( var(Pattern), \+ '$bt_among'(Old, Pattern) -> Pattern = Parameter, Goal = true ; Goal = (Parameter = Pattern) ).

% Splits a body at its first cut. Each later one becomes a condition.
'$bt_cut'(Body, Guard, Rest) :-
    '$bt_conjuncts'(Body, Goals, []),
    append(Before, [Cut|After], Goals),
    Cut == !,
    !,
    '$bt_conjunction'(Before, Guard),
    '$bt_conjunction'(After, Later),
    ( '$bt_cut'(Later, If, Then) -> Rest = (If -> Then ; fail) ; Rest = Later ).

'$bt_has_cut'(Goal) :-
    nonvar(Goal),
    (   Goal == !
    ;   memberchk(Goal, [(Left, Right), (Left ; Right), (Left -> Right), (Left *-> Right)]),
        ( '$bt_has_cut'(Left) ; '$bt_has_cut'(Right) )
    ;   Goal = (\+ Negated), '$bt_has_cut'(Negated)
    ).

'$bt_conjuncts'(Goal) --> { var(Goal) }, !, [call(Goal)].
'$bt_conjuncts'(true) --> !.
'$bt_conjuncts'((Left, Right)) --> !, '$bt_conjuncts'(Left), '$bt_conjuncts'(Right).
'$bt_conjuncts'((If -> Then)) --> !, [(If -> Then ; fail)].
'$bt_conjuncts'(\+ Goal) --> !, [(Goal -> fail ; true)].
'$bt_conjuncts'(Goal) --> [Goal].

'$bt_conjunction'([], true).
'$bt_conjunction'([Goal], Goal) :- !.
'$bt_conjunction'([Goal|Goals], (Goal, Rest)) :- '$bt_conjunction'(Goals, Rest).

% Annotation. In times(Static, Dynamic, Parts) are the variables that have been met, and pairs of a
% variable and the static parameter that it is a part of. The output is the further definitions.

'$bt_goals'(Body, Place, Times, Code) -->
    { foldl('$bt_conjuncts', Body, Goals, []) },
    '$bt_sequence'(Goals, Place, Times, Code).

'$bt_sequence'([], _, _, residual(true)) --> [].
'$bt_sequence'([Goal|Goals], Place, Times0, Code) -->
    (   { Goal \== fail, '$bt_static'(Goal, Place, Times0, Times) }
    ->  '$bt_after_static'(Goal, Goals, Place, Times0, Times, Code)
    ;   { '$bt_share'(Goal, Goals, Times0, Times) },
        '$bt_dynamic'(Goal, Place, Times, First),
        ( { Goals == [] } -> { Code = First } ; { Code = and(First, Rest) }, '$bt_sequence'(Goals, Place, Times, Rest) )
    ).

'$bt_after_static'(Goal, Goals, Place, _, Times, if(Goal, Code, residual(fail))) -->
    { '$bt_is_determinate'(Goal) },
    !,
    '$bt_sequence'(Goals, Place, Times, Code).
'$bt_after_static'(Goal, Goals, Place, times(Before, Dynamic, _), Times, each(Results, Goal, rest(Number), Statics, Dynamics)) -->
    {   Times = times(After, _, _),
        term_variables(Goals, Used),
        partition('$bt_among'(Before), Used, Statics, Others),
        include('$bt_among'(After), Others, Results),
        include('$bt_among'(Dynamic), Others, Dynamics)
    },
    [rest(Number)-definition([Results|Statics], Dynamics, Code)],
    '$bt_sequence'(Goals, Place, Times, Code).

% What a dynamic goal hands to later ones is dynamic.
'$bt_share'(Goal, Later, times(Static, Dynamic0, Parts), times(Static, Dynamic, Parts)) :-
    term_variables(Goal, Own),
    term_variables(Later, Used),
    include('$bt_among'(Used), Own, Shared),
    exclude('$bt_among'(Static), Shared, New),
    append(New, Dynamic0, Dynamic).

'$bt_dynamic'((Left ; Right), Place, Times, Code) -->
    { \+ subsumes_term((_ *-> _), Left) },
    !,
    % The specializer takes both branches, and undoes no binding in between.
    { Times = times(Static, Dynamic, _), copy_term(Static-Dynamic-Right, Static-Dynamic-Apart) },
    (   { subsumes_term((_ -> _), Left), Left = (If -> Then) }
    ->  '$bt_conditional'(If, Then, Apart, Place, Times, Code)
    ;   { Code = or(First, Second) },
        '$bt_goals'([Left], Place, Times, First),
        '$bt_goals'([Apart], Place, Times, Second)
    ).
'$bt_dynamic'(call(Goal), _, times(Static, _, _), called(Goal)) -->
    { '$bt_is_known'(Static, Goal) },
    !.
'$bt_dynamic'(Goal, Place, Times, Code) -->
    { Place = place(Declarations, _, _), '$bt_declaration'(Declarations, Goal, Declaration) },
    !,
    { '$bt_call'(Goal, Declaration, Place, Times, Code) }.
'$bt_dynamic'(Goal, _, _, residual(Goal)) --> [].

'$bt_conditional'(If, Then, Else, Place, Times0, Code) -->
    { '$bt_conjuncts'(If, Goals, []), '$bt_conjunction'(Goals, Whole) },
    (   { '$bt_static'(Whole, Place, Times0, Times) }
    ->  { Code = if(Whole, Yes, No) }
    ;   {   '$bt_static_prefix'(Goals, Place, Times0, Times1, Tests, Rest),
            '$bt_conjunction'(Tests, Test),
            '$bt_share'(Rest, Then, Times1, Times),
            Code = if(Test, Condition, Yes, No)
        },
        '$bt_sequence'(Rest, Place, Times, Condition)
    ),
    '$bt_goals'([Then], Place, Times, Yes),
    '$bt_goals'([Else], Place, Times0, No).

'$bt_static_prefix'([Goal|Goals], Place, Times0, Times, [Goal|Tests], Rest) :-
    '$bt_static'(Goal, Place, Times0, Times1),
    '$bt_is_determinate'(Goal),
    !,
    '$bt_static_prefix'(Goals, Place, Times1, Times, Tests, Rest).
'$bt_static_prefix'(Rest, _, Times, Times, [], Rest).

'$bt_declaration'(Declarations, Goal, Declaration) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    functor(Declaration, Name, Arity),
    memberchk(Declaration, Declarations).

% Unfolding ends, since it goes only to later declarations and to parts of static arguments.
'$bt_call'(Goal, Declaration, place(Declarations, Caller, Parameters), times(Static, _, Parts), Code) :-
    '$bt_divide'(Declaration, Goal, Statics, Dynamics),
    functor(Goal, Name, Arity),
    (   '$bt_is_known'(Static, Statics)
    ->  true
    ;   functor(Caller, Within, Count), throw(error(domain_error(Declaration, Goal), Within/Count))
    ),
    (   (   append(_, [Caller|Later], Declarations), memberchk(Declaration, Later)
        ;   Declaration == Caller, Statics \== Parameters, maplist('$bt_is_within'(Parts), Statics, Parameters)
        )
    ->  Code = unfold(Name/Arity, Statics, Dynamics)
    ;   Code = memo(Name/Arity, Statics, Dynamics)
    ).

'$bt_is_within'(Parts, Argument, Parameter) :- ( Argument == Parameter -> true ; '$bt_among'(Parts, Argument-Parameter) ).

% Static goals: those that are pure, have no dynamic variable, and leave theirs ground

'$bt_static'(Goal, place(Declarations, _, Parameters), times(Static0, Dynamic, Parts0), times(Static, Dynamic, Parts)) :-
    term_variables(Goal, Variables),
    \+ ( member(Variable, Variables), '$bt_among'(Dynamic, Variable) ),
    '$bt_grounds'(Goal, Declarations, [], Static0, Static),
    '$bt_conjuncts'(Goal, Goals, []),
    foldl('$bt_note_parts'(Parameters), Goals, Parts0, Parts).

'$bt_note_parts'(Parameters, Goal, Parts0, Parts) :-
    (   ( Goal = (Whole = Pattern), compound(Pattern) ; Goal = member(Pattern, Whole) ),
        member(Parameter, Parameters),
        '$bt_is_within'(Parts0, Whole, Parameter)
    ->  term_variables(Pattern, Variables),
        foldl('$bt_part'(Parameter), Variables, Parts, Parts0)
    ;   Parts = Parts0
    ).

'$bt_part'(Parameter, Variable, [Variable-Parameter|Parts], Parts).

% Assumed holds the calls that are being looked into, each with + for an argument that is ground.
'$bt_grounds'(Goal, _, _, _, _) :- \+ callable(Goal), !, fail.
'$bt_grounds'(Goal, Declarations, Assumed, Known0, Known) :-
    ( Goal = (Left, Right) ; Goal = (Left -> Right) ),
    !,
    '$bt_grounds'(Left, Declarations, Assumed, Known0, Known1),
    '$bt_grounds'(Right, Declarations, Assumed, Known1, Known).
'$bt_grounds'((Left ; Right), Declarations, Assumed, Known0, Known) :-
    !,
    '$bt_grounds'(Left, Declarations, Assumed, Known0, First),
    '$bt_grounds'(Right, Declarations, Assumed, Known0, Second),
    (   Right == fail -> Known = First ; include('$bt_among'(First), Second, Known) ),
    % A variable that only some branches bind would be neither static nor new.
    ( Assumed == [] -> '$bt_is_known'(Known, First-Second) ; true ).
'$bt_grounds'(\+ Goal, Declarations, Assumed, Known, Known) :-
    !,
    '$bt_grounds'(Goal, Declarations, Assumed, Known, _).
'$bt_grounds'(Goal, Declarations, Assumed, Known0, Known) :-
    (   '$bt_is_own'(Goal)
    ->  \+ '$bt_declaration'(Declarations, Goal, _),
        Goal =.. [Name|Arguments],
        maplist('$bt_mode'(Known0), Arguments, Modes),
        '$bt_clauses_ground'(Name, Modes, Declarations, Assumed)
    ;   once(( '$bt_pure'(Goal, Inputs, _), '$bt_is_known'(Known0, Inputs) ))
    ),
    term_variables(Known0-Goal, Known).

'$bt_mode'(Known, Argument, Mode) :- ( '$bt_is_known'(Known, Argument) -> Mode = (+) ; Mode = (-) ).

'$bt_clauses_ground'(Name, Modes, _, Assumed) :- memberchk(Name-Modes, Assumed), !.
'$bt_clauses_ground'(Name, Modes, Declarations, Assumed) :-
    pairs_keys_values(Pairs, Modes, Arguments),
    Head =.. [Name|Arguments],
    forall(clause(Head, Body),
           (   include(subsumes_term((+)-_), Pairs, Inputs),
               term_variables(Inputs, Known0),
               '$bt_grounds'(Body, Declarations, [Name-Modes|Assumed], Known0, Known),
               '$bt_is_known'(Known, Head)
           )).

'$bt_is_determinate'(Goal) :-
    '$bt_conjuncts'(Goal, Goals, []),
    forall(member(Own, Goals),
           (   Own = (_ -> Then ; Else)
           ->  '$bt_is_determinate'((Then, Else))
           ;   \+ '$bt_is_own'(Own), '$bt_pure'(Own, _, once)
           )).

% '$bt_pure'(Goal, Inputs, Answers): with these inputs ground, the goal leaves all of it ground.
'$bt_pure'(Goal, Goal, once) :-
    functor(Goal, Name, Arity),
    (   Arity =:= 0 -> memberchk(Name, [true, fail, false, !])
    ;   Arity =:= 1 -> memberchk(Name, [var, nonvar, atom, number, integer, float, atomic, compound, callable, is_list, ground])
    ;   Arity =:= 2, memberchk(Name, [\=, ==, \==, @<, @>, @=<, @>=, <, >, =<, >=, =:=, =\=])
    ).
'$bt_pure'(Goal, Input, once) :-
    Goal =.. [Name, Input, _],
    memberchk(Name, [=, =.., copy_term, length, reverse, sort, msort, last, atom_codes, atom_chars, atom_length, list_to_assoc]).
'$bt_pure'(Goal, Input, once) :- Goal =.. [Name, _, Input], memberchk(Name, [=, =.., is, memberchk]).
'$bt_pure'(functor(Term, _, _), Term, once).
'$bt_pure'(Goal, First-Second, once) :-
    Goal =.. [Name, First, Second, _],
    memberchk(Name, [arg, nth0, nth1, append, get_assoc]).
'$bt_pure'(member(_, List), List, many).
'$bt_pure'(select(_, List, _), List, many).
'$bt_pure'(between(Low, High, _), Low-High, many).

'$bt_is_known'(Known, Term) :- term_variables(Term, Variables), maplist('$bt_among'(Known), Variables).

'$bt_among'([First|Rest], Term) :- ( First == Term -> true ; '$bt_among'(Rest, Term) ).
