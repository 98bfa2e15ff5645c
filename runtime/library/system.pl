% Terms, numbers and the state of the system.

% How `:- initialization(Goal, main).` runs.
'$main'(Goal) :- ( call(Goal) -> halt(0) ; halt(1) ).

succ(X, Y) :-
    (   nonvar(X) -> '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1
    ;   nonvar(Y) -> '$natural'(Y), Y > 0, X is Y - 1
    ;   '$error'(instantiation_error, succ/2)
    ).
'$natural'(X) :-
    (   \+ integer(X) -> '$error'(type_error(integer, X), succ/2)
    ;   X < 0 -> '$error'(type_error(not_less_than_zero, X), succ/2)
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
