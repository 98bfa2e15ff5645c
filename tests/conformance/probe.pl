% Calls each built-in on every combination of some awkward arguments, and prints a line for each
% call. It is ISO Prolog, so that SWI-Prolog and GNU Prolog run it too.

main :- probe(Goal), run(Goal), fail.
main.

run(Goal) :-
    \+ \+ ( numbervars(Goal, 0, _), writeq(Goal) ),
    write(' ==> '),
    catch(solutions(Goal, Outcome), Ball, failure(Ball, Outcome)),
    \+ \+ ( numbervars(Outcome, 0, _), writeq(Outcome) ),
    nl.

% The first two solutions.
solutions(Goal, Solutions) :-
    retractall(one_found),
    term_variables(Goal, Variables),
    findall(Variables, ( Goal, ( one_found -> ! ; assertz(one_found) ) ), Solutions).

failure(error(Formal, _), error(Kind)) :-
    Formal =.. [Name|Arguments],
    (   Arguments = [First|_], Name \== syntax_error -> Kind =.. [Name, First] ; Kind = Name ),
    !.
failure(Ball, thrown(Ball)).

:- dynamic(one_found/0).
:- dynamic(fact/1).
fact(1).

probe(Goal) :- signature(Name, Kinds), samples(Kinds, Arguments), Goal =.. [Name|Arguments].
probe(_ is Expression) :- unary(Name), sample(operand, A), Expression =.. [Name, A].
probe(_ is Expression) :- binary(Name), sample(operand, A), sample(operand, B), Expression =.. [Name, A, B].
probe(written(Text, _)) :- text(Text).

samples([], []).
samples([Kind|Kinds], [Sample|Samples]) :- sample(Kind, Sample), samples(Kinds, Samples).

sample(Kind, Sample) :- kind(Kind, Samples), member(Sample, Samples).

kind(term, [_, a, 1, 1.5, f(_), f(a, b), [a], [a|_]]).
kind(atom, [_, '', a, ab, 'A b', 1, f(a)]).
kind(int, [_, 0, 1, 2, -1, a, 1.5]).
kind(few, [_, 1, a]).
kind(list, [_, [], [a], [b, a, b], [a|_], [_], [a|b], a]).
kind(pairs, [_, [], [b-1, a-2, b-0], [a], [_], [a-1|_]]).
kind(chars, [_, [], [a, b], ['1', '2'], [' ', '1'], ['1', ' '], [-, '1'], ['0', x, f], ['1', '.', '5'], [a|_], [_], [ab], [1], a]).
kind(codes, [_, [], [97], [49, 50], [45, 49], [48, 39, 97], [97|_], [_], [-1], [f(x)]]).
kind(number, [_, 12, -1, 1.5, a]).
kind(goal, [_, true, fail, 1, (fail, 1), (true ; true), !, missing, member(_, [b, a])]).
kind(clause, [_, 1, (_ :- true), (1 :- true), (new :- 1), (atom(_) :- true), (new :- _)]).
kind(head, [_, 1, fact(_), missing, atom(_)]).
kind(indicator, [fact/1, fact/_, missing/0, a, 1/1, fact/a]).
kind(order, [_, <, =, a, 1]).
kind(out, [_]).
kind(operand, [0, 1, -1, 7, -2, 2.0, -0.5, a, _]).

signature(Name, [term]) :- member(Name, [var, nonvar, atom, number, integer, float, atomic, compound, callable, is_list, ground]).
signature(Name, [term, term]) :-
    member(Name, [=, \=, ==, \==, @<, @>=, unify_with_occurs_check, subsumes_term, copy_term, term_variables]).
signature(Name, [operand, operand]) :- member(Name, [<, =<, =:=, =\=, is]).
signature(compare, [order, few, few]).
signature(functor, [term, atom, int]).
signature(arg, [int, term, few]).
signature(=.., [term, list]).
signature(atom_length, [atom, int]).
signature(atom_chars, [atom, chars]).
signature(atom_codes, [atom, codes]).
signature(char_code, [atom, int]).
signature(number_chars, [number, chars]).
signature(number_codes, [number, codes]).
signature(atom_concat, [atom, atom, atom]).
signature(sub_atom, [atom, int, few, out, atom]).
signature(Name, [list, list]) :- member(Name, [sort, msort]).
signature(keysort, [pairs, out]).
signature(length, [list, int]).
signature(succ, [int, int]).
signature(between, [int, int, few]).
signature(Name, [few, list]) :- member(Name, [member, memberchk]).
signature(append, [list, out, list]).
signature(select, [few, list, out]).
signature(Name, [list, out]) :- member(Name, [reverse, last, flatten]).
signature(Name, [goal]) :- member(Name, [call, once, \+]).
signature(forall, [goal, goal]).
signature(catch, [goal, out, goal]).
signature(Name, [few, goal, list]) :- member(Name, [findall, bagof, setof]).
signature(throw, [few]).
signature(assertz, [clause]).
signature(clause, [head, few]).
signature(Name, [head]) :- member(Name, [retract, retractall]).
signature(current_predicate, [indicator]).

unary(Name) :-
    member(Name, [-, +, abs, sign, \, float, truncate, round, ceiling, floor, float_integer_part,
                  float_fractional_part, sqrt, sin, cos, atan, asin, acos, exp, log]).
binary(Name) :- member(Name, [+, -, *, /, //, mod, rem, div, min, max, **, ^, >>, <<, /\, \/, xor, gcd, atan2]).

% Reads a text, and gives its structure, so that the probe's own writeq/1 shows it too.
written(Text, Term) :- atom_concat(Text, ' .', Clause), read_term_from_atom(Clause, Term, []).

text(Text) :-
    member(Text, [
        '0''a', '0'' ', '0''\\n', '0''''''', '0xff', '0o17', '0b101', '1.0e10', '1e10', '1.5E-3', '1.e2', '- 1', '-1', '-(1)', '-(-(1))',
        '- a', '-(-(a))', '1 - -1', '1-(2-3)', '(1-2)-3', '2^3^4', '(2^3)^4', '-(2)^2', '-2^2', '\\+a', '\\+ (a,b)', 'f(+)', 'f(+,-)', '[+]',
        '[-|-]', '-(-)', '\\+ (-)', '(+)+(+)', 'f((a,b))', 'f((a:-b))', '[(a,b)]', '{a,b}', '{}', '''{}''(a)', '{}(a,b)', '''[]''',
        'a:b:c', 'a= \\b', 'a- - -b', '1*(2+3)', '-(a)*b', '-(a*b)', 'a mod b', '(a:-b,c;d->e)', 'f(;)', '(a;b)', '''a b''', '''\\n''',
        '''\\x41\\''', '''\\101\\''', '''a\\\nb''', '''don''''t''', '''\\z''', '''''', '''/*''', '''.''', 'f('','')', 'f(''|'')', '[a|[b]]',
        '[a,b|c]', 'a/*c*/+b', 'f (a)', 'f(a', 'f(,)', '[a,]', 'a b', '1 2', 'a:-b:-c', '1=2=3', '0.5', '-0.0', '1.0e100', '1.0e-7'
    ]).
