//! A residual program as Prolog text that stands by itself.

mod tables;

use demolog_runtime::source::{
    Clause, Entry, Place, Predicate, Source, autoload, written_directive,
};
use demolog_runtime::syntax::{Operators, Syntax, WriteOptions, clause_text};
use demolog_runtime::term::{Indicator, Term};
use indexmap::{IndexMap, IndexSet};

use self::tables::{Declarations, indicator_term};
use crate::residual::Residual;
use crate::specialize::reach::{Indirect, goals, is_module_table};

impl Residual {
    /// The program as text, with whatever it needs of the source: dynamic predicates, tables of
    /// facts, and the predicates that it may call by name.
    pub fn listing(&self, source: &Source) -> String {
        let (residual, mut tables) = tables::declared(self, source);
        let predicates = residual.with_source(source, &tables);
        // Where the source's clauses have taken over, so does the source's declaration.
        tables.retain(|name, _| std::ptr::eq(predicates[name], &residual.predicates[name][..]));
        let mut predicates: IndexMap<_, _> =
            predicates.into_iter().map(|(name, clauses)| (name, clauses.to_vec())).collect();
        // The loader brings these in again.
        predicates.retain(|name, _| {
            !source.namespaces.is_lent(name) && autoload::owner(&name.name).is_none()
        });
        tables::restore(&mut predicates, &mut tables, source);

        let mut text = String::new();
        // The clauses are written with the standard operators. The source's matter to what is
        // read and written when the program runs.
        let operators = Operators::default();
        text += &preamble(source, predicates.values().flatten());
        for indicator in
            predicates.keys().filter(|&name| source.predicates.get(name).is_some_and(|p| p.dynamic))
        {
            text += &directive(&Term::compound("dynamic", [indicator_term(indicator)]), &operators);
        }
        for (indicator, clauses) in &predicates {
            let is_dynamic =
                source.predicates.get(indicator).is_some_and(|predicate| predicate.dynamic);
            if !text.is_empty() && !text.ends_with("\n\n") {
                text.push('\n');
            }
            text.extend(tables.get(indicator).map(|table| table_directive(table, &operators)));
            if clauses.is_empty() && !is_dynamic && !is_module_table(indicator) {
                let head =
                    Term::compound(&indicator.name, (0..).map(Term::Var).take(indicator.arity));
                let never = Clause {
                    head,
                    body: Term::atom("fail"),
                    names: Vec::new(),
                    place: Place::default(),
                };
                text += &text_of(&never, &operators);
            }
            text.extend(clauses.iter().map(|clause| text_of(clause, &operators)));
        }

        let directives: Vec<Term> = startup(source).chain(settings(source)).collect();
        text.extend((!directives.is_empty()).then_some('\n'));
        text.extend(directives.iter().map(|goal| directive(goal, &operators)));
        text
    }

    /// The residual predicates, and the source's that are needed beside or instead of them.
    fn with_source<'p>(
        &'p self,
        source: &'p Source,
        tables: &Declarations,
    ) -> IndexMap<Indicator, &'p [Clause]> {
        let is_general =
            |entry: &&Entry| entry.parameters == Entry::general(&entry.indicator()).parameters;
        let general: IndexSet<Indicator> =
            self.entries.iter().filter(is_general).map(Entry::indicator).collect();
        let mut predicates: IndexMap<Indicator, &[Clause]> =
            self.predicates.iter().map(|(name, clauses)| (name.clone(), &clauses[..])).collect();
        let mut needed = Indirect::default();
        for goal in self.predicates.values().flatten().flat_map(|clause| goals(&clause.body)) {
            if goal.indicator().is_none_or(|name| !self.predicates.contains_key(&name)) {
                needed.add_body(source, goal);
            }
            // A call that has constraints is made again without them.
            if let Some(("$table", [_, key, _])) = goal.functor() {
                needed.add_body(source, key);
            }
        }
        tables.values().flat_map(tables::joins).for_each(|join| needed.add_body(source, &join));
        source.startup.iter().for_each(|goal| needed.add_body(source, goal));
        needed.predicates.extend(source.entries.iter().map(Entry::indicator).filter(|name| {
            source.predicates.contains_key(name) && !self.predicates.contains_key(name)
        }));
        let is_kept = |(name, predicate): &(&Indicator, &Predicate)| {
            predicate.dynamic || source.entries.is_empty() && !is_module_table(name)
        };
        needed
            .predicates
            .extend(source.predicates.iter().filter(is_kept).map(|(name, _)| name.clone()));
        let mut copied: IndexSet<Indicator> = IndexSet::new();
        loop {
            if needed.is_unbounded {
                // Any predicate may be called. One that has an entry is called as that allows.
                let others = source.predicates.iter().filter(|(name, _)| {
                    needed.is_reflective || !self.predicates.contains_key(*name)
                });
                for (name, predicate) in others {
                    predicates.insert(name.clone(), &predicate.clauses);
                }
            }
            let is_missing = |name: &&Indicator| {
                !copied.contains(*name) && (needed.is_reflective || !general.contains(*name))
            };
            let missing: Vec<Indicator> =
                needed.predicates.iter().filter(is_missing).cloned().collect();
            if missing.is_empty() {
                return predicates;
            }
            for name in missing {
                let clauses =
                    source.predicates.get(&name).map_or(&[][..], |predicate| &predicate.clauses);
                clauses.iter().for_each(|clause| needed.add_body(source, &clause.body));
                predicates.insert(name.clone(), clauses);
                copied.insert(name);
            }
        }
    }
}

