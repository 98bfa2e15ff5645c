% Runs a program that is being learned, as Prolog would. It is part of library(induction).
%
% A program in running order is a list of Rank-use(Template, Unknowns) and Rank-rule(Head, Body).

:- dynamic(['$depth_limit'/1, '$cell_limit'/1, '$went_too_deep'/0, '$background'/2, '$given'/3,
            '$apply_given'/3]).

% '$given'(Name, Arity, Positions) is a predicate that takes predicates at Positions, if any.
% An unknown symbol may stand for it if it is '$background'(Name, Arity) too.
'$prepare_runs'(Depth, Targets) :-
    forall('$one_of'(['$depth_limit'(_), '$cell_limit'(_), '$went_too_deep', '$background'(_, _),
                      '$given'(_, _, _), '$apply_given'(_, _, _)], Fact),
           retractall(Fact)),
    assertz('$depth_limit'(Depth)),
    aggregate_all(max(Cells), ( Cells = 8 ; '$declared'(positive(Goal)), '$count_cells'(Goal, Cells) ), Largest),
    Most is Depth * Largest,
    assertz('$cell_limit'(Most)),
    (   '$declared'(background(_))
    ->  findall(Predicate, '$declared'(background(Predicate)), Predicates)
    ;   findall(Predicate, '$own_predicate'(Predicate), Unsorted),
        sort(Unsorted, Predicates)
    ),
    forall(( '$one_of'(Predicates, Name/Arity), \+ '$one_of'(Targets, Name/Arity) ),
           ( assertz('$background'(Name, Arity)), '$add_given'(Name, Arity) )).

'$own_predicate'(Name/Arity) :-
    current_predicate(Name/Arity),
    \+ sub_atom(Name, 0, _, _, $),
    \+ sub_atom(Name, 0, _, _, demo_).

'$add_given'(Name, Arity) :-
    (   '$given'(Name, Arity, _)
    ->  true
    ;   functor(Goal, Name, Arity),
        Goal =.. [_|Arguments],
        '$called_positions'(Name, Arity, Positions),
        assertz('$given'(Name, Arity, Positions)),
        assertz(('$apply_given'(Name, Arity, Arguments) :- Goal))
    ).

% ---- Predicates as arguments

'$called_positions'(Name, Arity, Positions) :-
    findall(Position, '$calls_argument'(Name, Arity, [], Position), Found),
    sort(Found, Positions).

'$calls_argument'(Name, Arity, Callers, Position) :-
    (   Name == call
    ->  Position = 1
    ;   '$meta_predicate'(Name, Arity, Positions, _, _)
    ->  '$one_of'(Positions, Position)
    ;   \+ '$one_of'(Callers, Name/Arity),
        '$own_predicate'(Name/Arity),
        functor(Head, Name, Arity),
        catch(clause(Head, Body), error(_, _), fail),
        Body \== true,
        '$passes_closure'(Body, [Name/Arity|Callers], Closure),
        between(1, Arity, Position),
        arg(Position, Head, Argument),
        Argument == Closure
    ).

