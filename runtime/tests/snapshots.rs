//! Clones of a program that change apart, against plain lists of facts.

use demolog_runtime::api::Program;
use demolog_runtime::term::Term;
use fastrand::Rng;

/// The clause for `item(Key, Name)`. Each has an atom of its own, and some are rules.
#[derive(Clone, Copy)]
struct Item(u32);

impl Item {
    fn key(self) -> u32 {
        self.0 % 50
    }

    fn name(self) -> String {
        format!("n{}", self.0)
    }

    fn is_rule(self) -> bool {
        self.0.is_multiple_of(3)
    }

    fn text(self) -> String {
        let (key, name) = (self.key(), self.name());
        if self.is_rule() {
            format!("(item({key}, Name) :- Name = {name})")
        } else {
            format!("item({key}, {name})")
        }
    }

    fn clause(self) -> Term {
        self.text().parse().unwrap()
    }
}

#[derive(Clone, Default)]
struct Version {
    program: Program,
    items: Vec<Item>,
}

impl Version {
    fn add(&mut self, item: Item) {
        self.program.add_clause(&item.clause()).unwrap();
        self.items.push(item);
    }

    fn add_first(&mut self, item: Item) {
        self.program.update(&format!("asserta({})", item.text())).unwrap().unwrap();
        self.items.insert(0, item);
    }

    fn remove(&mut self, position: usize) {
        let item = self.items.remove(position);
        if item.is_rule() {
            self.program.update(&format!("retract({})", item.text())).unwrap().unwrap();
        } else {
            assert!(self.program.remove_fact(&item.clause()).unwrap());
        }
    }

    /// Also changes the predicate during the call, which neither the call nor the program sees.
    fn check(&self, key: u32) {
        let goal = format!("item({key}, Name), assertz(item({key}, more))");
        let answers = self.program.query(&goal);
        let found: Vec<String> =
            answers.map(|answer| answer.unwrap().get("Name").unwrap()).collect();

        let expected = self.items.iter().filter(|item| item.key() == key).map(|item| item.name());
        assert_eq!(found, expected.collect::<Vec<_>>());
    }
}

#[test]
fn clones_that_diverge_agree_with_lists_of_facts() {
    for seed in 0..3 {
        let mut rng = Rng::with_seed(seed);
        let mut versions = vec![Version::default()];
        (0..600).for_each(|number| versions[0].add(Item(number)));

        // Enough removals for the atoms and rules to be swept, and their numbers used again.
        for number in 600..9000 {
            let chosen = rng.usize(..versions.len());
            let version = &mut versions[chosen];
            match rng.u32(..20) {
                0..6 => version.add(Item(number)),
                6..8 => version.add_first(Item(number)),
                8..16 => version.remove(rng.usize(..version.items.len())),
                16..19 => version.check(rng.u32(..50)),
                _ => {
                    let clone = version.clone();
                    versions.truncate(rng.usize(1..4));
                    versions.push(clone);
                }
            }
        }

        for version in &versions {
            (0..50).for_each(|key| version.check(key));
        }
    }
}
