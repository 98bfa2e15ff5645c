% Generative clause programs, after Christiansen, "Declarative semantics of a meta-programming
% language" (1990). Goal @ Program proves Goal in Program.
%
% A program in use is '$variant'(Base, Added, Excluded). Base is the name that it began as, and
% stays known to the specializer. Added maps each predicate to the rules generated for it, and
% Excluded holds labels. Variants share all of it but one path of each tree.

:- use_module(library(demo)).
:- op(700, xfx, @).
:- op(750, xfx, ::).

Goal @ Program :- '$variant_of'(Program, Variant), '$generative_call'(Goal, Variant).

% The same for a nonterminal.
@(Nonterminal, Program, Input, Rest) :- '$with_lists'(Nonterminal, Input, Rest, Goal), Goal @ Program.

'$with_lists'(Nonterminal, Input, Rest, Goal) :-
    Nonterminal =.. Parts,
    append(Parts, [Input, Rest], AllParts),
    Goal =.. AllParts.

'$variant_of'(Program, _) :- var(Program), !, instantiation_error(Program).
'$variant_of'('$variant'(Base, Added, Excluded), Variant) :- !, Variant = '$variant'(Base, Added, Excluded).
'$variant_of'(Program + Rules, '$variant'(Base, Added, Excluded)) :-
    !,
    '$variant_of'(Program, '$variant'(Base, Earlier, Excluded)),
    '$add_rules'(Rules, Earlier, Added).
'$variant_of'(Program - Label, '$variant'(Base, Added, Excluded)) :-
    !,
    '$variant_of'(Program, '$variant'(Base, Added, Earlier)),
    put_assoc(Label, Earlier, true, Excluded).
'$variant_of'(Base, '$variant'(Base, Empty, Empty)) :- must_be(ground, Base), program_(Base), empty_assoc(Empty).

% The last goes in first, so that the rules keep their order, in front of the older ones.
'$add_rules'(Rules, _, _) :- var(Rules), !, instantiation_error(Rules).
'$add_rules'([], Added, Added) :- !.
'$add_rules'([Rule|Rules], Earlier, Added) :-
    !,
    '$add_rules'(Rules, Earlier, Later),
    '$rule_symbol'(Rule, Symbol),
    ( get_assoc(Symbol, Later, Others) -> true ; Others = [] ),
    put_assoc(Symbol, Later, [Rule|Others], Added).
'$add_rules'(Program, Earlier, Added) :-
    findall(Rule, member_(Rule, Program), Rules),
    '$add_rules'(Rules, Earlier, Added).

'$rule_symbol'((Head :- _), Name/Arity) :- '$head_parts'(Head, _, Atom, _), functor(Atom, Name, Arity).

% A head may have a label, and a name for the current program. In a grammar rule, the two lists
% have gone to the outermost of these operators.
'$head_parts'(Label :: Head, [Label], Atom, Self) :- !, '$head_parts'(Head, _, Atom, Self).
'$head_parts'(::(Label, Head, Input, Rest), [Label], Atom, Self) :-
    !,
    '$with_lists'(Head, Input, Rest, Inner),
    '$head_parts'(Inner, _, Atom, Self).
'$head_parts'(Atom @ Self, [], Atom, Self) :- !.
'$head_parts'(@(Nonterminal, Self, Input, Rest), [], Atom, Self) :- !, '$with_lists'(Nonterminal, Input, Rest, Atom).
'$head_parts'(Atom, [], Atom, _).

'$generative_call'(Goal, Variant) :- prolog_current_choice(Cut), '$generative'(Goal, Variant, Cut).

'$generative'(Goal, _, _) :- var(Goal), !, instantiation_error(Goal).
'$generative'(true, _, _) :- !.
'$generative'(!, _, Cut) :- !, prolog_cut_to(Cut).
'$generative'((Left, Right), Variant, Cut) :- !, '$generative'(Left, Variant, Cut), '$generative'(Right, Variant, Cut).
'$generative'((If -> Then ; Else), Variant, Cut) :-
    !,
    ( '$generative_call'(If, Variant) -> '$generative'(Then, Variant, Cut) ; '$generative'(Else, Variant, Cut) ).
'$generative'((Left ; Right), Variant, Cut) :- !, ( '$generative'(Left, Variant, Cut) ; '$generative'(Right, Variant, Cut) ).
'$generative'((If -> Then), Variant, Cut) :- !, '$generative'((If -> Then ; fail), Variant, Cut).
'$generative'(\+ Goal, Variant, _) :- !, \+ '$generative_call'(Goal, Variant).
'$generative'(call(Goal), Variant, _) :- !, '$generative_call'(Goal, Variant).
'$generative'(findall(Template, Goal, List), Variant, _) :- !, findall(Template, '$generative_call'(Goal, Variant), List).
'$generative'(Goal @ Program, _, _) :- !, Goal @ Program.
'$generative'(@(Nonterminal, Program, Input, Rest), _, _) :- !, @(Nonterminal, Program, Input, Rest).
'$generative'(Goal, '$variant'(Base, _, _), _) :-
    ( Goal = escape(_) ; '$system_predicate'(Goal) ),
    functor(Goal, Name, Arity),
    \+ '$base_rule'(Base, Name, Arity, _),
    !,
    demo1([], Goal).
'$generative'(Goal, Variant, _) :-
    Variant = '$variant'(Base, Added, _),
    functor(Goal, Name, Arity),
    prolog_current_choice(Cut),
    (   get_assoc(Name/Arity, Added, Rules),
        member(Rule, Rules),
        '$apply_generated'(Rule, Goal, Variant, Cut)
    ;   '$base_rule'(Base, Name, Arity, Rule),
        '$apply_rule'(Rule, Goal, Variant, Cut)
    ).

:- unfold('$base_rule'/4).
'$base_rule'(Base, Name, Arity, Rule) :- member_(Rule, Base), '$rule_symbol'(Rule, Name/Arity).

% A generated rule is only known at run time, so there is nothing in it to compile.
:- interpret(['$apply_generated'/4]).
'$apply_generated'(Rule, Goal, Variant, Cut) :- '$apply_rule'(Rule, Goal, Variant, Cut).

'$apply_rule'(Rule, Goal, Variant, Cut) :-
    clause_instance(Rule, (Head :- Body)),
    '$head_parts'(Head, Labels, Atom, Self),
    '$unify'(Atom, Goal),
    Variant = '$variant'(_, _, Excluded),
    \+ ( Labels = [Label], get_assoc(Label, Excluded, _) ),
    Self = Variant,
    '$generative'(Body, Variant, Cut).
