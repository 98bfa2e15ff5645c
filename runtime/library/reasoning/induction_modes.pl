% Clauses from typed modes, with no template. It is part of library(induction).
%
% As in Popper (Cropper and Morel, 2021), programs are tried by their number of literals, and each
% failure prunes others. Clauses without recursion grow goal by goal, are tested alone, and are then
% combined. A recursive clause means nothing alone, so it grows during the proof of an example.
%
% A clause is ground. Its variables are positions in a Frame, and each literal is a step:
% step(Mode, Inputs, Outputs, Constants). What may follow some steps is told by their
% shape(Known, Owed, Unused, Next, Last): the Position-Type that have values, the head's outputs that
% have none yet, the positions that occur once, the first free one, and the last step's Key-Bound.

:- dynamic(['$mode'/7, '$mode_limit'/2, '$open_clause'/4, '$sound_clause'/4, '$best_cover'/3]).

'$by_modes'(Most, task(Given, Negatives, Noise), Symbols, Event) :-
    '$prepare_modes'(Symbols),
    findall(Size-Positive, ( '$one_of'(Given, Positive), '$term_weight'(Positive, Size) ), Weighed),
    keysort(Weighed, Sorted),
    findall(Positive, '$one_of'(Sorted, _-Positive), Positives),
    '$modes_from'(1, Most, task(Positives, Negatives, Noise), Symbols, Event).

% Short examples have short proofs.
'$term_weight'(_-Literal, Weight) :- term_to_atom(Literal, Text), atom_length(Text, Weight).

'$modes_from'(Size, Most, Task, Symbols, Event) :-
    '$grow_clauses'(Size, Task),
    (   '$improve_cover'(Most, Task),
        '$best_cover'(_, _, Rules),
        '$clauses'(Rules, Clauses),
        '$limit_effort',
        Event = found(Clauses, ends)
    ;   \+ ( '$best_cover'(Cost, _, _), Cost =< Size ),
        (   '$mode'(_, recursive, _, _, _, _, _)
        ->  '$mode_limit'(max_body, Longest),
            Size =< Most * (Longest + 1),
            Recursive = '$fitting'(modes(Most), Size, Task, Symbols, Event)
        ;   once('$open_clause'(Size, _, _, _)),
            Recursive = fail
        ),
        (   call(Recursive)
        ;   '$depth_event'(Event)
        ;   Larger is Size + 1,
            '$modes_from'(Larger, Most, Task, Symbols, Event)
        )
    ).

% ---- Modes

% '$mode'(Number, Kind, Literal, Inputs, Outputs, Constants, Types) has Kind head, given or recursive.
% Steps that are independent stand in the order of these numbers, so guards come before a recursion.
'$prepare_modes'(Symbols) :-
    forall('$one_of'(['$mode'(_, _, _, _, _, _, _), '$mode_limit'(_, _), '$open_clause'(_, _, _, _),
                      '$sound_clause'(_, _, _, _), '$best_cover'(_, _, _)], Fact),
           retractall(Fact)),
    forall(( '$one_of'([max_body-5, max_vars-6], Name-Default), '$setting'(Name, Default, Value) ),
           assertz('$mode_limit'(Name, Value))),
    forall(call_nth('$declared_mode'(Symbols, Kind, Literal, Parts), Number),
           (   '$call_system'(maplist('$untyped', Parts, [Inputs, Outputs, Constants], Types)),
               assertz('$mode'(Number, Kind, Literal, Inputs, Outputs, Constants, Types))
           )).

'$untyped'([], [], []).
'$untyped'([Part-Type|Typed], [Part|Parts], [Type|Types]) :- '$untyped'(Typed, Parts, Types).

'$declared_mode'(_, head, Literal, [Inputs, Outputs, Constants]) :-
    '$declared'(modeh(Goal, Inputs, Outputs, Constants)),
    '$literal'(Goal, Literal).
'$declared_mode'(Symbols, Kind, Literal, [Inputs, Outputs, Constants]) :-
    '$one_of'([given, recursive], Kind),
    '$declared'(modeb(Goal, Inputs, Outputs, Constants)),
    functor(Goal, Name, Arity),
    (   '$one_of'(Symbols, Name/Arity)
    ->  Kind == recursive,
        '$literal'(Goal, Literal)
    ;   Kind == given,
        ( '$predicate'(Goal, _, _) -> true ; '$system_predicate'(Goal) -> true ; '$no_such_mode'(Name/Arity) ),
        Literal = goal(Goal)
    ).

'$no_such_mode'(Predicate) :-
    throw(error(existence_error(procedure, Predicate), context(modeb/1, 'it has a mode but no clauses'))).

'$new_frame'(Frame) :- '$mode_limit'(frame, Size), functor(Frame, frame, Size).

