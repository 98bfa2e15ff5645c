demolog::demo! {
    mod rules {
        :- use_module(library(demo)).
        :- object_module(open, ~ [a | ?_]).
        :- object_module(twice, ~ []).
        :- object_module(twice, ~ []).
        tail(Rest, ~ [a | Rest]).
    }
}

fn main() {}
