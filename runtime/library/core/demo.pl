% DEMO: provability in an object program, any part of which may be unknown.
% It follows Christiansen, "Efficient and complete demo predicates for definite clause
% languages" (1994), sections 3.2 and 5.1, and adds control, cut and built-ins.
%
% Three arguments go everywhere:
%   Program  the name of the object program.
%   Mode     known, if neither the program nor the query has an unknown part. Otherwise it is
%            partial(Stage, Holder, Unknowns), where Unknowns are the query's, Holder is program
%            if that has unknowns and query if not, and Stage is
%            open    a proof may fill them in;
%            sealed  a cut, a condition or a negation will commit to the outcome, so a proof
%                    that needs one raises an error.
%   Proof    none, or the difference list Used-Rest of the clauses used.

:- op(650, xfy, &).

% These are rarely reached with a goal that is only known at run time, and are not worth
% compiling again for each program.
:- interpret([demo_branch/6, demo_negation/3, demo_finalize/3, demo_builtin/4,
              demo_guarded/4, demo_await/3, demo_require_known/3, '$demo_wait'/4]).

% Some instance of Query is provable from Program.
demo(Program, Query) :-
    demo_mode(Program, Query, Mode),
    formula_instance(Query, Goal),
    demo_call(Goal, Program, Mode, none).

% As demo/2. Used lists the clauses used, and grows as the proof does.
demo(Program, Query, Used) :-
    demo_mode(Program, Query, Mode),
    formula_instance(Query, Goal),
    demo_call(Goal, Program, Mode, Used-[]).

% Goal itself is provable from Program.
demo1(Program, Goal) :-
    demo_mode_for_goal(Program, Goal, Mode),
    demo_call(Goal, Program, Mode, none).

% As demo/2. Bindings has a Variable = Term for each variable of Query.
demo2(Program, Query, Bindings) :-
    demo_mode(Program, Query, Mode),
    formula_(Query),
    '$instance'(Query, Goal, Substitution),
    demo_call(Goal, Program, Mode, none),
    demo_bindings(Substitution, Bindings).

% Clause is a clause of Program. An unknown tail grows by one clause, once.
member_(Clause, Program) :- var(Program), !, Program = [Clause|_].
member_(Clause, [First|Rest]) :- ( Clause = First ; member_(Clause, Rest) ).
member_(Clause, Left & Right) :- ( member_(Clause, Left) ; member_(Clause, Right) ).
member_(Clause, '$module'(Module)) :- '$module_clause'(Module, _, Clause).

demo_mode(Program, Query, Mode) :-
    program_(Program),
    (   ground(Program)
    ->  (   ground(Query)
        ->  Mode = known
        ;   term_variables(Query, Unknowns),
            Mode = partial(open, query, Unknowns)
        )
    ;   term_variables(Query, Unknowns),
        Mode = partial(open, program, Unknowns)
    ).

% The variables of Goal are its own, unless a constraint has made them unknowns.
demo_mode_for_goal(Program, Goal, Mode) :-
    program_(Program),
    (   ground(Program)
    ->  Mode = known
    ;   '$unknowns'(Goal, Unknowns),
        Mode = partial(open, program, Unknowns)
    ).

demo_bindings(Open, Bindings) :- var(Open), !, Bindings = [].
demo_bindings([Id-Term|Open], ['$var'(Id) = Term|Bindings]) :- demo_bindings(Open, Bindings).
demo_bindings([_Unknown = _|Open], Bindings) :- demo_bindings(Open, Bindings).

% ---- Goals

% Proves a goal whose cuts are local to it.
demo_call(Goal, Program, Mode, Proof) :-
    prolog_current_choice(Cut),
    demo_body(Goal, Program, Mode, Cut, Proof).

