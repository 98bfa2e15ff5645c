% Messages that are printed only while their topic is being debugged.

:- module(debug, [debug/0, nodebug/0, debug/1, nodebug/1, debug/3, debugging/1, debugging/2, list_debug_topics/0]).

:- dynamic(topic/1).

% There is no debug mode to turn on.
debug.
nodebug.

debug(Topic) :- ( \+ \+ topic(Topic) -> true ; assertz(topic(Topic)) ).
nodebug(Topic) :- retractall(topic(Topic)).

debugging(Topic) :- topic(Topic).
debugging(Topic, State) :- ( topic(Topic) *-> State = true ; State = false ).

debug(Topic, Template, Arguments) :-
    ( \+ \+ topic(Topic) -> format(atom(Text), Template, Arguments), format(user_error, '% ~w~n', [Text]) ; true ).

list_debug_topics :- forall(topic(Topic), format(user_error, '% ~q~n', [Topic])).
