% Constraints on integers, in the notation of SWI-Prolog's library(clpfd).
% The propagators are in src/constraints/finite. This file checks arguments, states the remaining
% global constraints in terms of those, and searches.

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#>, #<, #>=, #=<, #=, #\=, in, ins, in_set]).
:- op(450, xfx, ..).
:- op(150, fx, #).

X #= Y :- '$fd_compare'(=:=, X, Y).
X #\= Y :- '$fd_compare'(=\=, X, Y).
X #< Y :- '$fd_compare'(<, X, Y).
X #> Y :- '$fd_compare'(>, X, Y).
X #=< Y :- '$fd_compare'(=<, X, Y).
X #>= Y :- '$fd_compare'(>=, X, Y).

X in Domain :- '$fd_in'([X], Domain).
Xs ins Domain :- '$fd_in'(Xs, Domain).

#\ P :- '$fd_formula'(#\ P).
P #/\ Q :- '$fd_formula'(P #/\ Q).
P #\/ Q :- ( '$fd_choice'(P #\/ Q, X, Domain) -> X in Domain ; '$fd_formula'(P #\/ Q) ).
P #\ Q :- '$fd_formula'(P #\ Q).
P #==> Q :- '$fd_formula'(P #==> Q).
P #<== Q :- '$fd_formula'(P #<== Q).
P #<==> Q :- '$fd_formula'(P #<==> Q).

% The formula only lists values of one variable, which can then be labeled.
'$fd_choice'(Formula, X, Domain) :-
    nonvar(Formula),
    (   Formula = (P #\/ Q)
    ->  '$fd_choice'(Q, X, Right), '$fd_choice'(P, Y, Left), X == Y, Domain = Left \/ Right
    ;   Formula = (X in Domain)
    ->  true
    ;   ( Formula = (X #= Domain) ; Formula = (Domain #= X) ), var(X), integer(Domain)
    ->  true
    ).

fd_var(X) :- '$fd_var'(X).
fd_inf(X, Min) :- '$fd_reflect'(fd_inf, X, Min).
fd_sup(X, Max) :- '$fd_reflect'(fd_sup, X, Max).
fd_size(X, Size) :- '$fd_reflect'(fd_size, X, Size).
fd_dom(X, Domain) :- '$fd_reflect'(fd_dom, X, Domain).
fd_degree(X, Degree) :- '$fd_reflect'(fd_degree, X, Degree).

% ---- Global constraints

all_different(Xs) :- '$fd_global'(all_different/1, Xs, []).
all_distinct(Xs) :- '$fd_global'(all_distinct/1, Xs, []).
circuit(Xs) :- '$fd_global'(circuit/1, Xs, []).
element(Index, Items, Value) :- '$fd_global'(element/3, [Index, Value|Items], []).

tuples_in(Tuples, Relation) :- must_be(list, Tuples), '$fd_tuples'(Tuples, Relation).

'$fd_tuples'([], _).
'$fd_tuples'([Tuple|Tuples], Relation) :-
    '$fd_global'(tuples_in/2, Tuple, Relation),
    '$fd_tuples'(Tuples, Relation).

sum(Xs, Relation, Expression) :-
    must_be(list, Xs),
    '$fd_ones'(Xs, Ones),
    scalar_product(Ones, Xs, Relation, Expression).

'$fd_ones'([], []).
'$fd_ones'([_|Xs], [1|Ones]) :- '$fd_ones'(Xs, Ones).

scalar_product(Coefficients, Xs, Relation, Expression) :-
    must_be(list, Coefficients),
    '$fd_in'(Xs, inf..sup),
    '$fd_comparison'(Relation, scalar_product_relation, Comparison),
    length(Coefficients, Length),
    length(Xs, Length),
    Factors =.. [sum, -1|Coefficients],
    Terms =.. [sum, Expression|Xs],
    '$fd_linear'(Comparison, Factors, Terms, 0).

'$fd_comparison'(Relation, Domain, Comparison) :-
    must_be(nonvar, Relation),
    (   memberchk(Relation-Found,
                  [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#>)-(>), (#=<)-(=<), (#>=)-(>=)])
    ->  Comparison = Found
    ;   domain_error(Domain, Relation)
    ).

chain(Xs, Relation) :-
    '$fd_in'(Xs, inf..sup),
    '$fd_comparison'(Relation, chain_relation, Comparison),
    ( Relation == (#\=) -> domain_error(chain_relation, Relation) ; true ),
    ( Xs = [First|Rest] -> '$fd_chain'(Rest, First, Comparison) ; true ).

'$fd_chain'([], _, _).
'$fd_chain'([X|Xs], Previous, Comparison) :-
    '$fd_compare'(Comparison, Previous, X),
    '$fd_chain'(Xs, X, Comparison).

lex_chain(Lists) :-
    must_be(list, Lists),
    ( Lists = [First|Rest] -> '$fd_in'(First, inf..sup), '$fd_lex_chain'(Rest, First) ; true ).

'$fd_lex_chain'([], _).
'$fd_lex_chain'([List|Lists], Previous) :-
    '$fd_in'(List, inf..sup),
    '$fd_lex'(Previous, List, 1),
    '$fd_lex_chain'(Lists, List).

% Holds is 1 if the first list is at most the second.
'$fd_lex'([], [], 1).
'$fd_lex'([X|Xs], [Y|Ys], Holds) :- Holds #<==> X #< Y + Rest, Rest in 0..1, '$fd_lex'(Xs, Ys, Rest).

zcompare(Order, X, Y) :-
    '$fd_in'([X, Y], inf..sup),
    (   nonvar(Order)
    ->  '$fd_ordered'(Order, X, Y)
    ;   integer(X), integer(Y)
    ->  compare(Order, X, Y)
    ;   Less #<==> X #< Y,
        Equal #<==> X #= Y,
        Greater #<==> X #> Y,
        Sign #= Greater - Less,
        Less + Equal + Greater #= 1,
        when(( nonvar(Order) ; nonvar(Sign) ), zcompare(Order, Sign, 0))
    ).

'$fd_ordered'(Order, X, Y) :-
    (   Order == (<) -> X #< Y
    ;   Order == (=) -> X #= Y
    ;   Order == (>) -> X #> Y
    ;   domain_error(order, Order)
    ).

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    must_be(list, Pairs),
    must_be(list, Options),
    '$fd_keys'(Pairs, Keys, Counts, Domain),
    ( sort(Keys, Set), same_length(Keys, Set) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    Xs ins Domain,
    length(Xs, Length),
    '$fd_counts'(Pairs, Xs),
    sum(Counts, #=, Length),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  '$fd_costs'(Xs, Matrix, Keys, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

'$fd_keys'([], [], [], 1..0).
'$fd_keys'([Pair|Pairs], [Key|Keys], [Count|Counts], Key \/ Domain) :-
    must_be(nonvar, Pair),
    ( Pair = Key-Count -> must_be(integer, Key) ; domain_error(gcc_pair, Pair) ),
    '$fd_keys'(Pairs, Keys, Counts, Domain).

'$fd_counts'([], _).
'$fd_counts'([Key-Count|Pairs], Xs) :-
    '$fd_matches'(Xs, Key, Matches),
    sum(Matches, #=, Count),
    '$fd_counts'(Pairs, Xs).

'$fd_matches'([], _, []).
'$fd_matches'([X|Xs], Key, [Match|Matches]) :- Match #<==> X #= Key, '$fd_matches'(Xs, Key, Matches).

'$fd_costs'([], [], _, []).
'$fd_costs'([X|Xs], [Row|Rows], Keys, [Cost|Costs]) :-
    element(Index, Keys, X),
    element(Index, Row, Cost),
    '$fd_costs'(Xs, Rows, Keys, Costs).

cumulative(Tasks) :- cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    '$fd_tasks'(Tasks, Operands),
    '$fd_global'(cumulative/2, [Limit|Operands], []).

'$fd_tasks'([], []).
'$fd_tasks'([Task|Tasks], [Start, Duration, End, Use|Operands]) :-
    ( Task = task(Start, Duration, End, Use, _) -> true ; type_error(task, Task) ),
    Duration #> 0,
    Use #>= 0,
    End #= Start + Duration,
    '$fd_tasks'(Tasks, Operands).

serialized(Starts, Durations) :-
    '$fd_in'(Starts, inf..sup),
    '$fd_in'(Durations, 0..sup),
    pairs_keys_values(Tasks, Starts, Durations),
    '$fd_each_pair'(Tasks, '$fd_in_turn').

'$fd_in_turn'(S1-D1, S2-D2) :- S1 + D1 #=< S2 #\/ S2 + D2 #=< S1.

disjoint2(Rectangles) :- must_be(list, Rectangles), '$fd_each_pair'(Rectangles, '$fd_disjoint').

'$fd_disjoint'(First, Second) :-
    First =.. [_, X1, W1, Y1, H1],
    Second =.. [_, X2, W2, Y2, H2],
    X1 + W1 #=< X2 #\/ X2 + W2 #=< X1 #\/ Y1 + H1 #=< Y2 #\/ Y2 + H2 #=< Y1.

'$fd_each_pair'([], _).
'$fd_each_pair'([First|Rest], Constraint) :-
    maplist(call(Constraint, First), Rest),
    '$fd_each_pair'(Rest, Constraint).

% Each step is a tuple of the state, the symbol, the next state and the number of the arc.
automaton(Signature, Nodes, Arcs) :- automaton(Signature, _, Signature, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    must_be(list, Signature),
    must_be(list, Nodes),
    must_be(list, Arcs),
    ( var(Sequence) -> Sequence = Signature ; true ),
    findall(State, '$fd_state'(Nodes, Arcs, State), Mentioned),
    sort(Mentioned, States),
    findall([Number], ( member(source(State), Nodes), nth1(Number, States, State) ), Sources),
    findall([Number], ( member(sink(State), Nodes), nth1(Number, States, State) ), Sinks),
    findall(Row, '$fd_transition'(Arcs, States, Row), Rows),
    tuples_in([[First]], Sources),
    '$fd_steps'(Signature, Rows, First, Last, Taken),
    tuples_in([[Last]], Sinks),
    (   Counters == []
    ->  Finals = []
    ;   foldl('$fd_count_step'(Template-Counters-Arcs), Sequence, Taken, Initials, Finals)
    ).

'$fd_state'(Nodes, _, State) :- member(Node, Nodes), arg(1, Node, State).
'$fd_state'(_, Arcs, State) :- member(Arc, Arcs), ( arg(1, Arc, State) ; arg(3, Arc, State) ).

'$fd_transition'(Arcs, States, [From, Symbol, To, Number]) :-
    nth1(Number, Arcs, Arc),
    Arc =.. [arc, Source, Symbol, Target|_],
    nth1(From, States, Source),
    nth1(To, States, Target).

'$fd_steps'([], _, State, State, []).
'$fd_steps'([Symbol|Symbols], Rows, State, Last, [Arc|Arcs]) :-
    tuples_in([[State, Symbol, Next, Arc]], Rows),
    '$fd_steps'(Symbols, Rows, Next, Last, Arcs).

'$fd_count_step'(Scheme, Item, Taken, Before, After) :-
    copy_term_nat(Scheme, Item-Before-Arcs),
    maplist('$fd_updates'(Before), Arcs, ByArc),
    transpose(ByArc, ByCounter),
    maplist(element(Taken), ByCounter, After).

'$fd_updates'(Before, Arc, Values) :-
    ( Arc = arc(_, _, _, Expressions) -> maplist(#=, Values, Expressions) ; Values = Before ).

transpose(Rows, Columns) :-
    must_be(list, Rows),
    maplist(must_be(list), Rows),
    ( Rows = [First|_] -> '$fd_columns'(First, Rows, Columns) ; Columns = [] ).

'$fd_columns'([], Rows, []) :- maplist(==([]), Rows).
'$fd_columns'([_|More], Rows, [Column|Columns]) :-
    '$fd_first_column'(Rows, Column, Rests),
    '$fd_columns'(More, Rests, Columns).

'$fd_first_column'([], [], []).
'$fd_first_column'([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :- '$fd_first_column'(Rows, Column, Rests).

% ---- Sets. Each is a list of intervals in ascending order, with gaps between them.

X in_set Set :- fdset_to_range(Set, Domain), X in Domain.
fd_set(X, Set) :- fd_dom(X, Domain), '$fd_intervals'(Domain, Set, []).

'$fd_intervals'(Domain, Set, Rest) :-
    (   Domain = Left \/ Right -> '$fd_intervals'(Left, Set, Middle), '$fd_intervals'(Right, Middle, Rest)
    ;   integer(Domain) -> Set = [Domain..Domain|Rest]
    ;   Set = [Domain|Rest]
    ).

% The values that two domains share.
'$fd_shared'(Left, Right, Set) :-
    findall(Found, ( X in Left, X in Right, fd_set(X, Found) ), Sets), ( Sets = [Own] -> Set = Own ; Set = [] ).

range_to_fdset(Domain, Set) :- '$fd_shared'(Domain, inf..sup, Set).
fdset_to_range(Set, Domain) :-
    must_be(list, Set), ( Set = [First|Rest] -> '$fd_part'(First, Start), foldl('$fd_join', Rest, Start, Domain) ; Domain = 1..0 ).
'$fd_part'(Min..Max, Part) :- ( Min == Max -> Part = Min ; Part = Min..Max ).
'$fd_join'(Interval, Left, Left \/ Part) :- '$fd_part'(Interval, Part).

list_to_fdset(List, Set) :- must_be(list(integer), List), foldl('$fd_join_value', List, 1..0, Domain), range_to_fdset(Domain, Set).
'$fd_join_value'(Value, Left, Left \/ Value).
fdset_to_list(Set, List) :- findall(X, fdset_member(X, Set), List).

is_fdset(Set) :- ground(Set), catch(( fdset_to_range(Set, Domain), range_to_fdset(Domain, Set) ), error(_, _), fail).
empty_fdset([]).
empty_interval(Min, Max) :- range_to_fdset(Min..Max, []).
fdset_interval([Min..Max], Min, Max) :- \+ empty_interval(Min, Max).
fdset_singleton([X..X], X) :- must_be(integer, X).
fdset_parts(Set, Min, Max, Rest) :- ( var(Set) -> Set = [Min..Max|Rest], is_fdset(Set) ; Set = [Min..Max|Rest] ).
fdset_min([Min.._|_], Min).
fdset_max(Set, Max) :- last(Set, _..Max).
fdset_size(Set, Size) :- ( Set == [] -> Size = 0 ; findall(Own, ( X in_set Set, fd_size(X, Own) ), [Size]) ).
fdset_member(X, Set) :- X in_set Set, indomain(X).

fdset_eq(Set, Set).
fdset_subset(Set, Other) :- fdset_intersection(Set, Other, Set).
fdset_disjoint(Set, Other) :- fdset_intersection(Set, Other, []).
fdset_intersect(Set, Other) :- \+ fdset_disjoint(Set, Other).

fdset_intersection(Set, Other, Shared) :- fdset_to_range(Set, Left), fdset_to_range(Other, Right), '$fd_shared'(Left, Right, Shared).
fdset_union(Set, Other, Union) :- fdset_union([Set, Other], Union).
fdset_union(Sets, Union) :- append(Sets, Intervals), fdset_to_range(Intervals, Domain), range_to_fdset(Domain, Union).
fdset_subtract(Set, Other, Rest) :- fdset_complement(Other, Outside), fdset_intersection(Set, Outside, Rest).
fdset_add_element(Set, X, More) :- fdset_singleton(One, X), fdset_union(Set, One, More).
fdset_del_element(Set, X, Less) :- fdset_singleton(One, X), fdset_subtract(Set, One, Less).
fdset_complement(Set, Outside) :- must_be(list, Set), '$fd_gaps'(Set, inf, Outside).

'$fd_gaps'([], From, [From..sup]).
'$fd_gaps'([Min..Max|Set], From, Gaps) :-
    ( Min == inf -> Gaps = Rest ; To is Min - 1, Gaps = [From..To|Rest] ),
    ( Max == sup -> Rest = [] ; Next is Max + 1, '$fd_gaps'(Set, Next, Rest) ).

% ---- Search

% Removes each value that propagation refutes once it is tried, until there is none.
contracting(Xs) :-
    must_be(list, Xs), '$fd_finite'(Xs), foldl('$fd_contract', Xs, same, Outcome),
    ( Outcome == same -> true ; contracting(Xs) ).

'$fd_contract'(X, Before, After) :-
    findall(X, indomain(X), Values), fd_size(X, Size),
    ( length(Values, Size) -> After = Before ; list_to_fdset(Values, Set), X in_set Set, After = narrowed ).

indomain(X) :- labeling([], [X]).
label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    '$fd_finite'(Xs),
    '$fd_options'(Options, Options, Search, Objectives),
    Search = search(Selection, Order, Branching),
    ( var(Selection) -> Selection = leftmost ; true ),
    ( var(Order) -> Order = up ; true ),
    ( var(Branching) -> Branching = step ; true ),
    '$fd_optimize'(Objectives, Search, Xs).

'$fd_finite'([]).
'$fd_finite'([X|Xs]) :-
    (   integer(X) -> true
    ;   nonvar(X) -> '$error'(type_error(integer, X), labeling/2)
    ;   fd_size(X, sup) -> '$error'(instantiation_error, labeling/2)
    ;   true
    ),
    '$fd_finite'(Xs).

'$fd_options'([], _, _, []).
'$fd_options'([Option|Options], All, Search, Objectives) :-
    (   var(Option) -> '$error'(instantiation_error, labeling/2)
    ;   Option = min(Cost) -> Objectives = [Cost|More]
    ;   Option = max(Gain) -> Objectives = [-Gain|More]
    ;   '$fd_option'(Option, Position)
    ->  Search = search(_, _, _),
        arg(Position, Search, Chosen),
        (   var(Chosen) -> Chosen = Option
        ;   Chosen == Option -> '$error'(domain_error(nonrepeating_labeling_options, All), labeling/2)
        ;   '$error'(domain_error(consistent_labeling_options, All), labeling/2)
        ),
        Objectives = More
    ;   '$error'(domain_error(labeling_option, Option), labeling/2)
    ),
    '$fd_options'(Options, All, Search, More).

'$fd_option'(leftmost, 1).
'$fd_option'(ff, 1).
'$fd_option'(ffc, 1).
'$fd_option'(min, 1).
'$fd_option'(max, 1).
'$fd_option'(up, 2).
'$fd_option'(down, 2).
'$fd_option'(step, 3).
'$fd_option'(enum, 3).
'$fd_option'(bisect, 3).

% Gives all solutions, in ascending order of the objectives.
'$fd_optimize'([], search(Selection, Order, Branching), Xs) :-
    ( Order == up -> Step = 1, Start = inf ; Step = -1, Start = sup ),
    '$fd_label'(Xs, Selection, Branching, Step, Start).
'$fd_optimize'([Objective|Objectives], Search, Xs) :-
    Cost #= Objective,
    '$fd_first_cost'(sup, Cost, Search, Xs, First),
    '$fd_least_cost'(First, 1, Cost, Search, Xs, Least),
    (   Cost = Least,
        '$fd_optimize'(Objectives, Search, Xs)
    ;   Cost #> Least,
        '$fd_optimize'([Cost|Objectives], Search, Xs)
    ).

% Asks for a gain that doubles as long as it is met, so that a long descent takes few searches.
'$fd_least_cost'(Best, Gain, Cost, Search, Xs, Least) :-
    Most is Best - Gain,
    (   '$fd_first_cost'(Most, Cost, Search, Xs, Better)
    ->  Larger is 2 * Gain,
        '$fd_least_cost'(Better, Larger, Cost, Search, Xs, Least)
    ;   Gain > 1
    ->  Cost #> Most,
        '$fd_least_cost'(Best, 1, Cost, Search, Xs, Least)
    ;   Least = Best
    ).

'$fd_first_cost'(Most, Cost, Search, Xs, Value) :-
    findall(Cost, ( Cost in inf..Most, '$fd_optimize'([], Search, Xs) -> true ), [Value]),
    ( integer(Value) -> true ; '$error'(instantiation_error, labeling/2) ).

'$fd_label'(Xs, Selection, Branching, Step, Start) :-
    (   '$fd_select'(Selection, Xs, X, Open)
    ->  '$fd_branch'(Branching, Step, Start, X),
        '$fd_label'(Open, Selection, Branching, Step, Start)
    ;   true
    ).

'$fd_branch'(step, Step, Start, X) :-
    '$fd_value'(Step, X, Start, Value),
    ( '$fd_compare'(=:=, X, Value) ; '$fd_compare'(=\=, X, Value) ).
'$fd_branch'(enum, Step, Start, X) :-
    '$fd_value'(Step, X, Start, Value),
    ( '$fd_compare'(=:=, X, Value) ; Next is Value + Step, '$fd_branch'(enum, Step, Next, X) ).
'$fd_branch'(bisect, Step, _, X) :-
    fd_inf(X, Min),
    fd_sup(X, Max),
    Middle is min((Min + Max) // 2, Max - 1),
    ( Step =:= 1 -> ( X #=< Middle ; X #> Middle ) ; ( X #> Middle ; X #=< Middle ) ).
