% Loading text at run time. Its predicates are dynamic, and the interpreter runs them.

:- module(consult, [consult/1, ensure_loaded/1, use_module/1, use_module/2, load_files/2]).

:- dynamic(consulted/2).

consult(Files) :- each_file(Files, reload).
ensure_loaded(Files) :- each_file(Files, load_once).
use_module(Files) :- each_file(Files, load_once).
use_module(File, Imports) :- declare(use_module(File, Imports)).

load_files(Files, Options) :-
    (   memberchk(stream(Stream), Options) -> '$read_some'(Stream, -1, Text), '$load_text'(Text, _, Goals), run(Goals)
    ;   memberchk(if(not_loaded), Options) -> ensure_loaded(Files)
    ;   consult(Files)
    ).

each_file(Files, How) :-
    must_be(nonvar, Files),
    (   is_list(Files) -> forall(member(File, Files), each_file(File, How))
    ;   Files = _:Bare -> each_file(Bare, How)
    ;   Files = library(_) -> declare(use_module(Files))
    ;   absolute_file_name(Files, Path, [extensions([pl, '']), access(read)]), load(How, Path)
    ).

declare(Directive) :- format(atom(Text), ':- ~q.', [Directive]), '$load_text'(Text, _, Goals), run(Goals).

load(load_once, Path) :- ( consulted(Path, _) -> true ; load(reload, Path) ).
load(reload, Path) :-
    forall(( retract(consulted(Path, Old)), member(Predicate, Old) ), abolish(Predicate)),
    '$load_file'(Path, Predicates, Goals),
    assertz(consulted(Path, Predicates)),
    run(Goals).

run(Goals) :- forall(member(Goal, Goals), directive(Goal)).

directive(Goal) :-
    ( Goal = '$directive'(Written, File, Line) -> true ; Written = Goal, File = text, Line = 0 ),
    (   catch(Goal, Ball, format(user_error, 'warning: ~w:~d: the directive raised ~q~n', [File, Line, Ball])) -> true
    ;   format(user_error, 'warning: ~w:~d: the directive ~q failed~n', [File, Line, Written])
    ).
