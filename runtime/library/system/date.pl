% Dates of the Gregorian calendar, and time stamps. The local time zone is UTC.

:- module(date, [stamp_date_time/3, date_time_stamp/2, date_time_value/3, day_of_the_week/2, day_of_the_year/2,
                 format_time/3, format_time/4]).

% Days since 1 January 1970. Years start in March here, so that a leap day is the last of its year.
% A month or a day that is out of range carries over.
day_number(Year, Month, Day, Number) :-
    Months is 12 * Year + Month - 3, Y is Months div 12,
    Number is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * (Months mod 12) + 2) // 5 + Day - 719469.

calendar(Number, Year, Month, Day) :-
    Guess is 1971 + Number * 400 div 146097, year_until(Guess, Number, Year),
    once(( between(1, 12, Month), Next is Month + 1, day_number(Year, Next, 0, Last), Number =< Last )),
    day_number(Year, Month, 0, Before), Day is Number - Before.

year_until(Guess, Number, Year) :-
    day_number(Guess, 1, 1, First), ( First =< Number -> Year = Guess ; Earlier is Guess - 1, year_until(Earlier, Number, Year) ).

% An offset is in seconds west of Greenwich.
stamp_date_time(Stamp, Date, Zone) :-
    must_be(number, Stamp), zone(Zone, Offset, Name, Summer),
    Whole is floor(Stamp) - Offset, Days is Whole div 86400, calendar(Days, Year, Month, Day),
    Hour is Whole mod 86400 // 3600, Minute is Whole mod 3600 // 60, Second is float(Whole mod 60 + (Stamp - floor(Stamp))),
    Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer).

zone(Zone, Offset, Name, Summer) :-
    (   Zone = local -> Offset = 0, Name = 'UTC', Summer = false
    ;   Zone == 'UTC' -> Offset = 0, Name = 'UTC', Summer = (-)
    ;   must_be(integer, Zone), Offset = Zone, Name = (-), Summer = (-)
    ).

date_time_stamp(Date, Stamp) :-
    must_be(nonvar, Date),
    (   Date = date(Y, M, D) -> date_time_stamp(date(Y, M, D, 0, 0, 0, 0, -, -), Stamp)
    ;   Date = date(Year, M, D, H, Mn, S, Offset, Name, Summer)
    ->  must_be(integer, Year), ( var(Offset) -> Offset = 0, ignore(Name = 'UTC'), ignore(Summer = false) ; true ),
        maplist(or_else, [M, D, H, Mn, S], [1, 1, 0, 0, 0], [Month, Day, Hour, Minute, Second]),
        maplist(must_be(integer), [Month, Day, Hour, Minute, Offset]), day_number(Year, Month, Day, Days),
        Stamp is float(86400 * Days + 3600 * Hour + 60 * Minute + Offset + Second)
    ;   type_error(date, Date)
    ).

or_else(Given, Default, Value) :- ( var(Given) -> Value = Default ; Value = Given ).

date_time_value(Key, Date, Value) :- functor(Date, date, 9), field(Key, Date, Found), Found \== (-), Value = Found.

field(Key, Date, Value) :-
    nth1(Position, [year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving], Key), arg(Position, Date, Value).