demo_body(Body, Program, Mode, Cut, Proof) :-
    demo_last_cut(Body, Guard, Rest),
    !,
    '$commit_ahead'(Cut),
    demo_finalize(Mode, Guard, Sealed),
    demo_split(Proof, GuardProof, RestProof),
    demo_goal(Guard, Program, Sealed, Cut, GuardProof),
    demo_goal(Rest, Program, Mode, Cut, RestProof).
demo_body(Body, Program, Mode, Cut, Proof) :-
    demo_goal(Body, Program, Mode, Cut, Proof).

demo_goal(Goal, Program, Mode, Cut, Proof) :-
    var(Goal),
    !,
    demo_may_fill(Mode),
    (   Goal = true,
        demo_done(Proof)
    ;   atom_(Goal),
        demo_atom(Goal, Program, Mode, Proof)
    ;   conjunction_(Goal),
        demo_goal(Goal, Program, Mode, Cut, Proof)
    ).
demo_goal(true, _, _, _, Proof) :- !, demo_done(Proof).
demo_goal((Left, Right), Program, Mode, Cut, Proof) :-
    !,
    demo_split(Proof, LeftProof, RightProof),
    demo_goal(Left, Program, Mode, Cut, LeftProof),
    demo_goal(Right, Program, Mode, Cut, RightProof).
demo_goal(!, _, _, Cut, Proof) :- !, prolog_cut_to(Cut), demo_done(Proof).
demo_goal((Left ; Right), Program, Mode, Cut, Proof) :-
    !,
    demo_branch(Left, Right, Program, Mode, Cut, Proof).
demo_goal((If -> Then), Program, Mode, Cut, Proof) :-
    !,
    demo_branch((If -> Then), fail, Program, Mode, Cut, Proof).
demo_goal((If *-> Then), Program, Mode, Cut, Proof) :-
    !,
    demo_branch((If *-> Then), fail, Program, Mode, Cut, Proof).
demo_goal(\+ Goal, Program, Mode, _, Proof) :-
    !,
    demo_negation(Goal, Program, Mode),
    demo_done(Proof).
demo_goal(escape(Goal), _, _, _, Proof) :- !, call(Goal), demo_done(Proof).
demo_goal(X = Y, _, _, _, Proof) :- !, '$unify'(X, Y), demo_done(Proof).
demo_goal(X \= Y, Program, Mode, _, Proof) :- !, demo_test(X \= Y, Program, Mode), demo_done(Proof).
demo_goal(fail, _, _, _, _) :- !, fail.
demo_goal(X == Y, Program, Mode, _, Proof) :- !, demo_test(X == Y, Program, Mode), demo_done(Proof).
demo_goal(X \== Y, Program, Mode, _, Proof) :- !, demo_test(X \== Y, Program, Mode), demo_done(Proof).
demo_goal(X is Y, Program, Mode, _, Proof) :-
    !, demo_operands(Y, Program, Mode), X is Y, demo_done(Proof).
