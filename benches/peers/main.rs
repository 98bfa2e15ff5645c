//! Times demolog beside its peers, and prints ratios as Markdown. See docs/performance.md.
//!
//! `cargo bench --bench peers -- NAME...` runs only the sections, and the programs, that are named.

mod chart;
mod classics;
mod constraints;
mod growth;
mod interpreters;
mod libraries;
mod measure;
mod ordinary;
mod reasoning;
mod scale;
mod size;
mod tabling;
mod tools;
mod workloads;

use anyhow::Result;

use tools::Tools;

type Section = fn(&Tools) -> Result<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("ordinary", ordinary::against_peers),
    ("classics", classics::against_peers),
    ("modules", classics::as_object_modules),
    ("workloads", workloads::run),
    ("interpreters", interpreters::run),
    ("specialized", classics::specialized_and_not),
    ("growth", growth::specializing),
    ("objects", growth::gains),
    ("projections", growth::projections),
    ("tabling", tabling::run),
    ("constraints", constraints::against_peers),
    ("abduction", reasoning::diagnosis),
    ("explain", reasoning::against_clingo),
    ("learning", reasoning::learning),
    ("libraries", libraries::run),
    ("memory", scale::memory),
    ("data", scale::data),
    ("builds", scale::builds),
    ("examples", size::of_examples),
    ("lines", classics::lines),
    ("macro", size::of_macro),
    ("startup", scale::startup),
];

fn main() -> Result<()> {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let (sections, programs): (Vec<String>, Vec<String>) =
        words.partition(|word| SECTIONS.iter().any(|(name, _)| name == word));
    let tools = Tools::new(programs)?;
    for (name, section) in SECTIONS {
        if sections.is_empty() || sections.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            section(&tools)?;
        }
    }
    Ok(())
}
