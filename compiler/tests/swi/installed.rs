//! Libraries of the installed SWI-Prolog, read in place as a user's modules.

use std::path::PathBuf;
use std::process::Command;

use crate::project::Project;

const LIBRARIES: &str = "rbtrees nb_set nb_rbtrees assoc heaps ugraphs ordsets lists aggregate \
    dcg/basics dcg/high_order optparse";

/// Where SWI-Prolog is installed, if it is.
pub fn home() -> Option<PathBuf> {
    let goal = "current_prolog_flag(home, Home), write(Home)";
    let output = Command::new("swipl").args(["-g", goal, "-t", "halt"]).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.into())
}

#[test]
fn its_libraries_answer_as_they_do_there() {
    let Some(home) = home() else { return };
    for library in LIBRARIES.split(' ') {
        let source = home.join("library").join(library).with_extension("pl");
        let driver = format!(
            ":- use_module({source:?}).\n:- include(goals).\n:- initialization((show('{library}'), halt))."
        );
        let project =
            Project::of(&[("driver.pl", &driver), ("goals.pl", include_str!("libraries.pl"))]);
        let theirs = Command::new("swipl").arg(project.0.path().join("driver.pl")).output();
        let theirs = String::from_utf8(theirs.unwrap().stdout).unwrap();
        assert!(theirs.starts_with('['), "{library} gives no answer there");

        let ours = project.demolog(&["run", "--dialect", "swi", "driver.pl"]);
        assert_eq!(ours, (0, theirs, String::new()), "{library}");
    }
}
