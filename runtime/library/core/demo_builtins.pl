% The built-in and library predicates of object programs.

:- interpret([demo_builtin/4, demo_guarded/4, demo_require_known/3]).

% ---- Built-ins that would take an unknown for a plain variable

% As demo_builtin/4, where there are unknowns.
demo_guarded(Goal, Program, Mode, Proof) :-
    (   demo_is_test(Goal)
    ->  demo_test(Goal, Program, Mode),
        demo_done(Proof)
    ;   ( demo_inspects(Goal, Inspected) -> demo_operands(Inspected, Program, Mode) ; true ),
        ( demo_commits(Goal, Matched) -> demo_finalize(Mode, Matched, _) ; true ),
        demo_builtin(Goal, Program, Mode, Proof)
    ).

demo_operands(Term, Program, Mode) :-
    (   Mode \== known,
        \+ ground(Term)
    ->  demo_require_known(Term, Program, Mode)
    ;   true
    ).

demo_require_known(Term, Program, Mode) :-
    (   '$dependence'(Term, Program-Mode, instance, [], _)
    ->  true
    ;   demo_refuse(inspect)
    ).

demo_type_test(var(X), X).
demo_type_test(nonvar(X), X).
demo_type_test(atom(X), X).
demo_type_test(number(X), X).
demo_type_test(integer(X), X).
demo_type_test(float(X), X).
demo_type_test(atomic(X), X).
demo_type_test(compound(X), X).
demo_type_test(callable(X), X).
demo_type_test(string(X), X).

% Goal binds nothing, so it can wait.
demo_is_test(Goal) :- demo_type_test(Goal, _).
demo_is_test(_ @< _).
demo_is_test(_ @> _).
demo_is_test(_ @=< _).
demo_is_test(_ @>= _).
demo_is_test(_ =@= _).
demo_is_test(_ \=@= _).
demo_is_test(?=(_, _)).
demo_is_test(subsumes_term(_, _)).
demo_is_test(ground(_)).
demo_is_test(is_list(_)).
demo_is_test(is_of_type(_, _)).
demo_is_test(is_set(_)).
demo_is_test(is_ordset(_)).
demo_is_test(is_assoc(_)).
demo_is_test(ord_memberchk(_, _)).
demo_is_test(ord_subset(_, _)).
demo_is_test(ord_disjoint(_, _)).
demo_is_test(ord_intersect(_, _)).

% The result of Goal depends on the order, the identity or the variables of Term.
demo_inspects(compare(_, X, Y), X-Y).
demo_inspects(sort(List, _), List).
demo_inspects(sort(_, _, List, _), List).
demo_inspects(msort(List, _), List).
demo_inspects(max_member(_, List), List).
demo_inspects(min_member(_, List), List).
demo_inspects(list_to_set(List, _), List).
demo_inspects(clumped(List, _), List).
demo_inspects(flatten(List, _), List).
demo_inspects(transpose_pairs(Pairs, _), Pairs).
demo_inspects(list_to_ord_set(List, _), List).
demo_inspects(ord_add_element(Set, X, _), Set-X).
demo_inspects(ord_insert(Set, X, _), Set-X).
demo_inspects(ord_del_element(Set, X, _), Set-X).
demo_inspects(ord_selectchk(X, Set, _), Set-X).
demo_inspects(ord_union(Sets, _), Sets).
demo_inspects(ord_union(Left, Right, _), Left-Right).
demo_inspects(ord_intersection(Left, Right, _), Left-Right).
demo_inspects(ord_subtract(Left, Right, _), Left-Right).
demo_inspects(ord_symdiff(Left, Right, _), Left-Right).
demo_inspects(get_assoc(Key, _, _), Key).
demo_inspects(put_assoc(Key, _, _, _), Key).
demo_inspects(del_assoc(Key, _, _, _), Key).
demo_inspects(copy_term(Term, _), Term).
demo_inspects(copy_term(Term, _, _), Term).
demo_inspects(copy_term_nat(Term, _), Term).
demo_inspects(term_variables(Term, _), Term).
demo_inspects(numbervars(Term), Term).
demo_inspects(numbervars(Term, _, _), Term).
demo_inspects(sub_term(_, Term), Term).
demo_inspects(must_be(_, Term), Term).
demo_inspects(assert(Clause), Clause).
demo_inspects(asserta(Clause), Clause).
demo_inspects(assertz(Clause), Clause).
demo_inspects(nb_setval(_, Term), Term).
demo_inspects(findall(Template, _, _), Template).
demo_inspects(findall(Template, _, _, _), Template).
demo_inspects(bagof(Template, _, _), Template).
demo_inspects(setof(Template, _, _), Template).
demo_inspects(aggregate_all(Template, _, _), Template).
demo_inspects(proper_length(List, _), Tail) :- '$skip_list'(_, List, Tail).
demo_inspects(keysort(Pairs, _), Keys) :- demo_keys(Pairs, Keys).
demo_inspects(group_pairs_by_key(Pairs, _), Keys) :- demo_keys(Pairs, Keys).
demo_inspects(list_to_assoc(Pairs, _), Keys) :- demo_keys(Pairs, Keys).
demo_inspects(ord_list_to_assoc(Pairs, _), Keys) :- demo_keys(Pairs, Keys).
demo_inspects(term_to_atom(Term, Text), Term) :- var(Text).
demo_inspects(term_string(Term, Text), Term) :- var(Text).
demo_inspects(format(Sink, _, Arguments), Arguments) :- compound(Sink).

