% What would have to change for someone to be allowed an action?
%     demolog explain permissions.pl -q 'may(ann, approve_payment)'
:- dynamic(member_of/2).

member_of(ann, clerks).
member_of(bob, managers).
member_of(cy, auditors).

grants(clerks, create_payment).
grants(managers, approve_payment).
grants(treasury, approve_payment).
grants(auditors, read_ledger).

in(User, Group) :- member_of(User, Group), \+ leave(User, Group).
in(User, Group) :- join(User, Group).

may(User, Action) :- grants(Group, Action), in(User, Group).

:- abducible(join(User, Group), \+ member_of(User, Group)).
:- abducible(leave(User, Group), member_of(User, Group)).

% Separation of duties: nobody both creates and approves payments, and auditors do not approve.
:- never((may(User, create_payment), may(User, approve_payment))).
:- never((in(User, auditors), may(User, approve_payment))).
