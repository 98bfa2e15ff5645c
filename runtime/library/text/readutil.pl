% Reading lines and whole files.

:- module(readutil, [read_line_to_string/2, read_line_to_codes/3, read_stream_to_codes/2, read_stream_to_codes/3,
                     read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3]).

read_line_to_string(Stream, Line) :-
    '$read_until'(Stream, "\n", Separator, Text),
    ( Separator < 0, string_length(Text, 0) -> Line = end_of_file ; split_string(Text, "", "\r", [Line]) ).

% The line keeps its newline. At the end of the stream, Tail is [].
read_line_to_codes(Stream, Codes, Tail) :-
    '$read_until'(Stream, "\n", Separator, Text), string_codes(Text, Line),
    ( Separator < 0 -> Tail = [], Codes = Line ; append(Line, [Separator|Tail], Codes) ).

read_stream_to_codes(Stream, Codes) :- '$read_some'(Stream, -1, Text), string_codes(Text, Codes).
read_stream_to_codes(Stream, Codes, Tail) :- read_stream_to_codes(Stream, Own), append(Own, Tail, Codes).

read_file_to_string(File, String, Options) :- reading(File, Options, Stream, read_string(Stream, _, String)).
read_file_to_codes(File, Codes, Options) :- option(tail(Tail), Options, []), reading(File, Options, Stream, read_stream_to_codes(Stream, Codes, Tail)).
read_file_to_terms(File, Terms, Options) :- option(tail(Tail), Options, []), reading(File, Options, Stream, terms(Stream, Terms, Tail)).

terms(Stream, Terms, Tail) :- read(Stream, Term), ( Term == end_of_file -> Terms = Tail ; Terms = [Term|More], terms(Stream, More, Tail) ).

reading(File, Options, Stream, Goal) :-
    ( compound(File), \+ is_list(File) -> absolute_file_name(File, Path, [access(read)|Options]) ; Path = File ),
    include(is_for_open, Options, Own), setup_call_cleanup(open(Path, read, Stream, Own), Goal, close(Stream)).

is_for_open(type(_)).
is_for_open(encoding(_)).
