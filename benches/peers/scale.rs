//! Memory, large data, build times and start-up.

use std::fmt::Write;

use anyhow::Result;

use crate::measure::{Table, checked, seconds};
use crate::tools::{Tools, command, project, query, swipl};

pub fn memory(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["run", "seconds", "peak, MiB"]);
    let built =
        tools.build(&project("benches/programs/memory.pl"), "memory", &["--no-specialize"])?;
    let steps: u64 = 200_000_000;
    let churn = checked(
        &mut query(&built, &format!("churn({steps}, Sum)")),
        &format!("Sum = {}", steps * (steps + 1) / 2 % 1_000_003),
    )?;
    table.row("200 million steps that build garbage", [churn.seconds, churn.peak_mebibytes]);
    let deep = checked(&mut query(&built, "deep(5000000, Depth)"), "Depth = 5000000")?;
    table.row("a recursion five million deep", [deep.seconds, deep.peak_mebibytes]);

    let grammar = project("benches/programs/grammar.pl");
    let built = tools.build(&grammar, "grammar", &[])?;
    for length in [100_000, 1_000_000] {
        let (goal, expected) = (format!("count({length}, Count)"), format!("Count = {length}"));
        for (engine, mut command) in [
            ("built", query(&built, &goal)),
            ("run", tools.demolog("run", &grammar, &["-q", &goal])),
        ] {
            let parse = checked(&mut command, &expected)?;
            table.row(
                &format!("parsing {length} words under demo, {engine}"),
                [parse.seconds, parse.peak_mebibytes],
            );
        }
    }
    Ok(())
}

/// Edges from each node to another, in a scrambled order.
fn facts(count: u64) -> String {
    (0..count).fold(String::new(), |mut text, node| {
        let _ = writeln!(text, "edge(n{node}, n{}).", (node * 7919 + 13) % count);
        text
    })
}

pub fn data(tools: &Tools) -> Result<()> {
    const COUNT: u64 = 1_000_000;
    let rules = ":- dynamic(edge/2).\n\
        joins(Times) :- ( between(1, Times, _), edge(X, _), edge(_, X), fail ; true ).\n\
        pairs(Count) :- findall(x, (edge(X, _), edge(_, X)), All), length(All, Count).\n";
    let (rules, facts) = (tools.write("join.pl", rules)?, tools.write("edges.pl", &facts(COUNT))?);
    let built = tools.build(&rules, "join", &[])?;
    let ours = |goal: &str| {
        let mut command = query(&built, goal);
        command.arg("--load").arg(&facts);
        command
    };
    let theirs = |goal: &str| swipl(&rules, &format!("consult('{}'), {goal}", facts.display()));

    let count = format!("pairs(Count), Count =:= {COUNT}");
    checked(&mut ours(&count), &format!("Count = {COUNT}"))?;
    checked(&mut theirs(&count), "")?;
    let loads = [checked(&mut ours("true"), "true")?, checked(&mut theirs("true"), "")?];
    // Each system times its own first join, which builds the index, since loading takes far longer.
    let timed = "statistics(cputime, T0), joins(1), statistics(cputime, T1), T is T1 - T0, print(T), nl, halt";
    let [ours, theirs] = [ours(timed), theirs(timed)].map(|mut command| -> Result<f64> {
        Ok(crate::measure::run(&mut command)?.output.trim().parse()?)
    });
    let (ours, theirs) = (ours?, theirs?);

    let mut table = Table::new(&["a million facts", "demolog", "swipl", "swipl / demolog"]);
    table.row(
        "loading, seconds",
        [loads[0].seconds, loads[1].seconds, loads[1].seconds / loads[0].seconds],
    );
    table.row(
        "loading, peak MiB",
        [
            loads[0].peak_mebibytes,
            loads[1].peak_mebibytes,
            loads[1].peak_mebibytes / loads[0].peak_mebibytes,
        ],
    );
    table.row("a join on the second argument, seconds", [ours, theirs, theirs / ours]);
    Ok(())
}

/// A chain of predicates with two rules each.
fn rules(count: u64) -> String {
    let mut text = format!("rule{}(X, X).\n", count / 2);
    for (this, next) in (0..count / 2).zip(1..) {
        let _ = writeln!(
            text,
            "rule{this}(X, Y) :- X mod 7 =:= {}, Z is X + 1, rule{next}(Z, Y).",
            this % 7
        );
        let _ = writeln!(text, "rule{this}(X, Y) :- X mod 7 =\\= {}, rule{next}(X, Y).", this % 7);
    }
    text
}

pub fn builds(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["build", "seconds", "CPU seconds", "peak, MiB"]);
    let mut build = |name: &str, text: &str, goal: &str, expected: &str| -> Result<()> {
        let (built, cost) = tools.timed_build(&tools.write("build.pl", text)?, "build", &[])?;
        checked(&mut query(&built, goal), expected)?;
        table.row(name, [cost.seconds, cost.cpu_seconds, cost.peak_mebibytes]);
        Ok(())
    };
    build(
        "chat_parser, with no entry",
        &crate::classics::text("chat_parser")?,
        "benchmark(true)",
        "true",
    )?;
    let module = |goal: &str| {
        format!(
            ":- use_module(library(demo)).\n:- object_module(m, file('clauses.pl')).\n:- entry(ask(+term, -term)).\nask(X, Y) :- demo1(\\m, {goal}(X, Y)).\n"
        )
    };
    for count in [10_000, 100_000] {
        tools.write("clauses.pl", &facts(count))?;
        build(&format!("a module of {count} facts"), &module("edge"), "ask(n1, Y)", "Y = n7932")?;
    }
    for count in [100, 1000] {
        tools.write("clauses.pl", &rules(count))?;
        build(
            &format!("a module of {count} rules"),
            &module("rule0"),
            "ask(0, Y)",
            &format!("Y = {}", count / 2),
        )?;
    }
    Ok(())
}

pub fn startup(tools: &Tools) -> Result<()> {
    let built = tools.build(&project("benches/programs/kernels.pl"), "kernels", &[])?;
    let (mut tak, mut halt) = (query(&built, "tak(3, 2, 1, A)"), command("swipl", ["-g", "halt"]));
    let [ours, theirs] = seconds([(&mut tak, "A = 2"), (&mut halt, "")])?;
    Table::new(&["start-up", "first answer, ms", "`swipl -g halt`, ms", "ratio"])
        .row("a built executable", [1e3 * ours, 1e3 * theirs, theirs / ours]);
    Ok(())
}
