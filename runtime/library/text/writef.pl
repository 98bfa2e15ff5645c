% The formatted output of Edinburgh Prolog.

:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

writef(Template) :- writef(Template, []).
writef(Template, Arguments) :- string_chars(Template, Chars), emit(Chars, Arguments).

swritef(String, Template) :- swritef(String, Template, []).
swritef(String, Template, Arguments) :- with_output_to(string(String), writef(Template, Arguments)).

emit([], _).
emit([Char|Chars], Arguments) :-
    (   Char == '%', action(Arguments, Left, Chars, Rest) -> emit(Rest, Left)
    ;   Char == (\), escape(Code, Chars, Rest) -> put_code(Code), emit(Rest, Arguments)
    ;   put_char(Char), emit(Chars, Arguments)
    ).

action([Term|Left], Left) --> [w], { write(Term) }.
action([Term|Left], Left) --> [d], { write(Term) }.
action([Term|Left], Left) --> [t], { print(Term) }.
action([Term|Left], Left) --> [p], { print(Term) }.
action([Term|Left], Left) --> [q], { writeq(Term) }.
action([Code|Left], Left) --> [n], { put_code(Code) }.
action([Text|Left], Left) --> [s], { format('~s', [Text]) }.
action([Term, Count|Left], Left) --> [r], { forall(between(1, Count, _), write(Term)) }.
action(Left, Left) --> [f], { flush_output }.
action([Term|Left], Left) -->
    decimal(Width), [Letter],
    { format(atom(Text), '~w', [Term]), atom_length(Text, Length), Room is max(0, Width - Length),
      downcase_atom(Letter, Side), margin(Side, Room, Before), tab(Before), write(Text), tab(Room - Before) }.

margin(l, _, 0).
margin(r, Room, Room).
margin(c, Room, Before) :- Before is Room // 2.

escape(Code) --> [Char], { memberchk(Char-Code, [n-10, l-10, r-13, t-9, (\)-0'\\, '%'-0'%]) }.
escape(Code) --> decimal(Code).

decimal(Number) --> numerals([First|Rest]), !, { number_chars(Number, [First|Rest]) }.
numerals([Char|Chars]) --> [Char], { char_type(Char, digit) }, !, numerals(Chars).
numerals([]) --> [].
