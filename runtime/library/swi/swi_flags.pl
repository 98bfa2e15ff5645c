% SWI-Prolog's flags. One that has been set is the global variable '$flag NAME'.

:- module(swi_flags, [current_prolog_flag/2, set_prolog_flag/2, create_prolog_flag/3, statistics/2, statistics/0]).

current_prolog_flag(Flag, Value) :-
    (   var(Flag) -> findall(Name, flag_name(Name), Names), sort(Names, Sorted), member(Flag, Sorted)
    ;   system:must_be(atom, Flag)
    ),
    (   atom_concat('$flag ', Flag, Key), system:nb_current(Key, Found) -> true
    ;   default(Flag, Found) -> true
    ;   system:current_prolog_flag(Flag, Found)
    ),
    Value = Found.

flag_name(Flag) :- default(Flag, _).
flag_name(Flag) :- system:current_prolog_flag(Flag, _).
flag_name(Flag) :- '$nb_names'(Keys), member(Key, Keys), atom_concat('$flag ', Flag, Key).

default(argv, []).
default(autoload, true).
default(back_quotes, codes).
default(character_escapes, true).
default(color_term, false).
default(debug, false).
default(encoding, utf8).
default(generate_debug_info, false).
default(iso, false).
default(last_call_optimisation, true).
default(max_tagged_integer, Most) :- Most is max_tagged_integer.
default(min_tagged_integer, Least) :- Least is min_tagged_integer.
default(optimise, false).
default(prefer_rationals, false).
default(protect_static_code, false).
default(threads, false).
default(verbose, normal).
default(version, 90004).
default(version_data, swi(9, 0, 4, [])).
default(xref, false).

% These would change what the program means, and keep their values.
fixed(back_quotes).
fixed(character_escapes).
fixed(iso).
fixed(prefer_rationals).
fixed(threads).

set_prolog_flag(Qualified, Value) :-
    strip_module(Qualified, _, Flag), must_be(atom, Flag), must_be(nonvar, Value),
    (   Flag == unknown -> system:must_be(oneof([error, fail, warning]), Value), store(Flag, Value)
    ;   system:current_prolog_flag(Flag, _) -> system:set_prolog_flag(Flag, Value)
    ;   fixed(Flag), \+ default(Flag, Value) -> permission_error(modify, flag, Flag)
    ;   store(Flag, Value)
    ).

create_prolog_flag(Flag, Value, Options) :-
    ( memberchk(keep(true), Options), current_prolog_flag(Flag, _) -> true ; set_prolog_flag(Flag, Value) ).

store(Flag, Value) :- atom_concat('$flag ', Flag, Key), nb_setval(Key, Value).

statistics(Key, Value) :-
    (   memberchk(Key, [globalused, stack]) -> system:statistics(memory, Value)
    ;   Key == real_time -> get_time(Now), Seconds is truncate(Now), system:statistics(real_time, [_, Since]),
        Elapsed is Since // 1000, Value = [Seconds, Elapsed]
    ;   system:statistics(Key, Value)
    ).

statistics :-
    statistics(cputime, Seconds), statistics(inferences, Calls),
    format(user_error, '% ~3f seconds for ~D calls~n', [Seconds, Calls]).
