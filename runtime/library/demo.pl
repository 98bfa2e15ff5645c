% DEMO: provability in an object program, any part of which may be unknown.
% It follows Christiansen, "Efficient and complete demo predicates for definite clause
% languages" (1994), sections 3.2 and 5.1, and adds control, cut and built-ins.
%
% Three arguments go everywhere:
%   Program  the name of the object program.
%   Mode     known   the program has no unknown part;
%            open    it has, and a proof may fill them in;
%            sealed  it has, but a cut, a condition or a negation will commit to the outcome,
%                    so a proof that needs one raises an error.
%   Proof    none, or the difference list Used-Rest of the clauses used.

:- op(650, xfy, &).

% These are rarely reached with a goal that is only known at run time, and are not worth
% compiling again for each program.
:- interpret([demo_either/6, demo_not/3, demo_seal/3, demo_system/4]).

% Some instance of Query is provable from Program.
demo(Program, Query) :-
    demo_mode(Program, Mode),
    formula_instance(Query, Goal),
    demo_call(Goal, Program, Mode, none).

% As demo/2. Used lists the clauses used, and grows as the proof does.
demo(Program, Query, Used) :-
    demo_mode(Program, Mode),
    formula_instance(Query, Goal),
    demo_call(Goal, Program, Mode, Used-[]).

% Goal itself is provable from Program.
demo1(Program, Goal) :-
    demo_mode(Program, Mode),
    demo_call(Goal, Program, Mode, none).

% As demo/2. Bindings has a Variable = Term for each variable of Query.
demo2(Program, Query, Bindings) :-
    demo_mode(Program, Mode),
    formula_(Query),
    '$instance'(Query, Goal, Substitution),
    demo_call(Goal, Program, Mode, none),
    demo_bindings(Substitution, Bindings).

% Clause is a clause of Program. An unknown tail grows by one clause, once.
member_(Clause, Program) :- var(Program), !, Program = [Clause|_].
member_(Clause, [First|Rest]) :- ( Clause = First ; member_(Clause, Rest) ).
member_(Clause, Left & Right) :- ( member_(Clause, Left) ; member_(Clause, Right) ).
member_(Clause, '$module'(Module)) :- '$module_clause'(Module, _, Clause).

