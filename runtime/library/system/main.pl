% Scripts: `:- initialization(main, main).` calls main/1 on the command line's arguments.

:- module(main, [main/0, argv_options/3, argv_options/4]).
:- meta_predicate((argv_options(:, -, -), argv_options(:, -, -, +))).

% The program's main/1 is in user, or is a module's only one.
main :-
    current_prolog_flag(argv, Arguments),
    ( \+ current_predicate(main/1), current_predicate(Module:main/1) -> true ; Module = user ),
    call(Module:main, Arguments).

argv_options(Arguments, Positional, Options) :-
    catch(argv_options(Arguments, Positional, Options, []), error(opt_error(Fault), _),
          ( format(user_error, 'ERROR: faulty option: ~q~n', [Fault]), halt(1) )).

% With opt_type(Flag, Name, Type) in the caller's module, options are checked against it.
argv_options(Qualified, Positional, Options, Settings) :-
    strip_module(Qualified, Module, Arguments),
    ( current_predicate(Module:opt_type/3) -> Guide = types(Module) ; Guide = none ),
    option(options_after_arguments(GoesOn), Settings, true),
    parse(Arguments, Guide, GoesOn, Found, Given), Positional = Found, Options = Given.

parse([], _, _, [], []).
parse([Argument|Arguments], Guide, GoesOn, Positional, Options) :-
    (   Argument == (--) -> Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  long(Guide, Long, Option, Arguments, Rest), Options = [Option|More], parse(Rest, Guide, GoesOn, Positional, More)
    ;   atom_chars(Argument, [-, Letter|Letters]), \+ char_type(Letter, digit)
    ->  short([Letter|Letters], Guide, Options, More, Arguments, Rest), parse(Rest, Guide, GoesOn, Positional, More)
    ;   GoesOn == true -> Positional = [Argument|Others], parse(Arguments, Guide, GoesOn, Others, Options)
    ;   Positional = [Argument|Arguments], Options = []
    ).

long(Guide, Long, Option, Arguments, Rest) :-
    (   sub_atom(Long, Before, _, After, =)
    ->  sub_atom(Long, 0, Before, _, Written), sub_atom(Long, _, After, 0, Text), flag_name(Written, Flag),
        declared(Guide, Flag, Name, Type), value(Flag, Type, Text, Value), Rest = Arguments
    ;   flag_name(Long, Whole), ( atom_concat(no_, Flag, Whole) ; Guide \== none, atom_concat(no, Flag, Whole) ),
        type(Guide, Flag, Name, Type), switch(Type, On)
    ->  opposite(On, Value), Rest = Arguments
    ;   flag_name(Long, Flag), declared(Guide, Flag, Name, Type), taken(Flag, Type, Value, Arguments, Rest)
    ),
    Option =.. [Name, Value].

short([], _, Options, Options, Arguments, Arguments).
short([Letter|Letters], Guide, [Option|Options], More, Arguments, Rest) :-
    declared(Guide, Letter, Name, Type),
    (   switch(Type, Value) -> short(Letters, Guide, Options, More, Arguments, Rest)
    ;   Letters == [] -> taken(Letter, Type, Value, Arguments, Rest), Options = More
    ;   atom_chars(Text, Letters), value(Letter, Type, Text, Value), Rest = Arguments, Options = More
    ),
    Option =.. [Name, Value].

flag_name(Written, Flag) :- atomic_list_concat(Words, -, Written), atomic_list_concat(Words, '_', Flag).

type(none, Flag, Flag, any).
type(types(Module), Flag, Name, Type) :- once(call(Module:opt_type, Flag, Name, Type)).
declared(Guide, Flag, Name, Type) :- ( type(Guide, Flag, Name, Type) -> true ; fault(unknown_option(Flag)) ).

switch(any, true).
switch(boolean, true).
switch(boolean(On), On).

opposite(true, false).
opposite(false, true).

taken(Flag, Type, Value, Arguments, Rest) :-
    (   switch(Type, Value) -> Rest = Arguments
    ;   Arguments = [Text|Rest] -> value(Flag, Type, Text, Value)
    ;   fault(missing_value(Flag, Type))
    ).

value(Flag, Type, Text, Value) :- ( converted(Type, Text, Found) -> Value = Found ; fault(value_type(Flag, Type, Text)) ).

converted(any, Text, Value) :- ( atom_number(Text, Value) -> true ; Value = Text ).
converted(boolean, Text, Value) :- converted(boolean(true), Text, Value).
converted(boolean(_), Text, Value) :-
    downcase_atom(Text, Word), ( memberchk(Word, [true, on, yes, '1']) -> Value = true ; memberchk(Word, [false, off, no, '0']), Value = false ).
converted(number, Text, Value) :- atom_number(Text, Value).
converted(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
converted(nonneg, Text, Value) :- converted(integer, Text, Value), Value >= 0.
converted(natural, Text, Value) :- converted(integer, Text, Value), Value >= 1.
converted(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
converted(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> Type = float ; Type = integer ), converted(Type, Text, Value), Low =< Value, Value =< High.
converted(atom, Text, Text).
converted(file, Text, Text).
converted(file(Access), Text, Text) :- ( Text == (-) -> true ; access_file(Text, Access) ).
converted(string, Text, Value) :- atom_string(Text, Value).
converted(oneof(Values), Text, Text) :- memberchk(Text, Values).
converted(term, Text, Value) :- term_to_atom(Value, Text).
converted(term(Options), Text, Value) :-
    ( memberchk(variable_names(_), Options) -> atom_to_term(Text, Term, Names), Value = Term-Names ; term_to_atom(Value, Text) ).
converted('|'(One, Other), Text, Value) :- ( converted(One, Text, Value) -> true ; converted(Other, Text, Value) ).

fault(Fault) :- throw(error(opt_error(Fault), _)).
