% One set of rules with numbers, run forwards and backwards.
%
%   demolog run examples/loan.pl -q 'approved(4200, 900, 48000)'
%   demolog run examples/loan.pl -q 'approved(Income, 900, 48000)'
%   demolog run examples/loan.pl -q 'largest(4200, 900, Amount)'
%   demolog run examples/loan.pl -q 'needed(48000, Income)'

:- use_module(library(clpfd)).
:- use_module(library(demo)).

% The instalment over five years, with the other debts, is at most 45% of the income.
approved(Income, Debts, Amount) :-
    Amount in 1000..500000,
    Income #>= 1500,
    Instalment #= Amount // 60,
    100 * (Instalment + Debts) #=< 45 * Income.

largest(Income, Debts, Amount) :-
    approved(Income, Debts, Amount),
    once(labeling([max(Amount)], [Amount])).

% The same question of an object program, in which a fact holds an unknown constant.
:- object_module(bank, \ [
    (granted(Amount) :- income(Income), Amount #=< 15 * Income)
]).

needed(Amount, Income) :-
    constant_(Income),
    demo(\bank & \ [income(?Income)], \\ granted(?Amount)).
