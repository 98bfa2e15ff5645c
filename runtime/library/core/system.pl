% Terms, numbers and the state of the system.

% How a directive runs, and the clauses that come after one in the swi dialect.
'$directive'(Goal, File, Line) :- b_setval('$load_context', File:Line), call(Goal).
'$add_clauses'(Clauses) :- ( member(Clause, Clauses), assertz(Clause), fail ; true ).

% How `:- initialization(Goal, main).` runs.
'$main'(Goal) :- ( call(Goal) -> halt(0) ; halt(1) ).

succ(X, Y) :-
    (   nonvar(X) -> '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1
    ;   nonvar(Y) -> '$natural'(Y), Y > 0, X is Y - 1
    ;   '$error'(instantiation_error, succ/2)
    ).
'$natural'(X) :-
    (   \+ integer(X) -> '$error'(type_error(integer, X), succ/2)
    ;   X < 0 -> '$error'(domain_error(not_less_than_zero, X), succ/2)
    ;   true
    ).

plus(X, Y, Z) :- ( var(Z) -> Z is X + Y ; var(Y) -> Y is Z - X ; X is Z - Y ).

sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), Term =.. [_|Arguments], member(Argument, Arguments), sub_term(Sub, Argument).

compound_name_arguments(Term, Name, Arguments) :- ( var(Term) -> true ; must_be(compound, Term) ), Term =.. [Name|Arguments].
compound_name_arity(Term, Name, Arity) :- ( var(Term) -> true ; must_be(compound, Term) ), functor(Term, Name, Arity).

numbervars(Term) :- numbervars(Term, 0, _).
numbervars(Term, Start, End) :- must_be(integer, Start), term_variables(Term, Variables), '$numbervars'(Variables, Start, End).
'$numbervars'([], End, End).
'$numbervars'(['$VAR'(N)|Variables], N, End) :- M is N + 1, '$numbervars'(Variables, M, End).

halt :- halt(0).

current_op(Priority, Specifier, Name) :-
    (   nonvar(Priority), \+ is_of_type(between(0, 1200), Priority)
    ->  '$error'(domain_error(operator_priority, Priority), current_op/3)
    ;   \+ memberchk(Specifier, [xfx, xfy, yfx, fx, fy, xf, yf])
    ->  '$error'(domain_error(operator_specifier, Specifier), current_op/3)
    ;   nonvar(Name), \+ atom(Name) -> '$error'(type_error(atom, Name), current_op/3)
    ;   '$operators'(Operators), member(op(Priority, Specifier, Name), Operators)
    ).

current_prolog_flag(Flag, Value) :-
    ( var(Flag) -> '$flags'(Flags), member(Flag-Value, Flags) ; must_be(atom, Flag), '$flag'(Flag, Value) ).

flag(Key, Old, New) :- '$update_flag'(Key, Old, New).

gensym(Base, Atom) :- atom_concat('$gensym ', Base, Key), flag(Key, Last, Last + 1), Next is Last + 1, atom_concat(Base, Next, Atom).

garbage_collect.

time(Goal) :-
    statistics(cputime, Start), ( call(Goal) -> Outcome = true ; Outcome = false ), statistics(cputime, End),
    Seconds is End - Start, format(user_error, '% ~3f seconds~n', [Seconds]), Outcome == true.

% Until it is seeded the sequence is a fixed one, so that every run and every engine agree.
random(X) :- random_between(1, 0x1fffffffffffff, N), X is N / 9007199254740992.0.
random_between(Low, High, X) :-
    ( nb_current('$random', State) -> true ; State = 0 ),
    From is Low, To is High, '$random'(State, From, To, Next, Drawn), nb_setval('$random', Next), X = Drawn.
set_random(Option) :-
    (   var(Option) -> '$error'(instantiation_error, set_random/1)
    ;   Option = seed(Seed)
    ->  (   Seed == random -> get_time(Now), State is truncate(Now * 1000000)
        ;   must_be(integer, Seed), State = Seed
        ),
        nb_setval('$random', State)
    ;   '$error'(domain_error(random_option, Option), set_random/1)
    ).
random_member(X, List) :- length(List, Length), random_between(1, Length, Index), nth1(Index, List, X).
