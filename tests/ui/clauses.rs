demolog::demo! {
    mod rules {
        Head :- true.
        number :- 1.
        X = X.
        a, b.
        rule --> 1.
    }
}

fn main() {}
