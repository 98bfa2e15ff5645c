//! The loader: from text to plain clauses.

use demolog_runtime::source::library;
use demolog_runtime::source::{Loaded, Query, Text, decode, quote_notation};
use demolog_runtime::syntax::{Syntax, WriteOptions};
use demolog_runtime::term::{Indicator, Term};

fn load(text: &str) -> Loaded {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("test.pl", text));
    loader.finish()
}

fn clauses(text: &str) -> Vec<String> {
    let loaded = load(text);
    assert!(loaded.diagnostics.is_empty(), "{:?}", loaded.diagnostics);
    let clauses = loaded.source.predicates.values().flat_map(|predicate| &predicate.clauses);
    clauses.map(|c| Term::compound(":-", [c.head.clone(), c.body.clone()]).to_string()).collect()
}

fn messages(loaded: &Loaded) -> Vec<String> {
    loaded.diagnostics.iter().map(|diagnostic| diagnostic.summary(&loaded.texts)).collect()
}

fn quoting() -> Syntax {
    load(":- use_module(library(demo)).").source.syntax
}

#[test]
fn the_standard_library_loads() {
    assert!(library::standard().predicates.contains_key(&Indicator::new("append", 3)));
}

#[test]
fn grammar_rules_become_clauses() {
    assert_eq!(
        clauses("a --> [x], b, {c}, !.\nb --> [] | \\+ a.\nc, [y] --> call(d, 1)."),
        [
            "a([x|_0],_1):-b(_0,_2),(c,_2=_3),!,_3=_1",
            "b(_0,_1):-_0=_1;\\+a(_0,_2),_0=_1",
            "c(_0,_1):-call(d,1,_0,_2),_1=[y|_2]",
        ]
    );
}

#[test]
fn block_declarations_become_first_clauses() {
    assert_eq!(
        clauses("p(a, b).\n:- block p(-, ?), p(-, -)."),
        [
            "p(_0,_1):-var(_0),!,freeze(_0,p(_0,_1))",
            "p(_0,_1):-var(_0),var(_1),!,when((nonvar(_0);nonvar(_1)),p(_0,_1))",
            "p(a,b):-true",
        ]
    );
}

#[test]
fn object_modules_become_facts() {
    assert_eq!(
        clauses(":- use_module(library(demo)).\n:- object_module(m, \\ [same(X, X)])."),
        [
            "'$module'(m):-true",
            "'$module_defines'(m,same,2):-true",
            "'$module_clause'(m,same(_0,_1),(same('$var'('X'),'$var'('X')):-true)):-true",
        ]
    );
}

#[test]
fn quotes_become_names() {
    for (text, name) in [
        (r"n(\ (m & [p(X) | ?R]))", "n(&('$module'(m),[(p('$var'('X')):-true)|_1]))"),
        (r"n(\\ (G, q(_)))", "n((call('$var'('G')),q('$var'('_Q1'))))"),
        (r"n(\\\ \\\ f(X, ?Y))", "n(f('$var'('$var'('X')),'$var'('Y')))"),
        (r"n(\\ ?(F, a))", "'$symbol'(atom,_1,_0,[a]),n(_1)"),
        (r"X is \ f(1) + \ a", r"_0 is \f(1)+ \a"),
    ] {
        assert_eq!(Query::read(text, &quoting()).unwrap().goal.to_string(), name);
    }
}

#[test]
fn names_print_as_the_quotes_that_make_them() {
    let syntax = quoting();
    for text in [
        r"n(\ [p(X),(q(X):-p(X),r(?Y)),?C|?Rest])",
        r"n(\ (m&[a]& ?P),\m,\ (a:-true),\ p(a),f(a))",
        r"n([\\\ A=[],\\\ B= \\\ f(A)],\ q(\\\ X,\m))",
    ] {
        let Query { goal, mut names, .. } = Query::read(text, &syntax).unwrap();
        let quoted = quote_notation(&goal, &mut names);
        let options = WriteOptions { names: &names, ..WriteOptions::writeq() };
        assert_eq!(options.text(&quoted, &syntax.operators), text);
    }
}

#[test]
fn faults_are_reported_with_their_place() {
    let loaded =
        load("a :- 1.\nX = X.\n:- entry(p(+text)).\np(1). q. p(2).\n:- use_module(library(x)).");
    assert_eq!(
        messages(&loaded),
        [
            "test.pl:1:1: the number 1 cannot be a goal",
            "test.pl:2:1: cannot redefine the built-in predicate =/2",
            "test.pl:3:1: `text` is not a type: use atom, int, float, term, list(T) or a Rust type's name",
            "test.pl:4:10: the clauses of p/1 are not together (if that is meant, declare `:- discontiguous(p/1).`)",
            "test.pl:5:1: there is no library(x)",
        ]
    );
}

#[test]
fn files_include_files_but_not_themselves() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a b.pl"), "#!/usr/bin/env demolog\r\n:- include(c).")
        .unwrap();
    std::fs::write(directory.path().join("c.pl"), "% Says\n% c.\nc.\n:- include('a b').").unwrap();
    let mut loader = demolog_runtime::builtins::loader();
    loader.file(&directory.path().join("a b.pl"));
    let loaded = loader.finish();
    assert_eq!(loaded.source.predicates[&Indicator::new("c", 0)].doc, "Says\nc.");
    let [message] = &messages(&loaded)[..] else { panic!("{:?}", loaded.diagnostics) };
    assert!(message.ends_with("c.pl:4:1: cyclic include: a b.pl includes c.pl includes a b.pl"));
}

#[test]
fn every_common_encoding_gives_the_same_text() {
    let text = "p('é€').";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        b"p('\xe9\x80').".to_vec(),
    ] {
        assert_eq!(decode(bytes), text);
    }
}

#[test]
fn each_library_defines_its_exports_and_takes_no_built_in_unasked() {
    use demolog_runtime::interpreter::Store;
    use demolog_runtime::source::{Source, autoload};

    let store = Store::new(&Source::default());
    let built_in: Vec<_> = store.predicates().map(|(predicate, _)| predicate).collect();
    let mut faults = Vec::new();
    for library in autoload::all() {
        for export in library.exported() {
            if !library.defines(export) || built_in.contains(export) && !library.needs_dialect() {
                faults.push(format!("{export} in {library:?}"));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}
