:- entry(parse(+atom, -term, -int)).
:- include(tokens).

% The tree and the value of an arithmetic expression.
parse(Text, Tree, Value) :- atom_codes(Text, Codes), phrase((blanks, sum(Tree)), Codes), Value is Tree.

sum(Tree) --> product(First), sum_rest(First, Tree).
sum_rest(Left, Tree) --> symbol(0'+), !, product(Right), sum_rest(Left + Right, Tree).
sum_rest(Left, Tree) --> symbol(0'-), !, product(Right), sum_rest(Left - Right, Tree).
sum_rest(Tree, Tree) --> [].

product(Tree) --> factor(First), product_rest(First, Tree).
product_rest(Left, Tree) --> symbol(0'*), !, factor(Right), product_rest(Left * Right, Tree).
product_rest(Tree, Tree) --> [].

factor(Tree) --> symbol(0'(), !, sum(Tree), symbol(0')).
factor(Number) --> natural(Number).
