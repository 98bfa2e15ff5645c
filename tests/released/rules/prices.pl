:- entry(cheaper(+int, -atom, -int)).
:- dynamic(price/2).

price(tea, 3).

cheaper(Limit, Item, Price) :- price(Item, Price), Price < Limit.
