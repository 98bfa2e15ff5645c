a :- b c.
