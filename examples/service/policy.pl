% Who may do what to a document. Groups may contain each other, in cycles too.

:- use_module(library(types)).
:- use_module(library(proof)).

:- type action ---> read ; write ; share.

:- pred member_of(member: atom, group: atom).
:- pred grant(group: atom, action: action, document: atom).
:- pred suspended(user: atom).
:- dynamic([member_of/2, grant/3, suspended/1]).

:- pred within(member: atom, group: atom).
:- table within/2.
within(Member, Group) :- member_of(Member, Group).
within(Member, Group) :- within(Member, Inner), member_of(Inner, Group).

:- pred covers(granted: action, asked: action).
covers(Action, Action).
covers(write, read).

:- pred may(user: atom, action: action, document: atom).
:- entry(may(+, +, +)).
% Whether the user may do this to the document.
may(User, Action, Document) :-
    \+ suspended(User),
    within(User, Group),
    grant(Group, Granted, Document),
    covers(Granted, Action).

% What an administrator can do about a refusal.
:- abducible(member_of(_, Group), grant(Group, _, _)).
:- removable(suspended/1).
