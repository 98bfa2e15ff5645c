% Lists of options, each Name(Value) or Name = Value. The first of a name counts.

:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3]).
:- meta_predicate(meta_options(1, :, -)).

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- first(Option, Options, Found, Rest), Option = Found.
select_option(Option, Options, Rest, Default) :-
    ( first(Option, Options, Found, Left) -> Option = Found, Rest = Left ; arg(1, Option, Default), Rest = Options ).

first(Option, Options, Found, Rest) :-
    must_be(list, Options), functor(Option, Name, Arity), functor(Found, Name, Arity),
    ( selectchk(Found, Options, Rest) -> true ; Found =.. [Name, Value], selectchk(Name = Value, Options, Rest) ).

merge_options(New, Old, Merged) :-
    append(New, Old, All), maplist(keyed, All, Keyed), sort(1, @<, Keyed, Firsts), pairs_values(Firsts, Merged).

keyed(Given, Name/Arity-Option) :- canonical(Given, Option), functor(Option, Name, Arity).
canonical(Given, Option) :- ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

meta_options(IsMeta, Qualified, Options) :- strip_module(Qualified, Module, Given), maplist(in_module(IsMeta, Module), Given, Options).
in_module(IsMeta, Module, Given, Option) :-
    (   canonical(Given, Plain), Plain =.. [Name, Value], call(IsMeta, Name)
    ->  strip_module(Module:Value, Own, Bare), Option =.. [Name, Own:Bare]
    ;   Option = Given
    ).
