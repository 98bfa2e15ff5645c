demolog::demo! {
    mod mistyped {
        :- entry(size(+string, -int)).
        size(_, 0).
    }

    mod undefined {
        :- entry(ancester(+atom)).
        ancestor(ada).
    }

    mod typed {
        :- entry(size(+atom, -int)).
        size(_, 0).
    }
}

fn main() {
    let _ = typed::Program::new().size(1);
}
