demolog::demo! {
    mod rules {
        spaced :- f (a).
        two(a b).
        clash :- a = b = c.
        missing(a, ).
        large(1.0e999).
        unfinished(a)
    }
}

fn main() {}
