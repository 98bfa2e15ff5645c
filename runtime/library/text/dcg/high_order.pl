% Grammar rules that take grammar rules.

:- module(dcg_high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).
:- meta_predicate((sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?),
                   foreach(0, //, ?, ?), foreach(0, //, //, ?, ?))).

% The longest comes first.
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).
sequence(_, []) --> [].

% A separator commits to another element.
sequence(Element, Separator, [X|Xs]) --> call(Element, X), more(Element, Separator, Xs).
sequence(_, Separator, []) --> nothing(Separator).

more(Element, Separator, Xs) --> ( { Xs = [X|Rest] }, Separator -> call(Element, X), more(Element, Separator, Rest) ; { Xs = [] } ).
nothing(Separator, Codes, Codes) :- ( var(Codes) -> true ; \+ phrase(Separator, Codes, _) ).

sequence(Start, Element, Separator, End, Xs) --> Start, sequence(Element, Separator, Xs), End, !.

optional(Match, Default) --> ( Match -> [] ; Default ).

foreach(Generator, Element) --> foreach(Generator, Element, []).
foreach(Generator, Element, Separator) -->
    { term_variables(Generator, Own), term_variables(Own-Element, All), append(Own, Shared, All),
      findall(Shared-Element, Generator, Instances) },
    each(Instances, Shared, Separator).

each([], _, _) --> [].
each([Shared-Element|Instances], Shared, Separator) --> Element, ( { Instances == [] } -> [] ; Separator ), each(Instances, Shared, Separator).
