% The unknowns of an explanation: the variables of its assumptions. Each stands for some value.
% It is part of library(abduction).
%
% A test on an unknown waits for it. The tests that wait are solved on a copy, in which the operands
% of arithmetic are integers, so that the search may still bind one to any number. A variable that a
% waiting goal will bind is an unknown too, and the set holds it in a member '$derived'(Term).
%
% A goal that commits or collects cannot wait. It is run so that it throws a case wherever its
% course would depend on an unknown, and the search splits on that case and runs it again.

% Term has no unknown.
'$is_known'(Term, Set) :- ( ground(Term) -> true ; ground(Set) -> true ; '$shares_nothing'(Term, Set) ).

'$shares_nothing'(Left, Right) :-
    term_variables(Left, Own),
    term_variables(Right, Others),
    '$joined'(Own, Others, Both),
    '$are_free'(Both).

% Every variable of Term is an unknown.
'$has_no_outputs'(Term, Set) :-
    term_variables(Set, Unknowns),
    term_variables(Set-Term, All),
    All == Unknowns.

% They are still distinct variables.
'$are_free'(Unknowns) :- term_variables(Unknowns, Variables), Variables == Unknowns.

% A goal that is checked later must not see later bindings of its own variables.
'$snapshot'(Goal, Set, Snapshot) :-
    (   ground(Goal)
    ->  Snapshot = Goal
    ;   term_variables(Set, Unknowns),
        copy_term_nat(Unknowns-Goal, Unknowns-Snapshot)
    ).

% ---- Kinds of built-in

% Goal is arithmetic, and needs Input to be ground.
'$reads'(_ is Input, Input).
'$reads'(X < Y, X-Y).
'$reads'(X > Y, X-Y).
'$reads'(X =< Y, X-Y).
'$reads'(X >= Y, X-Y).
'$reads'(X =:= Y, X-Y).
'$reads'(X =\= Y, X-Y).

% A comparison, its negation, and its name as a constraint.
'$comparison'(=:=, =\=, '#=').
'$comparison'(=\=, =:=, '#\\=').
'$comparison'(<, >=, '#<').
'$comparison'(>, =<, '#>').
'$comparison'(=<, >, '#=<').
'$comparison'(>=, <, '#>=').

% An unknown has a value, though we do not know which.
'$on_unknowns'(X == Y, Set, Meaning) :-
    ( ( '$is_plain'(X, Set) ; '$is_plain'(Y, Set) ) -> Meaning = fail ; Meaning = (X = Y) ).
'$on_unknowns'(X \== Y, _, \+ X == Y).
'$on_unknowns'(X \= Y, _, \+ X = Y).
'$on_unknowns'(dif(X, Y), _, \+ X = Y).
'$on_unknowns'(var(_), _, fail).
'$on_unknowns'(nonvar(_), _, true).
'$on_unknowns'(ground(Term), Set, Meaning) :-
    ( '$has_no_outputs'(Term, Set) -> Meaning = true ; Meaning = fail ).
'$on_unknowns'(succ(X, Y), Set, Meaning) :-
    ( '$is_plain'(X, Set) -> Meaning = (Y > 0, X is Y - 1) ; Meaning = (X >= 0, Y is X + 1) ).
'$on_unknowns'(plus(X, Y, Z), Set, Meaning) :-
    (   '$is_plain'(X, Set) -> Meaning = (X is Z - Y)
    ;   '$is_plain'(Y, Set) -> Meaning = (Y is Z - X)
    ;   Meaning = (Z is X + Y)
    ).
'$on_unknowns'('$sum_list'(List, Start, Sum), _, Sum is Expression) :- '$folded'(List, +, Start, Expression).
'$on_unknowns'(Goal, _, Result is Expression) :-
    Goal =.. [Name, List, Result],
    memberchk(Name-Operator, [sum_list-(+), sumlist-(+), max_list-max, min_list-min]),
    is_list(List),
    ( List = [First|Rest] -> '$folded'(Rest, Operator, First, Expression) ; Operator-Expression = (+)-0 ).

'$folded'([], _, Expression, Expression).
'$folded'([X|Xs], Operator, Start, Expression) :-
    Next =.. [Operator, Start, X],
    '$folded'(Xs, Operator, Next, Expression).

