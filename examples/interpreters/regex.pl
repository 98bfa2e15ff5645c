% A matcher for regular expressions, by derivatives. For a known expression it becomes a
% deterministic automaton: one predicate for each state, and one clause for each transition.
:- entry(accepts(+list(atom))).
:- entry(bench(+int, -atom)).

% States is a set of lists of expressions. The input matches if it matches one of the lists.
matches(States, []) :- member(State, States), nullable_all(State), !.
matches(States, [Symbol|Input]) :-
    symbol(Symbol),
    findall(Next, ( member(State, States), consume(State, Symbol, Next) ), Found),
    sort(Found, Nexts),
    Nexts \== [],
    matches(Nexts, Input).

symbol(a).
symbol(b).
symbol(c).

consume([char(Symbol)|Rest], Symbol, Rest).
consume([seq(A, B)|Rest], Symbol, Next) :- consume([A, B|Rest], Symbol, Next).
consume([alt(A, _)|Rest], Symbol, Next) :- consume([A|Rest], Symbol, Next).
consume([alt(_, B)|Rest], Symbol, Next) :- consume([B|Rest], Symbol, Next).
consume([star(A)|Rest], Symbol, Next) :- consume([A], Symbol, Inner), append(Inner, [star(A)|Rest], Next).
consume([star(_)|Rest], Symbol, Next) :- consume(Rest, Symbol, Next).

nullable_all([]).
nullable_all([Expression|Rest]) :- nullable(Expression), nullable_all(Rest).

nullable(seq(A, B)) :- nullable(A), nullable(B).
nullable(alt(A, B)) :- ( nullable(A) ; nullable(B) ).
nullable(star(_)).

% (a|b)*abb c*
expression(seq(star(alt(char(a), char(b))), seq(char(a), seq(char(b), seq(char(b), star(char(c))))))).

accepts(Input) :- expression(Expression), matches([[Expression]], Input).

% Matches a word of Size times abb.
bench(Size, Verdict) :- word(Size, Input), ( accepts(Input) -> Verdict = yes ; Verdict = no ).

word(0, [c]) :- !.
word(N, [a, b, b|Rest]) :- M is N - 1, word(M, Rest).
