% Learns to turn an e-mail address into its owner's name, capitalized.
%     demolog learn strings.pl
% A state is Input-Output: the text still to be read, and the text still to be written.
:- expects_dialect(demolog).
:- set_prolog_flag(double_quotes, chars).

copy([C|In]-[C|Out], In-Out) :- char_type(C, alpha).
capital([C|In]-[U|Out], In-Out) :- upcase_atom(C, U).
skip([_|In]-Out, In-Out).
finish([@|_]-[], done).

:- template((?(P, X, Y) :- ?(Q, X, Y))).
:- template((?(P, X, Y) :- ?(Q, X, Z), ?(R, Z, Y))).

:- positive(owner("ann@example.org"-"Ann", done)).
:- positive(owner("robert@example.com"-"Robert", done)).
:- positive(owner("jo@example.net"-"Jo", done)).
:- negative(owner("ann@example.org"-"ann", done)).
:- negative(owner("ann@example.org"-"ANN", done)).
:- negative(owner("ann@example.org"-"An", done)).