% A sum is arithmetic on a list, which may hold unknowns.
'$sums_unknowns'(aggregate_all(Spec, Goal, Sum), Set, Meaning) :-
    nonvar(Spec),
    Spec = sum(Each),
    \+ ground(Set),
    ( '$is_fixed'(Goal) -> Marked = Goal ; Marked = ('$in_any_order', Goal) ),
    Meaning = ( findall(Each, Marked, List), '$sum_list'(List, 0, Sum) ).

'$in_any_order'.

'$collects_addends'(findall(_, Goal, _)) :- subsumes_term(('$in_any_order', _), Goal).

% The order of integers is nothing to their sum, so it is no reason to split. Floats keep theirs.
'$same_addends'(Found, List) :-
    msort(Found, Sorted),
    (   nonvar(List)
    ->  msort(List, Expected),
        Expected == Sorted
    ;   '$among'(Found, Addend),
        \+ '$is_integral'(Addend)
    ->  List = Found
    ;   List = Sorted
    ).

'$is_plain'(Term, Set) :- var(Term), '$is_known'(Term, Set).

% Goal is a test that an unknown leaves open.
'$is_open_test'(Goal, Set) :-
    (   '$reads'(Goal, Input)
    ->  \+ '$is_known'(Input, Set)
    ;   demo_type_test(Goal, Term)
    ->  var(Term)
    ;   Goal = is_list(List)
    ->  '$skip_list'(_, List, Tail),
        \+ '$is_known'(Tail, Set),
        var(Tail)
    ;   demo_is_test(Goal)
    ).

% The test that a goal of library(clpfd) amounts to.
'$as_test'(Goal, Test) :-
    Goal =.. [Name, Left, Right],
    (   '$comparison'(Comparison, _, Name)
    ->  Test =.. [Comparison, Left, Right]
    ;   Name == in,
        Test = '$fd_in'([Left], Right)
    ).

% ---- Waiting

% Test holds once its unknowns have values. It fails if that can be seen to be impossible.
'$postpone'(Test) :-
    (   '$is_waiting'(Test)
    ->  true
    ;   ( Test = (\+ Plain) -> Opposite = Plain ; Opposite = (\+ Test), Plain = Test ),
        \+ '$is_waiting'(Opposite),
        (   demo_type_test(Plain, Term)
        ->  when(nonvar(Term), Test)
        ;   ( '$reads'(Plain, Operands) -> term_variables(Operands, Numbers) ; Numbers = [] ),
            '$keep_evaluable'(Numbers),
            ( Test = (_ is Input) -> true ; Input = Test ),
            '$await'(Input, Test)
        ),
        \+ \+ '$solved'(Test, _)
    ).

% The search may try any term for an unknown. One that would make its arithmetic raise an error is
% no value for it.
'$keep_evaluable'([]).
'$keep_evaluable'([Unknown|Unknowns]) :-
    ( '$is_waiting'('$is_evaluable'(Unknown)) -> true ; when(nonvar(Unknown), '$is_evaluable'(Unknown)) ),
    '$keep_evaluable'(Unknowns).

'$is_evaluable'(Term) :- catch(_ is Term, error(Error, _), Error \= type_error(_, _)).

'$await'(Input, Goal) :-
    term_variables(Input, Variables),
    ( Variables = [Awaited] -> true ; Awaited = Variables ),
    when(ground(Awaited), Goal).

'$is_waiting'(Test) :- '$waiting'(Test, Other), Other == Test, !.

'$waiting'(Term, Goal) :- '$remaining'(Term, Goals), '$among'(Goals, when(_, Goal)).

% Value waits to be that of Expression.
'$is_defined'(Expression, Value) :- '$waiting'(Expression, Found is Same), Same == Expression, !, Value = Found.

% The variables of Term are unknowns from now on.
'$derive'(Term, S0, S) :-
    S0 = s(Left, Set, Denials, Found),
    ( '$has_no_outputs'(Term, Set) -> S = S0 ; S = s(Left, ['$derived'(Term)|Set], Denials, Found) ).

'$assumed'([], []).
'$assumed'([Member|Set], Assumed) :-
    ( Member = '$derived'(_) -> Assumed = Rest ; Assumed = [Member|Rest] ),
    '$assumed'(Set, Rest).

