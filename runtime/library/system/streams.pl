% What SWI-Prolog has built in for streams, and the character input and output of Edinburgh Prolog.

:- module(streams, [is_stream/1, set_stream/2, open_string/2, open_null_stream/1, read_string/3, read_string/5,
                    peek_string/3, line_count/2, line_position/2, character_count/2, byte_count/2,
                    set_stream_position/2, stream_position_data/3, copy_stream_data/2, seeing/1, telling/1, append/1,
                    get0/1, get0/2, get/1, get/2, put/1, put/2, skip/1, skip/2, get_single_char/1, ttyflush/0]).

is_stream(Stream) :- nonvar(Stream), catch('$stream_state'(Stream, _), error(_, _), fail).

property(Stream, Property) :-
    ( atom(Stream) -> system:stream_property(Own, alias(Stream)) ; Own = Stream ),
    (   nonvar(Property), \+ memberchk(Property, [position(_), end_of_stream(_), encoding(_)]) -> system:stream_property(Own, Property)
    ;   var(Property), system:stream_property(Own, Property)
    ;   system:stream_property(Own, mode(_)), '$stream_state'(Own, State), derived(Property, Own, State)
    ).

derived(position('$stream_position'(Characters, Line, Column, Bytes)), _, state(Characters, Line, Column, Bytes, _)).
derived(end_of_stream(End), _, state(_, _, _, _, End)).
derived(encoding(Name), Stream, _) :- ( system:stream_property(Stream, type(binary)) -> Name = octet ; Name = utf8 ).

% The others are about buffers and terminals, and change no text.
set_stream(Stream, Setting) :-
    must_be(nonvar, Setting), '$stream_state'(Stream, _),
    (   Setting = alias(Alias) -> '$set_alias'(Stream, Alias)
    ;   memberchk(Setting, [encoding(octet), encoding(iso_latin_1), type(binary)]) -> '$set_binary'(Stream, true)
    ;   memberchk(Setting, [encoding(utf8), encoding(text), type(text)]) -> '$set_binary'(Stream, false)
    ;   memberchk(Setting, [buffer(_), buffer_size(_), eof_action(_), tty(_),
                            newline(posix), close_on_abort(_), record_position(_), file_name(_), line_position(_)]) -> true
    ;   domain_error(stream_property, Setting)
    ).

open_string(Text, Stream) :- '$open_string'(Text, Stream).
open_null_stream(Stream) :- '$open_null'(Stream).

read_string(Stream, Length, String) :-
    (   var(Length) -> '$read_some'(Stream, -1, String), string_length(String, Length)
    ;   must_be(nonneg, Length), '$read_some'(Stream, Length, String)
    ).
read_string(Stream, Separators, Padding, Separator, String) :-
    '$read_until'(Stream, Separators, Separator, Padded), split_string(Padded, "", Padding, [String]).

peek_string(Stream, Length, String) :- byte_count(Stream, Here), read_string(Stream, Length, Found), '$seek'(Stream, Here), String = Found.

character_count(Stream, Count) :- '$stream_state'(Stream, state(Count, _, _, _, _)).
line_count(Stream, Line) :- '$stream_state'(Stream, state(_, Line, _, _, _)).
line_position(Stream, Column) :- '$stream_state'(Stream, state(_, _, Column, _, _)).
byte_count(Stream, Count) :- '$stream_state'(Stream, state(_, _, _, Count, _)).

set_stream_position(Stream, Position) :- stream_position_data(byte_count, Position, Bytes), '$seek'(Stream, Bytes).

stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Line, _, _), Line).
stream_position_data(line_position, '$stream_position'(_, _, Column, _), Column).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

copy_stream_data(From, To) :- read_string(From, _, Text), write(To, Text).

seeing(Source) :- current_input(Stream), edinburgh_name(Stream, user_input, Source).
telling(Sink) :- current_output(Stream), edinburgh_name(Stream, user_output, Sink).
edinburgh_name(Stream, Alias, Name) :- ( system:stream_property(Stream, alias(Alias)) -> Name = user ; Name = Stream ).

append(File) :- open(File, append, Stream), set_output(Stream).

get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).
get_single_char(Code) :- get_code(user_input, Code).

get(Code) :- current_input(Stream), get(Stream, Code).
get(Stream, Code) :- get_code(Stream, Next), ( between(0, 32, Next) -> get(Stream, Code) ; Code = Next ).

put(Character) :- current_output(Stream), put(Stream, Character).
put(Stream, Character) :- code_of(Character, Code), put_code(Stream, Code).

skip(Character) :- current_input(Stream), skip(Stream, Character).
skip(Stream, Character) :- code_of(Character, Code), '$read_until'(Stream, [Code], _, _).

code_of(Character, Code) :- ( atom(Character) -> char_code(Character, Code) ; Code is Character ).

ttyflush :- flush_output(user_output).
