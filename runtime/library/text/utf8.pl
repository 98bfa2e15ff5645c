% Between code points and their bytes in UTF-8.

:- module(utf8, [utf8_codes//1]).

utf8_codes([Code|Codes]) --> code(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

code(Code, Bytes, Rest) :-
    ( nonvar(Code) -> text:encode(utf8, Code, Bytes, Rest) ; nonvar(Bytes), text:character(utf8, Code, Bytes, Rest) ).
