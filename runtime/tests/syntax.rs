//! The reader and the writer.

use demolog_runtime::syntax::{Cause, Operators, Reader, Specifier, Syntax, WriteOptions};
use demolog_runtime::term::Term;

fn read(text: &str) -> Term {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn reads_as_the_standard_says() {
    for (text, canonical) in [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3 ^ 4 ^ 5", "-(-(1,2),^(3,^(4,5)))"),
        ("[- 1, -1, -(1), a-1, a - -1, - - a]", "[-(1),-1,-(1),-(a,1),-(a,-1),-(-(a))]"),
        ("f(-, + , [-], - = x, \\+ (a,b))", "f(-,+,[-],=(-,x),\\+(','(a,b)))"),
        (
            "[0'a, 0''', 0' , 0'\\n, 0xff, 0b11, 0o17, 16'ff, 1_000]",
            "[97,39,32,10,255,3,15,255,1000]",
        ),
        (
            "[1.5e3, 1e3, 1.0e-7, -9223372036854775808]",
            "[1500.0,1000.0,1.0e-7,-9223372036854775808]",
        ),
        (r"['it''s', '\x41\\101\', '\u00e9', 'a\nb', é]", r"['it\'s','AA',é,'a\nb',é]"),
        ("{a, b} /* c */ = \"hi\" % d", "=({','(a,b)},[104,105])"),
        ("X = \\+ Y, f(X, _, _, a :- b)", "','(=(_0,\\+(_1)),f(_0,_2,_3,:-(a,b)))"),
        (":- block p(-, ?), q(-)", ":-(block(','(p(-,?),q(-))))"),
        (":- dynamic mod/2", ":-(dynamic(/(mod,2)))"),
        ("block-1", "-(block,1)"),
    ] {
        assert_eq!(WriteOptions::canonical().text(&read(text), &Operators::default()), canonical);
    }
}

#[test]
fn writes_with_the_fewest_brackets_and_spaces() {
    for text in [
        "a:-b,c;d->e",
        "1-(2-3)",
        "1- -1",
        "- 1",
        "- -1",
        "-a",
        "- -a",
        "- (a+b)",
        "- (-)",
        "- 2^2",
        "\\+a",
        "\\+ (a,b)",
        "a is 1 mod 2",
        "f((a,b),(c:-d))",
        "[a,b|c]",
        "(-)-(-)",
        "{a,b}",
        "'A b'('')",
        "f(;,'|',',',[],{})",
        "1*(2+3)",
        "a=(\\+b)",
        "1.0e+20",
        "'\\x202E\\'",
    ] {
        assert_eq!(read(text).to_string(), text);
    }
}

#[test]
fn names_each_cause_and_goes_on() {
    let text =
        "a(‘x’).\nb\u{a0}:- c.\nok(1).\nf(a.\ng (a).\nh('x).\ni :- j\nok(2).\nk = l = m.\nlast";
    let mut reader = Reader::new(text);
    let found: Vec<_> = std::iter::from_fn(|| reader.next_term(&Syntax::default()))
        .map(|read| read.map(|read| read.term).map_err(|error| error.cause))
        .collect();
    let expected = [
        Err(Cause::CurlyQuote('‘')),
        Err(Cause::UnusualSpace('\u{a0}')),
        Ok(read("ok(1)")),
        Err(Cause::ExpectedClosing(')')),
        Err(Cause::SpaceBeforeArguments),
        Err(Cause::UnclosedQuote('\'')),
        Err(Cause::MissingFullStop),
        Ok(read("ok(2)")),
        Err(Cause::PriorityClash),
        Err(Cause::MissingFullStop),
    ];
    assert_eq!(found, expected);
}

#[test]
fn depth_and_length_need_no_native_stack() {
    let check = || {
        let n = 100_000;
        for text in [
            format!("{}a{}", "f(".repeat(n), ")".repeat(n)),
            format!("[{}a]", "a,".repeat(n)),
            format!("{}a", "a,".repeat(n)),
            format!("{}a", "a+".repeat(n)),
        ] {
            assert!(format!("{:?}", read(&text)) == text);
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(check).unwrap().join().unwrap();
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> Term {
    const NAMES: [&str; 28] = [
        "a", "-", "+", "*", "^", "=", ",", "|", ";", ":-", "\\+", "\\", "mod", "dynamic", "[]",
        "{}", ".", "", "A", "a b", "'", "/*", "pre", "post", "left", "x y", "\\\\", "?",
    ];
    let name = NAMES[random.usize(..NAMES.len())];
    match random.usize(..if depth == 0 { 4 } else { 10 }) {
        0 => Term::Int(random.i64(-2..3)),
        1 => Term::Float(f64::from(random.i32(-2..3)) * 10f64.powi(random.i32(-30..30))),
        2 | 3 => Term::atom(name),
        _ => {
            let arity = [1, 1, 2, 2, 2, 3][random.usize(..6)];
            Term::compound(name, (0..arity).map(|_| random_term(random, depth - 1)))
        }
    }
}

#[test]
fn whatever_writeq_prints_reads_back() {
    let mut syntax = Syntax::default();
    syntax.operators.add_quotes();
    for (priority, specifier, name) in [
        (500, Specifier::Fy, "pre"),
        (500, Specifier::Yf, "post"),
        (200, Specifier::Yfx, "left"),
        (700, Specifier::Xfx, "x y"),
    ] {
        syntax.operators.define(priority, specifier, name.into()).unwrap();
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50_000 {
        let term = random_term(&mut random, 4);
        let options = WriteOptions { spacious: random.bool(), ..WriteOptions::writeq() };
        let text = options.text(&term, &syntax.operators);
        assert_eq!(syntax.parse(&text).map(|read| read.term), Ok(term), "{text}");
    }
}

#[test]
fn no_text_upsets_the_reader() {
    let pieces: Vec<char> = "a_X0'\"`\\x.e-, \n()[]{}|%/*é’\u{a0}1u".chars().collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50_000 {
        let text: String =
            (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let mut reader = Reader::new(&text);
        while let Some(read) = reader.next_term(&Syntax::default()) {
            let range = read.map_or_else(|error| error.range, |read| read.range);
            assert!(text.get(range).is_some(), "{text:?}");
        }
    }
}

#[test]
fn a_name_may_hold_combining_marks() {
    for name in ["தமிழ்", "ಕನ್ನಡ", "മലയാളം", "ខ្មែរ", "မြန်မာ", "हिन्दी", "cafe\u{301}"]
    {
        assert_eq!(read(name), Term::atom(name));
        assert_eq!(read(name).to_string(), name);
        assert_eq!(read(&format!("X{name}")), Term::Var(0));
    }
    assert!("\u{bcd}a".parse::<Term>().is_err());
}
