% A tracer of the four ports (Byrd, 1980), and of exceptions. It interprets the program's clauses.

:- module(trace, [traced/1]).
:- meta_predicate(traced(:)).

traced(Goal) :- opaque(Goal, 1).

opaque(Goal, Depth) :- prolog_current_choice(Cut), solve(Goal, Cut, Depth).

solve(Goal, _, _) :- var(Goal), !, instantiation_error(Goal).
solve(true, _, _) :- !.
solve(!, Cut, _) :- !, prolog_cut_to(Cut).
solve((First, Second), Cut, Depth) :- !, solve(First, Cut, Depth), solve(Second, Cut, Depth).
solve((If -> Then ; Else), Cut, Depth) :- !, ( opaque(If, Depth) -> solve(Then, Cut, Depth) ; solve(Else, Cut, Depth) ).
solve((If *-> Then ; Else), Cut, Depth) :- !, ( opaque(If, Depth) *-> solve(Then, Cut, Depth) ; solve(Else, Cut, Depth) ).
solve((Left ; Right), Cut, Depth) :- !, ( solve(Left, Cut, Depth) ; solve(Right, Cut, Depth) ).
solve((If -> Then), Cut, Depth) :- !, ( opaque(If, Depth) -> solve(Then, Cut, Depth) ).
solve(\+ Goal, _, Depth) :- !, \+ opaque(Goal, Depth).
solve(call(Goal), _, Depth) :- !, opaque(Goal, Depth).
solve(Goal, _, Depth) :-
    ( port('Call', Depth, Goal) ; port('Fail', Depth, Goal), fail ),
    copy_term_nat(Goal, Called),
    prolog_current_choice(Before),
    catch(enter(Goal, Depth), Ball, ( port('Exception', Depth, Goal), throw(Ball) )),
    prolog_current_choice(After),
    (   Before == After -> !, port('Exit', Depth, Goal)
    ;   ( port('Exit', Depth, Goal) ; port('Redo', Depth, Called), fail )
    ).

enter(Goal, Depth) :-
    (   is_traceable(Goal)
    ->  Inner is Depth + 1, prolog_current_choice(Cut), clause(Goal, Body), solve(Body, Cut, Inner)
    ;   call(Goal)
    ).

% Interpreting the clauses of a tabled predicate would do without its table.
is_traceable(Goal) :-
    '$predicate'(Goal, Kind, _), Kind \== built_in,
    functor(Goal, Name, Arity), atom_concat('$tabled ', Name, Worker), \+ current_predicate(Worker/Arity).

port(Port, Depth, Goal) :-
    flush_output, format(user_error, '~w: (~d) ~W~n', [Port, Depth, Goal, [quoted(true), max_depth(12), spacing(next_argument)]]).
