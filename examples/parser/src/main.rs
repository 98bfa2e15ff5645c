//! A parser written as a grammar, and compiled by `build.rs`.

mod arithmetic {
    include!(concat!(env!("OUT_DIR"), "/arithmetic.rs"));
}

fn main() -> Result<(), demolog::Error> {
    let text = std::env::args().nth(1).unwrap_or_else(|| "2 * (3 + 4) - 5".to_owned());
    match arithmetic::Program::new().parse(&text).first()? {
        Some((tree, value)) => println!("{tree} = {value}"),
        None => println!("{text} is not an expression"),
    }
    Ok(())
}
