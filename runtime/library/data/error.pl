% What library(error) has beyond the standard library.

:- module(error, [existence_error/3, syntax_error/1]).

existence_error(Kind, Culprit, Set) :- throw(error(existence_error(Kind, Culprit, Set), _)).
syntax_error(Cause) :- throw(error(syntax_error(Cause), _)).
