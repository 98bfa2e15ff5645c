% Input and output, on top of the built-ins.

open(File, Mode, Stream) :- open(File, Mode, Stream, []).
close(Stream, _) :- close(Stream).
stream_property(Stream, Property) :- '$stream_properties'(Pairs), member(Stream-Property, Pairs).

see(Source) :- '$stream_for'(Source, read, user_input, Stream), set_input(Stream).
seen :- current_input(Stream), close(Stream).
tell(Sink) :- '$stream_for'(Sink, write, user_output, Stream), set_output(Stream).
told :- current_output(Stream), close(Stream).
'$stream_for'(Name, Mode, User, Stream) :-
    (   Name == user -> Stream = User
    ;   nonvar(Name), stream_property(Open, Property), ( Open == Name ; Property == alias(Name) ) -> Stream = Open
    ;   open(Name, Mode, Stream)
    ).

read(Term) :- read_term(Term, []).
read(Stream, Term) :- read_term(Stream, Term, []).

format(Template) :- format(Template, []).

tab(Count) :- current_output(Stream), tab(Stream, Count).
tab(Stream, Count) :- Spaces is Count, ( Spaces > 0 -> format(Stream, '~*c', [Spaces, 32]) ; true ).

with_output_to(Sink, Goal) :-
    '$begin_capture'(Stream),
    (   catch(Goal, Ball, ( '$end_capture'(Stream, codes(_)), throw(Ball) ))
    ->  '$end_capture'(Stream, Sink)
    ;   '$end_capture'(Stream, codes(_)), fail
    ).

print_message(Kind, Message) :-
    ( ( Kind == error ; Kind == warning ) -> format(user_error, '~w: ~q~n', [Kind, Message]) ; true ).

listing :- listing(_).
listing(Qualified) :-
    nonvar(Qualified), Qualified = Module:Specification, !,
    ( nonvar(Specification), Specification = Name/Arity -> true ; Name = Specification ),
    (   current_predicate(Module:Name/Arity), functor(Head, Name, Arity), '$list_predicate'(Module:Head, Name/Arity), fail
    ;   true
    ).
listing(Specification) :-
    ( nonvar(Specification), Specification = Name/Arity -> true ; Name = Specification ),
    (   current_predicate(Name/Arity), \+ sub_atom(Name, 0, _, _, $),
        functor(Head, Name, Arity), '$list_predicate'(Head, Name/Arity), fail
    ;   true
    ).
'$list_predicate'(Head, Indicator) :-
    ( predicate_property(Head, dynamic) -> format(':- dynamic ~q.~n~n', [Indicator]) ; true ),
    ( clause(Head, Body), ( Head = _:Plain -> true ; Plain = Head ), portray_clause((Plain :- Body)), fail ; nl ).
