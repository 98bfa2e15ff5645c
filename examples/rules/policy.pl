:- entry(may(+atom, -atom)).
:- dynamic(member_of/2).

grants(staff, read_wiki).
grants(developers, push).
grants(operators, deploy).

includes(operators, developers).
includes(developers, staff).

% The actions that a user may take, through any of their groups.
may(User, Action) :- member_of(User, Group), within(Group, Granted), grants(Granted, Action).

within(Group, Group).
within(Group, Wider) :- includes(Group, Next), within(Next, Wider).
