% What SWI-Prolog has built in for terms, control, modules and loading.

:- module(builtins, [
    strip_module/3, context_module/1, current_module/1, prolog_load_context/2, source_location/2, source_file/1, exists_source/1,
    copy_term/4, copy_term_nat/4, term_factorized/3, portray_clause/3, '$filled_array'/4,
    expand_term/2, expand_goal/2, dcg_translate_rule/2, compile_aux_clauses/1, call_dcg/3,
    setup_call_catcher_cleanup/4, catch_with_backtrace/3, findnsols/4, findnsols/5, call_residue_vars/2,
    unifiable/3, term_variables/3, term_singletons/2, nonground/2, is_most_general_term/1, var_number/2,
    term_hash/2, variant_hash/2, functor/4, rational/1, blob/2, divmod/4, succ_or_zero/2, truncate/2,
    nth_integer_root_and_remainder/4, nb_delete/1, nb_linkval/2, get_flag/2, set_flag/2, reset_gensym/0, reset_gensym/1,
    abolish/2, current_arithmetic_function/1, trim_stacks/0, garbage_collect_atoms/0, garbage_collect_clauses/0,
    style_check/1, discontiguous/1, multifile/1, initialization/1, getenv/2, prompt/2, prompt1/1, notrace/0, notrace/1,
    set_prolog_stack/2, license/1, license/2, abolish_table_subgoals/1, sleep/1, at_halt/1, ($)/0, ($)/1, listing/2]).
:- meta_predicate((
    strip_module(:, -, -), context_module(:), prolog_load_context(+, :), expand_term(:, -), expand_goal(:, -),
    compile_aux_clauses(:), call_dcg(//, ?, ?), setup_call_catcher_cleanup(0, 0, ?, 0), catch_with_backtrace(0, ?, 0),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?), call_residue_vars(0, -), abolish(:, +), initialization(0), notrace(0),
    at_halt(0), at_halt_last(0), $(0), listing(:, +))).

% ---- Modules. A goal that names none is in user.

strip_module(Term, Module, Bare) :- strip(Term, 0, user, Module, Bare).
strip(Term, Depth, Outer, Module, Bare) :-
    (   Depth =:= 100, cyclic_term(Term) -> type_error(acyclic_term, Term)
    ;   nonvar(Term), Term = Inner:Rest, atom(Inner) -> Deeper is Depth + 1, strip(Rest, Deeper, Inner, Module, Bare)
    ;   Module = Outer, Bare = Term
    ).

context_module(Qualified) :- strip_module(Qualified, Module, Module).

current_module(Module) :-
    findall(Each, ( current_predicate(Each:_/_), \+ sub_atom(Each, 0, _, _, $) ), Found),
    sort([system, user|Found], Modules), member(Module, Modules).

% ---- Loading

prolog_load_context(Key, Qualified) :-
    strip_module(Qualified, Caller, Value), source_location(File, _), load_context(Key, Caller, File, Value).

load_context(module, Caller, _, Module) :- ( nb_current('$load_module', Read) -> Module = Read ; Module = Caller ).
load_context(source, _, File, File).
load_context(file, _, File, File).
load_context(directory, _, File, Directory) :- file_directory_name(File, Directory).
load_context(dialect, _, _, swi).

% While a text is read there is no file system to ask for the whole path.
source_location(File, Line) :-
    nb_current('$load_context', Written:Line), catch(absolute_file_name(Written, Path), error(_, _), Path = Written), File = Path.
source_file(File) :- source_location(File, _).

exists_source(Source) :-
    (   Source = library(Path) -> format(atom(Name), '~w', [Path]), '$has_library'(Name)
    ;   absolute_file_name(Source, _, [extensions([pl, '']), access(read), file_errors(fail)])
    ).

expand_term(Qualified, Expanded) :-
    strip_module(Qualified, Module, Term),
    ( hook(term_expansion, Module, Term, New) -> true ; New = Term ),
    ( is_list(New) -> maplist(translated, New, Expanded) ; translated(New, Expanded) ).

translated(Term, Clause) :- ( nonvar(Term), Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

expand_goal(Qualified, Expanded) :- strip_module(Qualified, Module, Goal), expanded(Module, Goal, New), Expanded = New.
expanded(Module, Goal, Expanded) :-
    (   var(Goal) -> Expanded = Goal
    ;   hook(goal_expansion, Module, Goal, New), New \=@= Goal -> expanded(Module, New, Expanded)
    ;   Goal =.. [Name|Parts], memberchk(Name, [',', ;, ->, *->, \+])
    ->  maplist(expanded(Module), Parts, Others), Expanded =.. [Name|Others]
    ;   Expanded = Goal
    ).

hook(Name, Module, Term, New) :- nonvar(Term), current_predicate(Module:Name/2), call(Module:Name, Term, New).

dcg_translate_rule((Head --> Body), (Full :- Goal)) :-
    must_be(callable, Head),
    (   Head = (NonTerminal, Pushback)
    ->  '$grammar_body'(Body, Start, Middle, First), '$grammar_body'(Pushback, End, Middle, Second), Goal = (First, Second)
    ;   NonTerminal = Head, '$grammar_body'(Body, Start, End, Goal)
    ),
    must_be(callable, NonTerminal), '$grammar_body'(NonTerminal, Start, End, Full).

compile_aux_clauses(Qualified) :-
    strip_module(Qualified, Module, Clauses), forall(member(Clause, Clauses), assertz(Module:Clause)).

call_dcg(Body, Start, End) :-
    ( '$grammar_construct'(Body) -> '$grammar_body'(Body, Start, End, Goal), call(Goal) ; call(Body, Start, End) ).

initialization(Goal) :- once(Goal).

% The compiler needs no such word at run time.
style_check(_).
discontiguous(_).
multifile(_).
license(_).
license(_, _).

abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).

% ---- Control

setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    gensym('$catcher ', Key),
    setup_call_cleanup(Setup, watched(Goal, Key), ( nb_getval(Key, Reason), nb_delete(Key), Reason = Catcher, Cleanup )).

% Key always holds the reason that a clean-up would have now.
watched(Goal, Key) :-
    nb_setval(Key, fail), prolog_current_choice(Before),
    catch(Goal, Ball, ( nb_setval(Key, exception(Ball)), throw(Ball) )),
    prolog_current_choice(After),
    ( Before == After -> nb_setval(Key, exit) ; nb_setval(Key, !) ; nb_setval(Key, fail), fail ).

catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).
findnsols(Count, Template, Goal, List, Tail) :-
    ( Count = count(Size) -> true ; Size = Count ), must_be(nonneg, Size),
    (   Size =:= 0 -> List = Tail
    ;   copy_term(Template-Goal, Item-Copy), chunk(Size, Item, Copy, Items), append(Items, Tail, List)
    ).