demo_keys(Pairs, Keys) :-
    (   is_list(Pairs),
        \+ ( member(Pair, Pairs), \+ subsumes_term(_-_, Pair) )
    ->  pairs_keys(Pairs, Keys)
    ;   Keys = Pairs
    ).

% Goal commits to the first way in which it can match Term, as a cut would.
demo_commits(memberchk(X, List), X-List).
demo_commits(selectchk(X, List, _), X-List).
demo_commits(delete(List, X, _), X-List).
demo_commits(subtract(Left, Right, _), Left-Right).
demo_commits(intersection(Left, Right, _), Left-Right).
demo_commits(union(Left, Right, _), Left-Right).
demo_commits(subset(Left, Right), Left-Right).
demo_commits(include(_, List, _), List).
demo_commits(exclude(_, List, _), List).
demo_commits(partition(_, List, _, _), List).
demo_commits(partition(_, List, _, _, _), List).
demo_commits(convlist(_, List, _), List).
demo_commits(predsort(_, List, _), List).

% ---- Built-in and library predicates. The goals that they take are object goals.

demo_builtin(Goal, Program, Mode, Proof) :-
    functor(Goal, call, _),
    !,
    Goal =.. [_, Closure|Extra],
    demo_apply(Closure, Extra, Program, Mode, Proof).
demo_builtin(Goal, Program, Mode, Proof) :-
    demo_abbreviation(Goal, Meaning),
    !,
    demo_call(Meaning, Program, Mode, Proof).
demo_builtin(catch(Goal, Catcher, Recovery), Program, Mode, Proof) :-
    !,
    (   Mode == known
    ->  catch(demo_apply(Goal, [], Program, Mode, Proof), Catcher,
              demo_apply(Recovery, [], Program, Mode, Proof))
    ;   catch(demo_apply(Goal, [], Program, Mode, Proof), Ball,
              (   \+ demo_is_undecided(Ball),
                  Ball = Catcher
              ->  demo_apply(Recovery, [], Program, Mode, Proof)
              ;   throw(Ball)
              ))
    ).
demo_builtin(Goal, Program, Mode, Proof) :-
    functor(Goal, Name, _),
    demo_meta_argument(Name, Position, Use),
    !,
    Goal =.. [Name|Arguments],
    demo_wrap_at(Position, Arguments, Use, Program, Mode, Wrapped),
    System =.. [Name|Wrapped],
    '$call_system'(System),
    demo_done(Proof).
demo_builtin(Goal, _, _, Proof) :-
    demo_library(Goal),
    demo_done(Proof).

% The predicates that unify one part of their arguments with another do so with the occurs check.
demo_library(member(X, List)) :- !, member(Y, List), '$unify'(X, Y).
demo_library(memberchk(X, List)) :- !, member(Y, List), '$unify'(X, Y), !.
demo_library(append(Front, Back, List)) :- !, demo_append(Front, Back, List).
demo_library(select(X, List, Rest)) :- !, demo_pick(X, List, Rest).
demo_library(nth0(N, List, X)) :- !, nth0(N, List, Y), '$unify'(X, Y).
demo_library(nth1(N, List, X)) :- !, nth1(N, List, Y), '$unify'(X, Y).
demo_library(last(List, X)) :- !, last(List, Y), '$unify'(X, Y).
demo_library(arg(N, Term, X)) :- !, arg(N, Term, Y), '$unify'(X, Y).
demo_library(copy_term(Term, X)) :- !, copy_term(Term, Y), '$unify'(X, Y).
demo_library(Term =.. List) :- nonvar(Term), !, Term =.. Parts, '$unify'(List, Parts).
demo_library(Term =.. List) :- !, Built =.. List, '$unify'(Term, Built).
demo_library(Goal) :- '$call_system'(Goal).

