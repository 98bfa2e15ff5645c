% A naive string matcher, which goes back in the text after each mismatch. For a known pattern it
% remembers what it has read, as Knuth, Morris and Pratt's does, and never goes back.
:- entry(contains_run(+list(atom))).
:- entry(bench(+int, -atom)).

contains(Pattern, Text) :- attempt(Pattern, Text, Pattern, Text).

attempt([], _, _, _).
attempt([Wanted|Rest], [Found|Text], Pattern, Start) :-
    (   Wanted == Found
    ->  attempt(Rest, Text, Pattern, Start)
    ;   Start = [_|Later],
        attempt(Pattern, Later, Pattern, Later)
    ).

contains_run(Text) :- contains([a, a, a, a, a, a, a, a, a, b], Text).

% Searches a text of Size times a, and then b.
bench(Size, Verdict) :- text(Size, Text), ( contains_run(Text) -> Verdict = yes ; Verdict = no ).

text(0, [b]) :- !.
text(N, [a|Rest]) :- M is N - 1, text(M, Rest).
