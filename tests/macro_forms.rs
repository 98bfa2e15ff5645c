//! The three forms of `demo!`, and the spellings of its token form.
#![deny(warnings)]

use demolog::Term;

demolog::demo! {
    mod tokens {
        :- use_module(library(demo)).
        :- op(700, xfx, likes).

        next(M, N) :- N is M + 1.
        zero(X) :- X = 0.
        minus([- 1, -1, 2 - 1, 2 -1, 1.5, 1.0e3, 0xff]).
        // A Rust comment.
        spacing(- (a), -(a, b), - (a, b)).
        parts(Term, List) :- Term =.. List.
        pair --> ['a'], "b", [b'c'].
        texts(r"Hello 'world'\", '\n', "~\"", r#type).  % a Prolog comment (with tokens)
        differ(X, Y) :- X != Y, X !== Y, X ~= Y, ~+ X == Y, 1 =~= 2, 1 is 3 /~ 5.
        halve(X, Y) :- Y is X r"//" 2.
        ann likes [X|_] :- X = tea, !.
        proved(X) :- demo1(~ [p(a)], ~~ p(?X)), ground(~~~ f(_)).
    }
}

demolog::demo! {
    mod text {
        r#"
        'odd "name" */ \x202E\ `fn`'(X) :- X \= 'a b'.
        % A [comment] with <markup>, http://example.org and
        % ```
        self(0'a).
        "#
    }
    mod unused { :- dynamic(flag/0). }
    mod empty {}
    mod file = "tests/rules/digits.pl";
}

fn answer(program: &demolog::Program, query: &str) -> String {
    program.query(query).first().unwrap().map_or("false".into(), |answer| answer.to_string())
}

#[test]
fn tokens_read_as_the_text_would() {
    let program = tokens::Program::new();
    for (query, expected) in [
        ("next(1, N), zero(Z)", "N = 2, Z = 0"),
        ("minus(L)", "L = [- 1,-1,2-1,2-1,1.5,1000.0,255]"),
        ("spacing(A, B, C)", "A = -a, B = a-b, C = - (a,b)"),
        ("parts(f(x), L)", "L = [f,x]"),
        ("phrase(pair, L)", "L = [a,98,99]"),
        ("texts(A, B, C, D)", r"A = 'Hello \'world\'\\', B = '\n', C = [126,34], D = type"),
        ("differ(a, b), \\+ differ(a, a)", "true"),
        ("halve(-7, X)", "X = -3"),
        ("Who likes [What]", "Who = ann, What = tea"),
        ("proved(X)", "X = a"),
    ] {
        assert_eq!(answer(&program, query), expected, "{query}");
    }
}

#[test]
fn any_name_gets_a_method() {
    let program = text::Program::new();
    assert!(program.odd_name_fn("a").holds().unwrap());
    assert_eq!(program.self_(Term::Var(0)).first().unwrap(), Some(Term::Int(97)));
}

#[test]
fn a_file_is_relative_to_the_manifest() {
    assert_eq!(answer(&file::Program::new(), "nonzero(X)"), "X = 1");
}

#[test]
fn open_arguments_are_independent() {
    let (open, program) = (Term::Var(0), tokens::Program::new());
    let likes = program.likes(&open, Term::list([open.clone()])).first().unwrap();
    assert_eq!(likes, Some((Term::atom("ann"), Term::list([Term::atom("tea")]))));
}
