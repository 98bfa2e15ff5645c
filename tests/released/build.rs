use demolog_compiler::{Build, BuildError};

fn main() -> Result<(), BuildError> {
    Build::new().file("rules/digits.pl").entry("value(+atom, -int)").compile("digits.rs")?;
    Build::new().file("rules/prices.pl").specialize(false).compile("prices.rs")
}