'$step_literal'(step(Mode, Inputs, Outputs, Constants), Frame, Literal) :-
    '$mode'(Mode, _, Literal, In, Out, Constants, _),
    '$in_frame'(Inputs, Frame, In),
    '$in_frame'(Outputs, Frame, Out).

'$in_frame'([], _, []).
'$in_frame'([Position|Positions], Frame, [Value|Values]) :-
    arg(Position, Frame, Value),
    '$in_frame'(Positions, Frame, Values).

'$step_literals'([], _, []).
'$step_literals'([Step|Steps], Frame, [Literal|Literals]) :-
    '$step_literal'(Step, Frame, Literal),
    '$step_literals'(Steps, Frame, Literals).

'$rule'(Head, Steps, rule(Literal, Body)) :-
    '$new_frame'(Frame),
    '$step_literals'([Head|Steps], Frame, [Literal|Body]).

% ---- Steps

'$head_step'(step(Mode, Inputs, Outputs, _), shape(Known, Owed, [], Next, 0-[])) :-
    '$mode'(Mode, head, _, _, _, _, [InTypes, OutTypes, _]),
    '$number_types'(InTypes, 1, Middle, Inputs, Known),
    '$number_types'(OutTypes, Middle, Next, Outputs, Owed).

'$number_types'([], Next, Next, [], []).
'$number_types'([Type|Types], Position, Next, [Position|Positions], [Position-Type|Typed]) :-
    After is Position + 1,
    '$number_types'(Types, After, Next, Positions, Typed).

% A step that may follow. A constant takes the values of a predicate named as its type, if there is
% one, and is otherwise left for the goal to give.
'$next_step'(Kind, shape(Known0, Owed, Unused0, Next, Key-Bound), step(Mode, Inputs, Outputs, Constants), Shape) :-
    '$mode'(Mode, Kind, _, _, _, _, [InTypes, OutTypes, ConstantTypes]),
    '$pick_inputs'(InTypes, Known0, Inputs, Unused0, Unused),
    ( Mode-Inputs @>= Key -> true ; '$one_of'(Inputs, Input), '$one_of'(Bound, Input) -> true ),
    '$pick_outputs'(OutTypes, Outputs, shape(Known0, Owed, Unused, Next, (Mode-Inputs)-[]), Shape),
    '$pick_constants'(ConstantTypes, Constants).

'$pick_inputs'([], _, [], Unused, Unused).
'$pick_inputs'([Type|Types], Known, [Position|Positions], Unused0, Unused) :-
    '$one_of'(Known, Position-Type),
    '$without'(Unused0, Position, Unused1),
    '$pick_inputs'(Types, Known, Positions, Unused1, Unused).

'$pick_outputs'([], [], Shape, Shape).
'$pick_outputs'([Type|Types], [Position|Positions], shape(Known, Owed, Unused, Next, Key-Bound), Shape) :-
    (   '$one_of'(Owed, Position-Type),
        '$without'(Owed, Position-Type, Rest),
        Middle = shape([Position-Type|Known], Rest, Unused, Next, Key-[Position|Bound])
    ;   '$mode_limit'(max_vars, Most),
        Next =< Most,
        Position = Next,
        After is Next + 1,
        Middle = shape([Position-Type|Known], Owed, [Position|Unused], After, Key-[Position|Bound])
    ;   '$one_of'(Known, Position-Type),
        '$without'(Unused, Position, Rest),
        Middle = shape(Known, Owed, Rest, Next, Key-Bound)
    ),
    '$pick_outputs'(Types, Positions, Middle, Shape).

'$pick_constants'([], []).
'$pick_constants'([Type|Types], [Constant|Constants]) :-
    ( atom(Type), current_predicate(Type/1) -> call(Type, Constant) ; true ),
    '$pick_constants'(Types, Constants).

'$without'([], _, []).
'$without'([First|Rest], Item, Others) :-
    ( First == Item -> Others = Rest ; Others = [First|More], '$without'(Rest, Item, More) ).

% A step that has run in Frame has not just done what an earlier one did.
'$adds_to'(Earlier, step(Mode, Inputs, Outputs, Constants), Frame) :-
    \+ (   '$one_of'(Earlier, step(Mode, Inputs, Others, Constants)),
           '$in_frame'(Outputs, Frame, Values),
           '$in_frame'(Others, Frame, Same),
           Values == Same
       ).

% ---- Clauses without recursion

% Makes the clauses of Size literals from the open ones that are one shorter.
'$grow_clauses'(1, Task) :-
    !,
    findall(Count, ( '$head_step'(_, shape(_, _, _, Count, _)) ; '$mode_limit'(max_vars, Count) ), Counts),
    '$call_system'(max_list(Counts, Positions)),
    assertz('$mode_limit'(frame, Positions)),
    forall('$head_step'(Head, Shape),
           (   '$new_frame'(Frame),
               '$step_literal'(Head, Frame, Literal),
               Task = task(Positives, _, _),
               arg(4, Head, Constants),
               findall(Constants, '$one_of'(Positives, _-Literal), Found),
               sort(Found, Choices),
               forall('$one_of'(Choices, Constants),
                      (   '$cases'(Head, [], Task, Yes, No),
                          '$judge'(1, Head, [], Shape, Frame-true, Yes, No, Task)
                      ))
           )).
