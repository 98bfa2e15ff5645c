% The predicates on text that have several solutions.

atom_concat(Front, Back, Whole) :-
    (   nonvar(Front), nonvar(Back) -> '$atom_concat'(Front, Back, Whole)
    ;   var(Whole) -> '$error'(instantiation_error, atom_concat/3)
    ;   nonvar(Back) -> sub_atom(Whole, Length, _, 0, Back), sub_atom(Whole, 0, Length, _, Front)
    ;   sub_atom(Whole, 0, Length, _, Front), sub_atom(Whole, Length, _, 0, Back)
    ).

sub_atom(Atom, Before, Length, After, Sub) :-
    atom_length(Atom, Total),
    '$maybe_integer'(Before), '$maybe_integer'(Length), '$maybe_integer'(After),
    (   var(Sub)
    ->  '$span'(Total, Before, Length, After), '$sub_atom'(Atom, Before, Length, Sub)
    ;   atom_length(Sub, Length),
        (   var(Before), var(After)
        ->  '$sub_atom_positions'(Atom, Sub, Positions), member(Before, Positions),
            After is Total - Before - Length
        ;   '$span'(Total, Before, Length, After), '$sub_atom'(Atom, Before, Length, Found),
            '$atom_concat'(Sub, '', Found)
        )
    ).
'$maybe_integer'(X) :- ( var(X) -> true ; integer(X) -> true ; '$error'(type_error(integer, X), sub_atom/5) ).
'$span'(Total, Before, Length, After) :-
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After
    ;   between(0, Total, Before)
    ),
    Before >= 0, Rest is Total - Before,
    ( nonvar(Length) -> true ; nonvar(After) -> Length is Rest - After ; between(0, Rest, Length) ),
    Length >= 0, After is Rest - Length, After >= 0.

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

char_type(Char, Type) :-
    ( var(Char) -> between(0, 255, Code), char_code(Char, Code) ; true ), '$char_type'(Char, Type, chars).
code_type(Code, Type) :- ( var(Code) -> between(0, 255, Code) ; true ), '$char_type'(Code, Type, codes).

atom_to_term(Atom, Term, Names) :- read_term_from_atom(Atom, Term, [variable_names(Names)]).
