go(A, B) :-
    program_(A),
    program_(B),
    (   ground(A),
        ground(B)
    ->  C = known
    ;   C = open
    ),
    prolog_current_choice(D),
    (   demo_resolve_1(A, q, C, E)
    ;   demo_resolve_1(B, q, C, E)
    ),
    demo_body_1(E, A, B, C, D).

unless(A) :-
    demo_mode_1(A, B),
    (   b_1(A, B)
    ;   prolog_current_choice(C),
        demo_resolve_1(A, q, B, D),
        demo_body_2(D, A, B, C)
    ).

each(A) :-
    demo_mode_1(A, B),
    (   b_2(A, B)
    ;   prolog_current_choice(C),
        demo_resolve_1(A, q, B, D),
        demo_body_3(D, A, B, C)
    ).

demo_resolve_1(A, B, _, C) :-
    nonvar(A),
    A = '$module'(D),
    !,
    '$module_clause'(D, B, E),
    clause_instance(E, (B :- C)).
demo_resolve_1(A, B, C, D) :-
    nonvar(A),
    A = &(E, F),
    !,
    (   demo_resolve_1(E, B, C, D)
    ;   demo_resolve_1(F, B, C, D)
    ).
demo_resolve_1(A, B, C, D) :-
    '$skip_clashes'(A, B, E),
    demo_outline_1(B, F),
    demo_select_1(E, (F :- G), C, H),
    clause_instance((F :- G), (B :- I)),
    (   H == unknown
    ->  D = I,
        demo_may_fill_1(C)
    ;   D = I
    ).

demo_outline_1(A, B) :-
    (   var(A)
    ->  true
    ;   functor(A, C, D),
        functor(B, C, D)
    ).

demo_select_1(A, B, _, C) :-
    var(A),
    !,
    C = unknown,
    A = [B|_].
demo_select_1([A|B], C, D, E) :-
    (   (   D == sealed,
            \+ ground(A)
        ->  E = unknown
        ;   E = known
        ),
        A = C
    ;   demo_select_1(B, C, D, E)
    ).
demo_select_1(&(A, B), C, D, E) :-
    (   demo_select_1(A, C, D, E)
    ;   demo_select_1(B, C, D, E)
    ).
demo_select_1('$module'(A), B, _, known) :-
    '$module_clause'(A, _, B).

demo_may_fill_1(A) :-
    (   A == sealed
    ->  throw(error(instantiation_error, context(demo/2, 'a cut or condition reaches an unknown part of the program')))
    ;   true
    ).

demo_body_1(A, B, C, D, E) :-
    demo_last_cut_1(A, F, G),
    !,
    demo_seal(D, F, H),
    demo_goal_1(F, B, C, H, E),
    demo_goal_1(G, B, C, D, E).
demo_body_1(A, B, C, D, E) :-
    demo_goal_1(A, B, C, D, E).

demo_last_cut_1(A, _, _) :-
    var(A),
    !,
    fail.
demo_last_cut_1(!, !, true).
demo_last_cut_1((A, B), C, D) :-
    (   demo_last_cut_1(B, E, D)
    ->  C = (A, E)
    ;   D = (F, B),
        demo_last_cut_1(A, C, F)
    ).
demo_last_cut_1((A ; B), (A ; B), true) :-
    (   demo_last_cut_1(B, _, _)
    ->  true
    ;   demo_last_cut_1(A, _, _)
    ).
demo_last_cut_1((A -> B), (A -> B), true) :-
    demo_last_cut_1(B, _, _).
demo_last_cut_1((A *-> B), (A *-> B), true) :-
    demo_last_cut_1(B, _, _).

demo_goal_1(A, B, C, D, E) :-
    var(A),
    !,
    demo_may_fill_1(D),
    (   A = true
    ;   atom_(A),
        prolog_current_choice(F),
        (   demo_resolve_1(B, A, D, G)
        ;   demo_resolve_1(C, A, D, G)
        ),
        demo_body_1(G, B, C, D, F)
    ;   conjunction_(A),
        demo_goal_1(A, B, C, D, E)
    ).
demo_goal_1(true, _, _, _, _) :-
    !.
demo_goal_1((A, B), C, D, E, F) :-
    !,
    demo_goal_1(A, C, D, E, F),
    demo_goal_1(B, C, D, E, F).
demo_goal_1(!, _, _, _, A) :-
    prolog_cut_to(A).
demo_goal_1((A ; B), C, D, E, F) :-
    !,
    demo_either(A, B, &(C, D), E, F, none).
