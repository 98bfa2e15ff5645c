demolog::demo! {
    mod rules {
        :- dynamic(fact).
        :- op(1300, xfx, over).
        :- block wait(?, ?).
        :- use_module(library(nothing)).
        :- set_prolog_flag(double_quotes, text).
        :- table path(best).
        :- object_module(early, []).
    }
}

fn main() {}
