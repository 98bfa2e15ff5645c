% Native code reads dynamic facts directly, and gives up when they are anything else.

:- dynamic(age/2), dynamic(likes/2).
age(ann, 30). age(bob, 17). age(cy, 45).

adult(Name) :- age(Name, Age), Age >= 18, !.
adults([], []).
adults([Name|Names], Adults) :- ( adult(Name) -> Adults = [Name|Rest] ; Adults = Rest ), adults(Names, Rest).
older(Name, Other) :- age(Name, A), age(Other, B), B > A.

in_a_guard(Adults) :- adults([ann, bob, cy, dee], Adults).
%= Adults = [ann,cy]
first_solution(Name) :- adult(Name).
%= Name = ann
all_solutions(Pairs) :- findall(A-B, older(A, B), Pairs).
%= Pairs = [ann-cy,bob-ann,bob-cy]
negated(Name) :- age(Name, _), \+ older(Name, _).
%= Name = cy
asserted(Adults) :- assertz(age(dee, 20)), retract(age(ann, _)), adults([ann, dee], Adults).
%= Adults = [dee]
structures(X) :- assertz(likes(ann, tea(1.5, [green]))), once(likes(_, tea(_, [X]))).
%= X = green
a_rule_arrives(Adults) :- asserta((age(Name, 99) :- write(Name))), adults([bob, dee], Adults).
%= bobdee
%= Adults = [bob,dee]
a_variable_arrives(X) :- assertz(likes(Y, Y)), once(( likes(A, B), A == B, var(A) )), X = open.
%= X = open
constrained(Name) :- dif(Name, ann), adult(Name).
%= Name = cy
changes_while_it_searches(Other) :- older(bob, Other), retractall(age(ann, _)), asserta(age(zed, 99)).
%= Other = ann
%= Other = cy