field(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
field(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

% Monday is 1.
day_of_the_week(date(Year, Month, Day), Weekday) :- day_number(Year, Month, Day, Number), Weekday is (Number + 3) mod 7 + 1.
day_of_the_year(date(Year, Month, Day), Nth) :-
    day_number(Year, Month, Day, Number), day_number(Year, 1, 0, Before), Nth is Number - Before.

% ---- Writing, with the conversions of strftime in the POSIX locale

format_time(Output, Template, Time, Locale) :- must_be(oneof([posix]), Locale), format_time(Output, Template, Time).
format_time(Output, Template, Time) :-
    (   number(Time) -> stamp_date_time(Time, Date, local)
    ;   date_time_stamp(Time, Stamp),
        (   Time = date(_, _, _, _, _, _, Offset, Name, Summer)
        ->  stamp_date_time(Stamp, date(Y, M, D, H, Mn, S, _, _, _), Offset), Date = date(Y, M, D, H, Mn, S, Offset, Name, Summer)
        ;   stamp_date_time(Stamp, Date, local)
        )
    ),
    with_output_to(atom(Text), show(Template, Date)), format(Output, '~w', [Text]).

show(Template, Date) :- string_chars(Template, Chars), show_chars(Chars, Date).

show_chars([], _).
show_chars([Char|Chars], Date) :-
    (   Char \== '%' -> put_char(Char), Rest = Chars
    ;   Chars = [:, z|Rest] -> show_offset(:, Date)
    ;   Chars = [Digit, f|Rest], char_type(Digit, digit(Places)) -> show_fraction(Places, Date)
    ;   Chars = [Letter|Rest], conversion(Letter, Date) -> true
    ;   put_char(Char), Rest = Chars
    ),
    show_chars(Rest, Date).

conversion(Letter, Date) :- numeric(Letter, Date, Expression, Width, Fill), Value is Expression, padded(Value, Width, Fill).
conversion(Letter, Date) :- composite(Letter, Template), show(Template, Date).
conversion(Letter, Date) :- word(Letter, Date, Word), write(Word).
conversion(z, Date) :- show_offset('', Date).
conversion(f, Date) :- show_fraction(6, Date).

numeric('Y', Date, Year, 1, 0'0) :- arg(1, Date, Year).
numeric('C', Date, Year div 100, 2, 0'0) :- arg(1, Date, Year).
numeric(y, Date, Year mod 100, 2, 0'0) :- arg(1, Date, Year).
numeric(m, Date, Month, 2, 0'0) :- arg(2, Date, Month).
numeric(d, Date, Day, 2, 0'0) :- arg(3, Date, Day).
numeric(e, Date, Day, 2, 32) :- arg(3, Date, Day).
numeric('H', Date, Hour, 2, 0'0) :- arg(4, Date, Hour).
numeric(k, Date, Hour, 2, 32) :- arg(4, Date, Hour).
numeric('I', Date, (Hour + 11) mod 12 + 1, 2, 0'0) :- arg(4, Date, Hour).
numeric(l, Date, (Hour + 11) mod 12 + 1, 2, 32) :- arg(4, Date, Hour).
numeric('M', Date, Minute, 2, 0'0) :- arg(5, Date, Minute).
numeric('S', Date, floor(Second), 2, 0'0) :- arg(6, Date, Second).
numeric(s, Date, floor(Stamp), 1, 0'0) :- date_time_stamp(Date, Stamp).
numeric(j, Date, Nth, 3, 0'0) :- days(Date, _, Nth).
numeric(u, Date, Weekday, 1, 0'0) :- days(Date, Weekday, _).
numeric(w, Date, Weekday mod 7, 1, 0'0) :- days(Date, Weekday, _).
numeric('U', Date, (Nth + 6 - Weekday mod 7) // 7, 2, 0'0) :- days(Date, Weekday, Nth).
numeric('W', Date, (Nth + 7 - Weekday) // 7, 2, 0'0) :- days(Date, Weekday, Nth).
numeric('G', Date, Year, 1, 0'0) :- iso_week(Date, Year, _).
numeric(g, Date, Year mod 100, 2, 0'0) :- iso_week(Date, Year, _).
numeric('V', Date, Week, 2, 0'0) :- iso_week(Date, _, Week).

days(Date, Weekday, Nth) :- field(date, Date, Day), day_of_the_week(Day, Weekday), day_of_the_year(Day, Nth).

% A week belongs to the year of its Thursday.
iso_week(Date, Year, Week) :-
    days(Date, Weekday, Nth), arg(1, Date, Own), Shifted is Nth + 4 - Weekday, day_number(Own, 1, Shifted, Thursday),
    calendar(Thursday, Year, _, _), day_number(Year, 1, 1, First), Week is (Thursday - First) // 7 + 1.

composite('D', '%m/%d/%y').
composite(x, '%m/%d/%y').
composite('F', '%Y-%m-%d').
composite('R', '%H:%M').
composite('T', '%H:%M:%S').
composite('X', '%H:%M:%S').
composite(r, '%I:%M:%S %p').
composite(c, '%a %b %e %T %Y').
composite(+, '%a %b %e %T %Y').
composite(h, '%b').

word('A', Date, Name) :-
    days(Date, Weekday, _), nth1(Weekday, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Name).
word('B', Date, Name) :-
    arg(2, Date, Month),
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December'], Name).
word(a, Date, Short) :- word('A', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(b, Date, Short) :- word('B', Date, Name), sub_atom(Name, 0, 3, _, Short).
word(p, Date, Half) :- arg(4, Date, Hour), ( Hour < 12 -> Half = 'AM' ; Half = 'PM' ).
word('P', Date, Half) :- word(p, Date, Upper), downcase_atom(Upper, Half).
word('Z', Date, Name) :- ( date_time_value(time_zone, Date, Name) -> true ; Name = 'UTC' ).
word(n, _, '\n').
word(t, _, '\t').
word('%', _, '%').

padded(Value, Width, Fill) :- atom_length(Value, Length), Missing is max(0, Width - Length), format('~*c~d', [Missing, Fill, Value]).

show_offset(Separator, Date) :-
    arg(7, Date, West), ( West > 0 -> write(-) ; write(+) ),
    Hours is abs(West) // 3600, Minutes is abs(West) // 60 mod 60, padded(Hours, 2, 0'0), write(Separator), padded(Minutes, 2, 0'0).

show_fraction(Places, Date) :-
    arg(6, Date, Second), Scale is 10 ^ Places, Digits is min(round(float_fractional_part(Second) * Scale), Scale - 1),
    padded(Digits, Places, 0'0).
