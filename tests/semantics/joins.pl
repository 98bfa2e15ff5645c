% Tabled relations over dynamic facts, called with nothing bound, which are computed bottom-up.

all(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

:- dynamic(link/2), dynamic(label/2), dynamic(is_on/0).
link(a, b). link(b, c). link(c, a). link(c, d). link(a, b). link(e, e).
label(a, f([1, 2])). label(b, 2.5). label(c, f([1, 2])). label(d, f([1, 3])).
is_on.

:- table left/2, right/2, double/2.
left(X, Y) :- link(X, Y).
left(X, Z) :- left(X, Y), link(Y, Z).
right(X, Z) :- link(X, Y), right(Y, Z).
right(X, Y) :- link(X, Y).
double(X, Z) :- double(X, Y), double(Y, Z).
double(X, Y) :- link(X, Y).

closures(N) :-
    all(X-Y, left(X, Y), Pairs), all(X-Y, right(X, Y), Pairs), all(X-Y, double(X, Y), Pairs),
    length(Pairs, N).
%= N = 13
bound_calls_agree :- all(Y, left(a, Y), Ys), left(_, _), !, all(Z, (left(X, Z), X == a), Ys).
%= true

:- table odd/1, even/1.
even(a).
even(Y) :- odd(X), link(X, Y), Y \== b.
odd(Y) :- is_on, even(X), link(X, Y).

mutual(Es, Os) :- all(X, even(X), Es), all(X, odd(X), Os), odd(d), \+ even(b).
%= Es = [a,c], Os = [a,b,d]

:- table alike/2, marked/2, loops/0.
alike(X, Y) :- label(X, L), label(Y, L), X \= Y.
marked(X, start) :- label(X, f([1, 2])).
marked(X, own) :- link(X, X).
marked(Z, 2.5) :- marked(X, start), link(X, Y), link(Y, Z), label(Z, 2.5).
loops :- link(X, X).

structures(Pairs) :- all(X-Y, alike(X, Y), Pairs).
%= Pairs = [a-c,c-a]
constants(Pairs) :- all(X-Y, marked(X, Y), Pairs).
%= Pairs = [a-start,b-2.5,c-start,e-own]
no_arguments :- loops.
%= true

:- dynamic(step/2).
:- table here/1, there/1.
here(0).
here(Y) :- there(X), step(X, Y).
there(Y) :- here(X), step(X, Y).

sees_changes(Before, After) :-
    assertz(step(0, 1)), all(X, here(X), _), all(X, there(X), Before),
    assertz(step(1, 2)), assertz(step(2, 3)), all(X, there(X), After),
    retractall(step(_, _)).
%= Before = [1], After = [1,3]
rules_among_the_facts(Xs) :-
    assertz((step(0, Y) :- member(Y, [4, 5]))), all(X, there(X), Xs), retractall(step(_, _)).
%= Xs = [4,5]
