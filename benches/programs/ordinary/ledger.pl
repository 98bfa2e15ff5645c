% Keeps accounts in the database, with assert and retract.
:- include(random).
:- dynamic(balance/2).
:- dynamic(posting/3).
:- dynamic(counter/1).

main(Size, Total-Refused-Busiest) :-
    retractall(balance(_, _)), retractall(posting(_, _, _)), retractall(counter(_)),
    assertz(counter(0)),
    forall(between(0, 99, Account), assertz(balance(Account, 100))),
    numbers(Size, 1000000, Size, Orders),
    forall(member(Order, Orders), process(Order)),
    aggregate_all(sum(Amount), posting(_, _, Amount), Total),
    counter(Refused),
    aggregate_all(max(Count), ( balance(From, _), aggregate_all(count, posting(From, _, _), Count) ), Busiest).

process(Order) :-
    From is Order mod 100, To is Order // 100 mod 100, Amount is Order // 10000,
    balance(From, Funds),
    (   Funds >= Amount
    ->  adjust(From, -Amount),
        adjust(To, Amount),
        assertz(posting(From, To, Amount))
    ;   retract(counter(Old)),
        New is Old + 1,
        assertz(counter(New))
    ).

adjust(Account, Change) :-
    retract(balance(Account, Old)),
    New is Old + Change,
    assertz(balance(Account, New)).
