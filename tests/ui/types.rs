demolog::demo! {
    mod clauses {
        :- use_module(library(types)).
        :- type action ---> read ; write.
        :- type tree(T) ---> leaf ; node(tree(T), T, tree(T)).
        :- pred deny(user: atom, action: action), age(atom, int), first(tree(T), T).
        deny(eve, wirte).
        deny(User, Action) :- age(Action, _), age(User, _).
        deny(User, read) :- User > 3.
        age(User, Half) :- atom_length(User, Years), Half is Years / 2.
        age(User, Years) :- maplist(char_code, [Years], [User]).
        first(leaf, 0).
        size(Size) :- first(node(leaf, 1, []), Size).
    }

    mod declarations {
        :- use_module(library(types)).
        :- type action ---> read ; read.
        :- type box(T) ---> empty.
        :- type bag ---> of(T).
        :- pred age(atom, float).
        :- pred age(atom, int).
    }

    mod undeclared {
        :- use_module(library(types)).
        :- pred age(atom, integer).
    }

    mod entries {
        :- use_module(library(types)).
        :- pred age(atom, int).
        :- entry(age(+int, -)).
        :- entry(other(+)).
        age(ann, 3).
        other(_).
    }

    #[demolog(strict)]
    mod strict {
        may(User) :- suspended(User), missing(User).
        suspended(bob).
        suspnded(eve).
    }
}

fn main() {}
