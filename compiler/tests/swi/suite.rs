//! SWI-Prolog's own tests, read in place from Debian's `swi-prolog-test`, as an outside judge.

use std::collections::BTreeMap;
use std::path::Path;

use crate::project::Project;

/// What we leave out: the files that are about it, and what a test that needs it fails with.
/// docs/swi.md lists the same.
const LEFT_OUT: [(&str, &str, &[&str]); 11] = [
    ("dicts", "dict", &["no dicts", "type_error(dict"]),
    (
        "threads, signals and processes",
        "thread thread_pool shared1 shared_reeval shared_units cgc signals answer env",
        &["thread_create", "stream_pair"],
    ),
    ("rationals", "", &["rdiv"]),
    ("compounds without arguments, and quasi-quotations", "qq", &["expected a term"]),
    ("delimited continuations and undo", "continuation undo intercept", &[]),
    (
        "tries, and incremental, monotonic or well-founded tables",
        "trie wfs monotonic monotonic_lazy transact_incr transact_mono transact_mono_lazy \
         incr_answer_subsumption reeval",
        &["list_difference_eq", "expected_variants"],
    ),
    (
        "the virtual machine's stacks, indexes, clause code and limits",
        "jit body_index moved_ubody resource_error limit inflimit det_decl fastrw factorize \
         prolog_listen prolog_clause source_info",
        &[
            "statistics_key",
            "'$factorize_term'",
            "'$current_prolog_flag'",
            "prolog_frame_attribute",
        ],
    ),
    ("transparent and temporary modules", "qcall tmp_module", &["procedure,@ /2"]),
    ("source positions", "", &["subterm_positions"]),
    ("locales, other digits and other encodings", "locale unicode", &["stream_option,encoding("]),
    ("other libraries", "ansi_term arithfunc date lazy_lists settings", &["variant_sha1"]),
];

#[derive(Default)]
struct Counts {
    passed: usize,
    failed: usize,
    left_out: BTreeMap<&'static str, usize>,
}

impl Counts {
    fn add(&mut self, file: &Path) {
        let arguments = ["test", "--dialect", "swi", "--timeout", "60", file.to_str().unwrap()];
        let (_, output, _) = Project::of(&[]).demolog(&arguments);
        let count = |label: &str| {
            let mut counts = output.lines().rev().take(2).flat_map(|line| line.split(", "));
            counts.find_map(|count| count.strip_suffix(label)?.parse().ok()).unwrap_or(0)
        };
        let (passed, skipped) = (count(" passed"), count(" skipped"));

        // A test that was never reached counts too.
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        let written = text.lines().filter(|line| line.starts_with("test(")).count();
        let total = written.max(passed + skipped + count(" failed"));

        let name = file.file_stem().unwrap().to_str().unwrap().trim_start_matches("test_");
        let is_about = |files: &str| files.split(' ').any(|own| own == name);
        if let Some((feature, ..)) = LEFT_OUT.iter().find(|(_, files, _)| is_about(files)) {
            *self.left_out.entry(feature).or_default() += total;
            return;
        }

        let mut failed = total - passed - skipped;
        for failure in output.lines().filter(|line| line.contains(": test ")) {
            let shows = |signs: &[&str]| signs.iter().any(|sign| failure.contains(sign));
            match LEFT_OUT.iter().find(|(.., signs)| shows(signs)) {
                Some((feature, ..)) => {
                    *self.left_out.entry(feature).or_default() += 1;
                    failed -= 1;
                }
                None => println!("{failure:.200}"),
            }
        }
        *self.left_out.entry("skipped by their own conditions").or_default() += skipped;
        (self.passed, self.failed) = (self.passed + passed, self.failed + failed);
    }
}

#[test]
#[ignore = "needs Debian's swi-prolog-test"]
fn nine_in_ten_pass() {
    let tests = crate::installed::home().expect("SWI-Prolog is installed").join("test/Tests");
    let mut counts = Counts::default();
    for suite in ["core", "library", "tabling"] {
        for entry in std::fs::read_dir(tests.join(suite)).expect("its tests are installed") {
            let file = entry.unwrap().path();
            if file.file_name().unwrap().to_str().unwrap().starts_with("test_") {
                counts.add(&file);
            }
        }
    }

    let Counts { passed, failed, left_out } = counts;
    left_out.iter().for_each(|(feature, count)| println!("{count:5} left out: {feature}"));
    let (needed, others) = (passed + failed, left_out.values().sum::<usize>());
    println!(
        "{passed} pass of {needed} that need nothing left out, and of {} in all",
        needed + others
    );
    assert!(passed * 10 >= needed * 9);
}
