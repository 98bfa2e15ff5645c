:- entry(churn(+int, -int)).
:- entry(deep(+int, -int)).

% Each step builds a term that the next one drops.
churn(Steps, Sum) :- churn(Steps, pair(0, []), Sum).
churn(0, pair(Sum, _), Sum) :- !.
churn(Steps, pair(Sum0, _), Sum) :-
    Sum1 is (Sum0 + Steps) mod 1000003,
    Left is Steps - 1,
    churn(Left, pair(Sum1, [Steps, Sum0]), Sum).

deep(0, 0) :- !.
deep(Calls, Depth) :- Fewer is Calls - 1, deep(Fewer, Below), Depth is Below + 1.
