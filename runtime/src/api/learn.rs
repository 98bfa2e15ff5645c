//! The smallest program that fits a set of examples.

use std::fmt;
use std::time::{Duration, Instant};

use super::{Cancel, Error, FromTerm, Program, Results};
use crate::syntax::clause_text;
use crate::term::Term;

/// How many calls a learned program may make on one example.
const CHECK_STEPS: u64 = 10_000_000;

/// A search for a program, which [`run`](Learner::run) carries out.
#[must_use = "nothing is learned until `run` is called"]
pub struct Learner<'p> {
    program: &'p Program,
    max_size: usize,
    max_depth: usize,
    timeout: Option<Duration>,
    cancel: Cancel,
    progress: Box<dyn FnMut(usize) + 'p>,
    too_deep: Box<dyn FnMut() + 'p>,
}

/// Clauses that prove every positive example and no negative one, but for their
/// [`misfits`](Learned::misfits).
///
/// It displays as Prolog text, which [`Program::load`] takes.
#[derive(Clone, Debug)]
pub struct Learned {
    clauses: Vec<Term>,
    text: String,
    misfits: Vec<Term>,
    may_loop: bool,
}

impl Program {
    /// A search for the smallest program, from the source's templates or modes, that fits its examples.
    pub fn learn(&self) -> Learner<'_> {
        Learner {
            program: self,
            max_size: Learner::DEFAULT_MAX_SIZE,
            max_depth: Learner::DEFAULT_MAX_DEPTH,
            timeout: self.limits.timeout,
            cancel: Cancel::new(),
            progress: Box::new(|_| ()),
            too_deep: Box::new(|| ()),
        }
    }

    /// A fault in the declarations for which no program fits, if one is found in so many steps.
    #[cfg(feature = "runner")]
    pub(crate) fn obstacle_to_learning(&self, steps: u64) -> Option<String> {
        let obstacles = self.ask("'$obstacle'(Text)", [], |goal, []| goal, super::query::answer);
        obstacles.max_steps(steps).first().ok()??.get("Text").ok()
    }
}

impl<'p> Learner<'p> {
    /// The most clauses that are tried, unless [`max_size`](Self::max_size) says otherwise.
    pub const DEFAULT_MAX_SIZE: usize = 6;

    /// The deepest nesting, unless [`max_depth`](Self::max_depth) says otherwise.
    pub const DEFAULT_MAX_DEPTH: usize = 100;

    /// Gives a program up if an example nests more calls of learned clauses than this.
    pub fn max_depth(self, calls: usize) -> Self {
        Learner { max_depth: calls, ..self }
    }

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

    /// Calls `progress` with each number of clauses, as a search with templates comes to it.
    pub fn on_progress(self, progress: impl FnMut(usize) + 'p) -> Self {
        Learner { progress: Box::new(progress), ..self }
    }

    /// Calls `notice` if programs have been given up for nesting too deep. Should none fit, a larger
    /// [`max_depth`](Self::max_depth) may help.
    pub fn on_depth_limit(self, notice: impl FnMut() + 'p) -> Self {
        Learner { too_deep: Box::new(notice), ..self }
    }

    /// A smallest program that fits, if there is one within the size. Its text has been loaded and
    /// run on every example.
    ///
    /// Once one fits, the search goes on for a while if that one may loop, or if modes may give a
    /// shorter one. Should time or steps run out meanwhile, the best so far is the result.
    pub fn run(mut self) -> Result<Option<Learned>, Error> {
        super::query::require_library(self.program.store(), "induction")?;
        if self.timeout.is_some() && !crate::host::clock::HAS_CLOCK {
            return Err(Error::no_clock());
        }
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let bounds = Bounds { deadline, cancel: &self.cancel };
        let ask =
            |goal| bounds.on(self.program.ask(goal, [], |goal, []| goal, super::query::answer));
        let task =
            "'$examples'(Positives, Negatives), Positives = [_|_], '$setting'(noise, 0, Noise)";
        let task = ask(task).first()?.ok_or_else(|| {
            Error::Refused("there is nothing to learn: give `:- positive(Goal).`".into())
        })?;
        let examples = Examples {
            positives: task.get("Positives")?,
            negatives: task.get("Negatives")?,
            noise: task.get("Noise")?,
        };

        let count = |number: usize| Term::Int(number.try_into().unwrap_or(i32::MAX).into());
        let events = ask("'$learn'(1, Size, Depth, Event)");
        let events = events.bind("Size", count(self.max_size)).bind("Depth", count(self.max_depth));
        let mut best = None;
        let outcome = (|| {
            for event in events {
                let event: Term = event?.get("Event")?;
                match event.functor() {
                    Some(("size", [size])) => (self.progress)(usize::from_term(size)?),
                    Some(("found", [clauses, rank])) => {
                        let may_loop = rank.as_atom() == Some("loops");
                        let learned =
                            Learned::new(Vec::from_term(clauses)?, may_loop, self.program);
                        if let Some(learned) = learned.checked(self.program, &examples, bounds)? {
                            best = Some(learned);
                            if rank.as_atom() == Some("best") {
                                break;
                            }
                        }
                    }
                    _ => (self.too_deep)(),
                }
            }
            Ok(())
        })();
        match outcome {
            Err(Error::Deadline | Error::StepLimit) if best.is_some() => Ok(best),
            outcome => outcome.map(|()| best),
        }
    }
}

struct Examples {
    positives: Vec<Term>,
    negatives: Vec<Term>,
    /// How many may be decided wrongly.
    noise: usize,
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
    fn new(clauses: Vec<Term>, may_loop: bool, program: &Program) -> Learned {
        let operators = &program.store().syntax.operators;
        let text = clauses.iter().map(|c| clause_text(c, &c.listing_names(), operators)).collect();
        Learned { clauses, text, misfits: Vec::new(), may_loop }
    }

    /// Itself, if its text decides enough of the examples rightly on the plain interpreter.
    fn checked(
        mut self,
        program: &Program,
        examples: &Examples,
        bounds: Bounds<'_>,
    ) -> Result<Option<Learned>, Error> {
        let mut extended = program.clone();
        extended.set_strict(false);
        match extended.load(&self.text) {
            // Modes may allow what the declared types do not.
            Err(Error::Source(_)) if program.store().contract.types.is_some() => return Ok(None),
            outcome => outcome?,
        }
        for (goals, should_hold) in [(&examples.positives, true), (&examples.negatives, false)] {
            for example in goals {
                match bounds.on(extended.solve(example).max_steps(CHECK_STEPS)).holds() {
                    Ok(holds) if holds == should_hold => {}
                    Err(stop @ (Error::Deadline | Error::Cancelled)) => return Err(stop),
                    _ if self.misfits.len() == examples.noise => return Ok(None),
                    _ => {
                        let sign = if should_hold { "positive" } else { "negative" };
                        self.misfits.push(Term::compound(sign, [example.clone()]));
                    }
                }
            }
        }
        Ok(Some(self))
    }

    /// The examples that it goes against, as `noise/1` allows: `positive(Goal)` or `negative(Goal)`.
    pub fn misfits(&self) -> &[Term] {
        &self.misfits
    }

    /// Whether asking for all proofs of an example may never end. No program that ends was found.
    pub fn may_loop(&self) -> bool {
        self.may_loop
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
