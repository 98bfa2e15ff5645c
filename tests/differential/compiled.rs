//! Compiles a batch of cases, and compares what they do with the interpreter.

use demolog_compiler::pipeline::Options;

use crate::Case;
use crate::batch::{self, Job};

/// Every other case is specialized. One that calls `demo` always is: the whole of DEMO compiles
/// slowly, and is the same each time.
fn job(case: &Case) -> Job<'_> {
    let calls_demo = ["demo(", "demo1("].iter().any(|call| case.text.contains(call));
    Job {
        source: &case.source,
        options: Options { specialize: case.seed % 2 == 1 || calls_demo },
        queries: case.queries.iter().map(|(query, _)| query.as_str()).collect(),
    }
}

pub fn disagreements(cases: &[Case]) -> Vec<String> {
    let jobs: Vec<Job<'_>> = cases.iter().map(job).collect();
    let transcripts = batch::run("differential", &jobs);

    let mut disagreements = Vec::new();
    for ((case, job), [usual, eager]) in cases.iter().zip(&jobs).zip(transcripts) {
        let engine = if job.options.specialize { "specialized and compiled" } else { "compiled" };
        let (mut usual, mut eager) = (usual.into_iter(), eager.into_iter());
        let found = [
            case.disagreement(engine, |_| usual.next()),
            case.disagreement(&format!("{engine}, collecting eagerly"), |_| eager.next()),
        ];
        disagreements.extend(found.into_iter().flatten().next());
    }

    let narrow = cases.iter().filter(|case| !case.source.entries.is_empty()).count();
    let (total, faults) = (cases.len(), disagreements.len());
    println!("{total} programs compiled, {narrow} under an entry, {faults} disagreements");
    disagreements
}