% The unknowns are no instance of Values.
'$exclude_values'(Unknowns, Values) :-
    '$differences'(Unknowns, Values, Unknowns, Terms, Patterns),
    Terms \== [],
    (   '$has_no_outputs'(Patterns, Unknowns)
    ->  ( Terms = [Term], Patterns = [Pattern] -> dif(Term, Pattern) ; dif(Terms, Patterns) )
    ;   '$apart'(Unknowns, Values)
    ).

'$differences'([], [], _, [], []).
'$differences'([Unknown|Unknowns], [Value|Values], All, Terms, Patterns) :-
    (   '$is_plain'(Value, All)
    ->  Value = Unknown,
        '$differences'(Unknowns, Values, All, Terms, Patterns)
    ;   Terms = [Unknown|MoreTerms],
        Patterns = [Value|MorePatterns],
        '$differences'(Unknowns, Values, All, MoreTerms, MorePatterns)
    ).

% Terms equals Patterns for no values of the variables that only Patterns has.
'$apart'(Terms, Patterns) :-
    (   Terms \= Patterns
    ->  true
    ;   term_variables(Terms, Unknowns),
        \+ ( Terms = Patterns, '$are_free'(Unknowns) ),
        demo_any_bound(Unknowns, none, Condition),
        when(Condition, '$apart'(Terms, Patterns))
    ).

% ---- Cases

% Runs Goal. Outcome is done, or else case(Values, Case) if it needs to know more of the unknowns.
'$attempt'(Set, Goal, Outcome) :-
    term_variables(Set, Unknowns),
    b_setval('$unknowns', Unknowns),
    catch(( Goal, Outcome = done ), '$case'(Values, Case), Outcome = case(Values, Case)).

% Values are what the unknowns have been bound to. If that is nothing, Case says what is needed:
% test(Test), order(X, Y), value(Expression), or ground(Goal) for the unknowns of a built-in.
'$need'(Case) :-
    b_getval('$unknowns', Unknowns),
    copy_term_nat('$case'(Unknowns, Case), Ball),
    throw(Ball).

'$split'(Values, Case, S0, S) :-
    '$spend_proof_budget',
    S0 = s(_, Set, _, _),
    term_variables(Set, Unknowns),
    (   '$are_free'(Values)
    ->  Unknowns = Values,
        '$split_on'(Case, S0, S)
    ;   ( Unknowns = Values ; '$exclude_values'(Unknowns, Values) ),
        S = S0
    ).

