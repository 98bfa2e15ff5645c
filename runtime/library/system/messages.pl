% The message system: a term becomes lines, which a hook takes or user_error gets.

:- module(messages, [print_message_lines/3, message_to_codes/3, message_to_string/2, ansi_format/3]).

report(Kind, Message) :-
    phrase(lines(Message), Lines), !,
    (   current_predicate(message_hook/3), user:message_hook(Message, Kind, Lines) -> true
    ;   prefix(Kind, Prefix) -> print_message_lines(user_error, Prefix, Lines)
    ;   true
    ).

prefix(error, 'ERROR: ').
prefix(warning, 'Warning: ').
prefix(help, '').
prefix(information, '% ').
prefix(informational, '% ') :- \+ current_prolog_flag(verbose, silent).
prefix(debug(_), '% ').

lines(Message) --> { var(Message) }, !, ['Unknown message: ~p'-[Message]].
lines(Message) --> { current_predicate('prolog:message'/3) }, 'prolog:message'(Message).
lines(format(Template, Arguments)) --> [Template-Arguments].
lines(error(Formal, Context)) --> { nonvar(Formal) }, source(Context), fault(Formal), remark(Context).
lines(Message) --> ['Unknown message: ~p'-[Message]].

source(Context) --> ( { nonvar(Context), Context = context(Culprit, _), nonvar(Culprit) } -> { strip_module(Culprit, _, Bare) }, ['~q: '-[Bare]] ; [] ).
remark(Context) --> ( { nonvar(Context), Context = context(_, Text), nonvar(Text) } -> [' (~w)'-[Text]] ; [] ).

fault(Formal) --> { current_predicate('prolog:error_message'/3) }, 'prolog:error_message'(Formal).
fault(instantiation_error) --> ['Arguments are not sufficiently instantiated'].
fault(type_error(Type, Found)) --> ['Type error: `~w\' expected, found `~p\''-[Type, Found]].
fault(domain_error(Domain, Found)) --> ['Domain error: `~w\' expected, found `~p\''-[Domain, Found]].
fault(existence_error(procedure, Predicate)) --> ['Unknown procedure: ~q'-[Predicate]].
fault(existence_error(Kind, Culprit)) --> ['~w `~p\' does not exist'-[Kind, Culprit]].
fault(permission_error(Action, Kind, Culprit)) --> ['No permission to ~w ~w `~p\''-[Action, Kind, Culprit]].
fault(evaluation_error(Cause)) --> ['Arithmetic: evaluation error: ~w'-[Cause]].
fault(syntax_error(Cause)) --> ['Syntax error: ~w'-[Cause]].
fault(Formal) --> ['Unknown error term: ~p'-[Formal]].

print_message_lines(Stream, Given, Lines) :-
    ( nonvar(Given), Given = kind(Kind) -> ( prefix(Kind, Prefix) -> true ; Prefix = '' ) ; Prefix = Given ),
    format(Stream, '~N', []), format(Stream, Prefix, []),
    forall(member(Line, Lines), element(Line, Stream, Prefix)),
    ( last(Lines, flush) -> flush_output(Stream) ; nl(Stream) ).

element(nl, Stream, Prefix) :- !, nl(Stream), format(Stream, Prefix, []).
element(Template-Arguments, Stream, _) :- !, format(Stream, Template, Arguments).
element(ansi(_, Template, Arguments), Stream, _) :- !, format(Stream, Template, Arguments).
element(url(Place), Stream, _) :- !, write(Stream, Place).
element(Line, Stream, _) :- ( memberchk(Line, [flush, at_same_line]) -> true ; format(Stream, Line, []) ).

message_to_string(Message, String) :-
    phrase(lines(Message), Lines), !,
    with_output_to(string(String), ( current_output(Stream), forall(member(Line, Lines), element(Line, Stream, '')) )).
message_to_codes(_, Message, Codes) :- message_to_string(Message, String), string_codes(String, Codes).

% Output is never in colour.
ansi_format(_, Template, Arguments) :- format(Template, Arguments).
