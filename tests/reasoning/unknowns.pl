% Judges printed explanations by running the theory on sets of plain facts.
% An answer is Set-Constraints, and `goal` and `broken` come from the theory.
:- use_module(library(clpfd)).
:- dynamic([a/1, b/1, broken/0, goal/0]).

explains(Facts) :-
    retractall(a(_)),
    retractall(b(_)),
    forall(member(Fact, Facts), assertz(Fact)),
    \+ \+ goal,
    \+ broken.

integers([-1, 0, 1, 2, 3, 4, 5]).
values([x, 0.5, -3, -2, 6, 7, 8|Integers]) :- integers(Integers).

instance(Values, Answer, Facts) :-
    copy_term(Answer, Set-Constraints),
    term_variables(Set, Unknowns),
    maplist(among(Values), Unknowns),
    catch(Constraints, error(_, _), fail),
    sort(Set, Facts).

among(Values, Value) :- member(Value, Values).

small_set(Facts) :-
    integers(Integers),
    findall(Fact, ( member(Fact, [a(X), b(X)]), member(X, Integers) ), All),
    ( Facts = [] ; Facts = [F], member(F, All) ; Facts = [F, G], append(_, [F|Later], All), member(G, Later) ).

holds_instance(Facts, Answer) :-
    copy_term(Answer, Set-Constraints),
    maplist(among(Facts), Set),
    catch(Constraints, error(_, _), fail).

% A built-in that waits for its values is exact, but nothing is concluded from it.
is_solved(Answer) :- \+ ( sub_term(Part, Answer), subsumes_term(when(ground(_), _), Part) ).

fault(Answers, unsound(Facts)) :-
    member(Answer, Answers),
    integers(Integers),
    instance(Integers, Answer, Facts),
    \+ explains(Facts).
fault(Answers, missing(Facts)) :-
    small_set(Facts),
    explains(Facts),
    \+ ( member(Answer, Answers), holds_instance(Facts, Answer) ).
fault(Answers, unsatisfiable(Answer)) :-
    member(Answer, Answers),
    is_solved(Answer),
    values(Values),
    \+ instance(Values, Answer, _).
fault(Answers, covered(Answer, Other)) :-
    select(Answer, Answers, Others),
    member(Other, Others),
    is_solved(Answer-Other),
    values(Values),
    forall(instance(Values, Answer, Facts), holds_instance(Facts, Other)).
