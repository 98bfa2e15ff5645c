% The names of files, and tests and changes of the file system.

:- module(filesex, [exists_directory/1, access_file/2, size_file/2, time_file/2, same_file/2, directory_files/2,
                    make_directory/1, make_directory_path/1, delete_directory/1, rename_file/2, copy_file/2,
                    working_directory/2, tmp_file/2, tmp_file_stream/3, expand_file_name/2, wildcard_match/2,
                    file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3,
                    is_absolute_file_name/1, absolute_file_name/2, absolute_file_name/3, prolog_to_os_filename/2]).

exists_directory(Path) :- '$file_status'(Path, status(directory, _, _, _)).
size_file(Path, Size) :- status(Path, status(_, Size, _, _)).
time_file(Path, Time) :- status(Path, status(_, _, Time, _)).
status(Path, Status) :- ( '$file_status'(Path, Found) -> Status = Found ; existence_error(file, Path) ).

access_file(Path, Mode) :-
    must_be(oneof([none, exist, read, execute, write, append]), Mode),
    (   Mode == none -> true
    ;   '$file_status'(Path, status(_, _, _, Allowed)) -> ( memberchk(Mode, [write, append]) -> Allowed == write ; true )
    ;   memberchk(Mode, [write, append]), file_directory_name(Path, Directory), '$file_status'(Directory, status(directory, _, _, write))
    ).

same_file(One, Other) :- absolute_file_name(One, Path), absolute_file_name(Other, Path).
directory_files(Directory, ['.', '..'|Names]) :- '$directory_files'(Directory, Names).

make_directory(Path) :- '$make_directory'(Path).
delete_directory(Path) :- '$delete_directory'(Path).
rename_file(Old, New) :- '$rename_file'(Old, New).
make_directory_path(Path) :-
    ( exists_directory(Path) -> true ; file_directory_name(Path, Parent), make_directory_path(Parent), make_directory(Path) ).

copy_file(From, To) :-
    ( exists_directory(To) -> file_base_name(From, Base), directory_file_path(To, Base, Target) ; Target = To ),
    setup_call_cleanup(open(From, read, In, [type(binary)]),
                       setup_call_cleanup(open(Target, write, Out, [type(binary)]), copy_bytes(In, Out), close(Out)),
                       close(In)).
copy_bytes(In, Out) :- get_byte(In, Byte), ( Byte < 0 -> true ; put_byte(Out, Byte), copy_bytes(In, Out) ).

working_directory(Old, New) :- absolute_file_name('.', Here), atom_concat(Here, /, Old), ( New == Old -> true ; '$change_directory'(New) ).

tmp_file(Base, Path) :- flag('$temporary_files', N, N + 1), format(atom(Name), 'demolog_~w_~d', [Base, N]), '$temporary_file'(Name, Path).
tmp_file_stream(First, Second, Third) :-
    (   var(First) -> First = Path, Second = Stream, option(encoding(Encoding), Third, text)
    ;   Encoding = First, Second = Path, Third = Stream
    ),
    tmp_file(stream, Path),
    ( memberchk(Encoding, [binary, octet]) -> Type = binary ; Type = text ), open(Path, write, Stream, [type(Type)]).

% Only the last part of the pattern may have wildcards.
expand_file_name(Pattern, Paths) :-
    file_base_name(Pattern, Base),
    (   member(Wild, [*, ?]), sub_atom(Base, _, _, _, Wild)
    ->  file_directory_name(Pattern, Directory), ( exists_directory(Directory) -> '$directory_files'(Directory, Names) ; Names = [] ),
        findall(Path, ( member(Name, Names), \+ sub_atom(Name, 0, _, _, '.'), wildcard_match(Base, Name),
                        directory_file_path(Directory, Name, Path) ), Paths)
    ;   '$text_atom'(Pattern, Path), Paths = [Path]
    ).

wildcard_match(Pattern, Text) :- string_chars(Pattern, Wanted), string_chars(Text, Chars), matches(Wanted, Chars), !.
matches([], []).
matches([*|Wanted], Chars) :- !, append(_, Rest, Chars), matches(Wanted, Rest).
matches([Char|Wanted], [Found|Chars]) :- ( Char == (?) -> true ; Char == Found ), matches(Wanted, Chars).

% ---- Names

