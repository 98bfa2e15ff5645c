% Makes a text, counts its words and formats a report.
:- include(random).

main(Size, Length-Commonest) :-
    numbers(Size, 4096, Size, Numbers),
    maplist(word, Numbers, Made),
    atomic_list_concat(Made, ' ', Text),
    atomic_list_concat(Written, ' ', Text),
    maplist(stem, Written, Stems),
    msort(Stems, Sorted),
    clumped(Sorted, Counts),
    transpose_pairs(Counts, Ranked),
    last(Ranked, _-Commonest),
    maplist(line, Ranked, Lines),
    atomic_list_concat(Lines, '\n', Report),
    atom_length(Report, Length).

word(Number, Word) :-
    maplist(syllable(Number), [0, 3, 6], Syllables),
    Ending is Number >> 9,
    nth0(Ending, ['', '', '', s, s, ing, ed, ','], Suffix),
    atomic_list_concat(Syllables, Root),
    atom_concat(Root, Suffix, Word).

syllable(Number, Shift, Syllable) :-
    Index is Number >> Shift /\ 7,
    nth0(Index, [ka, 'Lo', mi, ne, ru, 'Ta', vo, zu], Syllable).

stem(Word, Stem) :-
    downcase_atom(Word, Lower),
    (   member(Suffix, [ing, ed, s, ',']), atom_concat(Root, Suffix, Lower)
    ->  Stem = Root
    ;   Stem = Lower
    ).

line(Count-Word, Line) :-
    sub_atom(Word, 0, 1, _, First),
    upcase_atom(First, Initial),
    sub_atom(Word, 1, _, 0, Rest),
    format(atom(Line), '~w~w: ~d times', [Initial, Rest, Count]).
