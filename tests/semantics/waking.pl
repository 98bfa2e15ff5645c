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
