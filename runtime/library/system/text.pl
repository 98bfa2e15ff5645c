% What SWI-Prolog has built in for text.

:- module(text, [string_code/3, get_string_code/3, text_concat/3, atomic_concat/3, atomics_to_string/2, atomics_to_string/3,
                 term_string/3, sub_atom_icasechk/3, normalize_space/2, string_bytes/3, text_length/2, write_length/3]).

string_code(Index, Text, Code) :-
    must_be(nonneg, Index), Index > 0, Before is Index - 1, sub_string(Text, Before, 1, _, Part), string_codes(Part, [Code]).
get_string_code(Index, Text, Code) :-
    ( string_code(Index, Text, Found) -> Code = Found ; string_length(Text, Length), domain_error(between(1, Length), Index) ).

% The result is of the type that a given part has.
text_concat(Front, Back, Whole) :-
    Parts = [Front, Back, Whole],
    (   member(Part, Parts), string(Part) -> Type = string
    ;   member(Part, Parts), nonvar(Part), Part = [First|_] -> ( integer(First) -> Type = codes ; Type = chars )
    ;   Type = atom
    ),
    maplist(known_text, Parts, [A, B, C]), atom_concat(A, B, C), maplist(typed(Type), Parts, [A, B, C]).

known_text(Text, Atom) :- ( var(Text) -> true ; '$text_atom'(Text, Atom) ).
typed(Type, Text, Atom) :- ( var(Text) -> Sink =.. [Type, Text], format(Sink, '~a', [Atom]) ; true ).

text_length(Text, Length) :- string_length(Text, Length).
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).
atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

term_string(Term, String, Options) :-
    (   var(String) -> format(string(String), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(String, Term, Options)
    ).

write_length(Term, Length, Options) :-
    select_option(max_length(Most), Options, Rest, inf), format(string(Text), '~W', [Term, Rest]),
    string_length(Text, Length), Length =< Most.

sub_atom_icasechk(Atom, Start, Part) :- downcase_atom(Atom, Lower), downcase_atom(Part, Wanted), sub_atom(Lower, Start, _, _, Wanted), !.

normalize_space(Output, Text) :-
    split_string(Text, " \t\n\r\v\f", " \t\n\r\v\f", Words), atomic_list_concat(Words, ' ', Plain), format(Output, '~w', [Plain]).

string_bytes(String, Bytes, Encoding) :-
    must_be(oneof([utf8, utf16be, utf16le, iso_latin_1, octet]), Encoding),
    (   nonvar(String) -> string_codes(String, Codes), foldl(encode(Encoding), Codes, Found, []), Bytes = Found
    ;   must_be(list, Bytes),
        ( decode(Bytes, Encoding, Codes) -> string_codes(String, Codes) ; syntax_error(incomplete_multibyte_sequence) )
    ).

encode(utf8, Code) --> !,
    (   { Code < 0x80 } -> [Code]
    ;   { ( Code < 0x800 -> More = 1 ; Code < 0x10000 -> More = 2 ; More = 3 ), Lead is 0xff80 >> More /\ 0xff \/ Code >> (6 * More) },
        [Lead], continuation(More, Code)
    ).
encode(Order, Code) --> { memberchk(Order, [utf16be, utf16le]) }, !,
    (   { Code < 0x10000 } -> unit(Order, Code)
    ;   { High is 0xd7c0 + Code >> 10, Low is 0xdc00 + (Code /\ 0x3ff) }, unit(Order, High), unit(Order, Low)
    ).
encode(_, Code) --> ( { Code < 256 } -> [Code] ; { representation_error(encoding) } ).

continuation(More, Code) -->
    ( { More =:= 0 } -> [] ; { Left is More - 1, Byte is 0x80 \/ (Code >> (6 * Left) /\ 0x3f) }, [Byte], continuation(Left, Code) ).

unit(Order, Unit) -->
    ( { Order == utf16be } -> [High, Low] ; [Low, High] ),
    { var(Unit) -> Unit is High << 8 + Low ; divmod(Unit, 256, High, Low) }.

decode([], _, []).
decode([Byte|Bytes], Encoding, [Code|Codes]) :- character(Encoding, Code, [Byte|Bytes], Rest), decode(Rest, Encoding, Codes).

character(utf8, Code) --> !, [Lead],
    (   { Lead < 0x80 } -> { Code = Lead }
    ;   { More is 6 - msb(\ Lead /\ 0xff), Bits is Lead /\ (0x3f >> More), length(Bytes, More) }, Bytes,
        { foldl(six_more, Bytes, Bits, Code) }
    ).
character(Order, Code) --> { memberchk(Order, [utf16be, utf16le]) }, !, unit(Order, First),
    ( { First >> 10 =:= 0x36 } -> unit(Order, Low), { Code is (First - 0xd7c0) << 10 + Low - 0xdc00 } ; { Code = First } ).
character(_, Code) --> [Code].

six_more(Byte, Bits, More) :- More is Bits << 6 \/ (Byte /\ 0x3f).
