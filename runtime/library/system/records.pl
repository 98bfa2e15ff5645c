% The recorded database, and references to clauses.

:- module(records, [recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, current_key/1,
                    erase/1, instance/2, asserta/2, assertz/2, assert/2, clause/3]).
:- meta_predicate((asserta(:, -), assertz(:, -), assert(:, -), clause(:, ?, ?))).

:- dynamic((record/3, referred/2)).

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorda(Key, Term, Reference) :- symbol(Key, Symbol), new('$record', Number, Reference), asserta(record(Symbol, Number, Term)).
recordz(Key, Term, Reference) :- symbol(Key, Symbol), new('$record', Number, Reference), assertz(record(Symbol, Number, Term)).

new(Kind, Number, Reference) :- must_be(var, Reference), flag('$references', Number, Number + 1), Reference =.. [Kind, Number].

% Only the name and the arity of a key count.
symbol(Key, Symbol) :- must_be(nonvar, Key), functor(Key, Name, Arity), functor(Symbol, Name, Arity).

recorded(Key, Term) :- recorded(Key, Term, _).
recorded(Key, Term, '$record'(Number)) :- ( var(Key) -> Symbol = Key ; symbol(Key, Symbol) ), record(Symbol, Number, Term).

current_key(Key) :- distinct(Key, record(Key, _, _)).

% A reference keeps a copy of its clause, and stands for the first clause that is like it.
asserta(Clause, Reference) :- must_be(var, Reference), asserta(Clause), refer(Clause, Reference).
assertz(Clause, Reference) :- must_be(var, Reference), assertz(Clause), refer(Clause, Reference).
assert(Clause, Reference) :- assertz(Clause, Reference).

refer(Clause, Reference) :- new('$clause', Number, Reference), whole(Clause, Whole), assertz(referred(Number, Whole)).

whole(Clause, (Module:Head :- Body)) :-
    strip_module(Clause, Outer, Bare), ( Bare = (Own :- Body) -> true ; Own = Bare, Body = true ),
    strip_module(Outer:Own, Module, Head).

clause(Qualified, Body, Reference) :-
    strip_module(Qualified, Module, Head),
    (   nonvar(Reference) -> Reference = '$clause'(Number), referred(Number, (_:Head :- Body))
    ;   must_be(callable, Head), functor(Head, Name, Arity), functor(Own, Name, Arity),
        clause(Module:Own, Goal), \+ Own-Goal \= Head-Body,
        (   referred(Number, Known), Known =@= (Module:Own :- Goal) -> Reference = '$clause'(Number)
        ;   refer((Module:Own :- Goal), Reference)
        ),
        Own-Goal = Head-Body
    ).

instance(Reference, Term) :-
    must_be(nonvar, Reference),
    (   Reference = '$record'(Number) -> record(_, Number, Term)
    ;   Reference = '$clause'(Number), referred(Number, (_:Head :- Body)), ( Body == true -> Term = Head ; Term = (Head :- Body) )
    ).

erase(Reference) :-
    must_be(nonvar, Reference),
    (   Reference = '$record'(Number) -> once(retract(record(_, Number, _)))
    ;   Reference = '$clause'(Number) -> once(retract(referred(Number, Clause))), remove(Clause)
    ;   type_error(db_reference, Reference)
    ).

% retract/1 takes the first clause that unifies, so any such that come earlier are put back.
remove((Head :- Body)) :-
    copy_term(Head-Body, Pattern-Goal),
    (   findall(Pattern-Goal, once(clause(Pattern, Goal)), [First]), First =@= Head-Body, is_only_match(Head, Body)
    ->  once(retract((Head :- Body)))
    ;   Head = Module:Bare, functor(Bare, Name, Arity), functor(Any, Name, Arity),
        findall((Module:Any :- Own), retract((Module:Any :- Own)), Clauses),
        ( select(Clause, Clauses, Kept), Clause =@= (Head :- Body) -> true ; Kept = Clauses ),
        forall(member(Each, Kept), assertz(Each)), Kept \== Clauses
    ).

is_only_match(Head, Body) :- aggregate_all(count, clause(Head, Body), 1).
