% An unknown ranges over its type.

% Phrase, a goal or the name of a clause, is well typed, and each of its unknowns whose type has
% finitely many values has one of them.
'$in_types'(Phrase) :-
    '$type_cases'(Phrase, Unknown, Cases),
    (   Cases == []
    ->  true
    ;   member(Unknown, Cases),
        '$in_types'(Phrase)
    ).

% An unknown has one type in all of the phrases.
'$are_well_typed'(Phrases) :- '$in_conjunction'(Phrases, All), \+ \+ '$type_cases'(All, _, _).

'$in_conjunction'([], true).
'$in_conjunction'([Phrase|Phrases], (Phrase, Rest)) :- '$in_conjunction'(Phrases, Rest).