demo_append([], Back, List) :- '$unify'(Back, List).
demo_append([X|Front], Back, [Y|List]) :- '$unify'(X, Y), demo_append(Front, Back, List).

demo_pick(X, [Y|List], Rest) :- '$unify'(X, Y), '$unify'(List, Rest).
demo_pick(X, [Y|List], [Z|Rest]) :- '$unify'(Y, Z), demo_pick(X, List, Rest).

demo_abbreviation(once(Goal), (call(Goal) -> true)).
demo_abbreviation(ignore(Goal), (call(Goal) -> true ; true)).
demo_abbreviation(not(Goal), \+ call(Goal)).
demo_abbreviation(forall(Goal, Test), \+ (call(Goal), \+ call(Test))).
demo_abbreviation(phrase(Body, List), phrase(Body, List, [])) :- demo_is_construct(Body).
demo_abbreviation(phrase(Body, List, Rest), (Start = List, End = Rest, Goal)) :-
    demo_is_construct(Body),
    '$starts_list'(List),
    '$starts_list'(Rest),
    '$grammar_body'(Body, Start, End, Goal).

demo_is_construct(Body) :- nonvar(Body), '$grammar_construct'(Body).

% The argument at Position is an object goal or closure. Its proofs are passed on one by one (each),
% or the caller depends on having seen them all (all, and bag where ^ has a meaning).
% The table is made from src/source/meta_predicates.rs.
demo_meta_argument(Name, Position, Use) :- '$meta_predicate'(Name, _, [Position], Use, object), !.

demo_wrap_at(1, [Goal|Rest], Use, Program, Mode, [Wrapped|Rest]) :-
    demo_wrap(Use, Goal, Program, Mode, Wrapped).
demo_wrap_at(2, [First, Goal|Rest], Use, Program, Mode, [First, Wrapped|Rest]) :-
    demo_wrap(Use, Goal, Program, Mode, Wrapped).

demo_wrap(each, Goal, Program, Mode, '$demo_apply'(Goal, Program, Mode)).
demo_wrap(all, Goal, Program, Mode, '$demo_apply'(Goal, Program, Sealed)) :-
    demo_finalize(Mode, Goal, Sealed).
demo_wrap(bag, Goal, Program, Mode, Hidden^Wrapped) :-
    (   nonvar(Goal),
        Goal = Hidden^Inner
    ->  demo_wrap(bag, Inner, Program, Mode, Wrapped)
    ;   ( Mode == known -> Hidden = Program ; Hidden = Program-Mode ),
        demo_wrap(all, Goal, Program, Mode, Wrapped)
    ).

'$demo_apply'(Closure, Program, Mode) :-
    demo_apply(Closure, [], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A) :-
    demo_apply(Closure, [A], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A, B) :-
    demo_apply(Closure, [A, B], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A, B, C) :-
    demo_apply(Closure, [A, B, C], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A, B, C, D) :-
    demo_apply(Closure, [A, B, C, D], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A, B, C, D, E) :-
    demo_apply(Closure, [A, B, C, D, E], Program, Mode, none).
'$demo_apply'(Closure, Program, Mode, A, B, C, D, E, F) :-
    demo_apply(Closure, [A, B, C, D, E, F], Program, Mode, none).

% call/N. A closure that is no goal is left to the meta-level call, for its error.
demo_apply(Closure, _, _, _, _) :- \+ callable(Closure), !, call(Closure).
demo_apply(Goal, [], Program, Mode, Proof) :- !, demo_call(Goal, Program, Mode, Proof).
demo_apply(Closure, Extra, Program, Mode, Proof) :-
    Closure =.. Parts,
    append(Parts, Extra, AllParts),
    Goal =.. AllParts,
    demo_call(Goal, Program, Mode, Proof).
