//! Under a memory limit the process stays within twice the limit, and garbage does not count.
#![cfg(target_os = "linux")]

use std::io::Read;
use std::process::{Command, Stdio};

use wait4::Wait4;

const LIMIT: u64 = 16 << 20;

/// Sizes are in sixteenths of the limit.
const PROGRAM: &str = "
    list(Size, List) :- N is Size * 65536, numlist(1, N, List).
    text(0, Text, Text) :- !.
    text(Doublings, Part, Text) :- atom_concat(Part, Part, Twice), M is Doublings - 1, text(M, Twice, Text).
    shared(0, _, Leaf, Leaf) :- !.
    shared(Depth, Name, Leaf, Term) :- M is Depth - 1, shared(M, Name, Leaf, Part), Term =.. [Name, Part, Part].
    hoard(Goal) :- hoard(Goal, []).
    hoard(Goal, Kept) :- call(Goal, Result), hoard(Goal, [Result|Kept]), Kept \\== end.
    churn(0, _) :- !.
    churn(N, Goal) :- call(Goal, _), M is N - 1, churn(M, Goal).
    copies(Term, Copies) :- findall(Term, true, Copies).
    skeleton(Arity, Term) :- functor(Term, f, Arity).
    parsed(Text, Term) :- term_to_atom(Term, Text).
    written(Term, Text) :- format(atom(Text), '~w', [Term]).
    split(Text, Parts) :- atomic_list_concat(Parts, ',', Text).
    nested :- with_output_to(atom(_), (format('~*c', [100000, 0'x]), nested)).
    deep(N) :- M is N + 1, deep(M), N > 0.
";

/// What the query writes as errors, and the most memory that the process had.
fn run(query: &str) -> (String, u64) {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("limits.pl");
    std::fs::write(&file, PROGRAM).unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_demolog"))
        .args(["run", "--limit", "1", "--max-memory", &LIMIT.to_string(), "-q", query])
        .arg(&file)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut errors = String::new();
    child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    let usage = child.wait4().unwrap();
    assert!(matches!(usage.status.code(), Some(0 | 2)), "{query}: {}", usage.status);
    (errors, usage.rusage.maxrss)
}

fn check(queries: &[&str], expected: fn(&str) -> bool) {
    let (_, idle) = run("true");
    let mut faults = Vec::new();
    for query in queries {
        let (errors, peak) = run(query);
        if !expected(&errors) || peak > idle + 2 * LIMIT {
            faults.push(format!("{query}: {} MiB, {errors:.200}", peak.saturating_sub(idle) >> 20));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn what_does_not_fit_is_stopped() {
    let queries = [
        "deep(1)",
        "X = (\\+ X), call(X)",
        "list(14, _L), hoard(copy_term(_L))",
        "list(14, _L), hoard(copies(_L))",
        "list(14, _L), hoard(msort(_L))",
        "list(7, _L), hoard(sort(0, @>=, _L))",
        "list(7, _L), _T =.. [f|_L], hoard(=..(_T))",
        "list(7, _L), assertz(fact(_L)), hoard(fact)",
        "list(7, _L), repeat, assertz((rule(_X) :- _X = _L)), fail",
        "list(7, _L), between(1, inf, _I), atom_concat(key, _I, _K), nb_setval(_K, _L), fail",
        "list(14, L)",
        "list(14, _L), throw(_L)",
        "list(14, _L), portray_clause(_L)",
        "list(14, _L), phrase((_L, []), _)",
        "length(_L, 500000), hoard(term_variables(_L))",
        "length(_L, 500000), write(_L)",
        "hoard(skeleton(1000))",
        "hoard(skeleton(1000000))",
        "skeleton(16000000, _)",
        "length(_, 100000000)",
        "findall(_X, between(1, inf, _X), _)",
        "between(1, inf, _I), assertz(fact(_I)), fail",
        "between(1, inf, _I), atom_concat(p, _I, _P), assertz(_P), fail",
        "hoard(gensym(name))",
        "text(40, a, _)",
        "text(22, a, _A), atom_codes(_A, _)",
        "text(22, a, _A), atom_chars(_A, _)",
        "text(22, ',', _A), split(_A, _)",
        "text(20, 'a,', _A), atomic_list_concat(['[', _A, 'a]'], _B), parsed(_B, _)",
        "text(20, a, _A), shared(20, f, _A, _T), written(_T, _)",
        "text(20, a, _A), length(_L, 1000), maplist(=(_A), _L), atomic_list_concat(_L, _)",
        "shared(60, f, a, _T), write(_T)",
        "shared(60, f, _, _T), write_canonical(_T)",
        "shared(60, f, a, _T), portray_clause(_T)",
        "shared(60, f, a, T)",
        "format(atom(_), '~*c~*c~*c', [16000000, 0'x, 16000000, 0'x, 16000000, 0'x])",
        "nested",
        "open('/dev/zero', read, _, [type(binary)])",
    ];
    check(&queries, |errors| errors.contains("memory"));
}

#[test]
fn what_fits_goes_on() {
    let queries = [
        "list(7, _L), churn(20, copies(_L))",
        "list(7, _L), churn(20, copy_term(_L))",
        "list(4, _L), churn(20, msort(_L))",
        "list(4, _L), assertz(fact(_L)), churn(20, fact)",
        "list(15, _L), churn(200000, skeleton(20)), _L = [_|_]",
        "list(7, _L), acyclic_term(_L), _L =@= _L, write(_L), write_canonical(_L)",
        "between(1, 500000, _I), atom_concat(request_, _I, _), fail ; true",
        "text(20, a, _A), ( between(1, 100, _I), atom_concat(_A, _I, _), fail ; true )",
        "between(1, 100000, _I), atom_concat(a, _I, _A), assertz((r(_X) :- _X = _A)), retractall(r(_)), fail ; true",
        "list(3, _L), ( between(1, 30, _), nb_setval(k, _L), nb_getval(k, _), fail ; true )",
        "( list(14, _), fail ; catch(deep(1), _, true) ), findall(_X, between(1, 800000, _X), _)",
    ];
    check(&queries, str::is_empty);
}
