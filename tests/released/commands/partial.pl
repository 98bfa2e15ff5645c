:- use_module(library(demo)).
:- entry(go(_, _)).
:- entry(unless(_)).
:- entry(each(_)).

go(Known, Tail) :- demo(\ (?Known & ?Tail), \\ q).
unless(Tail) :- demo(\ ([(q :- \+ b)] & ?Tail), \\ q).
each(Tail) :- demo(\ ([(q :- maplist(b, [1]))] & ?Tail), \\ q).