'$split_on'(test(Test), S, S) :- ( '$postpone'(Test) ; '$postpone'(\+ Test) ).
'$split_on'(order(X, Y), S, S) :- ( '$postpone'(X @< Y) ; '$postpone'(Y @< X) ; X = Y ).
'$split_on'(value(Expression), S0, S) :- '$postpone'(Value is Expression), '$derive'(Value, S0, S).
'$split_on'(ground(Goal), _, _) :-
    functor(Goal, Name, Arity),
    format(atom(Why),
           '~q needs the value of an unknown in an assumption: give its abducible a condition \c
            that lists the values', [Name/Arity]),
    throw(error(instantiation_error, context(demo_explain/3, Why))).

% Until backtracking, binding an unknown or making two of them one throws a case.
'$watch'([]).
'$watch'([Unknown|Others]) :-
    '$any_change'(Others, Unknown, Condition),
    when(Condition, '$need'(binding)),
    '$watch'(Others).

'$any_change'([], Unknown, nonvar(Unknown)).
'$any_change'([Other|Others], Unknown, ( ?=(Unknown, Other) ; Condition )) :-
    '$any_change'(Others, Unknown, Condition).

% ---- The order of assumptions

% Reordered starts with a fact whose place among those of its predicate may depend on an unknown.
'$may_lead'(Facts, [Fact|Others]) :-
    '$call_system'(select(Fact, Facts, Others)),
    \+ \+ ( '$among'(Others, Other), '$are_rivals'(Fact, Other), \+ ground(Fact-Other) ).

'$are_rivals'(Fact, Other) :-
    functor(Fact, Name, Arity),
    functor(Other, Name, Arity),
    Name \== '$derived'.

% Each predicate's facts are in standard order for all values of the unknowns, or it throws a case.
'$in_standard_order'([], []).
'$in_standard_order'([Fact|Facts], Ordered) :-
    '$in_standard_order'(Facts, Rest),
    '$insert_fact'(Rest, Fact, Ordered).

'$insert_fact'([], Fact, [Fact]).
'$insert_fact'([Other|Facts], Fact, Ordered) :-
    (   '$are_rivals'(Fact, Other),
        '$precedes'(Fact, Other)
    ->  Ordered = [Fact, Other|Facts]
    ;   Ordered = [Other|Rest],
        '$insert_fact'(Facts, Fact, Rest)
    ).

'$precedes'(X, Y) :-
    (   compound(X),
        compound(Y),
        X =.. [Name|Xs],
        Y =.. [Name|Ys],
        '$unlike_pairs'(Xs, Ys, [Left-Right|_])
    ->  '$precedes'(Left, Right)
    ;   nonvar(X),
        nonvar(Y)
    ->  X @< Y
    ;   \+ '$postpone'(\+ X @< Y)
    ->  true
    ;   '$postpone'(\+ Y @< X)
    ->  '$need'(order(X, Y))
    ).

% Orders has the tests of standard order among variables and integers, as if all were integers.
'$order_tests'([], [], []).
'$order_tests'([Goal|Goals], Orders, Others) :-
    (   ( Goal = when(_, X @< Y) -> Test = test(<, X, Y) ; Goal = when(_, \+ X @< Y), Test = test(>=, X, Y) ),
        ( var(X) -> true ; integer(X) ),
        ( var(Y) -> true ; integer(Y) )
    ->  Orders = [Test-Goal|MoreOrders],
        '$order_tests'(Goals, MoreOrders, Others)
    ;   Others = [Goal|MoreOthers],
        '$order_tests'(Goals, Orders, MoreOthers)
    ).

% Among the Integers, standard order is that of numbers. The other tests wait.
'$integer_orders'([], _, [], []).
'$integer_orders'([Test-Goal|Orders], Integers, Exact, Waiting) :-
    (   '$has_no_outputs'(Test, Integers)
    ->  Exact = [Test|MoreExact],
        '$integer_orders'(Orders, Integers, MoreExact, Waiting)
    ;   Waiting = [Goal|MoreWaiting],
        '$integer_orders'(Orders, Integers, Exact, MoreWaiting)
    ).

% No unknown must come before itself.
'$is_acyclic'(Orders) :-
    '$between_variables'(Orders, Tests),
    \+ ( '$among'(Tests, test(<, X, Y)), X == Y ),
    term_variables(Tests, Variables),
    '$is_feasible'(Tests, Variables).

'$between_variables'([], []).
'$between_variables'([Test-_|Orders], Tests) :-
    ( Test = test(_, X, Y), var(X), var(Y) -> Tests = [Test|Rest] ; Tests = Rest ),
    '$between_variables'(Orders, Rest).

% ---- Solving what waits

% Copy is Term with its arithmetic as constraints on integers. It fails if they have no solution
% that propagation or elimination can see.
'$solved'(Term, Copy) :-
    copy_term(Term, Copy, Goals),
    '$sort_goals'(Goals, Numeric, Types, Rest),
    '$order_tests'(Rest, Orders, Others),
    '$is_acyclic'(Orders),
    '$inexact'(Numeric, Types, Inexact),
    '$exact_tests'(Numeric, Inexact, Arithmetic, Waiting),
    term_variables(Arithmetic, Integers),
    '$integer_orders'(Orders, Integers, Ordering, Unsolved),
    '$joined'(Arithmetic, Ordering, Exact),
    '$is_feasible'(Exact, Integers),
    '$post_tests'(Exact),
    '$post_types'(Types, Types, Numeric),
    '$post_goals'(Others),
    '$post_goals'(Unsolved),
    '$post_goals'(Waiting).

% Numeric has test(Comparison, Left, Right)-Goal, and Types has Variable-Test. Watches, and the
% tests that go with arithmetic, are left out.
'$sort_goals'([], [], [], []).
'$sort_goals'([Goal|Goals], Numeric, Types, Others) :-
    (   ( Goal = when(_, '$need'(_)) ; Goal = when(_, '$is_evaluable'(_)) )
    ->  '$sort_goals'(Goals, Numeric, Types, Others)
    ;   ( Goal = when(_, Test) -> true ; '$as_test'(Goal, Test) ),
        '$numeric_test'(Test, Comparison)
    ->  Numeric = [Comparison-Goal|MoreNumeric],
        '$sort_goals'(Goals, MoreNumeric, Types, Others)
    ;   Goal = when(_, Test),
        ( Test = (\+ Plain) -> true ; Plain = Test ),
        demo_type_test(Plain, Variable)
    ->  Types = [Variable-Test|MoreTypes],
        '$sort_goals'(Goals, Numeric, MoreTypes, Others)
    ;   Others = [Goal|MoreOthers],
        '$sort_goals'(Goals, Numeric, Types, MoreOthers)
    ).

'$numeric_test'(\+ Test, test(Negation, Left, Right)) :-
    !,
    '$numeric_test'(Test, test(Comparison, Left, Right)),
    '$comparison'(Comparison, Negation, _).
'$numeric_test'(Left is Right, test(=:=, Left, Right)) :- !, \+ compound(Left).
'$numeric_test'('$fd_in'([X], Domain), test(in, X, Domain)) :- !.
'$numeric_test'(Test, test(Comparison, Left, Right)) :-
    Test =.. [Comparison, Left, Right],
    '$comparison'(Comparison, _, _).

% The variables that may well be floats: those that meet one, or cannot be integers.
'$inexact'(Numeric, Types, Inexact) :-
    '$doubtful'(Numeric, Types, Doubtful),
    term_variables(Doubtful, Start),
    '$connected'(Numeric, Start, Inexact).

'$doubtful'([], Types, Doubtful) :- '$not_integers'(Types, Doubtful).
'$doubtful'([Test-_|Numeric], Types, Doubtful) :-
    ( '$is_integral_test'(Test) -> Doubtful = Rest ; Doubtful = [Test|Rest] ),
    '$doubtful'(Numeric, Types, Rest).

'$not_integers'([], []).
'$not_integers'([Variable-Test|Types], Doubtful) :-
    ( \+ ( Variable = 0, Test ) -> Doubtful = [Variable|Rest] ; Doubtful = Rest ),
    '$not_integers'(Types, Rest).

'$connected'(Numeric, Start, All) :-
    (   '$among'(Numeric, Test-_),
        \+ '$shares_nothing'(Test, Start),
        \+ '$has_no_outputs'(Test, Start)
    ->  term_variables(Start-Test, More),
        '$connected'(Numeric, More, All)
    ;   All = Start
    ).

'$is_integral_test'(test(Comparison, Left, Right)) :-
    ( Comparison == in -> true ; '$is_integral'(Left), '$is_integral'(Right) ).

'$is_integral'(Term) :-
    (   ( var(Term) ; integer(Term) )
    ->  true
    ;   Term = Base ^ Exponent
    ->  integer(Exponent), Exponent >= 0, '$is_integral'(Base)
    ;   Term =.. [Name, Left, Right]
    ->  memberchk(Name, [+, -, *, //, div, mod, rem, min, max]),
        '$is_integral'(Left),
        '$is_integral'(Right)
    ;   ( Term = -Operand -> true ; Term = abs(Operand) ),
        '$is_integral'(Operand)
    ).

'$exact_tests'([], _, [], []).
'$exact_tests'([Test-Goal|Numeric], Inexact, Exact, Waiting) :-
    (   '$is_integral_test'(Test),
        '$shares_nothing'(Test, Inexact)
    ->  Exact = [Test|MoreExact],
        '$exact_tests'(Numeric, Inexact, MoreExact, Waiting)
    ;   Waiting = [Goal|MoreWaiting],
        '$exact_tests'(Numeric, Inexact, Exact, MoreWaiting)
    ).

'$post_tests'([]).
'$post_tests'([test(Comparison, Left, Right)|Tests]) :-
    ( Comparison == in -> '$fd_in'([Left], Right) ; '$fd_compare'(Comparison, Left, Right) ),
    '$post_tests'(Tests).

% Some term must pass all the tests on a variable, and be a number if there is arithmetic on it.
'$post_types'([], _, _).
'$post_types'([Variable-Test|Types], All, Numeric) :-
    (   ( nonvar(Variable) ; '$fd_var'(Variable) )
    ->  true
    ;   atom_string(a, Text),
        ( '$shares_nothing'(Variable, Numeric) -> Samples = [0, 0.5, a, [], Text, f(a)] ; Samples = [0, 0.5] ),
        findall(Variable-Own, ( '$among'(All, Same-Own), Same == Variable ), Tests),
        \+ \+ ( '$among'(Samples, Sample), \+ ( '$among'(Tests, Sample-Own), \+ Own ) ),
        when(nonvar(Variable), Test)
    ),
    '$post_types'(Types, All, Numeric).

'$post_goals'([]).
'$post_goals'([Goal|Goals]) :-
    (   Goal = dif(X, Y),
        ( '$fd_var'(X) -> Other = Y ; '$fd_var'(Y), Other = X ),
        ( nonvar(Other) ; '$fd_var'(Other) )
    ->  ( ( var(Other) ; integer(Other) ) -> '$fd_compare'(=\=, X, Y) ; true )
    ;   Goal = dif(Left, Right),
        '$differ_in_one_place'(Left, Right, X, Y),
        ( '$fd_var'(X) ; '$fd_var'(Y) )
    ->  '$post_goals'([dif(X, Y)])
    ;   call(Goal)
    ),
    '$post_goals'(Goals).

'$differ_in_one_place'(Left, Right, X, Y) :-
    compound(Left),
    compound(Right),
    Left =.. [Name|Xs],
    Right =.. [Name|Ys],
    '$unlike_pairs'(Xs, Ys, [X-Y]).

'$unlike_pairs'([], [], []).
'$unlike_pairs'([X|Xs], [Y|Ys], Pairs) :-
    ( X == Y -> Pairs = Rest ; Pairs = [X-Y|Rest] ),
    '$unlike_pairs'(Xs, Ys, Rest).

% The bounded integers of Term can all be given values.
'$has_values'(Term) :-
    term_attvars(Term, Variables),
    (   '$among'(Variables, X),
        '$fd_var'(X),
        '$fd_reflect'(fd_inf, X, Min), integer(Min),
        '$fd_reflect'(fd_sup, X, Max), integer(Max)
    ->  Middle is (Min + Max) div 2,
        ( '$fd_compare'(=<, X, Middle) ; '$fd_compare'(>, X, Middle) ),
        '$has_values'(Variables)
    ;   true
    ).

% ---- Fourier-Motzkin elimination, which refutes X > Y, Y > X where no bound does
% A row [K, C1, ..., Cn] says that K + C1*X1 + ... + Cn*Xn is at most 0.

'$is_feasible'(Tests, Variables) :-
    (   Variables = [_, _|_]
    ->  findall(Row, ( '$among'(Tests, Test), '$at_most_zero'(Test, Sum), '$row'(Sum, Variables, Row) ), Rows),
        '$eliminate'(Variables, Rows),
        \+ ( '$among'(Tests, test(=\=, Left, Right)),
             '$row'(Left - Right + 1, Variables, Below), \+ '$eliminate'(Variables, [Below|Rows]),
             '$row'(Right - Left + 1, Variables, Above), \+ '$eliminate'(Variables, [Above|Rows]) )
    ;   true
    ).

'$at_most_zero'(test(<, X, Y), X - Y + 1).
'$at_most_zero'(test(>, X, Y), Y - X + 1).
'$at_most_zero'(test(=<, X, Y), X - Y).
'$at_most_zero'(test(>=, X, Y), Y - X).
'$at_most_zero'(test(=:=, X, Y), Sum) :- ( Sum = X - Y ; Sum = Y - X ).

'$row'(Sum, Variables, [Constant|Coefficients]) :-
    '$is_linear'(Sum),
    findall(Value,
            ( ( true ; '$among'(Variables, 1) ), term_variables(Sum, Rest), '$zeros'(Rest), Value is Sum ),
            [Constant|Values]),
    findall(Coefficient, ( '$among'(Values, Value), Coefficient is Value - Constant ), Coefficients).

'$zeros'([]).
'$zeros'([0|Zeros]) :- '$zeros'(Zeros).

'$is_linear'(Term) :-
    (   ( var(Term) ; integer(Term) ) -> true
    ;   ( Term = X + Y ; Term = X - Y ) -> '$is_linear'(X), '$is_linear'(Y)
    ;   ( Term = -X ; Term = Y * X, integer(Y) ; Term = X * Y, integer(Y) ) -> '$is_linear'(X)
    ).

% Their number can square at each step, so past a bound it gives up and succeeds.
'$eliminate'([], Rows) :- \+ ( '$among'(Rows, [Constant]), Constant > 0 ).
'$eliminate'([_|Variables], Rows) :-
    findall(Row, ( '$without_first'(Rows, Loose), '$tightened'(Loose, Row) ), Found),
    sort(Found, Fewer),
    ( length(Fewer, Count), Count > 100 -> true ; '$eliminate'(Variables, Fewer) ).

'$without_first'(Rows, [Constant|Rest]) :- '$among'(Rows, [Constant, 0|Rest]).
'$without_first'(Rows, Row) :-
    '$among'(Rows, [K, A|Upper]), A > 0,
    '$among'(Rows, [L, B|Lower]), B < 0,
    '$combined'([K|Upper], [L|Lower], A, B, Row).

'$combined'([], [], _, _, []).
'$combined'([X|Xs], [Y|Ys], A, B, [Z|Zs]) :- Z is A * Y - B * X, '$combined'(Xs, Ys, A, B, Zs).

% Integers allow the constant to be rounded.
'$tightened'([Constant|Coefficients], [Rounded|Reduced]) :-
    '$divisor'(Coefficients, Common),
    Divisor is max(Common, 1),
    Rounded is -(-Constant div Divisor),
    findall(Small, ( '$among'(Coefficients, Each), Small is Each // Divisor ), Reduced).

'$divisor'([], 0).
'$divisor'([X|Xs], Divisor) :- '$divisor'(Xs, Rest), Divisor is gcd(X, Rest).

% ---- Covering

% Those that would be shown as integers are no other numbers.
'$take_as_integers'(Unknowns) :- '$solved'(Unknowns, Copies), '$integers_as_in'(Unknowns, Copies).

'$integers_as_in'([], []).
'$integers_as_in'([Unknown|Unknowns], [Copy|Copies]) :-
    ( ( integer(Copy) ; '$fd_var'(Copy) ) -> when(nonvar(Unknown), integer(Unknown)) ; true ),
    '$integers_as_in'(Unknowns, Copies).

% Some values of the unknowns in Set escape each of the Matches, which are Values-Constraints.
'$escapes'([], Set) :- '$solved'(Set, Copy), '$has_values'(Copy).
'$escapes'([Values-Constraints|Matches], Set) :-
    (   \+ catch(( Set = Values, '$post_goals'(Constraints), '$solved'(Set, _) ), error(_, _), fail)
    ->  true
    ;   ( '$are_free'(Set) -> '$exclude_values'(Set, Values) ; '$apart'(Set, Values) )
    ;   catch(( Set = Values, '$break_one'(Constraints, Set) ), error(type_error(_, _), _), true)
    ),
    '$escapes'(Matches, Set).

% The variables that only the constraints have are the results of is/2, which stay as defined.
'$break_one'(Constraints, Set) :-
    (   select(when(_, Result is Expression), Constraints, Others),
        '$is_plain'(Result, Set),
        '$has_no_outputs'(Expression, Set)
    ->  (   ground(Expression) -> Result is Expression
        ;   '$is_defined'(Expression, Value) -> Result = Value
        ;   '$postpone'(Result is Expression)
        ),
        '$break_one'(Others, Set-Result)
    ;   '$among'(Constraints, Constraint),
        '$break'(Constraint, Set)
    ).

'$break'(dif(X, Y), _) :- !, X = Y.
'$break'(when(_, '$apart'(Terms, Patterns)), _) :- !, Terms = Patterns.
'$break'(when(_, '$is_evaluable'(Term)), _) :- !, nonvar(Term), \+ '$is_evaluable'(Term).
'$break'(Constraint, Set) :-
    (   ( Constraint = when(_, Test) ; '$as_test'(Constraint, Test) )
    ->  (   ground(Test) -> \+ Test
        ;   \+ '$has_no_outputs'(Test, Set) -> true
        ;   Test = '$fd_in'([X], Domain) -> '$fd_formula'('#\\'(in(X, Domain)))
        ;   Test = (\+ Opposite) -> '$postpone'(Opposite)
        ;   '$postpone'(\+ Test)
        )
    ;   \+ ( ground(Constraint), Constraint )
    ).
