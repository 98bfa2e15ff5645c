demolog::demo! {
    mod lost {
        half(X, Y) :- ( Y is X // 2
                      ; Y = none ).
    }
}

demolog::demo! {
    mod kept {
        half(X, Y) :- ( X > 0 // positive
                      -> Y is X r"//" 2 // rounds down
                      ; Y = none ).
    }
}

fn main() {}
