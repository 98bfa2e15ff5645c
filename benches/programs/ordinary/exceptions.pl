% Validates and prices orders, with errors that are thrown, caught and passed on.
:- include(random).

main(Size, Totals) :-
    numbers(Size, 100000, Size, Numbers),
    foldl(handle, Numbers, totals(0, 0, 0), Totals).

handle(Number, totals(Sum0, Invalid0, Broken0), Totals) :-
    order(Number, Order),
    catch(( validate(Order), price(Order, Price), Outcome = priced(Price) ), Ball, Outcome = Ball),
    (   Outcome = priced(Paid)
    ->  Sum is Sum0 + Paid, Totals = totals(Sum, Invalid0, Broken0)
    ;   Outcome = invalid(_)
    ->  Invalid is Invalid0 + 1, Totals = totals(Sum0, Invalid, Broken0)
    ;   Broken is Broken0 + 1, Totals = totals(Sum0, Invalid0, Broken)
    ).

order(Number, order(Item, Count, Shares)) :-
    Kind is Number mod 5,
    nth0(Kind, [tea, oil, salt, rice, gold], Item),
    Count is Number // 5 mod 12 - 1,
    Shares is Number // 60 mod 8.

validate(order(Item, Count, _)) :-
    ( cost(Item, _) -> true ; throw(invalid(item(Item))) ),
    catch(must_be(positive_integer, Count), error(Formal, _), throw(invalid(Formal))).

cost(tea, 3).
cost(oil, 9).
cost(salt, 1).
cost(rice, 2).

price(order(Item, Count, Shares), Price) :-
    cost(Item, Cost),
    catch(accumulate(Count, Cost, 0, Total), capped(Total), true),
    Price is Total // Shares.

accumulate(0, _, Total, Total) :- !.
accumulate(Count, Cost, Total0, Total) :-
    ( Total0 > 50 -> throw(capped(Total0)) ; true ),
    Total1 is Total0 + Cost,
    Fewer is Count - 1,
    accumulate(Fewer, Cost, Total1, Total).
