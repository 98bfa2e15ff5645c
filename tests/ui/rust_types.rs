demolog::demo! {
    mod missing {
        :- entry(size(+Missing, -int)).
        size(_, 0).
    }

    mod typed {
        :- use_module(library(types)).
        :- type action ---> read ; write.
        :- pred deny(user: atom, action: action).
        :- dynamic(deny/2).
    }
}

fn main() {
    let mut rules = typed::Program::new();
    _ = rules.add_deny("eve", "read");
}
