demolog::demo! {
    mod rules {
        parent(ada, bo).
        child(X, Y) :- parnet(Z, X), Y = 1.
        parent(bo, cy).
    }
    mod text = "ancestor(X, Y) :- X = ada.";
}

compile_error!("warnings are compared only when a case fails to compile");

fn main() {}
