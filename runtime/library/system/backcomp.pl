% The names that old programs use.

:- module(backcomp, [concat/3, string_to_list/2, substring/4, sformat/2, sformat/3, write_ln/1, display/1, display/2,
                     displayq/1, displayq/2, flush/0, checklist/2, sublist/3, merge/3, merge_set/3, proper_list/1,
                     free_variables/2, hash_term/2, feature/2, set_feature/2, prolog_flag/2, 'C'/3, read_clause/1,
                     setup_and_call_cleanup/3, on_exception/3, raise_exception/1, reconsult/1, unknown/2,
                     genarg/3, simple/1, abs/2, skip_line/0, skip_line/1]).
:- meta_predicate((checklist(1, +), sublist(1, +, ?), setup_and_call_cleanup(0, 0, 0), on_exception(?, 0, 0))).

concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).
string_to_list(String, Codes) :- string_codes(String, Codes).
substring(String, Start, Length, Part) :- Before is Start - 1, sub_string(String, Before, Length, _, Part).
sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).

write_ln(Term) :- writeln(Term).
display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
display(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).
displayq(Term) :- display(Term).
displayq(Stream, Term) :- display(Stream, Term).
flush :- flush_output.
read_clause(Term) :- read(Term).
skip_line :- skip(10).
skip_line(Stream) :- skip(Stream, 10).

checklist(Goal, List) :- maplist(Goal, List).
sublist(Goal, List, Kept) :- include(Goal, List, Kept).
proper_list(List) :- is_list(List).
merge_set(Xs, Ys, Set) :- ord_union(Xs, Ys, Set).

merge([], Ys, Ys) :- !.
merge(Xs, [], Xs) :- !.
merge([X|Xs], [Y|Ys], [Least|Rest]) :- ( X @=< Y -> Least = X, merge(Xs, [Y|Ys], Rest) ; Least = Y, merge([X|Xs], Ys, Rest) ).

free_variables(Term, Variables) :- term_variables(Term, Variables).
hash_term(Term, Hash) :- term_hash(Term, Hash).
genarg(Position, Term, Argument) :- functor(Term, _, Arity), between(1, Arity, Position), arg(Position, Term, Argument).
simple(Term) :- \+ compound(Term).
abs(X, Size) :- Size is abs(X).
'C'([Item|Rest], Item, Rest).

feature(Flag, Value) :- current_prolog_flag(Flag, Value).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).
unknown(Old, New) :-
    current_prolog_flag(unknown, Now), ( Now == error -> Old = trace ; Old = Now ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).
reconsult(Files) :- consult(Files).