% The bag is closed while the caller has a chunk, and backtracking opens it again.
chunk(Size, Item, Goal, Items) :-
    '$new_counter'(Counter), '$chunk'(Start, Bag),
    (   prolog_current_choice(Before), call(Goal), prolog_current_choice(After),
        '$add_to_chunk'(Bag, Item), '$count'(Counter, Nth), Nth mod Size =:= 0,
        ( Before == After -> ! ; true ; '$chunk'(Start, _), fail )
    ;   true
    ),
    '$end_chunk'(Bag, Items).

call_residue_vars(Goal, Variables) :- call(Goal), term_attvars(Goal, Variables).

% halt/1 runs the goal in '$at_halt'. The hook of a directive comes after those that are there.
:- dynamic(halt_hook/0).
at_halt(Goal) :- asserta((halt_hook :- Goal)), expect_halt.
at_halt_last(Goal) :- assertz((halt_hook :- Goal)), expect_halt.
expect_halt :- nb_setval('$at_halt', '$builtins:run_halt_hooks').

run_halt_hooks :-
    (   retract((halt_hook :- Goal)) -> ignore(catch(Goal, Ball, print_message(warning, Ball))), run_halt_hooks
    ;   true
    ).

% The loader makes `$, Goals` into `!, $(Goals)`. Which choices a goal leaves depends on the engine.
($).
$(Goal) :- ( call(Goal) -> true ; throw(error(determinism_error(Goal, det, fail, goal), _)) ).

sleep(Seconds) :- '$sleep'(Seconds).

notrace.
notrace(Goal) :- once(Goal).

% ---- Terms

unifiable(X, Y, Unifier) :-
    term_variables(X-Y, Variables), copy_term_nat(Variables-X-Y, Values-Copy-Copy),
    foldl(equation(Variables), Variables, Values, [], Unifier).

% The first variable that a value is stands for it.
equation(Variables, Variable, Value, Equations, More) :-
    ( var(Value), \+ ( member(Other, Variables), Other == Value ) -> Value = Variable, More = Equations ; More = [Variable = Value|Equations] ).

% Only the given variables are renamed.
copy_term(Variables, Term, Fresh, Copy) :- copy_apart(copy_term, Variables, Term, Fresh, Copy).
copy_term_nat(Variables, Term, Fresh, Copy) :- copy_apart(copy_term_nat, Variables, Term, Fresh, Copy).
copy_apart(Copier, Variables, Term, Fresh, Copy) :-
    term_variables(Variables, Renamed), term_variables(Renamed-Term, All), append(Renamed, Shared, All),
    call(Copier, Variables-Term-Shared, New-Own-Stand), maplist(del_attrs, Stand), Stand = Shared, Fresh = New, Copy = Own.

% Each structure that occurs more than once becomes a variable, with an equation.
term_factorized(Term, Skeleton, Equations) :-
    must_be(acyclic, Term), empty_assoc(None), count_parts(Term, None, Counts), assoc_to_list(Counts, Pairs),
    foldl(if_repeated, Pairs, Repeated, []), list_to_assoc(Repeated, Names),
    factor(Names, Term, Skeleton), maplist(definition(Names), Repeated, Equations).

