% The two representations of 'Log, after Cervesato and Rossi's paper on that language.
%
%   phrase     its name         its structure
%   program    program(Name)    a list of clause names
%   clause     clause(Name)     clause(HeadName, BodyNames), of term names
%   term       term(Name)       a symbol name, or [SymbolName|ArgumentStructures]
%   symbol     symbol(Name)     a list of character names
%   character  char(Character)

:- use_module(library(syntax)).
:- op(700, xfx, <=>).

% Structure is the structure of what Name names. It waits until one of them is ground.
Name <=> Structure :-
    (   ground(Name) -> '$structure'(Name, Structure)
    ;   ground(Structure) -> once('$named'(Structure, Found)), Name = Found
    ;   when((ground(Name) ; ground(Structure)), Name <=> Structure)
    ).

'$structure'(program(Program), Names) :- program_clauses(Program, Clauses), maplist('$tagged'(clause), Clauses, Names).
'$structure'(clause((Head :- Body)), clause(term(Head), Names)) :-
    formula_atoms(Body, Atoms),
    maplist('$tagged'(term), Atoms, Names).
'$structure'(term(Term), Structure) :- '$term_structure'(Term, Structure).
'$structure'(symbol(Symbol), Names) :-
    ( Symbol = '$var'(Spelling) -> true ; Spelling = Symbol ),
    atom_chars(Spelling, Characters),
    maplist('$tagged'(char), Characters, Names).

'$named'(Names, program(Clauses)) :- maplist('$tagged'(clause), Clauses, Names).
'$named'(clause(term(Head), Names), clause((Head :- Body))) :-
    maplist('$tagged'(term), Atoms, Names),
    formula_atoms(Body, Atoms).
'$named'(Structure, term(Term)) :- '$structure_term'(Structure, Term, [], []).
'$named'(Names, symbol(Symbol)) :-
    maplist('$tagged'(char), [First|Rest], Names),
    atom_chars(Spelling, [First|Rest]),
    (   ( First == '_' ; char_type(First, upper) ) -> Symbol = '$var'(Spelling)
    ;   atom_number(Spelling, Number) -> Symbol = Number
    ;   Symbol = Spelling
    ).

'$tagged'(clause, Name, clause(Name)).
'$tagged'(term, Name, term(Name)).
'$tagged'(char, Name, char(Name)).

'$term_structure'(Term, Structure) :-
    (   ( atomic(Term) ; Term = '$var'(_) )
    ->  Structure = symbol(Term)
    ;   Term =.. [Symbol|Arguments],
        Structure = [symbol(Symbol)|Structures],
        maplist('$term_structure', Arguments, Structures)
    ).

% The name for a structure. Each meta-variable in it becomes a hole in the name, and is listed with
% how to fill it in from that hole.
'$structure_term'(Structure, Term, [term(Structure, Term)|Holes], Holes) :- var(Structure), !.
'$structure_term'(symbol(Symbol), Symbol, Holes, Holes).
'$structure_term'([symbol(Symbol)|Structures], Term, Holes, Rest) :-
    Structures \== [],
    '$structure_terms'(Structures, Arguments, Holes, Rest),
    Term =.. [Symbol|Arguments].

'$structure_terms'(Structures, Terms, [terms(Structures, Terms)|Holes], Holes) :- var(Structures), !.
'$structure_terms'([], [], Holes, Holes).
'$structure_terms'([Structure|Structures], [Term|Terms], Holes, Rest) :-
    '$structure_term'(Structure, Term, Holes, Middle),
    '$structure_terms'(Structures, Terms, Middle, Rest).

% Terms are the terms that Structures stand for. Pairs has the variable for each object variable.
'$log_terms'(Structures, Terms, Pairs, Holes) :-
    findall('$var'(Id), ( sub_term(Part, Structures), nonvar(Part), Part = '$var'(Id), atom(Id) ), Occurrences),
    list_to_set(Occurrences, Variables),
    maplist('$unbound', Variables, Pairs),
    '$open_structure'(Pairs, Structures, Opened),
    '$structure_terms'(Opened, Terms, Holes, []),
    '$share_holes'(Holes).

'$open_structure'(Pairs, Structure, Opened) :-
    (   var(Structure) -> Opened = Structure
    ;   Structure = symbol(Symbol), nonvar(Symbol), memberchk(Symbol = Variable, Pairs) -> Opened = symbol(Variable)
    ;   Structure = [First|Rest] -> '$open_structure'(Pairs, First, Head), '$open_structure'(Pairs, Rest, Tail), Opened = [Head|Tail]
    ;   Opened = Structure
    ).

% A meta-variable that stands twice stands for one term.
'$share_holes'([]).
'$share_holes'([Hole|Holes]) :- maplist('$share_hole'(Hole), Holes), '$share_holes'(Holes).
'$share_hole'(Hole, Other) :- ( arg(1, Hole, Meta), arg(1, Other, Same), Meta == Same -> Hole = Other ; true ).