'$passes_closure'(Goal, Callers, Closure) :-
    (   var(Goal)
    ->  Closure = Goal
    ;   functor(Goal, Name, Arity),
        (   '$one_of'([(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1, once/1, forall/2], Name/Arity)
        ->  between(1, Arity, Position)
        ;   '$given'(Name, Arity, Positions)
        ->  '$one_of'(Positions, Position)
        ;   setof(Each, '$calls_argument'(Name, Arity, Callers, Each), Positions),
            '$one_of'(Positions, Position)
        ),
        arg(Position, Goal, Inner),
        '$passes_closure'(Inner, Callers, Closure)
    ).

% Calls a given predicate. It calls each symbol at Positions through '$closure'(Caller, Symbol), and
% so as Caller(Literal) if that is unknown or learned.
'$apply_with'(Positions, Caller, Name, Arity, Arguments) :-
    '$with_closures'(Arguments, 1, Positions, Caller, Wrapped),
    '$apply_given'(Name, Arity, Wrapped).

'$with_closures'([], _, _, _, []).
'$with_closures'([Argument|Arguments], Position, Positions, Caller, [Wrapped|Rest]) :-
    (   '$one_of'(Positions, Position),
        ( var(Argument) ; atom(Argument) )
    ->  Wrapped = '$closure'(Caller, Argument)
    ;   Wrapped = Argument
    ),
    Next is Position + 1,
    '$with_closures'(Arguments, Next, Positions, Caller, Rest).

'$closure'(Caller, Symbol) :- '$call_closure'(Caller, Symbol, 0, []).
'$closure'(Caller, Symbol, A) :- '$call_closure'(Caller, Symbol, 1, [A]).
'$closure'(Caller, Symbol, A, B) :- '$call_closure'(Caller, Symbol, 2, [A, B]).
'$closure'(Caller, Symbol, A, B, C) :- '$call_closure'(Caller, Symbol, 3, [A, B, C]).
'$closure'(Caller, Symbol, A, B, C, D) :- '$call_closure'(Caller, Symbol, 4, [A, B, C, D]).

'$call_closure'(Caller, Symbol, Arity, Arguments) :-
    (   nonvar(Symbol),
        Goal =.. [Symbol|Arguments],
        '$predicate'(Goal, Kind, Count),
        Kind-Count \== (dynamic)-0
    ->  call(Goal)
    ;   call(Caller, lit(Symbol, Arity, Arguments))
    ).

% ---- Running

% Clauses that call no learned predicate come first, and those that call their own come last.
'$in_running_order'(Program, Ordered) :- '$ranked'(Program, Ranked), msort(Ranked, Ordered).

'$ranked'([], []).
'$ranked'([Member|Program], [Rank-Clause|Ranked]) :-
    '$runnable'(Member, Clause),
    '$instance'(Clause, lit(Own, _, _), Body),
    '$rank'(Body, Own, 0, Rank),
    '$ranked'(Program, Ranked).

'$runnable'(use(Template, Unknowns), use(Template, Unknowns)).
'$runnable'(shaped(_, Head, Slots), Rule) :- '$slot_steps'(Slots, Steps), '$rule'(Head, Steps, Rule).

'$rank'([], _, Rank, Rank).
'$rank'([Literal|Literals], Own, Rank0, Rank) :-
    (   Literal = lit(Name, Arity, _),
        \+ '$given'(Name, Arity, _)
    ->  ( Name == Own -> Rank = 2 ; '$rank'(Literals, Own, 1, Rank) )
    ;   '$rank'(Literals, Own, Rank0, Rank)
    ).

% A constant that no example has needed is a variable of its clause.
'$instance'(use(Template, Unknowns), Head, Body) :-
    ( ground(Unknowns) -> Values = Unknowns ; copy_term(Unknowns, Values) ),
    '$template'(Template, Values, Head, Body).
'$instance'(rule(Head0, Body0), Head, Body) :- copy_term(Head0-Body0, Head-Body).

% A run that is endless or raises an error neither proves nor refutes.
'$proves'(Ordered, Example) :- \+ \+ catch('$deduce'(Ordered, start, Example), error(_, _), fail).

% Claims has the negatives that the program does not refute. It fails if they are more than Noise.
'$false_claims'([], _, _, Claims, Claims).
'$false_claims'([no(Bit, Literal, Guard)|Negatives], Ordered, Noise, Claims0, Claims) :-
    (   \+ catch(( '$deduce'(Ordered, start, Literal), Guard ), error(_, _), true)
    ->  Claims1 = Claims0
    ;   Claims1 is Claims0 \/ Bit,
        popcount(Claims1) =< Noise
    ),
    '$false_claims'(Negatives, Ordered, Noise, Claims1, Claims).

% The search for all proofs of each example ends.
'$ends'(Positives, Ordered) :-
    \+ (   '$one_of'(Positives, _-Example),
           catch(( '$deduce'(Ordered, start, Example), fail ), error(Error, _), Error = resource_error(_))
       ).

'$deduce_all'([], _, _).
'$deduce_all'([Literal|Literals], Ordered, Nesting) :-
    '$deduce'(Ordered, Nesting, Literal),
    '$spend_proof_budget',
    '$deduce_all'(Literals, Ordered, Nesting).

'$deduce'(_, _, goal(Goal)) :- !, call(Goal).
'$deduce'(Ordered, Nesting, lit(Name, Arity, Arguments)) :-
    (   var(Name)
    ->  throw(error(instantiation_error, _))
    ;   '$given'(Name, Arity, Positions)
    ->  (   Positions == []
        ->  '$apply_given'(Name, Arity, Arguments)
        ;   '$apply_with'(Positions, '$deduce'(Ordered, Nesting), Name, Arity, Arguments)
        )
    ;   '$nest'(Nesting, Name-Arguments, Deeper)
    ->  '$one_of'(Ordered, _-Clause),
        '$instance'(Clause, lit(Name, Arity, Arguments), Body),
        '$deduce_all'(Body, Ordered, Deeper)
    ;   throw(error(resource_error(depth), _))
    ).

% Fails if the call is too deep, or in a cycle. That is found as by Brent (1980): each call is
% compared with the last one whose depth was a power of two.
'$nest'(start, Call, at(1, Limit, Copy)) :- '$depth_limit'(Limit), copy_term(Call, Copy).
'$nest'(at(Depth, Limit, Landmark), Call, at(Deeper, Limit, Next)) :-
    Call \=@= Landmark,
    ( Depth < Limit, \+ '$is_swollen'(Depth, Call) -> true ; '$note_depth', fail ),
    Deeper is Depth + 1,
    ( Deeper /\ Depth =:= 0 -> copy_term(Call, Next) ; Next = Landmark ).

% A recursion that doubles its argument would fill the memory long before the depth limit.
'$is_swollen'(Depth, Call) :- Depth >= 8, '$count_cells'(Call, Cells), '$cell_limit'(Most), Cells > Most.

'$note_depth' :- ( '$went_too_deep' -> true ; assertz('$went_too_deep') ).

'$depth_event'(too_deep) :- retract('$went_too_deep').

% ---- As clauses

'$clauses'(Ordered, Clauses) :-
    findall(Name/Arity-(Head :- Body),
            (   '$one_of'(Ordered, _-Clause),
                '$instance'(Clause, lit(Name, Arity, Arguments), Literals),
                Head =.. [Name|Arguments],
                '$goals'(Literals, Goals),
                '$conjoined'(Goals, Body)
            ),
            Keyed),
    keysort(Keyed, Grouped),
    findall(Clause, '$one_of'(Grouped, _-Clause), Clauses).

'$goals'([], []).
'$goals'([Literal|Literals], [Goal|Goals]) :-
    (   Literal = lit(Name, _, Arguments)
    ->  Goal =.. [Name|Arguments]
    ;   Literal = goal(Goal)
    ),
    '$goals'(Literals, Goals).
