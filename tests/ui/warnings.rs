demolog::demo! {
    mod rules {
        parent(ada, bo).
        child(X, Y) :- parnet(Z, X), Y = 1.
        parent(bo, cy).
    }
}

compile_error!("warnings are compared only when a case fails to compile");

fn main() {}
