:- abducible(flat/1).
:- abducible(empty(Part), member(Part, [tank, sump])).
stalls :- empty(tank).
stalls :- flat(battery), empty(sump).
