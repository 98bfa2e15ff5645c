% The built-ins on terms that do more in SWI-Prolog.

:- module(swi_terms, [arg/3, plus/3, nb_current/2, numbervars/4, sort/4, char_type/2, code_type/2, atom_length/2]).

arg(Position, Term, Argument) :-
    (   var(Position) -> each_argument(Position, Term, Argument)
    ;   system:arg(Position, Term, Argument)
    ).

each_argument(Position, Term, Argument) :-
    ( compound(Term) -> functor(Term, _, Arity) ; must_be(compound, Term) ),
    between(1, Arity, Each), system:arg(Each, Term, Argument), Position = Each.

plus(X, Y, Z) :- maybe_integer(X), maybe_integer(Y), maybe_integer(Z), system:plus(X, Y, Z).
maybe_integer(X) :- ( var(X) -> true ; integer(X) -> true ; throw(error(type_error(integer, X), context(system:plus/3, _))) ).

nb_current(Name, Value) :-
    (   var(Name) -> '$nb_names'(All), sort(All, Names), member(Name, Names), \+ sub_atom(Name, 0, _, _, $)
    ;   true
    ),
    system:nb_current(Name, Value).

numbervars(Term, Start, End, Options) :-
    must_be(list, Options), maplist(option_pair, Options, Pairs),
    ( memberchk(singletons-Marks, Pairs) -> must_be(bool, Marks) ; Marks = false ),
    ( Marks == true, acyclic_term(Term) -> term_singletons(Term, Singletons), maplist(=('$VAR'('_')), Singletons) ; true ),
    (   memberchk(functor_name-Name, Pairs) -> term_variables(Term, Variables), foldl(number_as(Name), Variables, Start, End)
    ;   numbervars(Term, Start, End)
    ).

number_as(Name, Variable, Number, Next) :- Variable =.. [Name, Number], Next is Number + 1.

option_pair(Option, Name-Value) :-
    (   var(Option) -> instantiation_error(Option)
    ;   Option = (Name = Value) -> must_be(atom, Name)
    ;   Option == singletons -> Name = Option, Value = true
    ;   compound(Option), Option =.. [Name, Value] -> true
    ;   type_error(option, Option)
    ).

% A key may be a path of positions.
sort(Key, Order, List, Sorted) :-
    (   nonvar(Key), Key = [_|_]
    ->  must_be(list, List), maplist(keyed(Key), List, Pairs), system:sort(1, Order, Pairs, InOrder), pairs_values(InOrder, Sorted)
    ;   compound(Key) -> type_error(sort_key, Key)
    ;   system:sort(Key, Order, List, Sorted)
    ).

keyed(Path, Term, Key-Term) :- foldl(part_at, Path, Term, Key).
part_at(Position, Term, Part) :-
    must_be(positive_integer, Position), must_be(compound, Term),
    ( system:arg(Position, Term, Part) -> true ; throw(error(existence_error(argument, Position, Term), _)) ).

atom_length(Text, Length) :-
    ( nonvar(Text), ( Text = [] ; Text = [_|_] ) -> text_to_string(Text, Plain) ; Plain = Text ), system:atom_length(Plain, Length).

char_type(Char, Type) :- ( var(Type) -> character_type(Type) ; true ), system:char_type(Char, Type).
code_type(Code, Type) :- ( var(Type) -> character_type(Type) ; true ), system:code_type(Code, Type).

character_type(Type) :-
    member(Type, [alnum, alpha, csym, csymf, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol,
                  ascii, white, cntrl, digit, space, print, graph, upper, lower, punct, end_of_line, newline, period, quote, paren,
                  digit(_), xdigit(_), code(_), upper(_), lower(_), to_lower(_), to_upper(_)]).
