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

'$are_well_typed'([]).
'$are_well_typed'([Phrase|Phrases]) :- \+ \+ '$type_cases'(Phrase, _, _), '$are_well_typed'(Phrases).
