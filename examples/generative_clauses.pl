% Generative clause programs: a goal carries its program, and a clause can make new ones.
:- use_module(library(generative)).
:- entry(main).
:- entry(nested(+int, -int)).

:- object_module(rules, \ [
    % Suppose that something were so.
    (would_follow(Fact, Goal) @ Now :- call(Goal) @ Now + \ [(?Fact :- true)]),
    % A rule that writes a rule, with a variable of its own.
    (with_converse(Goal) @ Now :- Goal @ Now + \ [(child(C, P) :- parent(P, C))]),
    % A rule that writes a rule that writes a rule: quotes three deep.
    (greeter(Word, Goal) @ Now :-
        Goal @ Now + \ [(greet(Name, Text) @ Then :- says(Text) @ Then + \ [says(? ?Word - ?Name)])]),
    % Leaving a labelled rule out.
    (despite(Label, Goal) @ Now :- Goal @ Now - Label),

    parent(ada, bo),
    bird(tweety),
    (grounded(X) :- bird(X), \+ flies(X)),
    (default :: flies(X) :- bird(X)),

    % Each level extends the program of the level before.
    (nest(0, Top) :- !, findall(N, level(N), [Top|_])),
    (nest(N, Top) @ Now :- M is N - 1, nest(M, Top) @ Now + \ [level(?N)])
]).

% A generative grammar: a declaration adds the rule that lets its name be used.
:- object_module(language, \ [
    (block([]) --> [end]),
    (block(Uses) @ Grammar --> [var, Name], block(Uses) @ Grammar + \ [(variable(?Name) --> [?Name])]),
    (block([Name|Uses]) --> [use], variable(Name), block(Uses)),
    (block([Inner|Uses]) --> [begin], block(Inner), block(Uses))
]).

nested(Levels, Top) :- nest(Levels, Top) @ \rules.

answers(Label, Template, Goal) :- findall(Template, Goal, All), format("~w: ~q~n", [Label, All]).

parse(Words) :- answers(Words, Uses, @(block(Uses), \language, Words, [])).

main :-
    answers(supposing, X, would_follow(bird(polly), flies(X)) @ \rules),
    answers(afterwards, X, flies(X) @ \rules),
    answers(converse, X-Y, with_converse(child(X, Y)) @ \rules),
    answers('three levels', X, greeter(hello, greet(world, X)) @ \rules),
    answers('with the default', X, grounded(X) @ \rules),
    answers('without it', X, despite(default, grounded(X)) @ \rules),
    answers(nested, X, nested(100, X)),
    parse([var, x, use, x, begin, var, y, use, y, use, x, end, end]),
    parse([use, x, var, x, end]),
    parse([begin, var, y, end, use, y, end]).
