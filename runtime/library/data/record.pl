% Named fields: `:- record point(x:integer = 0, y).` The loader asks clauses/2 what that defines.

:- module(record, [(record)/1]).

:- dynamic(declared/1).

record(Declaration) :- throw(error(context_error(nodirective, record(Declaration)), _)).

clauses(Declaration, Clauses) :- findall(Clause, defines(Declaration, Clause), Clauses).

defines(Declaration, Clause) :-
    must_be(compound, Declaration),
    (   Declaration = (First, Rest) -> ( defines(First, Clause) ; defines(Rest, Clause) )
    ;   Declaration =.. [Record|Written], maplist(field, Written, Fields), assertz(declared(Record)),
        ( whole_clause(Record, Fields, Clause) ; field_clause(Record, Fields, Clause) )
    ).

field(Written, field(Name, Type, Default)) :-
    must_be(nonvar, Written),
    ( Written = (Typed = Default) -> true ; Typed = Written ),
    ( nonvar(Typed), Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name).

goal(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

whole_clause(Record, Fields, Fact) :- maplist(arg(3), Fields, Defaults), Term =.. [Record|Defaults], goal([default, Record], [Term], Fact).
whole_clause(Record, Fields, (Head :- nonvar(Term), Term = Shape, Tests)) :-
    goal([is, Record], [Term], Head), foldl(test, Fields, Values, Tests, true), Shape =.. [Record|Values].
whole_clause(Record, _, (Head :- Make)) :- goal([make, Record], [Given, New], Head), goal([make, Record], [Given, New, []], Make).
whole_clause(Record, _, (Head :- Default, Set)) :-
    goal([make, Record], [Given, New, Rest], Head), goal([default, Record], [Old], Default), goal([set, Record, fields], [Given, Old, New, Rest], Set).
whole_clause(Record, _, (Head :- Set)) :-
    goal([set, Record, fields], [Given, Old, New], Head), goal([set, Record, fields], [Given, Old, New, []], Set).
whole_clause(Record, _, Fact) :- goal([set, Record, fields], [[], Term, Term, []], Fact).
whole_clause(Record, _, (Head :- ( One -> Rest = Left ; Next = Old, Rest = [Field|Left] ), Others)) :-
    goal([set, Record, fields], [[Field|Fields], Old, New, Rest], Head),
    goal([set, Record, field], [Field, Old, Next], One), goal([set, Record, fields], [Fields, Next, New, Left], Others).

test(field(_, Type, _), Value, Tests, Rest) :-
    (   Type == any -> Tests = Rest
    ;   record_test(Type, Value, Test) -> Tests = (Test, Rest)
    ;   Tests = (is_of_type(Type, Value), Rest)
    ).

check(Type, Value, Check) :-
    (   Type == any -> Check = true
    ;   record_test(Type, Value, Test) -> Check = ( Test -> true ; type_error(Type, Value) )
    ;   Check = must_be(Type, Value)
    ).

% A record that has been declared is a type too.
record_test(Type, Value, Test) :- atom(Type), declared(Type), goal([is, Type], [Value], Test).

% The clauses of one predicate stand together.
field_clause(Record, Fields, Clause) :-
    member(Kind, [get, data, set, set_field, setarg, nb_setarg]), nth1(Position, Fields, field(Name, Type, _)),
    same_length(Fields, Before), nth1(Position, Before, _, Others), nth1(Position, After, Value, Others),
    Old =.. [Record|Before], New =.. [Record|After], check(Type, Value, Check),
    accessor(Kind, Record-Name-Position, Value, Check, Old, New, Clause).

accessor(get, Record-Name-_, Value, _, _, Term, Fact) :- goal([Record, Name], [Term, Value], Fact).
accessor(data, Record-Name-_, Value, _, _, Term, Fact) :- goal([Record, data], [Name, Term, Value], Fact).
accessor(set, Record-Name-_, Value, Check, Old, New, (Head :- Check)) :- goal([set, Name, of, Record], [Value, Old, New], Head).
accessor(set_field, Record-Name-_, Value, Check, Old, New, (Head :- Check)) :-
    Field =.. [Name, Value], goal([set, Record, field], [Field, Old, New], Head).
accessor(setarg, Record-Name-Position, Value, Check, _, _, (Head :- Check, setarg(Position, Term, Value))) :-
    goal([set, Name, of, Record], [Value, Term], Head).
accessor(nb_setarg, Record-Name-Position, Value, Check, _, _, (Head :- Check, nb_setarg(Position, Term, Value))) :-
    goal([nb_set, Name, of, Record], [Value, Term], Head).
