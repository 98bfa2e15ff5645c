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
        ->  '$next_occurrence'(Atom, Sub, 0, First), '$occurrence'(Atom, Sub, First, Before),
            After is Total - Before - Length
        ;   '$span'(Total, Before, Length, After), '$sub_atom'(Atom, Before, Length, Found),
            '$atom_concat'(Sub, '', Found)
        )
    ).
'$occurrence'(Atom, Sub, Here, Before) :-
    From is Here + 1,
    (   '$next_occurrence'(Atom, Sub, From, Next) -> ( Before = Here ; '$occurrence'(Atom, Sub, Next, Before) )
    ;   Before = Here
    ).
'$maybe_integer'(X) :-
    (   var(X) -> true
    ;   \+ integer(X) -> '$error'(type_error(integer, X), sub_atom/5)
    ;   X < 0 -> '$error'(domain_error(not_less_than_zero, X), sub_atom/5)
    ;   true
    ).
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

% These take any text. Where SWI-Prolog gives a string, the default dialect gives an atom.
text_to_string(Text, String) :- '$text_atom'(Text, Atom), '$same_text'(String, Atom).
'$same_text'(Text, Atom) :-
    (   var(Text) -> '$string'(Atom, Text)
    ;   Text == Atom -> true
    ;   '$text_atom'(Text, Given), '$atom_concat'(Given, '', Atom)
    ).
atom_string(Atom, String) :-
    (   var(Atom) -> '$text_atom'(String, Text), '$atom_concat'(Text, '', Atom)
    ;   atom(Atom) -> '$same_text'(String, Atom)
    ;   text_to_string(Atom, String)
    ).
string_to_atom(String, Atom) :- atom_string(Atom, String).
number_string(Number, String) :- ( var(String) -> text_to_string(Number, String) ; text_to_string(String, Atom), atom_number(Atom, Number) ).
term_string(Term, String) :- '$atom_if_known'(String, Atom), term_to_atom(Term, Atom), '$same_text'(String, Atom).
string_chars(String, Chars) :- '$atom_if_known'(String, Atom), atom_chars(Atom, Chars), '$same_text'(String, Atom).
string_codes(String, Codes) :- '$atom_if_known'(String, Atom), atom_codes(Atom, Codes), '$same_text'(String, Atom).
string_length(String, Length) :- text_to_string(String, Atom), atom_length(Atom, Length).
string_upper(String, Upper) :- text_to_string(String, Atom), upcase_atom(Atom, Found), '$same_text'(Upper, Found).
string_lower(String, Lower) :- text_to_string(String, Atom), downcase_atom(Atom, Found), '$same_text'(Lower, Found).
string_concat(X, Y, Z) :- var(Z), !, '$string_concat'(X, Y, Z).
string_concat(X, Y, Z) :-
    '$atom_if_known'(X, A), '$atom_if_known'(Y, B), '$atom_if_known'(Z, C), atom_concat(A, B, C),
    '$same_text'(X, A), '$same_text'(Y, B), '$same_text'(Z, C).
sub_string(String, Before, Length, After, Sub) :-
    text_to_string(String, Atom), '$atom_if_known'(Sub, Part), sub_atom(Atom, Before, Length, After, Part), '$same_text'(Sub, Part).
'$atom_if_known'(Text, Atom) :- ( var(Text) -> true ; '$text_atom'(Text, Atom) ).

split_string(String, Separators, Padding, Parts) :- '$split_string'(String, Separators, Padding, Parts).
