% Goals about the solutions of other goals.

once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
not(Goal) :- \+ call(Goal).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
_ ^ Goal :- call(Goal).

repeat.
repeat :- repeat.

between(Low, High, X) :-
    (   integer(Low), integer(High)
    ->  (   var(X) -> Low =< High, '$between'(Low, High, X)
        ;   integer(X) -> Low =< X, X =< High
        ;   '$error'(type_error(integer, X), between/3)
        )
    ;   ( High == inf ; High == infinite )
    ->  must_be(integer, Low), ( var(X) -> '$upwards'(Low, X) ; between(Low, X, X) )
    ;   must_be(integer, Low), must_be(integer, High)
    ).
'$upwards'(Low, X) :- ( X = Low ; Next is Low + 1, '$upwards'(Next, X) ).
'$between'(Low, High, X) :-
    ( Low =:= High -> X = Low ; ( X = Low ; Next is Low + 1, '$between'(Next, High, X) ) ).

findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), append(Found, Tail, List).

bagof(Template, Quantified, Bag) :-
    must_be(list_or_partial_list, Bag),
    '$free_variables'(Template, Quantified, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   findall(Free-Template, Goal, Pairs),
        '$share_witnesses'(Pairs, _),
        keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

setof(Template, Goal, Set) :- must_be(list_or_partial_list, Set), bagof(Template, Goal, Bag), sort(Bag, Set).

'$free_variables'(Template, Quantified, Goal, Free) :-
    '$unquantify'(Quantified, Goal, Existential),
    term_variables(Template-Existential, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All).
'$unquantify'(Quantified, Goal, Existential) :-
    (   nonvar(Quantified), Quantified = Variables^Inner
    ->  Existential = [Variables|Rest], '$unquantify'(Inner, Goal, Rest)
    ;   nonvar(Quantified), Quantified = Module:Inner, atom(Module)
    ->  Goal = Module:Bare, '$unquantify'(Inner, Bare, Existential)
    ;   Goal = Quantified, Existential = []
    ).

% Witnesses that are variants become identical, by taking their variables from one list.
'$share_witnesses'([], _).
'$share_witnesses'([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Variables), append(Variables, _, Shared), '$share_witnesses'(Pairs, Shared).

aggregate_all(Aggregate, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template), findall(Template, Goal, Found),
    '$aggregate'(Aggregate, Found, Result).
aggregate_all(Aggregate, Discriminator, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template), findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Sorted), pairs_values(Sorted, Found), '$aggregate'(Aggregate, Found, Result).
aggregate(Aggregate, Goal, Result) :-
    '$aggregate_template'(Aggregate, Template), bagof(Template, Goal, Found),
    '$aggregate'(Aggregate, Found, Result).

'$aggregate_template'(Aggregate, Template) :-
    (   var(Aggregate) -> instantiation_error(Aggregate)
    ;   Aggregate = count -> Template = 1
    ;   Aggregate =.. [Name, X], memberchk(Name, [count, sum, bag, set, max, min]) -> Template = X
    ;   Aggregate =.. [Name, X, Witness], memberchk(Name, [max, min]) -> Template = X-Witness
    ;   compound(Aggregate) -> Aggregate =.. [_|Parts], '$aggregate_templates'(Parts, Template)
    ;   domain_error(aggregate, Aggregate)
    ).
'$aggregate_templates'([], []).
'$aggregate_templates'([Part|Parts], [T|Ts]) :- '$aggregate_template'(Part, T), '$aggregate_templates'(Parts, Ts).

'$aggregate'(Aggregate, Found, Result) :-
    Aggregate =.. [Name|Parts],
    (   memberchk(Name, [count, sum, bag, set, max, min]) -> '$aggregate_one'(Aggregate, Found, Result)
    ;   '$aggregate_columns'(Parts, Found, Results), Result =.. [Name|Results]
    ).
'$aggregate_columns'([], _, []).
'$aggregate_columns'([Part|Parts], Rows, [Result|Results]) :-
    '$first_column'(Rows, Column, Rest), '$aggregate'(Part, Column, Result), '$aggregate_columns'(Parts, Rest, Results).
'$first_column'([], [], []).
'$first_column'([[X|Row]|Rows], [X|Xs], [Row|Rest]) :- '$first_column'(Rows, Xs, Rest).

'$aggregate_one'(count, Xs, Count) :- length(Xs, Count).
'$aggregate_one'(count(_), Xs, Count) :- length(Xs, Count).
'$aggregate_one'(sum(_), Xs, Sum) :- sum_list(Xs, Sum).
'$aggregate_one'(bag(_), Bag, Bag).
'$aggregate_one'(set(_), Xs, Set) :- sort(Xs, Set).
'$aggregate_one'(max(_), Xs, Max) :- '$values'(Xs, Values), max_member(Max, Values).
'$aggregate_one'(min(_), Xs, Min) :- '$values'(Xs, Values), min_member(Min, Values).
'$aggregate_one'(max(_, _), Pairs, max(X, Witness)) :- '$best_pair'(Pairs, @>=, X-Witness).
'$aggregate_one'(min(_, _), Pairs, min(X, Witness)) :- '$best_pair'(Pairs, @=<, X-Witness).
'$best_pair'(Pairs, Order, Best) :-
    pairs_keys_values(Pairs, Keys, Witnesses), '$values'(Keys, Values),
    pairs_keys_values(Evaluated, Values, Witnesses), !, sort(1, Order, Evaluated, [Best|_]).
% What is no arithmetic expression stands for itself.
'$values'([], []).
'$values'([X|Xs], [Value|Values]) :-
    ( number(X) -> Value = X ; catch(Value is X, error(_, _), Value = X) ), '$values'(Xs, Values).

limit(Count, Goal) :- Count > 0, call_nth(Goal, Nth), ( Nth =:= Count -> ! ; true ).
offset(Count, Goal) :- call_nth(Goal, Nth), Nth > Count.
call_nth(Goal, Nth) :-
    (   var(Nth) -> true
    ;   must_be(integer, Nth), ( Nth > 0 -> true ; domain_error(not_less_than_one, Nth) )
    ),
    '$new_counter'(Counter), call(Goal), '$count'(Counter, Count),
    ( nonvar(Nth) -> Count =:= Nth, ! ; Nth = Count ).

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :-
    (   var(Body) -> '$error'(instantiation_error, phrase/3)
    ;   \+ '$starts_list'(List) -> '$error'(type_error(list, List), phrase/3)
    ;   \+ '$starts_list'(Rest) -> '$error'(type_error(list, Rest), phrase/3)
    ;   ( '$grammar_construct'(Body) ; string(Body) ) -> '$grammar_body'(Body, Start, End, Goal), Start = List, End = Rest, call(Goal)
    ;   call(Body, List, Rest)
    ).
'$starts_list'(List) :- ( var(List) -> true ; List = [] -> true ; List = [_|_] ).
'$grammar_construct'(_:Body) :- nonvar(Body), ( string(Body) -> true ; '$grammar_construct'(Body) ).
'$grammar_construct'([]).
'$grammar_construct'([_|_]).
'$grammar_construct'(!).
'$grammar_construct'({_}).
'$grammar_construct'(\+ _).
'$grammar_construct'((_ , _)).
'$grammar_construct'((_ ; _)).
'$grammar_construct'((_ | _)).
'$grammar_construct'((_ -> _)).
'$grammar_construct'((_ *-> _)).
