% Abduction with integrity constraints, after section 5.3 of Christiansen's 1994 report: which
% arrangements of things make a sentence true?
%
%     demolog run examples/scenes.pl -q 'scene_behind([flower, is, on, table], Scene)'
%     demolog run examples/scenes.pl -q 'world_behind([flower, is, in, vase], Things, Scene)'
:- use_module(library(demo)).

:- object_module(things, \ [thing(flower), thing(vase), thing(table), container(vase)]).
:- object_module(grammar, \ [
    (sentence(S) :- simple(S)),
    (sentence(S) :- folded(S)),
    (simple([X, is, on, Y]) :- thing(X), thing(Y), on(X, Y)),
    (simple([X, is, in, Y]) :- thing(X), thing(Y), in(X, Y)),
    (folded([X, is, Where, Y]) :- simple([X, is, _, Z]), simple([Z, is, Where, Y]))
]).

% A scene is facts about where things are. Each is checked when demo makes it up.
:- block scene(?, -).
scene(_, \ []).
scene(Things, \ [?Fact | ?Rest]) :- placement(Things, Fact), scene(Things, Rest).

:- block placement(?, -).
placement(Things, \ in(?A, ?B)) :- distinct(A, B), demo(Things, \\ (thing(?A), container(?B))).
placement(Things, \ on(?A, ?B)) :- distinct(A, B), demo(Things, \\ (thing(?A), thing(?B))).

distinct(A, B) :- constant_(A), constant_(B), dif(A, B).

scene_behind(Sentence, Scene) :-
    scene(\things, Scene),
    demo(\ (grammar & things & ?Scene), \\ sentence(?Sentence)),
    close_constraints(Scene).

% The things can be unknown too. Checking one guess then leads to others: only a thing may be a
% container. So the rest of the list is guarded before an item is checked.
:- block inventory(?, -).
inventory(_, \ []).
inventory(Things, \ [?Fact | ?Rest]) :- absent(Fact, Rest), inventory(Things, Rest), item(Things, Fact).

:- block item(?, -).
item(_, \ thing(?A)) :- constant_(A).
item(Things, \ container(?A)) :- constant_(A), demo(Things, \\ thing(?A)).

:- block absent(?, -).
absent(_, []).
absent(Fact, [Other|Rest]) :- dif(Fact, Other), absent(Fact, Rest).

world_behind(Sentence, Things, Scene) :-
    inventory(Things, Things),
    scene(Things, Scene),
    demo(\ (grammar & ?Things & ?Scene), \\ simple(?Sentence)),
    close_constraints(Things-Scene).
