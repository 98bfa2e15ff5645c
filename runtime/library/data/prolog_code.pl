% Building goals, and taking them apart.

:- module(prolog_code, [comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, pi_head/2, extend_goal/3, most_general_goal/2]).

comma_list(Term, List) :- joined(',', Term, List).
semicolon_list(Term, List) :- joined(;, Term, List).

joined(Operator, Term, List) :-
    (   var(Term), is_list(List) -> List = [First|Rest], join(Rest, First, Operator, Term)
    ;   parts(Operator, Term, Parts, []), List = Parts
    ).

join([], Last, _, Last).
join([Next|Rest], Part, Operator, Term) :- Term =.. [Operator, Part, Others], join(Rest, Next, Operator, Others).

parts(Operator, Term) --> ( { compound(Term), Term =.. [Operator, Left, Right] } -> parts(Operator, Left), parts(Operator, Right) ; [Term] ).

mkconj(A, B, Both) :- ( A == true -> Both = B ; B == true -> Both = A ; Both = (A, B) ).
mkdisj(A, B, Either) :- ( never(A) -> Either = B ; never(B) -> Either = A ; Either = (A ; B) ).
never(Goal) :- ( Goal == fail -> true ; Goal == false ).

pi_head(Indicator, Head) :-
    (   ( is_qualified(Indicator) ; is_qualified(Head) ) -> Indicator = Module:Bare, Head = Module:Own, pi_head(Bare, Own)
    ;   Indicator = Name/Arity -> functor(Head, Name, Arity)
    ;   Indicator = Name//Written -> ( var(Head) -> Arity is Written + 2 ; true ), functor(Head, Name, Arity), Written is Arity - 2
    ;   type_error(predicate_indicator, Indicator)
    ).

is_qualified(Term) :- nonvar(Term), Term = _:_.

extend_goal(Goal, Extra, Extended) :-
    (   var(Goal) -> Extended =.. [call, Goal|Extra]
    ;   Goal = Module:Bare -> Extended = Module:Longer, extend_goal(Bare, Extra, Longer)
    ;   Goal =.. Parts, append(Parts, Extra, All), Extended =.. All
    ).

most_general_goal(Goal, General) :-
    (   is_qualified(Goal) -> Goal = Module:Bare, General = Module:Any, most_general_goal(Bare, Any)
    ;   functor(Goal, Name, Arity), functor(General, Name, Arity)
    ).
