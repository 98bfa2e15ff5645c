% Grows a decision tree from examples, by the fewest mistakes.
:- include(random).

main(Size, Leaves) :-
    numbers(Size, 4096, Size, Numbers),
    maplist(example, Numbers, Examples),
    grow(Examples, [size, colour, shape, weight, age, price], Tree),
    leaves(Tree, Leaves).

example(Number, example(Class, Values)) :-
    foldl(attribute, [size, colour, shape, weight, age, price], Values, Number, _),
    Values = [_ = A, _ = B, _ = C, _, _ = D|_],
    ( A + B > C + D -> Class = yes ; Class = no ).

attribute(Name, Name = Value, Number, Rest) :- Value is Number mod 4, Rest is Number // 4.

grow(Examples, Attributes, Tree) :-
    setof(Class, Values^member(example(Class, Values), Examples), Classes),
    (   ( Classes = [_] ; Attributes == [] )
    ->  Tree = leaf(Classes)
    ;   findall(Cost-Name, ( member(Name, Attributes), cost(Examples, Name, Cost) ), Costs),
        keysort(Costs, [_-Best|_]),
        delete(Attributes, Best, Others),
        findall(Value-Subtree, ( part(Examples, Best, Value, Part), grow(Part, Others, Subtree) ), Branches),
        Tree = test(Best, Branches)
    ).

part(Examples, Name, Value, Part) :-
    bagof(example(Class, Values), ( member(example(Class, Values), Examples), memberchk(Name = Value, Values) ), Part).

cost(Examples, Name, Cost) :-
    aggregate_all(sum(Mistakes), ( part(Examples, Name, _, Part), mistakes(Part, Mistakes) ), Cost).

mistakes(Examples, Mistakes) :-
    aggregate_all(count, member(example(yes, _), Examples), Yes),
    length(Examples, All),
    Mistakes is min(Yes, All - Yes).

leaves(leaf(_), 1).
leaves(test(_, Branches), Count) :- pairs_values(Branches, Trees), maplist(leaves, Trees, Counts), sum_list(Counts, Count).
