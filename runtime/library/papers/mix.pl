% A self-applicable offline specializer, after section 6.3 of Hill and Gallagher (1994) and Craig and
% Leuschel's Lix. It follows the annotations of library(binding_times), and never backtracks.
%
% A static value is ground. A dynamic one is a term of the residual program, and is never bound here.

:- use_module(library(binding_times)).

% Defines Compiler/3, which does as mix/4 does for this interpreter: the second projection.
define_compiler(Compiler, Declarations) :-
    must_be(atom, Compiler),
    annotated(Declarations, Interpreter),
    annotated_mix(Mix),
    mix(Mix, [Interpreter], Compiler, Clauses),
    load_clauses(Clauses).

% The specializer, as an input for itself.
annotated_mix(Mix) :-
    annotated([ mix(static, dynamic, dynamic, dynamic),
                '$mix_unfold'(static, static, dynamic, dynamic, dynamic, dynamic, dynamic),
                '$mix_code'(static, static, dynamic, dynamic, dynamic),
                '$mix_memo'(static, static, dynamic, dynamic, dynamic, dynamic, dynamic),
                '$mix_each'(static, static, dynamic, dynamic, dynamic, dynamic, dynamic, dynamic)
              ], Mix).

% Clauses define Name as Program's first predicate with these static arguments.
mix(Program, Statics, Name, Clauses) :-
    Program = [Predicate-definition(Parameters, Others, _)|_],
    length(Parameters, Known),
    length(Others, Unknown),
    '$mix_start'(Statics, Known, Name, Clauses, Table0),
    length(Dynamics, Unknown),
    '$mix_memo'(Program, Predicate, Statics, Dynamics, _, Table0, Table),
    Table = table(_, _, _, []).

% Code is the body of Predicate for these arguments.
'$mix_unfold'(Program, Predicate, Statics, Dynamics, Code, Table0, Table) :-
    memberchk(Predicate-Definition, Program),
    copy_term(Definition, definition(Parameters, Others, Body)),
    Statics = Parameters,
    Dynamics = Others,
    '$mix_code'(Body, Program, Code, Table0, Table).

'$mix_code'(residual(Goal), _, Goal, Table, Table).
'$mix_code'(called(Goal), _, Code, Table, Table) :-
    '$mix_call'(Goal, Code).
'$mix_code'(and(Left, Right), Program, Code, Table0, Table) :-
    '$mix_code'(Left, Program, First, Table0, Table1),
    '$mix_code'(Right, Program, Second, Table1, Table),
    '$mix_and'(First, Second, Code).
'$mix_code'(or(Left, Right), Program, Code, Table0, Table) :-
    '$mix_code'(Left, Program, First, Table0, Table1),
    '$mix_code'(Right, Program, Second, Table1, Table),
    '$mix_or'(First, Second, Code).
'$mix_code'(if(Test, Then, Else), Program, Code, Table0, Table) :-
    (   call(Test)
    ->  '$mix_code'(Then, Program, Code, Table0, Table)
    ;   '$mix_code'(Else, Program, Code, Table0, Table)
    ).
'$mix_code'(if(Test, Condition, Then, Else), Program, Code, Table0, Table) :-
    (   call(Test) -> '$mix_code'(Condition, Program, If, Table0, Table1) ; If = fail, Table1 = Table0 ),
    (   If == fail -> Table2 = Table1 ; '$mix_code'(Then, Program, Yes, Table1, Table2) ),
    (   If == true -> Table = Table2 ; '$mix_code'(Else, Program, No, Table2, Table) ),
    '$mix_if'(If, Yes, No, Code).
'$mix_code'(each(Results, Goal, Rest, Statics, Dynamics), Program, Code, Table0, Table) :-
    findall(Results, Goal, Answers),
    '$mix_each'(Program, Rest, Answers, Statics, Dynamics, Code, Table0, Table).
'$mix_code'(unfold(Predicate, Statics, Dynamics), Program, Code, Table0, Table) :-
    '$mix_unfold'(Program, Predicate, Statics, Dynamics, Code, Table0, Table).
'$mix_code'(memo(Predicate, Statics, Dynamics), Program, Code, Table0, Table) :-
    '$mix_memo'(Program, Predicate, Statics, Dynamics, Code, Table0, Table).

