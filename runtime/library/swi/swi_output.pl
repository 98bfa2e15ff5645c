% Output that calls the program: portray/1, the message system, and `~@`.

:- module(swi_output, [print/1, print/2, print_message/2, stream_property/2]).
:- meta_predicate((formatted(+, :), formatted(+, +, :))).

print(Term) :- ( current_predicate(portray/1) -> portrayed(Term, [quoted(true)]) ; writeq(Term) ).
print(Stream, Term) :- with_output_to(string(Text), print(Term)), write(Stream, Text).

% portray/1 gets the term, and then each part of what it has refused.
portrayed(Term, Options) :-
    (   nonvar(Term), user:portray(Term) -> true
    ;   ( select(variable_names(Given), Options, Others) -> true ; Given = [], Others = Options ),
        with_portraits(Term, Shown, Names, Given), append([numbervars(true)|Others], [variable_names(Names)], All),
        write_term(Shown, All)
    ).

with_portraits(Term, Shown, Names0, Names) :-
    (   compound(Term) -> Term =.. [Name|Parts], foldl(portrait, Parts, Others, Names0, Names), Shown =.. [Name|Others]
    ;   Shown = Term, Names0 = Names
    ).

portrait(Term, Shown, Names0, Names) :-
    (   nonvar(Term), with_output_to(atom(Text), user:portray(Term)) -> Names0 = [Text = Shown|Names]
    ;   with_portraits(Term, Shown, Names0, Names)
    ).

print_message(Kind, Message) :- messages:report(Kind, Message).

stream_property(Stream, Property) :- streams:property(Stream, Property).

% What the loader calls in place of write_term/2,3 if the program has portray/1.
written(Term, Options) :- current_output(Stream), written(Stream, Term, Options).
written(Stream, Term, Options) :-
    (   is_list(Options), member(Option, Options), Option == portray(true), current_predicate(portray/1)
    ->  with_output_to(string(Text), portrayed(Term, Options)), write(Stream, Text)
    ;   write_term(Stream, Term, Options)
    ).

% Likewise for format/2,3, if the template may have `~p`, `~W` or `~@`. Each becomes `~w`.
formatted(Template, Arguments) :- current_output(Stream), formatted(Stream, Template, Arguments).
formatted(Output, Template, Qualified) :-
    strip_module(Qualified, Module, Given), ( is_list(Given) -> Arguments = Given ; Arguments = [Given] ),
    string_chars(Template, Chars), settle(Chars, Module, Arguments, Plain, Values),
    format(Output, Plain, Values).

settle([], _, Arguments, [], Arguments).
settle([Char|Chars], Module, Arguments, [Char|Plain], Values) :-
    ( Char == (~) -> directive(Chars, Module, Arguments, Plain, Values) ; settle(Chars, Module, Arguments, Plain, Values) ).

directive([], _, Arguments, [], Arguments).
directive([Char|Chars], Module, Arguments, Plain, Values) :-
    (   Char == '`', Chars = [Fill|After] -> Plain = [Char, Fill|Rest], directive(After, Module, Arguments, Rest, Values)
    ;   char_type(Char, digit) -> Plain = [Char|Rest], directive(Chars, Module, Arguments, Rest, Values)
    ;   Char == (*), Arguments = [Count|Others]
    ->  Plain = [Char|Rest], Values = [Count|More], directive(Chars, Module, Others, Rest, More)
    ;   writer(Char, Module, Arguments, Others, Goal)
    ->  with_output_to(string(Text), Goal), Plain = [w|Rest], Values = [Text|More], settle(Chars, Module, Others, Rest, More)
    ;   takes(Char, Taken), append(Taken, Others, Arguments)
    ->  Plain = [Char|Rest], append(Taken, More, Values), settle(Chars, Module, Others, Rest, More)
    ;   Plain = [Char|Chars], Values = Arguments
    ).

writer(p, _, [Term|Others], Others, '$swi_output:print'(Term)).
writer('W', _, [Term, Options|Others], Others, '$swi_output:written'(Term, Options)).
writer(@, Module, [Goal|Others], Others, Module:Goal).

takes(Char, Taken) :- ( memberchk(Char, [~, n, 'N', t, '|', +]) -> Taken = [] ; Taken = [_] ).
