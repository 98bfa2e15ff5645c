% Text of several lines.

:- module(strings, [string_lines/2, split_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).
:- meta_predicate(indent_lines(1, +, +, -)).

% A last newline ends a line, and starts none.
string_lines(String, Lines) :-
    (   var(String) -> must_be(list, Lines), append(Lines, [''], Ended), atomics_to_string(Ended, '\n', String)
    ;   split_string(String, "\n", "\r", Parts), ( append(Front, [Last], Parts), string_length(Last, 0) -> Found = Front ; Found = Parts ),
        ( is_list(Lines), append(Found, [_], Parts), same_length(Lines, Parts) -> Lines = Parts ; Lines = Found )
    ).

split_lines(String, Lines) :- string_lines(String, Lines).

% Takes away the margin that all lines share. One that is blank becomes empty.
dedent_lines(Text, Dedented, Options) :-
    option(tab(Stop), Options, 0), option(chars(Blank), Options, " \t"), string_chars(Blank, Blanks),
    split_string(Text, "\n", "", Lines), maplist(parts(Blanks, Stop), Lines, Split),
    convlist(margin, Split, Margins), ( Margins = [First|Others] -> foldl(common, Others, First, Shared) ; Shared = [] ),
    maplist(without(Shared), Split, Kept), atomics_to_string(Kept, '\n', Dedented).

parts(Blanks, Stop, Line, Margin-Rest) :- string_chars(Line, Chars), leading(Chars, Blanks, Stop, 0, Margin, Rest).
leading(Chars, Blanks, Stop, Column, Margin, Rest) :-
    (   Chars = ['\t'|After], Stop > 0
    ->  Next is Column + 1, Margin = [' '|More], ( Next mod Stop =:= 0 -> Left = After ; Left = Chars ),
        leading(Left, Blanks, Stop, Next, More, Rest)
    ;   Chars = [Char|After], memberchk(Char, Blanks)
    ->  Next is Column + 1, Margin = [Char|More], leading(After, Blanks, Stop, Next, More, Rest)
    ;   Margin = [], Rest = Chars
    ).

margin(Margin-[_|_], Margin).
common(Xs, Ys, Shared) :- ( Xs = [X|Xr], Ys = [X|Yr] -> Shared = [X|More], common(Xr, Yr, More) ; Shared = [] ).
without(Shared, Margin-Rest, Line) :-
    ( Rest == [] -> Chars = [] ; append(Shared, Own, Margin), append(Own, Rest, Chars) ), string_chars(Line, Chars).

indent_lines(Prefix, Text, Indented) :- indent_lines(has_words, Prefix, Text, Indented).
indent_lines(Filter, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Parts),
    ( append(Lines, [Last], Parts), string_length(Last, 0) -> End = [Last] ; Lines = Parts, End = [] ),
    maplist(indented(Filter, Prefix), Lines, New), append(New, End, All), atomics_to_string(All, '\n', Indented).

has_words(Line) :- split_string(Line, "", " \t\r", [Words]), \+ string_length(Words, 0).
indented(Filter, Prefix, Line, New) :- ( call(Filter, Line) -> string_concat(Prefix, Line, New) ; New = Line ).

% Replaces each {Name} and {Name,Default} by its value in a list of Name = Value.
interpolate_string(Template, String, Bindings, _) :-
    string_chars(Template, Chars), phrase(pieces(Bindings, Pieces), Chars), !, atomics_to_string(Pieces, String).

pieces(Bindings, [Value|Pieces]) --> ['{'], up_to_brace(Inside), { value(Inside, Bindings, Value) }, !, pieces(Bindings, Pieces).
pieces(Bindings, [Char|Pieces]) --> [Char], !, pieces(Bindings, Pieces).
pieces(_, []) --> [].

up_to_brace([]) --> ['}'], !.
up_to_brace([Char|Chars]) --> [Char], up_to_brace(Chars).

value(Inside, Bindings, Value) :-
    ( append(Letters, [','|Spelled], Inside) -> Default = Spelled ; Letters = Inside, Default = none ),
    Letters = [_|_], forall(member(Letter, Letters), char_type(Letter, csym)), atom_chars(Name, Letters),
    (   memberchk(Name = Term, Bindings) -> format(atom(Value), '~w', [Term])
    ;   Default == none -> existence_error(template_var, Name)
    ;   atom_chars(Value, Default)
    ).