'$grow_clauses'(Size, Task) :-
    Shorter is Size - 1,
    forall(( retract('$open_clause'(Shorter, Head, Steps, Covered-Shape)), \+ '$is_outdone'(Covered, 0) ),
           catch('$grow_clause'(Size, Head, Steps, Shape, Task), error(_, _), true)).

'$grow_clause'(Size, Head, Steps, Shape0, Task) :-
    '$cases'(Head, Steps, Task, Yes, No),
    '$new_frame'(Frame),
    forall(( '$next_step'(given, Shape0, Step, Shape), '$step_literal'(Step, Frame, goal(Goal)) ),
           catch(forall('$is_worth_testing'(Step, Steps, Frame-Goal, Yes),
                        (   '$call_system'(append(Steps, [Step], Longer)),
                            '$judge'(Size, Head, Longer, Shape, Frame-Goal, Yes, No, Task)
                        )),
                 error(_, _), true)).

% It holds in a positive case. This gives each choice of the constants that are still open.
'$is_worth_testing'(Step, Steps, Frame-Goal, Yes) :-
    arg(4, Step, Constants),
    Holds = ( '$one_of'(Yes, case(_, Frame, _)), '$spend_proof_budget', Goal, '$adds_to'(Steps, Step, Frame) ),
    (   ground(Constants)
    ->  \+ \+ Holds
    ;   findall(Constants, ( Holds, ground(Constants) ), Found),
        sort(Found, Choices),
        '$one_of'(Choices, Constants)
    ).

% The ways in which the positive and the negative examples get through a clause.
'$cases'(Head, Steps, task(Positives, Negatives, _), Yes, No) :-
    '$new_frame'(Frame),
    '$step_literals'([Head|Steps], Frame, [Literal|Body]),
    findall(case(Bit, Frame, true), ( '$one_of'(Positives, Bit-Literal), '$deduce_all'(Body, [], start) ), Yes),
    findall(case(Bit, Frame, Guard),
            ( '$one_of'(Negatives, no(Bit, Literal, Guard)), '$deduce_all'(Body, [], start) ),
            No).

% More goals prove less. So a clause is not made longer if it claims nothing false, or if a sound one
% proves all that it does.
'$judge'(Size, Head, Steps, Shape, Test, Yes, No, task(_, _, Noise)) :-
    '$passing'(Yes, Test, 0, Covered),
    (   '$is_outdone'(Covered, 0)
    ->  true
    ;   ( arg(2, Shape, []) -> '$passing'(No, Test, 0, Claims) ; Claims = none ),
        (   Claims \== none,
            popcount(Claims) =< Noise,
            \+ '$is_outdone'(Covered, Claims)
        ->  '$rule'(Head, Steps, Rule),
            assertz('$sound_clause'(Size, Covered, Claims, Rule))
        ;   true
        ),
        (   Claims \== 0,
            '$mode_limit'(max_body, Longest),
            Size =< Longest
        ->  assertz('$open_clause'(Size, Head, Steps, Covered-Shape))
        ;   true
        )
    ).

'$passing'([], _, Bits, Bits).
'$passing'([case(Bit, Case, Guard)|Cases], Frame-Goal, Bits0, Bits) :-
    '$spend_proof_budget',
    (   Bits0 /\ Bit =:= 0,
        \+ \+ ( Frame = Case, Goal, Guard )
    ->  Bits1 is Bits0 \/ Bit
    ;   Bits1 = Bits0
    ),
    '$passing'(Cases, Frame-Goal, Bits1, Bits).

'$is_outdone'(Covered, Claims) :-
    '$sound_clause'(_, More, Fewer, _),
    Covered /\ More =:= Covered,
    Fewer /\ Claims =:= Fewer,
    !.

% Finds the sound clauses that fit together with the fewest literals, and then the fewest errors, by
% branch and bound. It fails if they are no better than the last.
'$improve_cover'(Most, task(Positives, _, Noise)) :-
    findall(Rules,
            (   '$combine'(Positives, Most-Noise, 0, 0, Wrong, 0, Cost, Rules),
                Rules \== [],
                Errors is popcount(Wrong),
                retractall('$best_cover'(_, _, _)),
                assertz('$best_cover'(Cost, Errors, Rules))
            ),
            [_|_]).

