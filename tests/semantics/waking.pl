% Constraints on a clause's own variables, which no argument leads to.
:- use_module(library(demo)).

typed(R) :- constant_(X), ( X = f(a) -> R = wrong ; R = right ).
%= R = right
instance(R) :- term_instance(\\\ f(?A, ?B), \\\ f(a, b)), ( A = B -> R = wrong ; R = right ).
%= R = right
aliased(R) :- constant_(X), variable_(Y), ( X = Y -> R = wrong ; R = right ).
%= R = right
different(R) :- dif(X, a), ( X = a -> R = wrong ; R = right ).
%= R = right
negated :- constant_(X), \+ X = f(a).
%= true

shape(f(_), structure).
shape(a, constant).

in_a_head(R) :- constant_(X), shape(X, R).
%= R = constant
before_a_cut(R) :- constant_(X), shape(X, R), !.
%= R = constant
collected(All) :- findall(R, ( constant_(X), shape(X, R) ), All).
%= All = [constant]

% One constraint binds the variable of another, and nothing else does.
narrowed(R) :- term_instance(X, f(a)), ( constant_(X) -> R = wrong ; R = right ).
%= R = right
determined(R) :- constant_(X), term_instance(X, a), ( X == a -> R = right ; R = wrong ).
%= R = right

% ---- Attributes

among(X, Values) :- put_attr(Y, among, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, among, Others)
    ->  intersection(Values, Others, Common),
        ( Common = [Only] -> Other = Only ; Common \== [], put_attr(Other, among, Common) )
    ;   var(Other)
    ->  put_attr(Other, among, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, among, Values) }, [among(X, Values)].

hook_filters(X) :- among(X, [a, c]), member(X, [a, b, c]).
%= X = a
%= X = c
hook_merges(X, Y) :- among(X, [a, b]), among(Y, [b, c]), X = Y.
%= X = b, Y = b
hook_before_a_cut(R) :- among(X, [a]), ( X = b -> R = wrong ; R = right ).
%= R = right
hook_beside_freeze(X, R) :- freeze(Y, R = woken), among(X, [a, b]), X = Y, X = b.
%= X = b, R = woken
hook_describes(X) :- among(X, [a, b]), dif(X, c).
%= among(X,[a,b]), dif(X,c)
hook_in_a_copy(Goals) :- among(X, [a]), copy_term(X, x, Goals).
%= Goals = [among(x,[a])]
no_hook_describes(X) :- put_attr(X, other, 1).
%= put_attr(X,other,1)
attribute_backtracks(V) :- put_attr(X, m, 1), ( put_attr(X, m, 2) ; true ), get_attr(X, m, V).
%= V = 2
%= V = 1
attribute_deleted(X) :- put_attr(X, m, 1), del_attr(X, m), \+ attvar(X), X = a.
%= X = a
attribute_copied(V) :- put_attr(X, m, 1), findall(X, true, [Y]), put_attr(X, m, 2), get_attr(Y, m, V).
%= V = 1
attributes_in_order(As) :- put_attr(X, m, 1), put_attr(X, n, 2), put_attr(X, m, 3), get_attrs(X, As).
%= As = att(m,3,att(n,2,[]))
attributes_nest(N) :- put_attr(X, m, f(Y)), put_attr(Y, m, X), term_attvars(X-_, Vs), length(Vs, N).
%= N = 2
attribute_of_a_value(E) :- catch(put_attr(a, m, 1), error(E, _), true).
%= E = uninstantiation_error(a)
