% A view update: which changes to the table of links would make a view of it true?
%     demolog explain view_update.pl -q 'reaches(web, backup), \+ reaches(web, db)'
stored(web, app).
stored(app, db).
stored(db, backup).
stored(db, app).
stored(cache, backup).

possible(web, cache).
possible(app, cache).

link(From, To) :- stored(From, To), \+ remove(From, To).
link(From, To) :- insert(From, To).

reaches(From, To) :- link(From, To).
reaches(From, To) :- link(From, Next), reaches(Next, To).

:- abducible(insert(From, To), possible(From, To)).
:- abducible(remove(From, To), stored(From, To)).

% The database must stay backed up.
:- never(\+ reaches(db, backup)).
