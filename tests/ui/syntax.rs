demolog::demo! {
    mod rules {
        spaced :- f (a).
        two(a b).
        clash :- a = b = c.
        missing(a, ).
        large(9223372036854775808).
        unfinished(a)
    }
}

fn main() {}
