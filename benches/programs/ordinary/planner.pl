% Plans breadth first in the blocks world, with a set of visited states.
main(Size, Length) :-
    numlist(1, Size, Blocks),
    reverse(Blocks, Upended),
    tower(Blocks, Start),
    tower(Upended, Goal),
    list_to_assoc([Start-seen], Seen),
    search([Start-[]], [], Goal, Seen, Plan),
    length(Plan, Length).

tower([Top|Blocks], State) :- stacked([Top|Blocks], Facts), sort([clear(Top)|Facts], State).

stacked([Last], [on(Last, floor)]) :- !.
stacked([A, B|Blocks], [on(A, B)|Facts]) :- stacked([B|Blocks], Facts).

action(State, move(A, To), [clear(To), on(A, From)], Added) :-
    member(clear(A), State),
    memberchk(on(A, From), State),
    ( From \== floor, To = floor ; member(clear(To), State), To \== A ),
    ( From == floor -> Added = [on(A, To)] ; Added = [clear(From), on(A, To)] ).

successor(State, Action, Next) :-
    action(State, Action, Removed, Added),
    ord_subtract(State, Removed, Kept),
    ord_union(Kept, Added, Next).

search([], Later, Goal, Seen, Plan) :- Later \== [], search(Later, [], Goal, Seen, Plan).
search([State-Path|Rest], Later0, Goal, Seen0, Plan) :-
    (   ord_subset(Goal, State)
    ->  reverse(Path, Plan)
    ;   findall(Action-Next, successor(State, Action, Next), Moves),
        foldl(enqueue(Path), Moves, Later0-Seen0, Later-Seen),
        search(Rest, Later, Goal, Seen, Plan)
    ).

enqueue(Path, Action-State, Queue-Seen0, Result) :-
    (   get_assoc(State, Seen0, _)
    ->  Result = Queue-Seen0
    ;   put_assoc(State, Seen0, seen, Seen),
        Result = [State-[Action|Path]|Queue]-Seen
    ).
