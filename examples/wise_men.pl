% The three wise men, after section 5.3 of Hill and Gallagher. All three wear white hats, and know
% that at least one does. The first two have said that they cannot tell their own colour.
:- use_module(library(assimilation)).
:- entry(main).

:- object_module(common, \ [
    (hat(w3, white) :- hat(w2, black), hat(w1, black)),
    (hat(w2, white) :- hat(w1, black), hat(w3, black)),
    (hat(w1, white) :- hat(w3, black), hat(w2, black)),
    hears(w3, w2), hears(w3, w1), hears(w2, w1),
    (sees(X, Y) :- X \== Y),
    opposite(white, black), opposite(black, white)
]).
:- object_module(world, \ [
    hat(w1, white), hat(w2, white), hat(w3, white), cannot_tell(w2), cannot_tell(w1)
]).

constraints([\\ (\+ (hat(Man, black), hat(Man, white)))]).

% View is the part of Known that Man has.
view(Man, Known, View) :- program_clauses(Known, Clauses), include(is_open_to(Man, Known), Clauses, View).

is_open_to(Man, Known, \ hat(?Other, ?_)) :- !, demo1(Known, sees(Man, Other)).
is_open_to(Man, Known, \ cannot_tell(?Other)) :- !, demo1(Known, hears(Man, Other)).
is_open_to(_, _, _).

% Man can tell his colour: directly, or since with the other colour someone could have told theirs.
tells(Known, Man, Colour) :- demo1(Known, hat(Man, Colour)).
tells(Known, Man, Colour) :-
    demo1(Known, (cannot_tell(Other), opposite(Colour, Supposed))),
    view(Other, Known, View),
    constraints(Constraints),
    assimilate(Constraints, View, hat(Man, Supposed), Imagined),
    tells(Imagined, Other, _).

king(Man, Colour) :- view(Man, \ (world & common), View), tells(View, Man, Colour).

main :-
    forall(member(Man, [w1, w2, w3]),
           ( findall(Colour, king(Man, Colour), Colours), format("~w: ~q~n", [Man, Colours]) )).