segments(Path, Segments) :- '$text_atom'(Path, Atom), atomic_list_concat(All, /, Atom), exclude(==(''), All, Segments).
is_absolute_file_name(Path) :- ( atom(Path) ; string(Path) ), sub_atom(Path, 0, _, _, /), !.

file_base_name(Path, Base) :- segments(Path, Segments), ( last(Segments, Last) -> Base = Last ; '$text_atom'(Path, Base) ).

file_directory_name(Path, Directory) :-
    segments(Path, Segments), ( append(Front, [_], Segments) -> true ; Front = [] ), atomic_list_concat(Front, /, Joined),
    ( is_absolute_file_name(Path) -> atom_concat(/, Joined, Directory) ; Front == [] -> Directory = '.' ; Directory = Joined ).

file_name_extension(Base, Extension, Name) :-
    (   nonvar(Name)
    ->  (   sub_atom(Name, Before, 1, After, '.'), sub_atom(Name, _, After, 0, Found), \+ sub_atom(Found, _, _, _, '.'),
            \+ sub_atom(Found, _, _, _, /)
        ->  sub_atom(Name, 0, Before, _, Stem)
        ;   '$text_atom'(Name, Stem), Found = ''
        ),
        Base = Stem, ( nonvar(Extension), atom_concat('.', Found, Extension) -> true ; Extension = Found )
    ;   ( Extension == '' ; sub_atom(Extension, 0, _, _, '.') ) -> with_suffix(Base, Extension, Name)
    ;   atom_concat('.', Extension, Suffix), with_suffix(Base, Suffix, Name)
    ).
with_suffix(Base, Suffix, Name) :- ( sub_atom(Base, _, _, 0, Suffix) -> '$text_atom'(Base, Name) ; atom_concat(Base, Suffix, Name) ).

directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  (   ( is_absolute_file_name(File) ; Directory == '.' ) -> '$text_atom'(File, Path)
        ;   with_suffix(Directory, /, Start), atom_concat(Start, File, Path)
        )
    ;   nonvar(Directory) -> with_suffix(Directory, /, Start), atom_concat(Start, File, Path)
    ;   file_directory_name(Path, Directory), file_base_name(Path, File)
    ).

prolog_to_os_filename(Name, Name).

absolute_file_name(Name, Path) :-
    spelled(Name, Text), '$absolute_path'(Text, Whole), segments(Whole, Segments),
    foldl(descend, Segments, [], Reversed), reverse(Reversed, Kept), atomic_list_concat(Kept, /, Joined), atom_concat(/, Joined, Path).

descend(Segment, Above, Here) :-
    ( Segment == '.' -> Here = Above ; Segment == '..' -> ( Above = [_|Here] -> true ; Here = [] ) ; Here = [Segment|Above] ).

spelled(Name, Text) :-
    ( nonvar(Name), Name = Directory/File -> spelled(Directory, Front), atomic_list_concat([Front, File], /, Text) ; '$text_atom'(Name, Text) ).

absolute_file_name(Name, Path, Options) :-
    (   is_list(Path), var(Options) -> absolute_file_name(Name, Options, Path)
    ;   option(solutions(all), Options) -> candidate(Name, Options, Path)
    ;   candidate(Name, Options, Found) -> Path = Found
    ;   \+ option(file_errors(fail), Options), existence_error(source_sink, Name)
    ).

candidate(Name, Options, Path) :-
    location(Name, Options, Stem),
    (   option(extensions(Extensions), Options) -> true
    ;   option(file_type(Type), Options), memberchk(Type, [prolog, source]) -> Extensions = [pl, '']
    ;   Extensions = ['']
    ),
    member(Extension, Extensions), file_name_extension(Stem, Extension, File), absolute_file_name(File, Path),
    option(access(Mode), Options, none), access_file(Path, Mode),
    ( option(file_type(directory), Options) -> exists_directory(Path) ; Mode == none -> true ; \+ exists_directory(Path) ).

location(Name, Options, Stem) :-
    (   compound(Name), Name =.. [Alias, Inner]
    ->  current_predicate(file_search_path/2), user:file_search_path(Alias, Base), location(Base, Options, Directory),
        spelled(Directory/Inner, Stem)
    ;   spelled(Name, Text),
        (   option(relative_to(Origin), Options)
        ->  ( exists_directory(Origin) -> Directory = Origin ; file_directory_name(Origin, Directory) ),
            directory_file_path(Directory, Text, Stem)
        ;   Stem = Text
        )
    ).
