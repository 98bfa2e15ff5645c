//! The smallest program that fits a set of examples.

use std::fmt;
use std::time::{Duration, Instant};

use super::{Cancel, Error, Program, Results};
use crate::syntax::clause_text;
use crate::term::Term;

/// How many calls a learned program may make on one example.
const CHECK_STEPS: u64 = 10_000_000;

/// A search for a program, which [`run`](Learner::run) carries out.
#[must_use = "nothing is learned until `run` is called"]
pub struct Learner<'p> {
    program: &'p Program,
    max_size: usize,
    timeout: Option<Duration>,
    cancel: Cancel,
    progress: Box<dyn FnMut(usize) + 'p>,
}

/// Clauses that prove every positive example and no negative one.
///
/// It displays as Prolog text, which [`Program::load`] takes.
#[derive(Clone, Debug)]
pub struct Learned {
    clauses: Vec<Term>,
    text: String,
}

impl Program {
    /// A search for the fewest instances of the source's templates that fit its examples.
    pub fn learn(&self) -> Learner<'_> {
        Learner {
            program: self,
            max_size: Learner::DEFAULT_MAX_SIZE,
            timeout: self.limits.timeout,
            cancel: Cancel::new(),
            progress: Box::new(|_| ()),
        }
    }
}

impl<'p> Learner<'p> {
    /// The most clauses that are tried, unless [`max_size`](Self::max_size) says otherwise.
    pub const DEFAULT_MAX_SIZE: usize = 6;

    /// Tries no program with more clauses than this.
    pub fn max_size(self, clauses: usize) -> Self {
        Learner { max_size: clauses, ..self }
    }

    /// Ends with [`Error::Deadline`] if the whole search takes this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Learner { timeout: Some(timeout), ..self }
    }

    /// Ends with [`Error::Cancelled`] once `cancel` is triggered.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Learner { cancel: cancel.clone(), ..self }
    }

    /// Calls `progress` with each number of clauses, as the search comes to it.
    pub fn on_progress(self, progress: impl FnMut(usize) + 'p) -> Self {
        Learner { progress: Box::new(progress), ..self }
    }

    /// A smallest program that fits, if there is one within the size. Its text has been loaded and
    /// run on every example.
    pub fn run(mut self) -> Result<Option<Learned>, Error> {
        super::query::require_library(self.program.store(), "induction")?;
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let bounds = Bounds { deadline, cancel: &self.cancel };
        let ask =
            |goal| bounds.on(self.program.ask(goal, [], |goal, []| goal, super::query::answer));
        let examples = ask("'$examples'(Positives, Negatives), Positives = [_|_]").first()?;
        let examples = examples.ok_or_else(|| {
            Error::Refused("there is nothing to learn: give `:- positive(Goal).`".into())
        })?;
        let (positives, negatives): (Vec<Term>, Vec<Term>) =
            (examples.get("Positives")?, examples.get("Negatives")?);
        for size in 1..=self.max_size {
            (self.progress)(size);
            for found in ask("demo_learn(Size, Clauses)").bind("Size", Term::Int(size as i64)) {
                let learned = Learned::new(found?.get("Clauses")?, self.program);
                if learned.fits(self.program, &positives, &negatives, bounds)? {
                    return Ok(Some(learned));
                }
            }
        }
        Ok(None)
    }
}

/// What ends a search early.
#[derive(Clone, Copy)]
struct Bounds<'c> {
    deadline: Option<Instant>,
    cancel: &'c Cancel,
}

impl Bounds<'_> {
    fn on<T>(self, results: Results<'_, T>) -> Results<'_, T> {
        let results = results.cancel_on(self.cancel);
        match self.deadline {
            Some(deadline) => results.deadline(deadline),
            None => results,
        }
    }
}

impl fmt::Debug for Learner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Learner").field("max_size", &self.max_size).finish_non_exhaustive()
    }
}

impl Learned {
    fn new(clauses: Vec<Term>, program: &Program) -> Learned {
        let operators = &program.store().syntax.operators;
        let text = clauses.iter().map(|c| clause_text(c, &c.listing_names(), operators)).collect();
        Learned { clauses, text }
    }

    /// Whether the text, on the plain interpreter, decides every example rightly.
    fn fits(
        &self,
        program: &Program,
        positives: &[Term],
        negatives: &[Term],
        bounds: Bounds<'_>,
    ) -> Result<bool, Error> {
        let mut extended = program.clone();
        extended.load(&self.text)?;
        for (examples, should_hold) in [(positives, true), (negatives, false)] {
            for example in examples {
                match bounds.on(extended.solve(example).max_steps(CHECK_STEPS)).holds() {
                    Ok(holds) if holds == should_hold => {}
                    Err(stop @ (Error::Deadline | Error::Cancelled)) => return Err(stop),
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// The clauses, each as `Head :- Body`.
    pub fn clauses(&self) -> &[Term] {
        &self.clauses
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
