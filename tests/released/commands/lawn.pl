:- use_module(library(demo)).
:- object_module(lawn, \ [(wet :- rain), (wet :- sprinkler), (first(X) :- member(X, [a, b]), !)]).

:- block causes(-).
causes(\ []).
causes(\ [rain]).
causes(\ [sprinkler]).

why(Causes) :- causes(Causes), demo(\ (lawn & ?Causes), \\ wet).
