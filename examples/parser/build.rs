fn main() -> Result<(), demolog_compiler::BuildError> {
    demolog_compiler::Build::new().file("src/arithmetic.pl").compile("arithmetic.rs")
}
