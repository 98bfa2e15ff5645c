//! Where the loader and a running query meet: text that a query reads, and goals that a text runs.

use std::sync::{Arc, Mutex, PoisonError};

use super::give;
use crate::builtins::Effect::Impure;
use crate::builtins::database::assert;
use crate::builtins::streams::file_name;
use crate::builtins::text::{any_text, syntax_error};
use crate::builtins::{Builtin, loader};
use crate::database::{End, Functor};
use crate::interpreter::{Engine, Store};
use crate::machine::{Abort, Flow, Limits, Variables, require};
use crate::source::{
    Clause, Evaluator, Loader, MODULE_PREDICATES, Namespaces, Solved, Source, Text, library,
};
use crate::syntax::{Dialect, Syntax};
use crate::term::{Indicator, Term};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$has_library", 1, Impure, |m| {
        let name = any_text(m, m.arg(0))?;
        require(library::find(&name).is_some())
    }),
    Builtin::new("$load_file", 3, Impure, |m| {
        let path = file_name(m, m.arg(0), "load")?;
        load(m, |loader| loader.file(path.as_ref()))
    }),
    Builtin::new("$load_text", 3, Impure, |m| {
        let text = Text::new("text", any_text(m, m.arg(0))?);
        load(m, |loader| loader.text(text))
    }),
];

/// What a goal may spend while a text is read. There is no deadline, so that every build agrees.
const MOST_STEPS: u64 = 20_000_000;
const MOST_MEMORY: usize = 256 << 20;

/// Adds the clauses of a text to the query's. The second argument gets a most general head of
/// each of its predicates, and the third its directives.
fn load(m: &mut Engine<'_>, fill: impl FnOnce(&mut Loader<'_>)) -> Flow {
    let source = read(m, fill)?;
    add_clauses(m, &source)?;
    let state = m.client.host.state();
    (state.syntax, state.namespaces) =
        (Some(source.syntax.clone()), Some(source.namespaces.clone()));

    let own = source.predicates.iter().filter(|(name, own)| {
        !name.name.starts_with('$') && !own.clauses.is_empty() && !source.namespaces.is_lent(name)
    });
    give(
        m,
        1,
        &Term::list(own.map(|(name, _)| {
            Term::compound("/", [Term::atom(&name.name), Term::Int(name.arity as i64)])
        })),
    )?;
    let goals: Vec<_> =
        source.startup.iter().map(|goal| m.import(goal, &mut Variables::default())).collect();
    let goals = m.new_list(&goals);
    m.unify(m.arg(2), goals)
}

/// Adds a library's predicate to the query's, with all that it calls.
pub(crate) fn autoload(m: &mut Engine<'_>, flat: Indicator) -> Flow {
    let source = read(m, |loader| loader.demand(flat))?;
    add_clauses(m, &source)
}

fn read(m: &mut Engine<'_>, fill: impl FnOnce(&mut Loader<'_>)) -> Flow<Source> {
    let running = |flat: &Indicator| m.running(flat);
    let loader = loader().extending(&running, m.syntax().clone(), m.namespaces().clone());
    let mut loader = loader.under(m.client.store.contract.clone());
    loader.set_directory(m.client.host.files.then(Default::default));
    fill(&mut loader);

    let loaded = loader.finish();
    match loaded.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(fault) => Err(syntax_error(m, &fault.summary(&loaded.texts))),
        None => Ok(loaded.source),
    }
}

fn add_clauses(m: &mut Engine<'_>, source: &Source) -> Flow {
    for (predicate, own) in &source.predicates {
        let is_from_library =
            own.clauses.first().is_some_and(|first| first.is_from_library(&source.texts));
        let is_taken = || {
            m.running(predicate).is_some() || m.client.store.check_changeable(predicate).is_err()
        };
        let is_there = is_from_library && is_taken();
        if is_there || MODULE_PREDICATES.contains(&(&predicate.name, predicate.arity)) {
            continue;
        }

        let name = m.intern(&predicate.name);
        m.own_table(Functor::new(name, predicate.arity))?;
        for Clause { head, body, .. } in &own.clauses {
            let clause = m.import(
                &Term::compound(":-", [head.clone(), body.clone()]),
                &mut Variables::default(),
            );
            assert(m, clause, End::Back)?;
        }
    }
    Ok(())
}

/// The program on which a text's conditions and hooks run.
struct Scratch(Store);

pub(in crate::builtins) fn evaluator(dialect: Dialect) -> Box<dyn Evaluator> {
    let mut loader = loader();
    loader.set_dialect(dialect);
    Box::new(Scratch(Store::new(&loader.finish().source)))
}

impl Evaluator for Scratch {
    fn solve(&mut self, goal: &Term, syntax: &mut Syntax, namespaces: &Namespaces) -> Solved {
        (self.0.syntax, self.0.namespaces) =
            (syntax.clone(), namespaces.with_loans_of(&self.0.namespaces));
        let output = Arc::new(Mutex::new(Vec::new()));
        let mut m = Engine::new(
            &self.0,
            Limits { steps: MOST_STEPS, memory: MOST_MEMORY, ..Limits::default() },
        );
        m.client.host.console = Some(output.clone());
        m.client.host.errors = Some(Arc::new(Mutex::new(std::io::sink())));
        m.client.host.captures.push(output.clone());

        let call = m.import(goal, &mut Variables::default());
        m.start(call, call);
        let answer = match m.next_answer() {
            Ok(true) => answer_to(&mut m, goal)
                .map(Some)
                .ok_or("its answer is cyclic or too large".to_owned()),
            Ok(false) => Ok(None),
            Err(Abort::Exception(ball)) => {
                Err(format!("it raised {}", crate::source::excerpt(&ball, &[])))
            }
            Err(Abort::Halt(_)) => Err("it called halt".to_owned()),
            Err(Abort::Steps) => Err(format!("it made more than {MOST_STEPS} calls")),
            Err(_) => Err(format!("it needed more than {} MiB", MOST_MEMORY >> 20)),
        };

        let tables = m.client.local.iter().flat_map(|local| &local.changes.tables);
        let changed = tables
            .map(|(functor, _)| Indicator::new(m.atom(functor.name()), functor.arity()))
            .collect();
        let lasting = m.take_lasting();
        m.recycle();
        self.0.keep(lasting);
        syntax.operators = self.0.syntax.operators.clone();

        let output =
            String::from_utf8_lossy(&output.lock().unwrap_or_else(PoisonError::into_inner))
                .into_owned();
        Solved { answer, output, changed }
    }
}

/// The goal as it has been answered. Its variables that are still unbound keep their numbers.
fn answer_to(m: &mut Engine<'_>, goal: &Term) -> Option<Term> {
    let mut variables = Variables::default();
    let mut pairs = vec![(goal, m.answer())];
    while let Some((written, cell)) = pairs.pop() {
        let cell = m.deref(cell);
        match written {
            Term::Var(number) if variables.cell(*number).is_none() => {
                variables.insert(*number, cell)
            }
            _ if written.is_ground() => {}
            _ => pairs.extend(written.args().iter().zip(m.arguments(cell).iter().copied()).rev()),
        }
    }
    m.try_export(m.answer(), &mut variables).ok()
}