demo_goal_1((A -> B), C, D, E, F) :-
    !,
    demo_seal(E, A, G),
    (   prolog_current_choice(H),
        demo_body_1(A, C, D, G, H)
    ->  true
    ),
    demo_goal_1(B, C, D, E, F).
demo_goal_1((A *-> B), C, D, E, F) :-
    !,
    demo_seal(E, A, G),
    (   prolog_current_choice(H),
        demo_body_1(A, C, D, G, H)
    *-> demo_goal_1(B, C, D, E, F)
    ;   fail
    ).
demo_goal_1(\+ A, B, C, D, _) :-
    !,
    demo_not(A, &(B, C), D).
demo_goal_1(escape(A), _, _, _, _) :-
    !,
    call(A).
demo_goal_1(A = B, _, _, _, _) :-
    !,
    unify_with_occurs_check(B, A).
demo_goal_1(A \= B, _, _, _, _) :-
    !,
    \+ unify_with_occurs_check(B, A).
demo_goal_1(fail, _, _, _, _) :-
    !,
    fail.
demo_goal_1(A == B, _, _, _, _) :-
    !,
    A == B.
demo_goal_1(A \== B, _, _, _, _) :-
    !,
    A \== B.
demo_goal_1(A is B, _, _, _, _) :-
    !,
    A is B.
demo_goal_1(A =:= B, _, _, _, _) :-
    !,
    A =:= B.
demo_goal_1(A =\= B, _, _, _, _) :-
    !,
    A =\= B.
demo_goal_1(A < B, _, _, _, _) :-
    !,
    A < B.
demo_goal_1(A > B, _, _, _, _) :-
    !,
    A > B.
demo_goal_1(A =< B, _, _, _, _) :-
    !,
    A =< B.
demo_goal_1(A >= B, _, _, _, _) :-
    !,
    A >= B.
demo_goal_1(A, B, C, D, _) :-
    '$system_predicate'(A),
    functor(A, E, F),
    \+ (demo_defines_1(B, E, F) -> true ; demo_defines_1(C, E, F)),
    !,
    demo_system(A, &(B, C), D, none).
demo_goal_1(A, B, C, D, _) :-
    prolog_current_choice(E),
    (   demo_resolve_1(B, A, D, F)
    ;   demo_resolve_1(C, A, D, F)
    ),
    demo_body_1(F, B, C, D, E).

demo_defines_1(A, _, _) :-
    var(A),
    !,
    fail.
demo_defines_1([A|B], C, D) :-
    (   nonvar(A),
        A = (E :- _),
        nonvar(E),
        functor(E, C, D)
    ->  true
    ;   demo_defines_1(B, C, D)
    ).
demo_defines_1(&(A, B), C, D) :-
    (   demo_defines_1(A, C, D)
    ->  true
    ;   demo_defines_1(B, C, D)
    ).
demo_defines_1('$module'(A), B, C) :-
    '$module_defines'(A, B, C).

demo_mode_1(A, B) :-
    program_(A),
    (   ground(A)
    ->  B = known
    ;   B = open
    ).

b_1(A, B) :-
    (   B == open
    ->  copy_term([]-b, []-C, _),
        demo_not_1(C, A)
    ;   demo_seal(B, b, D),
        \+ (prolog_current_choice(E), demo_resolve_1(A, b, D, F), demo_body_2(F, A, D, E))
    ).

demo_not_1(A, B) :-
    '$unknowns'(A, C),
    (   catch(\+ (prolog_current_choice(D), demo_body_2(A, B, sealed, D)), error(instantiation_error, context(demo/2, 'a cut or condition reaches an unknown part of the program')), E = true)
    ->  true
    ;   E = true,
        C \== []
    ),
    (   E == true
    ->  term_variables(C- &([(q :- \+ b)], B), F),
        demo_any_bound_1(F, G),
        when(G, '$demo_not'(A, &([(q :- \+ b)], B)))
    ;   true
    ).

demo_body_2(A, B, C, D) :-
    demo_last_cut_1(A, E, F),
    !,
    demo_seal(C, E, G),
    demo_goal_2(E, B, G, D),
    demo_goal_2(F, B, C, D).
demo_body_2(A, B, C, D) :-
    demo_goal_2(A, B, C, D).

demo_goal_2(A, B, C, D) :-
    var(A),
    !,
    demo_may_fill_1(C),
    (   A = true
    ;   atom_(A),
        demo_atom_1(A, B, C)
    ;   conjunction_(A),
        demo_goal_2(A, B, C, D)
    ).
