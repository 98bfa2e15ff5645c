% Raising ISO errors, and checking types.

'$error'(Formal, Predicate) :- throw(error(Formal, context(Predicate, _))).

instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(What) :- throw(error(representation_error(What), _)).
resource_error(What) :- throw(error(resource_error(What), _)).

assertion(Goal) :- ( \+ \+ catch(Goal, _, fail) -> true ; throw(error(assertion_failed(Goal), _)) ).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$not_of_type'(Type, X) ).

is_of_type(Type, X) :-
    (   var(Type) -> instantiation_error(Type)
    ;   '$has_type'(Type, X) -> true
    ;   '$known_type'(Type) -> fail
    ;   existence_error(type, Type)
    ).

'$has_type'(any, _).
'$has_type'(var, X) :- var(X).
'$has_type'(nonvar, X) :- nonvar(X).
'$has_type'(atom, X) :- atom(X).
'$has_type'(atomic, X) :- atomic(X).
'$has_type'(callable, X) :- callable(X).
'$has_type'(compound, X) :- compound(X).
'$has_type'(ground, X) :- ground(X).
'$has_type'(number, X) :- number(X).
'$has_type'(float, X) :- float(X).
'$has_type'(integer, X) :- integer(X).
'$has_type'(nonneg, X) :- integer(X), X >= 0.
'$has_type'(positive_integer, X) :- integer(X), X > 0.
'$has_type'(boolean, X) :- ( X == true -> true ; X == false ).
'$has_type'(pair, X) :- nonvar(X), X = _-_.
'$has_type'(between(Low, High), X) :- '$bounded_type'(Low, High, Type), '$has_type'(Type, X), Low =< X, X =< High.
'$has_type'(oneof(Values), X) :- nonvar(X), \+ \+ memberchk(X, Values).
'$has_type'(list, X) :- is_list(X).
'$has_type'(list(Type), X) :- is_list(X), \+ ( member(Item, X), \+ is_of_type(Type, Item) ).
'$has_type'(list_or_partial_list, X) :- ( var(X) -> true ; '$skip_list'(_, X, Tail), ( var(Tail) -> true ; Tail == [] ) ).

'$bounded_type'(Low, High, Type) :- ( integer(Low), integer(High) -> Type = integer ; Type = number ).

'$known_type'(Type) :-
    memberchk(Type, [var, nonvar, atom, atomic, callable, compound, ground, number, float, integer, nonneg,
                     positive_integer, boolean, pair, between(_, _), oneof(_), list, list(_), list_or_partial_list]).

'$not_of_type'(var, X) :- !, uninstantiation_error(X).
'$not_of_type'(Type, X) :- ( var(X) ; Type = ground ), !, instantiation_error(X).
'$not_of_type'(list(Type), X) :- !, must_be(list, X), member(Item, X), must_be(Type, Item), fail.
'$not_of_type'(list, X) :- '$skip_list'(_, X, Tail), var(Tail), !, instantiation_error(X).
'$not_of_type'(list_or_partial_list, X) :- !, type_error(list, X).
'$not_of_type'(oneof(Values), X) :- !, domain_error(oneof(Values), X).
'$not_of_type'(between(Low, High), X) :-
    !, '$bounded_type'(Low, High, Type), must_be(Type, X), domain_error(between(Low, High), X).
'$not_of_type'(Type, X) :- ( Type = nonneg ; Type = positive_integer ), \+ integer(X), !, type_error(integer, X).
'$not_of_type'(Type, X) :- type_error(Type, X).
