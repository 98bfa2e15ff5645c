% Directed graphs, as ordered lists of Vertex-Successors.

:- module(ugraphs, [vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3, add_edges/3, del_edges/3,
                    neighbours/3, neighbors/3, transpose_ugraph/2, complement/2, compose/3, ugraph_union/3,
                    reachable/3, transitive_closure/2, top_sort/2, top_sort/3, ugraph_layers/2, connect_ugraph/3]).

vertices_edges_to_ugraph(Given, Edges, Graph) :-
    sort(Edges, Sorted), pairs_keys_values(Sorted, Sources, Targets), append([Given, Sources, Targets], All), sort(All, Vertices),
    group_pairs_by_key(Sorted, Groups), foldl(with_successors, Vertices, Graph, Groups, _).

with_successors(Vertex, Vertex-Successors, Groups, Rest) :-
    ( Groups = [Source-Found|Later], Source == Vertex -> Successors = Found, Rest = Later ; Successors = [], Rest = Groups ).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(edges_from, Graph, Edges, []).
edges_from(Source-Targets, Edges, Tail) :- foldl(edge(Source), Targets, Edges, Tail).
edge(Source, Target, [Source-Target|Tail], Tail).

add_vertices(Graph, Vertices, Larger) :- vertices_edges_to_ugraph(Vertices, [], New), ugraph_union(Graph, New, Larger).
add_edges(Graph, Edges, Larger) :- vertices_edges_to_ugraph([], Edges, New), ugraph_union(Graph, New, Larger).

del_vertices(Graph, Vertices, Smaller) :- sort(Vertices, Gone), convlist(without(Gone), Graph, Smaller).
without(Gone, Vertex-Successors, Vertex-Kept) :- \+ ord_memberchk(Vertex, Gone), ord_subtract(Successors, Gone, Kept).

del_edges(Graph, Edges, Smaller) :-
    vertices(Graph, Vertices), edges(Graph, All), sort(Edges, Gone), ord_subtract(All, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Smaller).

neighbours(Vertex, [Source-Successors|Graph], Found) :- ( Vertex == Source -> Found = Successors ; neighbours(Vertex, Graph, Found) ).
neighbors(Vertex, Graph, Successors) :- neighbours(Vertex, Graph, Successors).

transpose_ugraph(Graph, Reversed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Flipped), vertices_edges_to_ugraph(Vertices, Flipped, Reversed).

complement(Graph, Complement) :- vertices(Graph, Vertices), maplist(others(Vertices), Graph, Complement).
others(Vertices, Vertex-Successors, Vertex-Others) :- ord_add_element(Successors, Vertex, Taken), ord_subtract(Vertices, Taken, Others).

compose(First, Second, Composed) :- vertices(Second, Vertices), add_vertices(First, Vertices, Whole), maplist(one_further(Second), Whole, Composed).
one_further(Graph, Vertex-Middle, Vertex-Targets) :- convlist(successors_in(Graph), Middle, Sets), ord_union(Sets, Targets).
successors_in(Graph, Vertex, Successors) :- neighbours(Vertex, Graph, Successors).

ugraph_union(One, Other, Union) :-
    append(One, Other, Both), keysort(Both, Sorted), group_pairs_by_key(Sorted, Groups), maplist(united, Groups, Union).
united(Vertex-Sets, Vertex-Successors) :- ord_union(Sets, Successors).

reachable(Vertex, Graph, Reached) :- ord_list_to_assoc(Graph, Index), get_assoc(Vertex, Index, _), closure(Index, Vertex-[Vertex], _-Reached).
transitive_closure(Graph, Closure) :- ord_list_to_assoc(Graph, Index), maplist(closure(Index), Graph, Closure).

closure(Index, Vertex-Start, Vertex-Reached) :- empty_assoc(None), foldl(reach(Index), Start, None, Seen), assoc_to_keys(Seen, Reached).
reach(Index, Vertex, Seen, More) :-
    (   get_assoc(Vertex, Seen, _) -> More = Seen
    ;   put_assoc(Vertex, Seen, true, Here), ( get_assoc(Vertex, Index, Next) -> foldl(reach(Index), Next, Here, More) ; More = Here )
    ).

% Kahn's algorithm. Each layer has the vertices whose predecessors are all in those before. It fails at a cycle.
ugraph_layers(Graph, Layers) :-
    transpose_ugraph(Graph, Reversed), maplist(degree, Reversed, Degrees), ord_list_to_assoc(Degrees, Waiting),
    convlist(if_source, Degrees, Sources), ord_list_to_assoc(Graph, Index), layers(Sources, Index, Waiting, Layers),
    append(Layers, All), same_length(All, Graph).

degree(Vertex-Predecessors, Vertex-Count) :- length(Predecessors, Count).
if_source(Vertex-0, Vertex).

layers([], _, _, []).
layers([Vertex|Vertices], Index, Waiting, [[Vertex|Vertices]|Layers]) :-
    foldl(release(Index), [Vertex|Vertices], Waiting-Next, Left-[]), layers(Next, Index, Left, Layers).

release(Index, Vertex, State0, State) :- get_assoc(Vertex, Index, Successors), foldl(one_less, Successors, State0, State).
one_less(Vertex, Waiting-Free, Left-Rest) :-
    get_assoc(Vertex, Waiting, Count), Fewer is Count - 1, put_assoc(Vertex, Waiting, Fewer, Left),
    ( Fewer =:= 0 -> Free = [Vertex|Rest] ; Free = Rest ).

% A vertex that has just lost its last predecessor comes next.
top_sort(Graph, Sorted) :- top_sort(Graph, Sorted, []).
top_sort(Graph, Sorted, Tail) :-
    transpose_ugraph(Graph, Reversed), maplist(degree, Reversed, Degrees), ord_list_to_assoc(Degrees, Waiting),
    convlist(if_source, Degrees, Sources), ord_list_to_assoc(Graph, Index), take_free(Sources, Index, Waiting, All),
    same_length(All, Graph), append(All, Tail, Sorted).

take_free([], _, _, []).
take_free([Vertex|Free], Index, Waiting, [Vertex|Sorted]) :-
    release(Index, Vertex, Waiting-Freed, Left-[]), reverse(Freed, Last), append(Last, Free, Next), take_free(Next, Index, Left, Sorted).

% Start is a new vertex, before all the others in the standard order, with an edge to each.
connect_ugraph([], 0, []).
connect_ugraph([First-Successors|Rest], Start, [Start-Vertices, First-Successors|Rest]) :-
    vertices([First-Successors|Rest], Vertices), ( number(First) -> Start is First - 1 ; Start = -1 ).