demo_goal_2(true, _, _, _) :-
    !.
demo_goal_2((A, B), C, D, E) :-
    !,
    demo_goal_2(A, C, D, E),
    demo_goal_2(B, C, D, E).
demo_goal_2(!, _, _, A) :-
    prolog_cut_to(A).
demo_goal_2((A ; B), C, D, E) :-
    !,
    demo_either(A, B, &([(q :- \+ b)], C), D, E, none).
demo_goal_2((A -> B), C, D, E) :-
    !,
    demo_seal(D, A, F),
    (   prolog_current_choice(G),
        demo_body_2(A, C, F, G)
    ->  true
    ),
    demo_goal_2(B, C, D, E).
demo_goal_2((A *-> B), C, D, E) :-
    !,
    demo_seal(D, A, F),
    (   prolog_current_choice(G),
        demo_body_2(A, C, F, G)
    *-> demo_goal_2(B, C, D, E)
    ;   fail
    ).
demo_goal_2(\+ A, B, C, _) :-
    !,
    demo_not(A, &([(q :- \+ b)], B), C).
demo_goal_2(escape(A), _, _, _) :-
    !,
    call(A).
demo_goal_2(A = B, _, _, _) :-
    !,
    unify_with_occurs_check(B, A).
demo_goal_2(A \= B, _, _, _) :-
    !,
    \+ unify_with_occurs_check(B, A).
demo_goal_2(fail, _, _, _) :-
    !,
    fail.
demo_goal_2(A == B, _, _, _) :-
    !,
    A == B.
demo_goal_2(A \== B, _, _, _) :-
    !,
    A \== B.
demo_goal_2(A is B, _, _, _) :-
    !,
    A is B.
demo_goal_2(A =:= B, _, _, _) :-
    !,
    A =:= B.
demo_goal_2(A =\= B, _, _, _) :-
    !,
    A =\= B.
demo_goal_2(A < B, _, _, _) :-
    !,
    A < B.
demo_goal_2(A > B, _, _, _) :-
    !,
    A > B.
demo_goal_2(A =< B, _, _, _) :-
    !,
    A =< B.
demo_goal_2(A >= B, _, _, _) :-
    !,
    A >= B.
demo_goal_2(A, B, C, _) :-
    '$system_predicate'(A),
    functor(A, D, E),
    \+ demo_defines_2(B, D, E),
    !,
    demo_system(A, &([(q :- \+ b)], B), C, none).
demo_goal_2(A, B, C, _) :-
    demo_atom_1(A, B, C).

demo_atom_1(A, B, C) :-
    (   demo_outline_1(A, D),
        D = q,
        A = q,
        b_1(B, C)
    ;   prolog_current_choice(E),
        demo_resolve_1(B, A, C, F),
        demo_body_2(F, B, C, E)
    ).

demo_defines_2(A, B, C) :-
    (   B = q,
        C = 0
    ->  true
    ;   demo_defines_1(A, B, C)
    ).

demo_any_bound_1([], _) :-
    throw(error(instantiation_error, context(demo/2, 'a cut or condition reaches an unknown part of the program'))).
demo_any_bound_1([A|B], C) :-
    (   B == []
    ->  C = nonvar(A)
    ;   C = (nonvar(A) ; D),
        demo_any_bound_1(B, D)
    ).

b_2(A, B) :-
    \+ demo_defines_1(A, maplist, 2),
    !,
    prolog_current_choice(C),
    b_3(A, B, D),
    demo_body_3(D, A, B, C).
b_2(A, B) :-
    prolog_current_choice(C),
    b_5(A, B, D),
    demo_body_3(D, A, B, C).

b_3(A, _, B) :-
    nonvar(A),
    A = '$module'(C),
    !,
    '$module_clause'(C, b(1), D),
    clause_instance(D, (b(1) :- B)).
b_3(A, B, C) :-
    nonvar(A),
    A = &(D, E),
    !,
    (   b_3(D, B, C)
    ;   b_3(E, B, C)
    ).
b_3(A, B, C) :-
    '$skip_clashes'(A, b(1), D),
    demo_select_1(D, (b(E) :- F), B, G),
    clause_instance((b(E) :- F), (b(1) :- H)),
    (   G == unknown
    ->  C = H,
        demo_may_fill_1(B)
    ;   C = H
    ).

