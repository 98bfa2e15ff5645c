% Comma-separated values (RFC 4180). A row is row(Field, ...).

:- module(csv, [csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_file_row/3, csv_read_stream/3, csv_read_row/3,
                csv_options/2, csv_write_file/2, csv_write_file/3, csv_write_stream/3]).

csv_options(Compiled, Options) :-
    (   Options = format(_, _, _, _, _, _) -> Compiled = Options
    ;   option(separator(Separator), Options, 0',), option(ignore_quotes(Ignores), Options, false),
        option(strip(Strips), Options, false), option(convert(Converts), Options, true),
        option(case(Case), Options, preserve), option(functor(Name), Options, row),
        Compiled = format(Separator, Ignores, Strips, Converts, Case, Name)
    ).

% ---- Reading

csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).
csv_read_file(File, Rows, Options) :- for_file(File, Options, All), read_file_to_codes(File, Codes, Options), parse(Codes, Rows, All).
csv_read_stream(Stream, Rows, Options) :- read_stream_to_codes(Stream, Codes), parse(Codes, Rows, Options).

csv_read_file_row(File, Row, Options) :-
    csv_read_file(File, Rows, [match_arity(false)|Options]), nth1(Line, Rows, Row), option(line(Line), Options, _).

for_file(File, Options, All) :- ( atomic(File), file_name_extension(_, tsv, File) -> append(Options, [separator(0'\t)], All) ; All = Options ).

parse(Codes, Rows, Options) :-
    csv_options(Format, Options), ( phrase(rows(Found, Format), Codes) -> true ; syntax_error(csv) ),
    (   option(match_arity(true), Options, true), Found = [First|_]
    ->  functor(First, _, Width), option(arity(Arity), Options, Width), ignore(Arity = Width), maplist(has_arity(Arity), Found)
    ;   true
    ),
    Rows = Found.

has_arity(Arity, Row) :- functor(Row, _, Found), ( Found =:= Arity -> true ; domain_error(row_arity(Arity), Found) ).

% A row goes on over as many lines as its quotes need.
csv_read_row(Stream, Row, Format) :- ( at_end_of_stream(Stream) -> Row = end_of_file ; more_of_row(Stream, [], Format, Row) ).
more_of_row(Stream, Start, Format, Row) :-
    read_line_to_codes(Stream, Line, []), append(Start, Line, Codes),
    ( phrase(row(Found, Format), Codes) -> Row = Found ; Line == [] -> syntax_error(csv) ; more_of_row(Stream, Codes, Format, Row) ).

csv(Rows) --> csv(Rows, []).
csv(Rows, Options, Codes, Rest) :-
    ( ground(Rows) -> csv_options(Format, Options), foldl(written_row(Format), Rows, Codes, Rest) ; parse(Codes, Rows, Options), Rest = [] ).

rows([], _, [], []) :- !.
rows([Row|Rows], Format) --> row(Row, Format), rows(Rows, Format).

row(Row, Format) --> fields(Fields, Format), { arg(6, Format, Name), Row =.. [Name|Fields] }.

fields([Field|Fields], Format) -->
    field(Field, Format), { arg(1, Format, Separator) }, ( [Separator] -> fields(Fields, Format) ; line_end, { Fields = [] } ).

line_end --> ( "\r\n" -> [] ; "\n" -> [] ; "\r" -> [] ; \+ [_] ).

field(Field, Format) -->
    { Format = format(Separator, Ignores, Strips, _, _, _) }, margin(Strips, Separator),
    (   { Ignores == false }, "\"" -> quoted(Codes), margin(Strips, Separator)
    ;   plain(Separator, Raw), { Strips == true -> split_string(Raw, "", " \t", [Text]), string_codes(Text, Codes) ; Codes = Raw }
    ),
    { value(Format, Codes, Field) }.

margin(Strips, Separator) --> ( { Strips == true }, [Code], { Code \== Separator, memberchk(Code, " \t") } -> margin(Strips, Separator) ; [] ).

quoted(Codes) --> [Code], ( { Code \== 0'" } -> { Codes = [Code|More] }, quoted(More) ; "\"" -> { Codes = [Code|More] }, quoted(More) ; { Codes = [] } ).

plain(Separator, Codes) -->
    ( [Code], { Code \== Separator, Code \== 0'\n, Code \== 0'\r } -> { Codes = [Code|More] }, plain(Separator, More) ; { Codes = [] } ).

value(format(_, _, _, Converts, Case, _), Codes, Field) :-
    ( Converts == true -> name(Value, Codes) ; atom_codes(Value, Codes) ),
    ( atom(Value), Case == up -> upcase_atom(Value, Field) ; atom(Value), Case == down -> downcase_atom(Value, Field) ; Field = Value ).

% ---- Writing

csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).
csv_write_file(File, Rows, Options) :-
    for_file(File, Options, All), setup_call_cleanup(open(File, write, Stream), csv_write_stream(Stream, Rows, All), close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    csv_options(Format, Options), forall(member(Row, Rows), ( written_row(Format, Row, Codes, []), format(Stream, '~s', [Codes]) )).

written_row(Format, Row) --> { Row =.. [_|Fields], arg(1, Format, Separator) }, written_fields(Fields, Separator), "\r\n".

written_fields([], _) --> [].
written_fields([Field|Fields], Separator) -->
    { format(codes(Codes), '~w', [Field]) },
    ( { member(Code, Codes), memberchk(Code, [Separator|"\"\r\n"]) } -> "\"", foldl(in_quotes, Codes), "\"" ; Codes ),
    ( { Fields == [] } -> [] ; [Separator], written_fields(Fields, Separator) ).

in_quotes(Code) --> ( { Code == 0'" } -> [Code, Code] ; [Code] ).