demo_mode(Program, Mode) :-
    program_(Program),
    (   ground(Program)
    ->  Mode = known
    ;   Mode = open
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
    demo_seal(Mode, Guard, Sealed),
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
    demo_either(Left, Right, Program, Mode, Cut, Proof).
demo_goal((If -> Then), Program, Mode, Cut, Proof) :-
    !,
    demo_either((If -> Then), fail, Program, Mode, Cut, Proof).
demo_goal((If *-> Then), Program, Mode, Cut, Proof) :-
    !,
    demo_either((If *-> Then), fail, Program, Mode, Cut, Proof).
demo_goal(\+ Goal, Program, Mode, _, Proof) :-
    !,
    demo_not(Goal, Program, Mode),
    demo_done(Proof).
demo_goal(escape(Goal), _, _, _, Proof) :- !, call(Goal), demo_done(Proof).
demo_goal(X = Y, _, _, _, Proof) :- !, '$unify'(X, Y), demo_done(Proof).
demo_goal(X \= Y, _, _, _, Proof) :- !, \+ '$unify'(X, Y), demo_done(Proof).
demo_goal(fail, _, _, _, _) :- !, fail.
demo_goal(X == Y, _, _, _, Proof) :- !, X == Y, demo_done(Proof).
demo_goal(X \== Y, _, _, _, Proof) :- !, X \== Y, demo_done(Proof).
demo_goal(X is Y, _, _, _, Proof) :- !, X is Y, demo_done(Proof).
demo_goal(X =:= Y, _, _, _, Proof) :- !, X =:= Y, demo_done(Proof).
demo_goal(X =\= Y, _, _, _, Proof) :- !, X =\= Y, demo_done(Proof).
demo_goal(X < Y, _, _, _, Proof) :- !, X < Y, demo_done(Proof).
demo_goal(X > Y, _, _, _, Proof) :- !, X > Y, demo_done(Proof).
demo_goal(X =< Y, _, _, _, Proof) :- !, X =< Y, demo_done(Proof).
demo_goal(X >= Y, _, _, _, Proof) :- !, X >= Y, demo_done(Proof).
demo_goal(Goal, Program, Mode, _, Proof) :-
    '$system_predicate'(Goal),
    functor(Goal, Name, Arity),
    \+ demo_defines(Program, Name, Arity),
    !,
    demo_system(Goal, Program, Mode, Proof).
demo_goal(Goal, Program, Mode, _, Proof) :-
    demo_atom(Goal, Program, Mode, Proof).

demo_either(Left, Else, Program, Mode, Cut, Proof) :-
    nonvar(Left),
    Left = (If -> Then),
    !,
    demo_seal(Mode, If, Sealed),
    demo_split(Proof, IfProof, ThenProof),
    (   demo_call(If, Program, Sealed, IfProof)
    ->  demo_goal(Then, Program, Mode, Cut, ThenProof)
    ;   demo_goal(Else, Program, Mode, Cut, Proof)
    ).
demo_either(Left, Else, Program, Mode, Cut, Proof) :-
    nonvar(Left),
    Left = (If *-> Then),
    !,
    demo_seal(Mode, If, Sealed),
    demo_split(Proof, IfProof, ThenProof),
    (   demo_call(If, Program, Sealed, IfProof)
    *-> demo_goal(Then, Program, Mode, Cut, ThenProof)
    ;   demo_goal(Else, Program, Mode, Cut, Proof)
    ).
demo_either(Left, Right, Program, Mode, Cut, Proof) :-
    (   demo_goal(Left, Program, Mode, Cut, Proof)
    ;   demo_goal(Right, Program, Mode, Cut, Proof)
    ).

% ---- Clauses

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
    (   (   Mode == sealed,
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

% Sealed is the mode in which to prove Goal, whose outcome will be final.
demo_seal(Mode, Goal, Sealed) :-
    (   Mode == known
    ->  Sealed = known
    ;   Sealed = sealed,
        (   '$unknowns'(Goal, [])
        ->  true
        ;   demo_may_fill(sealed)
        )
    ).

demo_may_fill(Mode) :-
    (   Mode == sealed
    ->  demo_undecided(Error),
        throw(Error)
    ;   true
    ).

demo_undecided(error(instantiation_error,
                     context(demo/2, 'a cut or condition reaches an unknown part of the program'))).

demo_not(Goal, Program, Mode) :-
    (   Mode == open
    ->  demo_snapshot(Goal, Snapshot),
        '$demo_not'(Snapshot, Program)
    ;   demo_seal(Mode, Goal, Sealed),
        \+ demo_call(Goal, Program, Sealed, none)
    ).

% A negation that waits must not see later bindings of the object program's own variables.
demo_snapshot(Goal, Snapshot) :-
    '$unknowns'(Goal, Unknowns),
    copy_term(Unknowns-Goal, Unknowns-Snapshot, _).

% Goal has no proof. While that depends on an unknown, it waits for one to be filled in.
'$demo_not'(Goal, Program) :-
    demo_undecided(Error),
    '$unknowns'(Goal, Unknowns),
    (   catch(\+ demo_call(Goal, Program, sealed, none), Error, Undecided = true)
    ->  true
    ;   Unknowns \== [],
        Undecided = true
    ),
    (   Undecided == true
    ->  term_variables(Unknowns-Program, Awaited),
        demo_any_bound(Awaited, Error, Condition),
        when(Condition, '$demo_not'(Goal, Program))
    ;   true
    ).

demo_any_bound([], Error, _) :- throw(Error).
demo_any_bound([Variable|Variables], Error, Condition) :-
    (   Variables == []
    ->  Condition = nonvar(Variable)
    ;   Condition = (nonvar(Variable) ; Others),
        demo_any_bound(Variables, Error, Others)
    ).

% ---- Built-in and library predicates. The goals that they take are object goals.

demo_system(Goal, Program, Mode, Proof) :-
    functor(Goal, call, _),
    !,
    Goal =.. [_, Closure|Extra],
    demo_apply(Closure, Extra, Program, Mode, Proof).
demo_system(Goal, Program, Mode, Proof) :-
    demo_abbreviation(Goal, Meaning),
    !,
    demo_call(Meaning, Program, Mode, Proof).
demo_system(catch(Goal, Catcher, Recovery), Program, Mode, Proof) :-
    !,
    (   Mode == known
    ->  catch(demo_apply(Goal, [], Program, Mode, Proof), Catcher,
              demo_apply(Recovery, [], Program, Mode, Proof))
    ;   catch(demo_apply(Goal, [], Program, Mode, Proof), Ball,
              (   \+ demo_undecided(Ball),
                  Ball = Catcher
              ->  demo_apply(Recovery, [], Program, Mode, Proof)
              ;   throw(Ball)
              ))
    ).
demo_system(Goal, Program, Mode, Proof) :-
    functor(Goal, Name, _),
    demo_meta_argument(Name, Position, Use),
    !,
    Goal =.. [Name|Arguments],
    demo_wrap_at(Position, Arguments, Use, Program, Mode, Wrapped),
    System =.. [Name|Wrapped],
    '$call_system'(System),
    demo_done(Proof).
demo_system(Goal, _, _, Proof) :-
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

% The argument at Position is a goal or closure. Its proofs are passed on one by one (each),
% or the caller depends on having seen them all (all, and bag where ^ has a meaning).
demo_meta_argument(maplist, 1, each).
demo_meta_argument(foldl, 1, each).
demo_meta_argument(phrase, 1, each).
demo_meta_argument(call_nth, 1, all).
demo_meta_argument(include, 1, all).
demo_meta_argument(exclude, 1, all).
demo_meta_argument(partition, 1, all).
demo_meta_argument(convlist, 1, all).
demo_meta_argument(predsort, 1, all).
demo_meta_argument(freeze, 2, each).
demo_meta_argument(when, 2, each).
demo_meta_argument(^, 2, each).
demo_meta_argument(>>, 2, each).
demo_meta_argument(limit, 2, all).
demo_meta_argument(findall, 2, all).
demo_meta_argument(aggregate_all, 2, all).
demo_meta_argument(with_output_to, 2, all).
demo_meta_argument(bagof, 2, bag).
demo_meta_argument(setof, 2, bag).

demo_wrap_at(1, [Goal|Rest], Use, Program, Mode, [Wrapped|Rest]) :-
    demo_wrap(Use, Goal, Program, Mode, Wrapped).
demo_wrap_at(2, [First, Goal|Rest], Use, Program, Mode, [First, Wrapped|Rest]) :-
    demo_wrap(Use, Goal, Program, Mode, Wrapped).

demo_wrap(each, Goal, Program, Mode, '$demo_closure'(Goal, Program, Mode)).
demo_wrap(all, Goal, Program, Mode, '$demo_closure'(Goal, Program, Sealed)) :-
    demo_seal(Mode, Goal, Sealed).
demo_wrap(bag, Goal, Program, Mode, Hidden^Wrapped) :-
    (   nonvar(Goal),
        Goal = Hidden^Inner
    ->  demo_wrap(bag, Inner, Program, Mode, Wrapped)
    ;   Hidden = Program,
        demo_wrap(all, Goal, Program, Mode, Wrapped)
    ).

'$demo_closure'(Closure, Program, Mode) :-
    demo_apply(Closure, [], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A) :-
    demo_apply(Closure, [A], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A, B) :-
    demo_apply(Closure, [A, B], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A, B, C) :-
    demo_apply(Closure, [A, B, C], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A, B, C, D) :-
    demo_apply(Closure, [A, B, C, D], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A, B, C, D, E) :-
    demo_apply(Closure, [A, B, C, D, E], Program, Mode, none).
'$demo_closure'(Closure, Program, Mode, A, B, C, D, E, F) :-
    demo_apply(Closure, [A, B, C, D, E, F], Program, Mode, none).

% call/N. A closure that is no goal is left to the meta-level call, for its error.
demo_apply(Closure, _, _, _, _) :- \+ callable(Closure), !, call(Closure).
demo_apply(Goal, [], Program, Mode, Proof) :- !, demo_call(Goal, Program, Mode, Proof).
demo_apply(Closure, Extra, Program, Mode, Proof) :-
    Closure =.. Parts,
    append(Parts, Extra, AllParts),
    Goal =.. AllParts,
    demo_call(Goal, Program, Mode, Proof).