count_parts(Term, Counts0, Counts) :-
    (   \+ compound(Term) -> Counts = Counts0
    ;   get_assoc(Term, Counts0, _) -> put_assoc(Term, Counts0, many, Counts)
    ;   put_assoc(Term, Counts0, one, Counts1), Term =.. [_|Parts], foldl(count_parts, Parts, Counts1, Counts)
    ).
if_repeated(Part-Count, List, Tail) :- ( Count == many -> List = [Part-_|Tail] ; List = Tail ).
factor(Names, Term, Skeleton) :- ( compound(Term), get_assoc(Term, Names, Name) -> Skeleton = Name ; factor_parts(Names, Term, Skeleton) ).
factor_parts(Names, Term, Skeleton) :-
    ( compound(Term) -> Term =.. [Name|Parts], maplist(factor(Names), Parts, Others), Skeleton =.. [Name|Others] ; Skeleton = Term ).
definition(Names, Part-Name, Name = Skeleton) :- factor_parts(Names, Part, Skeleton).

% SWI-Prolog's own libraries make their arrays with this.
'$filled_array'(Array, Name, Size, Value) :- findall(Value, between(1, Size, _), Values), Array =.. [Name|Values].

listing(Specification, Options) :- must_be(list, Options), listing(Specification).
portray_clause(Stream, Clause, Options) :- must_be(list, Options), portray_clause(Stream, Clause).

term_variables(Term, List, Tail) :- term_variables(Term, Variables), append(Variables, Tail, List).
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

term_singletons(Term, Singletons) :-
    occurrences(Term, All, []), msort(All, Sorted), clumped(Sorted, Counts),
    term_variables(Term, Variables), copy_term_nat(Variables-Counts, Own-Marked), maplist(mark, Marked),
    foldl(if_single, Variables, Own, Found, []), Singletons = Found.

occurrences(Term, List, Tail) :-
    ( var(Term) -> List = [Term|Tail] ; Term =.. [_|Parts], foldl(occurrences, Parts, List, Tail) ).
mark(Count-Count).
if_single(Variable, Count, List, Tail) :- ( Count =:= 1 -> List = [Variable|Tail] ; List = Tail ).

is_most_general_term(Term) :-
    ( is_list(Term) -> Parts = Term ; callable(Term), Term \= [_|_], Term =.. [_|Parts] ),
    term_variables(Parts, Variables), Variables == Parts, term_attvars(Parts, []).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

term_hash(Term, Hash) :- ( ground(Term) -> variant_hash(Term, Hash) ; true ).
variant_hash(Term, Hash) :- '$variant_hash'(Term, Full), Hash is Full mod 16777213.

functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity), ( Arity > 0 -> Found = compound ; atom(Name) -> Found = atom ; Found = atomic ),
    ( Type == callable -> Found \== atomic ; Type == atomic -> Arity =:= 0 ; Type = Found ).

blob(Term, Type) :- atom(Term), ( Term == [] -> Type = reserved_symbol ; Type = text ).

% ---- Numbers

rational(X) :- integer(X).
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.
succ_or_zero(X, Y) :- ( X == 0 -> Y = 0 ; succ(Y, X) ).
truncate(X, Y) :- Y is truncate(X).

nth_integer_root_and_remainder(N, X, Root, Remainder) :-
    must_be(positive_integer, N), must_be(integer, X),
    (   X =:= 0 -> Found = 0
    ;   X < 0, N mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Size is abs(X), Above is 1 << (msb(Size) // N + 1), newton(N, Size, Above, Positive), Found is sign(X) * Positive
    ),
    Root = Found, Remainder is X - Found ^ N.

newton(N, X, Guess, Root) :-
    Next is ((N - 1) * Guess + X // Guess ^ (N - 1)) // N, ( Next >= Guess -> Root = Guess ; newton(N, X, Next, Root) ).

current_arithmetic_function(Qualified) :-
    strip_module(Qualified, _, Head), must_be(callable, Head), Head =.. [Name|Parts],
    same_length(Parts, Ones), maplist(=(1), Ones), Sample =.. [Name|Ones],
    catch(_ is Sample, error(Formal, _), Formal \= type_error(evaluable, _)).

% ---- State

nb_delete(Name) :- nb_setval(Name, '$deleted').
nb_linkval(Name, Value) :- nb_setval(Name, Value).

get_flag(Key, Value) :- flag(Key, Value, Value).
set_flag(Key, Value) :- flag(Key, _, Value).

reset_gensym :- '$nb_names'(Keys), forall(( member(Key, Keys), atom_concat('$counter $gensym ', Base, Key) ), reset_gensym(Base)).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), flag(Key, _, 0).

getenv(Name, Value) :- '$environment'(Name, Value).

% The other tables go too, and are filled again when they are called.
abolish_table_subgoals(_) :- abolish_all_tables.

% The stacks grow as they must, and the collector runs when it is due.
set_prolog_stack(_, _).
trim_stacks.
garbage_collect_atoms.
garbage_collect_clauses.

% No prompt is written before reading, so one that is set is only kept.
prompt(Old, New) :- ( nb_current('$prompt', Now) -> Old = Now ; Old = '|: ' ), nb_setval('$prompt', New).
prompt1(_).
