% DEMO: provability in an object program, any part of which may be unknown.
% It follows Christiansen, "Efficient and complete demo predicates for definite clause
% languages" (1994), sections 3.2 and 5.1, and adds control, cut and built-ins.
% demo_waiting.pl, demo_builtins.pl and demo_tables.pl hold the rest of it.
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
:- interpret([demo_branch/6, demo_finalize/3]).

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
demo_goal(Goal, Program, _, _, Proof) :-
    '$module_import'(Goal, Call),
    functor(Goal, Name, Arity),
    \+ demo_defines(Program, Name, Arity),
    !,
    call(Call),
    demo_done(Proof).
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