% Code calls the version of Predicate for these static arguments, which is made if it is new.
'$mix_memo'(Program, Predicate, Statics, Dynamics, Code, Table0, Table) :-
    '$mix_version'(Predicate, Statics, Dynamics, Code, Status, Table0, Table1),
    (   Status = new(Parameters, Body)
    ->  '$mix_unfold'(Program, Predicate, Statics, Parameters, Body, Table1, Table)
    ;   Table = Table1
    ).

% Code has an alternative for each answer of a static goal, with the goals after it.
'$mix_each'(Program, Rest, Answers, Statics, Dynamics, Code, Table0, Table) :-
    (   Answers = [Answer|Others]
    ->  '$mix_unfold'(Program, Rest, [Answer|Statics], Dynamics, First, Table0, Table1),
        '$mix_each'(Program, Rest, Others, Statics, Dynamics, Later, Table1, Table),
        '$mix_or'(First, Later, Code)
    ;   Code = fail, Table = Table0
    ).

% The predicates below are not declared, so a generated compiler calls them as they are.

% A table holds the entry's name, how many versions there are, their names, and the clauses to come.
'$mix_start'(Statics, Count, Name, Clauses, table(Name, 0, Versions, Clauses)) :-
    must_be(atom, Name),
    must_be(list, Statics),
    ( length(Statics, Count) -> true ; domain_error(static_arguments(Count), Statics) ),
    % An annotated program has variables, but only copies of them are bound.
    ( subsumes_term([[_-definition(_, _, _)|_]], Statics) -> true ; must_be(ground, Statics) ),
    empty_assoc(Versions).

'$mix_version'(Predicate, Statics, Dynamics, Goal, Status, Table0, Table) :-
    Table0 = table(Entry, Count0, Versions0, Clauses0),
    (   get_assoc(Predicate-Statics, Versions0, Name)
    ->  Status = known, Table = Table0
    ;   ( Count0 =:= 0 -> Name = Entry ; atomic_list_concat([Entry, Count0], ' ', Name) ),
        Count is Count0 + 1,
        put_assoc(Predicate-Statics, Versions0, Name, Versions),
        length(Dynamics, Arity),
        length(Parameters, Arity),
        Head =.. [Name|Parameters],
        Clauses0 = [(Head :- Body)|Clauses],
        Status = new(Parameters, Body),
        Table = table(Entry, Count, Versions, Clauses)
    ),
    Goal =.. [Name|Dynamics].

% A known goal takes the place of its call, unless it would then cut or be a condition.
'$mix_call'(Goal, Code) :- ( '$mix_is_plain'(Goal) -> Code = Goal ; Code = call(Goal) ).

'$mix_is_plain'(Goal) :-
    callable(Goal),
    (   Goal = (Left, Right)
    ->  '$mix_is_plain'(Left), '$mix_is_plain'(Right)
    ;   \+ memberchk(Goal, [!, (_ ; _), (_ -> _), (_ *-> _)])
    ).

'$mix_and'(true, Code, Code) :- !.
'$mix_and'(fail, _, fail) :- !.
'$mix_and'(Code, true, Code) :- !.
'$mix_and'(First, Second, (First, Second)).

'$mix_or'(fail, Code, Code) :- !.
'$mix_or'(Code, fail, Code) :- !.
'$mix_or'(First, Second, (First ; Second)).

'$mix_if'(true, Code, _, Code) :- !.
'$mix_if'(fail, _, Code, Code) :- !.
'$mix_if'(If, Then, Else, (If -> Then ; Else)).

% Puts the clauses that mix/4 or a compiler gave in the place of any with their names.
load_clauses(Clauses) :-
    must_be(list, Clauses),
    forall(member((Head :- _), Clauses), retractall(Head)),
    forall(( member((Head :- Body), Clauses), '$mix_alternative'(Body, Rest) ), assertz((Head :- Rest))).

% Each alternative becomes a clause, with its first equations in the head, where indexes see them.
'$mix_alternative'(Body, Rest) :-
    '$mix_solve_first'(Body, Unsolved),
    (   Unsolved = (First ; Second), First \= (_ -> _), First \= (_ *-> _)
    ->  ( '$mix_alternative'(First, Rest) ; '$mix_alternative'(Second, Rest) )
    ;   Rest = Unsolved
    ).

'$mix_solve_first'(Left = Right, true) :- unify_with_occurs_check(Left, Right), !.
'$mix_solve_first'((First, Second), Rest) :-
    !,
    '$mix_solve_first'(First, Unsolved),
    ( Unsolved == true -> '$mix_solve_first'(Second, Rest) ; Rest = (Unsolved, Second) ).
'$mix_solve_first'(Goal, Goal).
