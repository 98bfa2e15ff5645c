% Finding and counting subterms: those that unify, or with `var` in the name, those that are identical.

:- module(occurs, [contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
                   occurrences_of_var/3, sub_var/2]).

contains_term(Sub, Term) :- once(sub_term(Sub, Term)).
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

sub_var(Sub, Term) :- sub_term(Part, Term), Part == Sub.
contains_var(Sub, Term) :- once(sub_var(Sub, Term)).
free_of_var(Sub, Term) :- \+ sub_var(Sub, Term).
occurrences_of_var(Sub, Term, Count) :- aggregate_all(count, sub_var(Sub, Term), Count).
