//! The built-ins, the reader and the writer, beside SWI-Prolog and GNU Prolog where both are
//! installed. Where they agree, so must we. Where they differ, we must side with one of them.

use std::process::{Command, Stdio};

use demolog::{Capture, Program};

const PROBE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/probe.pl");

/// Where we follow ISO and neither of them does. docs/builtins.md lists these.
const DELIBERATE: [&str; 5] =
    ["A is 7^ -1", "A is 7^ -2", "A is -2^ -1", "A is -2^ -2", "A is atan2(0,0)"];

fn outcomes(output: &str) -> Vec<(&str, &str)> {
    output.lines().filter_map(|line| line.split_once(" ==> ")).collect()
}

fn peer(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn we_side_with_a_peer() {
    let (mut program, output) = (Program::new(), Capture::new());
    program.load(&std::fs::read_to_string(PROBE).unwrap()).unwrap();
    assert!(program.query("main").capture(&output).holds().unwrap());
    let ours = output.take();
    let ours = outcomes(&ours);
    assert!(ours.len() > 6000, "the probe ended early");

    let swi = peer("swipl", &["-q", "--traditional", "-g", "main", "-t", "halt", PROBE]);
    let gnu =
        peer("gprolog", &["--consult-file", PROBE, "--entry-goal", "main", "--entry-goal", "halt"]);
    let (Some(swi), Some(gnu)) = (swi, gnu) else { return };
    let (swi, gnu) = (outcomes(&swi), outcomes(&gnu));
    assert_eq!([swi.len(), gnu.len()], [ours.len(); 2]);

    let mut differences = Vec::new();
    for ((&(goal, ours), &(_, swi)), &(_, gnu)) in ours.iter().zip(&swi).zip(&gnu) {
        // A call can have several faults, and the standard does not say which to report.
        let is_error = |outcome: &str| outcome.contains("error(");
        let picks_another_error = swi != gnu && is_error(ours) && (is_error(swi) || is_error(gnu));
        if ours != swi && ours != gnu && !picks_another_error && !DELIBERATE.contains(&goal) {
            differences.push(format!("{goal}: {ours}, not {swi} (SWI) or {gnu} (GNU)"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn the_swi_dialect_sides_with_swi_prolog() {
    let probe = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/dialect.pl");
    let (mut program, output) = (Program::new(), Capture::new());
    program.allow_files(true);
    program.load_file(probe).unwrap();
    assert!(program.query("dialect_main").capture(&output).holds().unwrap());
    let ours = output.take();
    let ours = outcomes(&ours);
    assert!(ours.len() > 1000, "the probe ended early");

    let Some(swi) = peer("swipl", &["-q", "-g", "dialect_main", "-t", "halt", probe]) else {
        return;
    };
    let swi = outcomes(&swi);
    // We take a number wherever text is wanted.
    let pairs = ours.iter().zip(&swi).filter(|(_, swi)| swi.1 != "error(type_error(text))");
    let differences: Vec<_> = pairs.filter(|(ours, swi)| ours != swi).collect();
    assert!(differences.is_empty() && ours.len() == swi.len(), "{differences:#?}");
}