'$combine'(Positives, Most-Noise, Covered, Wrong0, Wrong, Cost0, Cost, Rules) :-
    '$spend_proof_budget',
    Errors is popcount(Wrong0),
    Errors =< Noise,
    \+ ( '$best_cover'(Least, Fewest, _), Cost0-Errors @>= Least-Fewest ),
    (   '$one_of'(Positives, Bit-_),
        Bit /\ (Covered \/ Wrong0) =:= 0
    ->  (   Most > 0,
            '$sound_clause'(Size, Own, Claims, Rule),
            Own /\ Bit =\= 0,
            Rules = [0-Rule|Rest],
            Fewer is Most - 1, More is Covered \/ Own, Wrong1 is Wrong0 \/ Claims, Cost1 is Cost0 + Size,
            '$combine'(Positives, Fewer-Noise, More, Wrong1, Wrong, Cost1, Cost, Rest)
        ;   Wrong1 is Wrong0 \/ Bit,
            '$combine'(Positives, Most-Noise, Covered, Wrong1, Wrong, Cost0, Cost, Rules)
        )
    ;   Wrong-Cost-Rules = Wrong0-Cost0-[]
    ).

% ---- Recursive programs
% A clause is shaped(Kind, Head, Slots). Its length is chosen first, and each slot gets its Step-Shape
% when a proof first comes to it. Spare is how many literals later examples may still add.

% Going deeper comes first, so that a recursion which runs away is dropped before its ends are tried.
'$shape'(Literal, Room, Nesting, S0, S) :-
    Literal = lit(Name, _, Arguments),
    ( '$nest'(Nesting, Name-Arguments, Deeper) -> true ; '$undo_change'(S0) ),
    (   S0 = s(_, Program, _, _),
        '$one_of'(Program, Clause),
        S1 = S0
    ;   '$new_clause'(Room, Clause, S0, S1)
    ),
    Clause = shaped(Kind, Head, Slots),
    '$head_step'(Head, Shape),
    '$new_frame'(Frame),
    '$step_literal'(Head, Frame, Literal),
    arg(4, Head, Constants),
    ground(Constants),
    '$fill'(Slots, Kind, Shape, [], Frame, Room-Deeper, S1, S).

% It leaves room for a base of two literals, and for a recursive clause of three.
'$new_clause'(Most-Spare, Clause, s(Left, Program, Symbols, _), s(Fewer, [Clause|Program], Symbols, Since)) :-
    '$call_system'(length(Program, Count)),
    Count < Most,
    '$one_of'([base-1-recursive, recursive-2-base], Kind-Shortest-Other),
    (   '$one_of'(Program, shaped(Other, _, _))
    ->  Reserved = 0
    ;   Kind == base -> Reserved is max(0, 3 - Spare)
    ;   Reserved = 2
    ),
    '$mode_limit'(max_body, Longest),
    Room is min(Longest, Left - 1 - Reserved),
    between(Shortest, Room, Length),
    Fewer is Left - 1 - Length,
    Fewer =\= 1,
    '$call_system'(length(Slots, Length)),
    Clause = shaped(Kind, _, Slots),
    prolog_current_choice(Since).

% Wanted is `recursive` until the clause has such a step, and then `any`; or else `base`.
'$fill'([], _, _, _, _, _, S, S).
'$fill'([Slot|Slots], Wanted, Shape0, Earlier, Frame, Room-Nesting, S0, S) :-
    '$spend_proof_budget',
    (   var(Slot)
    ->  '$choose_step'(Wanted, Slots, Shape0, Slot),
        S0 = s(Left, Program, Symbols, _),
        prolog_current_choice(Since),
        S1 = s(Left, Program, Symbols, Since),
        IsNew = true
    ;   S1 = S0
    ),
    Slot = Step-Shape,
    '$step_literal'(Step, Frame, Literal),
    (   Literal = goal(Goal)
    ->  catch(Goal, error(_, _), fail),
        Still = Wanted,
        S2 = S1
    ;   '$shape'(Literal, Room, Nesting, S1, S2),
        Still = any
    ),
    ( IsNew == true -> arg(4, Step, Constants), ground(Constants), '$adds_to'(Earlier, Step, Frame) ; true ),
    '$fill'(Slots, Still, Shape, [Step|Earlier], Frame, Room-Nesting, S2, S).

% By its last step a clause has given the head's outputs, and has used each variable.
'$choose_step'(Wanted, Slots, Shape0, Step-Shape) :-
    (   ( Wanted \== recursive ; Slots \== [] ) -> ( Kind = given ; Wanted \== base, Kind = recursive )
    ;   Kind = recursive
    ),
    '$next_step'(Kind, Shape0, Step, Shape),
    ( Slots == [] -> Shape = shape(_, [], [], _, _) ; true ).

'$slot_steps'([], []).
'$slot_steps'([Step-_|Slots], [Step|Steps]) :- '$slot_steps'(Slots, Steps).
