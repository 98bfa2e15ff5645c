% Grammar rules for white space, numbers and runs of codes. Those for numbers and atoms write too.

:- module(dcg_basics, [eos//0, remainder//1, string//1, string_without//2, blank//0, blanks//0, nonblank//1, nonblanks//1,
                       blanks_to_nl//0, white//0, whites//0, eol//0, alpha_to_lower//1, digit//1, digits//1, integer//1,
                       float//1, number//1, xdigit//1, xdigits//1, xinteger//1, prolog_var_name//1, csym//1, csyms//1, atom//1]).

eos([], []).
remainder(Rest, Rest, []).

% As few codes as will do.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Stops, Codes) --> { string(Stops) -> string_codes(Stops, List) ; List = Stops }, without(List, Codes).
without(Stops, [Code|Codes]) --> [Code], { \+ memberchk(Code, Stops) }, !, without(Stops, Codes).
without(_, []) --> [].

one(Type, Code) --> [Code], { code_type(Code, Type) }.
all(Type, [Code|Codes]) --> one(Type, Code), !, all(Type, Codes).
all(_, []) --> [].

% A list that is being written has no white space yet.
known(Type) --> [Code], { nonvar(Code), code_type(Code, Type) }.

blank --> known(space).
blanks --> ( blank -> blanks ; [] ).
white --> known(white).
whites --> ( white -> whites ; [] ).
nonblank(Code) --> one(graph, Code).
nonblanks(Codes) --> all(graph, Codes).
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

alpha_to_lower(Lower) -->
    [Code], { nonvar(Code) -> code_type(Code, alpha), ( code_type(Code, upper(Other)) -> Lower = Other ; Lower = Code ) ; Code = Lower }.

csym(Code) --> one(csym, Code).
csyms(Codes) --> all(csym, Codes).
digit(Code) --> one(digit, Code).
digits(Codes) --> all(digit, Codes).

spelled(Term, Codes, Rest) :- format(codes(Own), '~w', [Term]), append(Own, Rest, Codes).
atom(Atom) --> { nonvar(Atom) }, spelled(Atom).

integer(Number) --> ( { nonvar(Number) } -> { must_be(integer, Number) }, spelled(Number) ; signed(Codes), { number_codes(Number, Codes) } ).
float(Float) --> ( { nonvar(Float) } -> { must_be(float, Float) }, spelled(Float) ; number(Number), { Float is float(Number) } ).

number(Number) -->
    (   { nonvar(Number) } -> { must_be(number, Number) }, spelled(Number)
    ;   signed(Whole), fraction(Fraction), exponent(Exponent), { append([Whole, Fraction, Exponent], Codes), number_codes(Number, Codes) }
    ).

signed(Codes) --> ( "-" -> { Codes = [0'-|Digits] } ; "+" -> { Codes = Digits } ; { Codes = Digits } ), some_digits(Digits).
some_digits([Digit|Digits]) --> digit(Digit), digits(Digits).
fraction(Codes) --> ( ".", some_digits(Digits) -> { Codes = [0'.|Digits] } ; { Codes = [] } ).
exponent(Codes) --> ( ( "e" ; "E" ), signed(Digits) -> { Codes = [0'e|Digits] } ; { Codes = [] } ).

xdigit(Weight) --> one(xdigit(Weight), _).
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Number) -->
    (   { nonvar(Number) } -> { format(atom(Digits), '~16r', [Number]) }, spelled(Digits)
    ;   xdigit(First), xdigits(Weights), { foldl(one_more_digit, Weights, First, Number) }
    ).
one_more_digit(Weight, Value, More) :- More is Value * 16 + Weight.

prolog_var_name(Name) --> one(prolog_var_start, First), all(prolog_identifier_continue, Rest), { atom_codes(Name, [First|Rest]) }.
