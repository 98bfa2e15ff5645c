:- entry(may(+atom, -atom)).
:- dynamic(member_of/2).

grants(staff, read_wiki).
grants(developers, push).
grants(operators, deploy).

includes(operators, developers).
includes(developers, staff).

% The actions that a user may take, through any of their groups.
may(User, Action) :- member_of(User, Group), within(Group, Granted), grants(Granted, Action).

% With a table, groups may include one another in a cycle.
:- table within/2.
within(Group, Group).
within(Group, Wider) :- within(Group, Next), includes(Next, Wider).
