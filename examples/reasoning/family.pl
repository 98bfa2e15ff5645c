% The background for grandparent.pl and ancestor.pl.
mother(ann, bea). mother(ann, carl). mother(bea, dora). mother(eve, finn). mother(dora, hal).
father(al, bea). father(al, carl). father(carl, eve). father(gus, dora). father(finn, ida).
