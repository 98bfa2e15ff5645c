% What library(solution_sequences) has beyond the standard library.

:- module(solution_sequences, [distinct/1, distinct/2, reduced/1, reduced/3, order_by/2, group_by/4]).
:- meta_predicate((distinct(0), distinct(?, 0), reduced(0), reduced(?, 0, +), order_by(+, 0), group_by(?, ?, 0, -))).

:- dynamic(seen/3).

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    flag('$distinct', Run, Run + 1), term_variables(Witness, Variables),
    call_cleanup(( Goal, is_new(Run, Variables) ), retractall(seen(_, Run, _))).

is_new(Run, Values) :-
    '$variant_hash'(Run-Values, Hash), \+ ( seen(Hash, Run, Earlier), Earlier =@= Values ), assertz(seen(Hash, Run, Values)).

% These may let some duplicates through, and here let none.
reduced(Goal) :- distinct(Goal).
reduced(Witness, Goal, _) :- distinct(Witness, Goal).

order_by(Orders, Goal) :-
    must_be(list, Orders), term_variables(Goal, Variables), findall(Orders-Variables, Goal, Rows),
    length(Orders, Count), ordered(Count, Orders, Rows, Sorted), member(_-Variables, Sorted).

% The sort is stable, so the last key goes first.
ordered(Position, Orders, Rows, Sorted) :-
    (   Position =:= 0 -> Sorted = Rows
    ;   nth1(Position, Orders, Order), direction(Order, Direction),
        map_list_to_pairs(key(Position), Rows, Keyed), sort(1, Direction, Keyed, InOrder), pairs_values(InOrder, Next),
        Earlier is Position - 1, ordered(Earlier, Orders, Next, Sorted)
    ).

direction(Order, Direction) :-
    must_be(nonvar, Order), ( Order = asc(_) -> Direction = (@=<) ; Order = desc(_) -> Direction = (@>=) ; domain_error(order_specifier, Order) ).
key(Position, Orders-_, Key) :- nth1(Position, Orders, Key).

group_by(By, Template, Goal, Bag) :-
    term_variables(By-Template, Kept), term_variables(Kept-Goal, All), append(Kept, Others, All), bagof(Template, Others^Goal, Bag).
