% The inverse of numbervars/3.

:- module(varnumbers, [varnumbers/2, varnumbers/3, max_var_number/3, varnumbers_names/3]).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).
varnumbers(Term, Start, Copy) :- empty_assoc(None), foldsubterms(numbered(Start), Term, Copy, None, _).

numbered(Start, '$VAR'(Number), Variable, Known, More) :- integer(Number), Number >= Start, named('$VAR'(Number), Variable, Known, More).
named('$VAR'(Name), Variable, Known, More) :- ( get_assoc(Name, Known, Variable) -> More = Known ; put_assoc(Name, Known, Variable, More) ).

max_var_number(Term, Start, Max) :-
    findall(Number, ( sub_term(Part, Term), nonvar(Part), Part = '$VAR'(Number), integer(Number) ), Numbers), max_list([Start|Numbers], Max).

varnumbers_names(Term, Copy, Bindings) :-
    empty_assoc(None), foldsubterms(named, Term, Copy, None, Known), assoc_to_list(Known, Pairs), maplist(binding, Pairs, Bindings).
binding(Name-Variable, Name = Variable).
