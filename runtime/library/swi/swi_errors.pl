% Checking types, with the types that SWI-Prolog has beside ours and those that the program adds.

:- module(swi_errors, [must_be/2, is_of_type/2, current_type/3, assertion/1]).
:- meta_predicate(assertion(0)).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; refuse(Type, X) ).

is_of_type(Type, X) :-
    (   var(Type) -> instantiation_error(Type)
    ;   test(Type, X, Test) -> call(Test)
    ;   '$has_type'(Type, X) -> true
    ;   is_added(Type) -> once('error:has_type'(Type, X))
    ;   system:is_of_type(Type, X)
    ).

current_type(Type, X, '$swi_errors:is_of_type'(Type, X)) :-
    distinct(Type, ( test(Type, _, _) ; is_standard(Type) ; added(Type) )).

is_standard(Type) :-
    member(Type, [any, atomic, between(_, _), boolean, callable, compound, float, ground, integer, list, list_or_partial_list,
                  nonneg, nonvar, number, oneof(_), pair, positive_integer, var]).

added(Type) :- current_predicate('error:has_type'/2), clause('error:has_type'(Type, _), _).
is_added(Type) :- \+ \+ added(Type).

test(atom, X, ( atom(X), X \== [] )).
test(bool, X, ( X == true ; X == false )).
test(string, X, string(X)).
test(rational, X, integer(X)).
test(negative_integer, X, ( integer(X), X < 0 )).
test(constant, X, atomic(X)).
test(symbol, X, atom(X)).
test(proper_list, X, is_list(X)).
test(cyclic, X, cyclic_term(X)).
test(acyclic, X, acyclic_term(X)).
test(char, X, ( atom(X), atom_length(X, 1) )).
test(code, X, ( integer(X), between(0, 0x10ffff, X) )).
test(chars, X, '$swi_errors:all_are'(char, X)).
test(codes, X, '$swi_errors:all_are'(code, X)).
test(list(Type), X, '$swi_errors:all_are'(Type, X)).
test(text, X, ( atom(X) ; string(X) ; '$swi_errors:all_are'(char, X) ; '$swi_errors:all_are'(code, X) )).
test(stream, X, '$streams:is_stream'(X)).

all_are(Type, List) :- is_list(List), forall(member(X, List), is_of_type(Type, X)).

refuse(Type, X) :-
    (   Type = list(Item), is_list(X) -> member(Part, X), must_be(Item, Part), fail
    ;   Type = list(_) -> ( system:is_of_type(list_or_partial_list, X) -> instantiation_error(X) ; type_error(Type, X) )
    ;   nonvar(X), ( Type = between(_, _) ; Type = oneof(_) ) -> type_error(Type, X)
    ;   \+ test(Type, _, _), \+ is_added(Type) -> system:must_be(Type, X)
    ;   ( var(X) ; memberchk(Type, [rational, chars, codes]), \+ ground(X) ) -> instantiation_error(X)
    ;   type_error(Type, X)
    ).

assertion(Goal) :-
    (   catch(\+ Goal, Ball, true)
    ->  ( var(Ball) -> Reason = fail ; Reason = Ball ),
        strip_module(Goal, Module, Bare),
        format(user_error, 'ERROR: Assertion failed: ~q~n', [Module:Bare]),
        throw(error(assertion_error(Reason, Module:Bare), _))
    ;   true
    ).
