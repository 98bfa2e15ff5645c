demolog::demo! { mod lifetime { name('ann). } }
demolog::demo! { mod bytes { name(b"ann"). } }

fn main() {}
