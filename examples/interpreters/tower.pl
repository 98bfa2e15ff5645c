% A tower: DEMO runs the text of DEMO, which runs naive reverse. Both layers disappear.
:- use_module(library(demo)).
:- entry(reversed(+list(int), -list(int))).
:- entry(bench(+int, -int)).

:- object_module(interpreter, file('../../runtime/library/core/demo.pl')).

program(\ [
    app([], List, List),
    (app([X|Xs], List, [X|Rest]) :- app(Xs, List, Rest)),
    nrev([], []),
    (nrev([X|Xs], Reversed) :- nrev(Xs, Rest), app(Rest, [X], Reversed))
]).

reversed(List, Reversed) :-
    program(Program),
    demo1(\interpreter, demo1(Program, nrev(List, Reversed))).

% Reverses the numbers up to Size.
bench(Size, First) :- numlist(1, Size, List), reversed(List, Reversed), Reversed = [First|_].