% Names what a proof has bound: the meta-variables, the object variables, and Also.
'$log_answer'(Holes, Pairs, Also, Substitution, AlsoNamed, Constraints) :-
    maplist(arg(2), Holes, Fillers),
    maplist(arg(2), Pairs, Values),
    copy_term(Values-Fillers-Also, Copy, Waiting),
    convlist('$waiting_relation', Waiting, Relations),
    lift(Copy-Relations, (NamedValues-NamedFillers-AlsoNamed)-NamedRelations),
    maplist('$fill_hole', Holes, NamedFillers),
    maplist('$log_binding', Pairs, NamedValues, Substitution),
    maplist('$log_constraint', NamedRelations, Constraints).

'$waiting_relation'(when(_, Left <=> Right), Left <=> Right).
'$fill_hole'(term(Meta, _), Name) :- '$term_structure'(Name, Meta).
'$fill_hole'(terms(Meta, _), Names) :- maplist('$term_structure', Names, Meta).
'$log_binding'(Variable = _, Name, symbol(Variable)/Structure) :- '$term_structure'(Name, Structure).
'$log_constraint'(Left <=> Right, Structure1 <=> Structure2) :-
    '$term_structure'(Left, Structure1),
    '$term_structure'(Right, Structure2).

% Proves Goals, a list of term structures, in a program. Constraints are the <=> that still wait.
ecall(program(Program), Goals, Substitution, Constraints) :-
    '$log_terms'(Goals, Terms, Pairs, Holes),
    formula_atoms(Goal, Terms),
    demo1(\ (?Program & [(X <=> Y :- escape(X <=> Y))]), Goal),
    '$log_answer'(Holes, Pairs, [], Substitution, _, Constraints).

% The program has a clause whose head unifies with the term structure Head.
eclause(program(Program), clause(Head, BodyNames), Substitution) :-
    '$log_terms'([Head], [Term], Pairs, Holes),
    member_(Clause, Program),
    clause_instance(Clause, (Term :- Body)),
    '$log_answer'(Holes, Pairs, Body, Substitution, BodyName, _),
    formula_atoms(BodyName, Atoms),
    maplist('$tagged'(term), Atoms, BodyNames).

eassert(program(Program), clause(Clause), program(New)) :- insert_clause(Program, Clause, New).

eretract(program(Program), clause(Clause), program(New)) :- delete_clause(Program, Clause, New).

unify(term(Left), term(Right), Substitution) :-
    unify_names(Left, Right, Pairs),
    maplist(arg(2), Pairs, Names),
    maplist('$log_binding', Pairs, Names, Substitution).

% Typed is Name in the representation of table 1 of Christiansen's 1994 report. Category is program,
% clause, formula or term. It waits as <=> does.
typed_name(Category, Name, Typed) :-
    (   ground(Name) -> ( Category == program -> program_clauses(Name, Plain) ; Plain = Name ), once('$typed'(Category, Plain, Found)), Typed = Found
    ;   ground(Typed) -> once('$typed'(Category, Found, Typed)), Name = Found
    ;   when((ground(Name) ; ground(Typed)), typed_name(Category, Name, Typed))
    ).

'$typed'(program, [], emptyprogram(end)).
'$typed'(program, [Clause|Clauses], programcons(First, Rest)) :- '$typed'(clause, Clause, First), '$typed'(program, Clauses, Rest).
'$typed'(clause, (Head :- Body), clause(atom(Predicate, Terms), Formula)) :-
    '$typed'(formula, Head, atom(Predicate, Terms)),
    '$typed'(formula, Body, Formula).
'$typed'(formula, true, true(end)).
'$typed'(formula, (Left, Right), conjunction(First, Second)) :- '$typed'(formula, Left, First), '$typed'(formula, Right, Second).
'$typed'(formula, Atom, atom(predicate(Symbol, Arity), Terms)) :- '$typed_parts'(Atom, Symbol, Arity, Terms).
'$typed'(term, '$var'(Id), variable(Id)).
'$typed'(term, Constant, constant(Constant)) :- atomic(Constant).
'$typed'(term, Structure, structure(function(Symbol, Arity), Terms)) :- '$typed_parts'(Structure, Symbol, Arity, Terms), Arity > 0.
'$typed'(terms, [], emptytermlist(end)).
'$typed'(terms, [Term|Terms], termlistcons(First, Rest)) :- '$typed'(term, Term, First), '$typed'(terms, Terms, Rest).

'$typed_parts'(Name, Symbol, Arity, Terms) :-
    functor(Name, Symbol, Arity),
    Name =.. [_|Arguments],
    '$typed'(terms, Arguments, Terms).
