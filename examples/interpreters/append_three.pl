% Appending three lists. The two loops become one, which builds no intermediate list.
:- entry(append_three(+list(int), +list(int), +list(int), -list(int))).
:- entry(bench(+int, -int)).

app([], List, List).
app([X|Xs], List, [X|Rest]) :- app(Xs, List, Rest).

append_three(First, Second, Third, All) :- app(First, Second, Both), app(Both, Third, All).

% Appends a list of the numbers up to Size to itself twice, Size times.
bench(Size, Length) :-
    numlist(1, Size, List),
    (   between(1, Size, _), append_three(List, List, List, _), fail
    ;   append_three(List, List, List, All), length(All, Length)
    ).
