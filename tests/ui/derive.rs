use demolog::{FromTerm, ToTerm};

#[derive(ToTerm)]
union Bits {
    whole: u32,
}

#[derive(FromTerm)]
enum Clash {
    First(i64),
    #[demolog(rename = "first")]
    Second(String),
}

#[derive(ToTerm)]
#[demolog(name = "point")]
struct Point(i64);

fn main() {}