/// The directives that must come before the clauses, for them to be read as they are meant.
fn preamble<'c>(source: &'c Source, clauses: impl Iterator<Item = &'c Clause>) -> String {
    let terms = clauses.flat_map(|clause| [&clause.head, &clause.body]).chain(&source.startup);
    let mut text = String::new();
    if source.syntax.is_swi() {
        text += ":- expects_dialect(swi).\n";
    } else if terms.flat_map(Term::subterms).any(|term| term.as_string().is_some()) {
        text += ":- set_prolog_flag(double_quotes, string).\n";
    }
    text.extend(
        source
            .namespaces
            .with_loans_imported(source.syntax.dialect)
            .facts_of_modules()
            .iter()
            .map(|fact| directive(fact, &Operators::default())),
    );
    // Asserting is still checked. The other predicates may have changed their arguments.
    if let Some(types) = &source.contract.types {
        let is_dynamic =
            |predicate: &_| source.predicates.get(predicate).is_none_or(|own| own.dynamic);
        text += ":- use_module(library(types)).\n";
        text.extend(
            types.declarations(is_dynamic).iter().map(|one| directive(one, &Operators::default())),
        );
    }
    text
}

fn startup(source: &Source) -> impl Iterator<Item = Term> {
    source.startup.iter().map(|goal| written_directive(goal).0).map(|goal| match goal.functor() {
        Some(("$main", [main])) => {
            Term::compound("initialization", [main.clone(), Term::atom("main")])
        }
        _ => Term::compound("initialization", [goal.clone()]),
    })
}

/// The flags and operators that the source leaves in force, for queries and for the running program.
fn settings(source: &Source) -> Vec<Term> {
    let flag = |name: &str, value: bool| {
        Term::compound(
            "set_prolog_flag",
            [Term::atom(name.to_owned()), Term::atom(value.to_string())],
        )
    };
    let quotes = source.syntax.quotes;
    let mut settings = Vec::new();
    // It does what `use_module(library(demo))` does, and other systems can load it.
    settings.extend(quotes.then(|| flag("quotes", true)));
    settings.extend(source.occurs_check.map(|value| flag("occurs_check", value)));

    let mut own = Syntax::default();
    if source.syntax.is_swi() {
        own.adopt_swi();
    }
    let given = own.operators.changes();
    for (priority, specifier, name) in
        source.syntax.operators.changes().into_iter().filter(|change| !given.contains(change))
    {
        let comes_with_quotes = quotes && matches!(name.as_str(), r"\\" | r"\\\" | "?" | "&");
        if !comes_with_quotes {
            let priority = Term::Int(priority.into());
            settings.push(Term::compound(
                "op",
                [priority, Term::atom(specifier.name()), Term::Atom(name)],
            ));
        }
    }
    settings
}

fn text_of(clause: &Clause, operators: &Operators) -> String {
    let whole = Term::compound(":-", [clause.head.clone(), clause.body.clone()]);
    clause_text(&whole, &whole.listing_names(), operators)
}

fn table_directive(table: &Term, operators: &Operators) -> String {
    match table.functor() {
        Some(("as", [predicate, option])) => {
            format!(
                ":- table {} as {}.\n",
                spacious(predicate, operators),
                spacious(option, operators)
            )
        }
        _ => format!(":- table {}.\n", spacious(table, operators)),
    }
}

fn directive(goal: &Term, operators: &Operators) -> String {
    format!(":- {}.\n", spacious(goal, operators))
}

fn spacious(term: &Term, operators: &Operators) -> String {
    let options = WriteOptions {
        spacious: true,
        number_vars: false,
        priority: 1199,
        ..WriteOptions::writeq()
    };
    options.text(term, operators)
}
