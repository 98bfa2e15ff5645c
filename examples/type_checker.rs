//! Type inference over a Rust syntax tree, whose types cross into Prolog by derive.

use demolog::{FromTerm, ToTerm};

#[derive(Debug, ToTerm)]
enum Expr {
    Number(i64),
    Name(&'static str),
    Less(Box<Expr>, Box<Expr>),
    Lambda(&'static str, Box<Expr>),
    Apply(Box<Expr>, Box<Expr>),
}

#[derive(FromTerm)]
enum Type {
    Int,
    Bool,
    Arrow(Box<Type>, Box<Type>),
    #[demolog(rename = "$VAR")]
    Parameter(u32),
}

demolog::demo! {
    mod checker {
        :- set_prolog_flag(occurs_check, true).
        :- entry(infer(+Expr, -Type)).

        /// The most general type of a closed expression.
        infer(Expr, Type) :- typed(Expr, [], Type), numbervars(Type).

        typed(number(_), _, int).
        typed(name(Name), Scope, Type) :- memberchk(Name-Found, Scope), Type = Found.
        typed(less(A, B), Scope, bool) :- typed(A, Scope, int), typed(B, Scope, int).
        typed(lambda(Name, Body), Scope, arrow(From, To)) :- typed(Body, [Name-From|Scope], To).
        typed(apply(F, X), Scope, To) :- typed(F, Scope, arrow(From, To)), typed(X, Scope, From).
    }
}

fn show(found: &Type) -> String {
    match found {
        Type::Int => "int".to_owned(),
        Type::Bool => "bool".to_owned(),
        Type::Arrow(from, to) => format!("({} -> {})", show(from), show(to)),
        Type::Parameter(number) => format!("t{number}"),
    }
}

fn main() -> Result<(), demolog::Error> {
    let name = |name| Box::new(Expr::Name(name));
    let checker = checker::Program::new();
    for expr in [
        Expr::Lambda("n", Expr::Less(name("n"), Expr::Number(10).into()).into()),
        Expr::Lambda("f", Expr::Apply(name("f"), Expr::Number(1).into()).into()),
        Expr::Lambda("f", Expr::Apply(name("f"), name("f")).into()),
    ] {
        match checker.infer(&expr).first()? {
            Some(found) => println!("{expr:?} : {}", show(&found)),
            None => println!("{expr:?} has no type"),
        }
    }
    Ok(())
}