demo_goal(X =:= Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X =:= Y, demo_done(Proof).
demo_goal(X =\= Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X =\= Y, demo_done(Proof).
demo_goal(X < Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X < Y, demo_done(Proof).
demo_goal(X > Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X > Y, demo_done(Proof).
demo_goal(X =< Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X =< Y, demo_done(Proof).
demo_goal(X >= Y, Program, Mode, _, Proof) :-
    !, demo_operands(X-Y, Program, Mode), X >= Y, demo_done(Proof).
demo_goal(Goal, Program, Mode, _, Proof) :-
    '$system_predicate'(Goal),
    functor(Goal, Name, Arity),
    \+ demo_defines(Program, Name, Arity),
    !,
    (   Mode == known
    ->  demo_builtin(Goal, Program, Mode, Proof)
    ;   demo_guarded(Goal, Program, Mode, Proof)
    ).
demo_goal(Goal, Program, Mode, _, Proof) :-
    demo_atom(Goal, Program, Mode, Proof).

demo_branch(Left, Else, Program, Mode, Cut, Proof) :-
    nonvar(Left),
    Left = (If -> Then),
    !,
    demo_finalize(Mode, If, Sealed),
    demo_split(Proof, IfProof, ThenProof),
    (   demo_start_negation(Outer),
        demo_call(If, Program, Sealed, IfProof),
        demo_end_negation(Outer)
    ->  demo_goal(Then, Program, Mode, Cut, ThenProof)
    ;   demo_goal(Else, Program, Mode, Cut, Proof)
    ).
demo_branch(Left, Else, Program, Mode, Cut, Proof) :-
    nonvar(Left),
    Left = (If *-> Then),
    !,
    demo_finalize(Mode, If, Sealed),
    demo_split(Proof, IfProof, ThenProof),
    (   demo_start_negation(Outer),
        demo_call(If, Program, Sealed, IfProof),
        demo_end_negation(Outer)
    *-> demo_goal(Then, Program, Mode, Cut, ThenProof)
    ;   demo_goal(Else, Program, Mode, Cut, Proof)
    ).
demo_branch(Left, Right, Program, Mode, Cut, Proof) :-
    (   demo_goal(Left, Program, Mode, Cut, Proof)
    ;   demo_goal(Right, Program, Mode, Cut, Proof)
    ).

% ---- Clauses

demo_atom(Goal, Program, Mode, Proof) :-
    '$module_table'(_, _, _),
    !,
    demo_atom_or_table(Goal, Program, Mode, Proof).
demo_atom(Goal, Program, Mode, Proof) :-
    prolog_current_choice(Cut),
    demo_resolve(Program, Goal, Mode, Clause, Body),
    demo_used(Proof, Clause, BodyProof),
    demo_body(Body, Program, Mode, Cut, BodyProof).

% (Goal :- Body) is an instance of Clause, which is in the program.
demo_resolve(Program, Goal, _, Clause, Body) :-
    nonvar(Program),
    Program = '$module'(Module),
    !,
    '$module_clause'(Module, Goal, Clause),
    clause_instance(Clause, (Goal :- Body)).
demo_resolve(Program, Goal, Mode, Clause, Body) :-
    nonvar(Program),
    Program = Left & Right,
    !,
    (   demo_resolve(Left, Goal, Mode, Clause, Body)
    ;   demo_resolve(Right, Goal, Mode, Clause, Body)
    ).
demo_resolve(Program, Goal, Mode, Clause, Body) :-
    '$may_supply'(Program, Goal, Body),
    '$skip_clashes'(Program, Goal, Candidates),
    demo_outline(Goal, Clause),
    demo_select(Candidates, Clause, Mode, Part),
    clause_instance(Clause, (Goal :- Body)),
    (   Part == unknown
    ->  demo_may_fill(Mode)
    ;   true
    ).

% Tells the specializer what the goals after it look for. If a side condition on Program would
% refuse every such clause, they are left out.
'$may_supply'(_Program, _Goal, _Body).

% Only clauses with the goal's symbol are worth an instance, and a side condition that
% watches the tail can refuse the symbol at once.
demo_outline(Goal, (Head :- _)) :-
    (   var(Goal)
    ->  true
    ;   functor(Goal, Name, Arity),
        functor(Head, Name, Arity)
    ).

% As member_/2. In sealed mode, Part tells whether the clause was known beforehand.
demo_select(Program, Clause, _, Part) :-
    var(Program),
    !,
    Program = [Clause|_],
    Part = unknown.
demo_select([First|Rest], Clause, Mode, Part) :-
    (   (   Mode = partial(sealed, _, _),
            \+ ground(First)
        ->  Part = unknown
        ;   Part = known
        ),
        Clause = First
    ;   demo_select(Rest, Clause, Mode, Part)
    ).
demo_select(Left & Right, Clause, Mode, Part) :-
    (   demo_select(Left, Clause, Mode, Part)
    ;   demo_select(Right, Clause, Mode, Part)
    ).
demo_select('$module'(Module), Clause, _, known) :-
    '$module_clause'(Module, _, Clause).

% A clause that is known so far has the head Name/Arity.
demo_defines(Program, _, _) :- var(Program), !, fail.
demo_defines([Clause|Rest], Name, Arity) :-
    (   nonvar(Clause),
        Clause = (Head :- _),
        nonvar(Head),
        functor(Head, Name, Arity)
    ->  true
    ;   demo_defines(Rest, Name, Arity)
    ).
demo_defines(Left & Right, Name, Arity) :-
    (   demo_defines(Left, Name, Arity)
    ->  true
    ;   demo_defines(Right, Name, Arity)
    ).
demo_defines('$module'(Module), Name, Arity) :-
    '$module_defines'(Module, Name, Arity).

% ---- Proofs

demo_done(none).
demo_done(Rest-Rest).

demo_used(none, _, none).
demo_used([Clause|Used]-Rest, Clause, Used-Rest).

demo_split(none, none, none).
demo_split(Used-Rest, Used-Middle, Middle-Rest).

% ---- Committing in the presence of unknown parts

% Guard is Body up to and including its last cut.
demo_last_cut(Body, _, _) :- var(Body), !, fail.
demo_last_cut(!, !, true).
demo_last_cut((Left, Right), Guard, Rest) :-
    (   demo_last_cut(Right, RightGuard, Rest)
    ->  Guard = (Left, RightGuard)
    ;   demo_last_cut(Left, Guard, LeftRest),
        Rest = (LeftRest, Right)
    ).
demo_last_cut((Left ; Right), (Left ; Right), true) :- demo_last_cut((Left, Right), _, _).
demo_last_cut((If -> Then), (If -> Then), true) :- demo_last_cut(Then, _, _).
demo_last_cut((If *-> Then), (If *-> Then), true) :- demo_last_cut(Then, _, _).

% Sealed is the mode in which to prove Goal, whose outcome will be final. Over a known program,
% it may bind the query's unknowns, which are how that query gets its results.
demo_finalize(Mode, Goal, Sealed) :-
    (   Mode == known
    ->  Sealed = Mode
    ;   Mode = partial(_, Holder, Unknowns),
        Sealed = partial(sealed, Holder, Unknowns),
        (   Holder == query
        ->  true
        ;   '$unknowns'(Goal, [])
        ->  true
        ;   demo_refuse(commit)
        )
    ).

demo_may_fill(Mode) :-
    (   Mode = partial(sealed, program, _)
    ->  demo_refuse(commit)
    ;   true
    ).

demo_refuse(Cause) :- demo_undecided(Cause, Error), throw(Error).

demo_undecided(commit, error(instantiation_error,
    context(demo/2, 'a cut or condition reaches an unknown part of the program'))).
demo_undecided(inspect, error(instantiation_error,
    context(demo/2, 'a built-in needs the value of an unknown part of the program or query'))).

demo_is_undecided(Ball) :- demo_undecided(_, Error), Ball == Error, !.

% ---- Tests and negations, which wait for the unknowns that they depend on

demo_negation(Goal, Program, Mode) :-
    (   Mode == known
    ->  \+ ( demo_start_negation(_), demo_call(Goal, Program, known, none) )
    ;   Mode = partial(_, query, _),
        ground(Goal)
    ->  \+ demo_call(Goal, Program, known, none)
    ;   Mode = partial(open, _, _)
    ->  demo_await(\+ Goal, Program, Mode)
    ;   demo_require_known(Goal, Program, Mode),
        \+ demo_call(Goal, Program, Mode, none)
    ).

demo_test(Test, Program, Mode) :-
    (   Mode == known
    ->  demo_holds(Test)
    ;   demo_is_settled(Test)
    ->  demo_holds(Test)
    ;   demo_await(Test, Program, Mode)
    ).

demo_holds(X \= Y) :- !, \+ '$unify'(X, Y).
demo_holds(X == Y) :- !, X == Y.
demo_holds(X \== Y) :- !, X \== Y.
demo_holds(Test) :- '$call_system'(Test).

% No binding can change the outcome of Test.
demo_is_settled(X \= Y) :- !, ?=(X, Y).
demo_is_settled(X == Y) :- !, ?=(X, Y).
demo_is_settled(X \== Y) :- !, ?=(X, Y).
demo_is_settled(Test) :- demo_type_test(Test, Term), !, nonvar(Term).
demo_is_settled(is_list(List)) :- !, '$skip_list'(_, List, Tail), nonvar(Tail).
demo_is_settled(Test) :- ground(Test).

% Check is a test or a negation. It must not see what the object program binds later, so it waits
% on a copy. Links are the instance constraints that tie the copy to the unknowns.
demo_await(Check, Program, Mode) :-
    ( Mode = partial(open, program, _) -> Reach = clause ; Reach = instance ),
    '$dependence'(Check, Program-Mode, Reach, Unknowns, Links),
    (   Unknowns == [],
        Check \= (\+ _)
    ->  demo_holds(Check)
    ;   Mode = partial(sealed, _, _)
    ->  demo_refuse(inspect)
    ;   copy_term_nat(Unknowns-Check-Links, Unknowns-Copy-CopiedLinks),
        '$demo_wait'(Copy, CopiedLinks, Unknowns, Program),
        % Terms that will be identical are equal, which tells the unknowns what they must cover.
        ( Check = (X == Y) -> '$unify'(X, Y) ; true )
    ).

'$demo_wait'(Check, Links, Unknowns, Program) :-
    findall(Verdict, demo_verdict(Check, Links, Unknowns, Program, Verdict), [Verdict|_]),
    (   Verdict == holds
    ->  true
    ;   ( Check = (\+ _) -> Deciding = Unknowns-Program ; Deciding = Unknowns ),
        term_variables(Deciding, Awaited),
        demo_undecided(commit, Error),
        demo_any_bound(Awaited, Error, Bound),
        demo_or_aliased(Check, Bound, Condition),
        when(Condition, '$demo_wait'(Check, Links, Unknowns, Program))
    ).

% Verdict is holds or undecided. There is none if Check fails whatever the unknowns become.
demo_verdict(Check, Links, Asked, Program, Verdict) :-
    demo_link(Links),
    '$dependence'(Check, Asked, clause, Unknowns, _),
    (   Check = (\+ Goal)
    ->  catch(demo_refute(Goal, Program, partial(sealed, program, Asked), Unknowns, Verdict), Ball,
              ( demo_is_undecided(Ball) -> Verdict = undecided ; throw(Ball) ))
    ;   ( Unknowns == [] ; demo_is_settled(Check) )
    ->  demo_holds(Check),
        Verdict = holds
    ;   Verdict = undecided
    ).

demo_link([]).
demo_link([term_instance(Name, Instance)|Links]) :- term_instance(Name, Instance), demo_link(Links).

demo_refute(Goal, Program, Mode, Unknowns, Verdict) :-
    (   \+ demo_call(Goal, Program, Mode, none)
    ->  Verdict = holds
    ;   Unknowns \== [],
        Verdict = undecided
    ).

% Making two unknowns one can settle a comparison.
demo_or_aliased(Check, Bound, Condition) :-
    (   ( Check = (X \= Y) ; Check = (X == Y) ; Check = (X \== Y) )
    ->  Condition = (?=(X, Y) ; Bound)
    ;   Condition = Bound
    ).

demo_any_bound([], Error, _) :- throw(Error).
demo_any_bound([Variable|Variables], Error, Condition) :-
    (   Variables == []
    ->  Condition = nonvar(Variable)
    ;   Condition = (nonvar(Variable) ; Others),
        demo_any_bound(Variables, Error, Others)
    ).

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
