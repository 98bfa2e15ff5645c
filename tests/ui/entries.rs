demolog::demo! {
    mod mistyped {
        :- entry(size(+string, -int)).
        size(_, 0).
    }

    mod undefined {
        :- entry(ancester(+atom)).
        ancestor(ada).
    }

    mod keyword {
        :- entry(size(+rust(fn), -int)).
        size(_, 0).
    }
}

fn main() {}
