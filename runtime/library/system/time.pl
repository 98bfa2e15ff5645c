% A limit on the time that one goal may take.

:- module(time, [call_with_time_limit/2]).
:- meta_predicate(call_with_time_limit(+, 0)).

call_with_time_limit(Seconds, Goal) :-
    ( Seconds > 0 -> Span is float(Seconds) ; throw(time_limit_exceeded) ),
    '$set_alarm'(Span, Alarm),
    (   catch(Goal, Ball, ( '$clear_alarm'(Alarm), throw(Ball) )) -> '$clear_alarm'(Alarm)
    ;   '$clear_alarm'(Alarm), fail
    ).
