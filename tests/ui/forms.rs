demolog::demo! { fact(a). }
demolog::demo! { #[demolog(fast)] mod option {} }
demolog::demo! { mod text { r"fact(a). fact(b c)." } }
demolog::demo! { mod file = "missing.pl"; }

fn main() {}