demo_body_3(A, B, C, D) :-
    demo_last_cut_1(A, E, F),
    !,
    demo_seal(C, E, G),
    demo_goal_3(E, B, G, D),
    demo_goal_3(F, B, C, D).
demo_body_3(A, B, C, D) :-
    demo_goal_3(A, B, C, D).

demo_goal_3(A, B, C, D) :-
    var(A),
    !,
    demo_may_fill_1(C),
    (   A = true
    ;   atom_(A),
        demo_atom_2(A, B, C)
    ;   conjunction_(A),
        demo_goal_3(A, B, C, D)
    ).
demo_goal_3(true, _, _, _) :-
    !.
demo_goal_3((A, B), C, D, E) :-
    !,
    demo_goal_3(A, C, D, E),
    demo_goal_3(B, C, D, E).
demo_goal_3(!, _, _, A) :-
    prolog_cut_to(A).
demo_goal_3((A ; B), C, D, E) :-
    !,
    demo_either(A, B, &([(q :- maplist(b, [1]))], C), D, E, none).
demo_goal_3((A -> B), C, D, E) :-
    !,
    demo_seal(D, A, F),
    (   prolog_current_choice(G),
        demo_body_3(A, C, F, G)
    ->  true
    ),
    demo_goal_3(B, C, D, E).
demo_goal_3((A *-> B), C, D, E) :-
    !,
    demo_seal(D, A, F),
    (   prolog_current_choice(G),
        demo_body_3(A, C, F, G)
    *-> demo_goal_3(B, C, D, E)
    ;   fail
    ).
demo_goal_3(\+ A, B, C, _) :-
    !,
    demo_not(A, &([(q :- maplist(b, [1]))], B), C).
demo_goal_3(escape(A), _, _, _) :-
    !,
    call(A).
demo_goal_3(A = B, _, _, _) :-
    !,
    unify_with_occurs_check(B, A).
demo_goal_3(A \= B, _, _, _) :-
    !,
    \+ unify_with_occurs_check(B, A).
demo_goal_3(fail, _, _, _) :-
    !,
    fail.
demo_goal_3(A == B, _, _, _) :-
    !,
    A == B.
demo_goal_3(A \== B, _, _, _) :-
    !,
    A \== B.
demo_goal_3(A is B, _, _, _) :-
    !,
    A is B.
demo_goal_3(A =:= B, _, _, _) :-
    !,
    A =:= B.
demo_goal_3(A =\= B, _, _, _) :-
    !,
    A =\= B.
demo_goal_3(A < B, _, _, _) :-
    !,
    A < B.
demo_goal_3(A > B, _, _, _) :-
    !,
    A > B.
demo_goal_3(A =< B, _, _, _) :-
    !,
    A =< B.
demo_goal_3(A >= B, _, _, _) :-
    !,
    A >= B.
demo_goal_3(A, B, C, _) :-
    '$system_predicate'(A),
    functor(A, D, E),
    \+ demo_defines_2(B, D, E),
    !,
    demo_system(A, &([(q :- maplist(b, [1]))], B), C, none).
demo_goal_3(A, B, C, _) :-
    demo_atom_2(A, B, C).

demo_atom_2(A, B, C) :-
    (   demo_outline_1(A, D),
        D = q,
        A = q,
        b_4(B, C)
    ;   prolog_current_choice(E),
        demo_resolve_1(B, A, C, F),
        demo_body_3(F, B, C, E)
    ).

b_4(A, B) :-
    \+ demo_defines_1(A, maplist, 2),
    !,
    prolog_current_choice(C),
    b_3(A, B, D),
    demo_body_3(D, A, B, C).
b_4(A, B) :-
    prolog_current_choice(C),
    b_5(A, B, D),
    demo_body_3(D, A, B, C).

b_5(A, _, B) :-
    nonvar(A),
    A = '$module'(C),
    !,
    '$module_clause'(C, maplist(b, [1]), D),
    clause_instance(D, (maplist(b, [1]) :- B)).
b_5(A, B, C) :-
    nonvar(A),
    A = &(D, E),
    !,
    (   b_5(D, B, C)
    ;   b_5(E, B, C)
    ).
b_5(A, B, C) :-
    '$skip_clashes'(A, maplist(b, [1]), D),
    demo_select_1(D, (maplist(E, F) :- G), B, H),
    clause_instance((maplist(E, F) :- G), (maplist(b, [1]) :- I)),
    (   H == unknown
    ->  C = I,
        demo_may_fill_1(B)
    ;   C = I
    ).


:- set_prolog_flag(quotes, true).
