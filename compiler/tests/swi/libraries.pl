% Goals for libraries of the installed SWI-Prolog, which are loaded from their source as a user's modules.

show(Library) :-
    forall(case(Library, Goal),
           (   catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = raised(Formal)),
               numbervars(Answers, 0, _), writeq(Answers), nl
           )).

squares(Most, Pairs) :- findall(Key-Square, ( between(1, Most, N), Key is N * 37 mod 101, Square is N * N ), Pairs).
graph([a-[b, c], b-[d], c-[d], d-[e], e-[], f-[a]]).

tree(Tree) :- squares(20, Pairs), list_to_rbtree(Pairs, Tree).
without(Key, Tree, Less) :- rb_delete(Tree, Key, Less).
dropped(Pairs) :- tree(Tree), foldl(without, [37, 74, 10], Tree, Less), rb_visit(Less, Pairs), is_rbtree(Less).
distinct_squares(List) :- empty_nb_set(Set), forall(( between(1, 200, N), Rest is N * N mod 23 ), add_nb_set(Rest, Set)), nb_set_to_list(Set, List).
counted(Pairs) :- rb_new(Tree), forall(member(Key, [c, a, b]), nb_rb_insert(Tree, Key, seen)), rb_visit(Tree, Pairs).
balanced(Keys) :- squares(30, Pairs), list_to_assoc(Pairs, Assoc), del_assoc(37, Assoc, _, Less), assoc_to_keys(Less, Keys).
drained(List) :- squares(15, Pairs), list_to_heap(Pairs, Heap), add_to_heap(Heap, 0, first, More), heap_to_list(More, List).
parsed(Grammar, Text) :- string_codes(Text, Codes), phrase(Grammar, Codes).
letter(Letter) --> [Code], { code_type(Code, alpha), char_code(Letter, Code) }.

options([[opt(size), type(integer), default(3), shortflags([n]), longflags([size])],
         [opt(loud), type(boolean), default(false), shortflags([l]), longflags([loud])],
         [opt(name), type(atom), default(none), longflags([name]), help('Who it is for')]]).
flags(Arguments, Found, Rest) :- options(Options), opt_parse(Options, Arguments, Found, Rest).
help(Text) :- options(Options), opt_help(Options, Text).

case(rbtrees, tree(_)).
case(rbtrees, dropped(_)).
case(rbtrees, ( tree(T), rb_next(T, 37, _, _), rb_min(T, _, _), rb_map(T, succ, _) )).
case(nb_set, distinct_squares(_)).
case(nb_rbtrees, counted(_)).
case(assoc, balanced(_)).
case(assoc, ( list_to_assoc([a-1, b-2], A), gen_assoc(_, A, _) )).
case(assoc, list_to_assoc([a-1, a-2], _)).
case(heaps, drained(_)).
case(ugraphs, ( graph(G), top_sort(G, _), transitive_closure(G, _), transpose_ugraph(G, _), reachable(c, G, _) )).
case(ugraphs, ( graph(G), complement(G, _), compose(G, G, _), del_vertices(G, [d], _) )).
case(ordsets, ( ord_union([[a, c], [b], [c, d]], _), ord_symdiff([a, b], [b, c], _), ord_intersection([a, b], [b, c], _, _) )).
case(lists, ( permutation([1, 2, 3], P), sumlist(P, _), nth1(_, P, 2), last(P, _) )).
case(lists, ( flatten([a, [b, [c]], []], _), clumped([a, a, b], _), subtract([a, b], [a], _), max_member(_, [1, f(x), b]) )).
case(aggregate, aggregate(max(Size, Word), ( member(Word, [a, abc, ab]), atom_length(Word, Size) ), _)).
case(aggregate, aggregate(count, X^member(_-X, [a-1, b-2, a-3]), _)).
case('dcg/basics', parsed((blanks, number(_), whites, string_without(`;`, _), `;`, xinteger(_), eos), "  -12.5e1 ab;ff")).
case('dcg/basics', parsed((string(_), `,`, remainder(_)), "a,b,c")).
case('dcg/high_order', parsed(sequence(`[`, letter, `,`, `]`, _), "[a,b,c]")).
case('dcg/high_order', parsed((optional(`-`, []), sequence(letter, _)), "-ab")).
case(optparse, flags(['-n', '5', '--loud', '--name=ann', file], _, _)).
case(optparse, flags([], _, _)).
case(optparse, flags(['--nothing'], _, _)).
case(optparse, help(_)).
