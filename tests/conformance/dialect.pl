% The probe for the swi dialect: strings, big integers and modules.

:- expects_dialect(swi).
:- include(probe).

dialect_main :- dialect_probe(Goal), run(Goal), fail.
dialect_main.

dialect_probe(Goal) :- on_text(Goal, Texts), maplist(some_text, Texts).
dialect_probe(_ is Expression) :-
    member(Name, [+, -, *, //, mod, rem, div, gcd, min, max, /\, \/, xor]), large(A), large(B), Expression =.. [Name, A, B].
dialect_probe(_ is Expression) :- member(Name, [-, abs, sign, \, float]), large(A), Expression =.. [Name, A].
dialect_probe(_ is Expression) :- member(Name, [<<, >>, ^, **]), large(A), member(B, [1, 3, 70]), Expression =.. [Name, A, B].
dialect_probe(Goal) :- member(Name, [<, =:=, @<, ==]), large(A), large(B), Goal =.. [Name, A, B].
dialect_probe(Goal) :- large(A), member(Goal, [atom_length(A, _), number_codes(A, _), format(atom(_), "~D ~16r", [A, A])]).
dialect_probe(Goal) :-
    member(Goal, [one:own(_), two:own(_), one:two:own(_), one:calls(_), one:(own(_), two:own(_)), findall(X, two:own(X), _),
                  maplist(one:own, [_]), one:maplist(own, [_]), one:bagof(X, own(X), _), two:fact(_), strip_module(a:b:c, _, _),
                  one:phrase(word, _), one:clause(own(_), _), (assertz(two:new(1)), two:new(_), \+ current_predicate(one:new/1))]).

one:own(1).
two:own(2).
one:(calls(X) :- own(X)).
one:(word([w|Rest], Rest)).

large(X) :- member(X, [3, -7, 9223372036854775807, -9223372036854775808, 18446744073709551616, -123456789012345678901234567890]).
some_text(Text) :- member(Text, ["", "ab", " 12", "a,b", ab, 12]).

on_text(Goal, [A]) :-
    member(Name, [string_length, string_chars, string_codes, string_upper, string_to_atom, atom_string, atom_length, atom_chars,
                  upcase_atom]),
    Goal =.. [Name, A, _].
on_text(Goal, [A]) :- member(Name, [string, atom, atomic, callable, is_list]), Goal =.. [Name, A].
on_text(Goal, [A]) :- member(Goal, [string_concat(_, _, A), sub_string(A, _, 1, _, _), string_code(1, A, _), term_string(A, _)]).
on_text(Goal, [A, B]) :-
    member(Goal, [string_concat(A, B, _), atom_concat(A, B, _), atomic_list_concat([A, B], _), compare(_, A, B), A = B,
                  sub_string(A, _, _, _, B), split_string(A, ",", B, _), format(string(_), "~w~q", [A, B])]).
