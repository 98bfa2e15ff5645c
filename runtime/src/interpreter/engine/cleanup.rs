//! The clean-up goals of `setup_call_cleanup/3`.
//!
//! Each waits in a choice point, which also names the one before. When its goal fails or has no
//! other solution, it is called like any goal. A cut has no way to call one, so there it runs on a
//! second machine, which borrows the query's clauses and streams.

use super::Engine;
use crate::machine::{Abort, Cell, Flow, Label, Limits, known};

/// A clean-up goal can cut another, and each takes some of the native stack.
const DEEPEST: usize = 8;

impl Engine<'_> {
    /// Makes a choice point for `goal`, and gives its address.
    pub(crate) fn defer_cleanup(&mut self, goal: Cell) -> usize {
        self.push_choice(Label::CLEAN_UP, self.mark(), 0, [goal, Cell::count(self.stack.watched)]);
        self.stack.watched = self.stack.choice();
        self.stack.choice()
    }

    /// The clean-up goal of this choice point, which is dropped, unless newer ones are left.
    pub(crate) fn due_cleanup(&mut self, choice: usize) -> Option<Cell> {
        (self.stack.choice() == choice && self.stack.watched == choice).then(|| {
            self.pop_choice();
            self.pop_cleanup()
        })
    }

    fn pop_cleanup(&mut self) -> Cell {
        let saved = self.stack.saved_end(self.stack.watched) - 2;
        self.stack.watched = self.stack[saved + 1].to_count();
        self.stack[saved]
    }

    /// Runs the clean-up goals of a query that ends with alternatives left.
    #[inline]
    pub(crate) fn abandon(&mut self) {
        if self.stack.watched > 0 {
            self.cut_to(0);
            self.client.progress = super::solve::Progress::Finished;
            self.local().search.postponed = None;
        }
    }

    /// Forgets the clean-up goals of a query that has been stopped.
    pub(super) fn forget_cleanups(&mut self) {
        self.stack.watched = 0;
    }

    #[cold]
    #[inline(never)]
    pub(super) fn clean_up_after_cut(&mut self) {
        while self.stack.watched > self.stack.choice() {
            // A consumer's base is watched in the same way, and no cut of its own may drop it.
            if self.stack.alternative(self.stack.watched) == Label::NEXT_CONSUMER {
                if self.cuts_past_resumption(self.stack.choice()) {
                    return self.stack.restore_watched();
                }
                self.pop_cleanup();
                continue;
            }
            let goal = self.pop_cleanup();
            let goal = self.new_term("$cleanup", &[goal]);
            if self.run_aside(goal).is_err() && !self.is_aborting() {
                self.postpone_exception();
            }
        }
    }

    /// Holds the exception being raised until there is a way to raise it. An earlier one prevails.
    fn postpone_exception(&mut self) {
        let ball = self.take_ball();
        match self.store_term(ball) {
            Ok(ball) => _ = self.local().search.postponed.get_or_insert(ball),
            Err(_) => _ = self.abort(Abort::Memory),
        }
    }

    /// Raises what a clean-up has thrown after a cut. This comes before the next call, the end of
    /// a `catch/3` and the end of the search.
    #[inline]
    pub(crate) fn raise_postponed(&mut self) -> Flow {
        let Some(ball) = self.client.local.as_mut().and_then(|local| local.search.postponed.take())
        else {
            return Ok(());
        };
        let ball = self.restore_term(&ball);
        Err(self.throw(ball))
    }

    /// Solves `goal` once on another machine, and keeps its bindings.
    pub(crate) fn run_aside(&mut self, goal: Cell) -> Flow {
        let variables = self.variables(goal);
        let variables = self.new_list(&variables);
        if let Some(values) = self.solve_aside(goal, variables)? {
            // The values were found for these very variables.
            _ = self.unify(variables, values);
        }
        Ok(())
    }

    /// The goals that wait on the variables of an answer, as the hooks of attributes give them.
    pub(crate) fn answer_constraints(&mut self, answer: Cell) -> Vec<Cell> {
        let goals = self.remaining_constraints(answer);
        if !self.mentions_attributes(&goals) {
            return goals;
        }

        let variables = self.variables(answer);
        let variables = self.new_list(&variables);
        let result = self.new_skeleton(known::MINUS, 2);
        let [copies, described] = self.fields(result);
        let goal = self.new_term("$copy_with_hooks", &[variables, copies, described]);
        // If a hook raises an error, the attributes are shown as they are.
        let Ok(Some(result)) = self.solve_aside(goal, result) else { return goals };

        let [copies, described] = self.fields(result);
        let pairs: Vec<_> = self.items(copies).zip(self.items(variables)).collect();
        for (copy, variable) in pairs {
            if copy.is_var() && self.deref(copy) == copy {
                self.bind_plain(copy, variable);
            }
        }
        self.items(described).collect()
    }

    /// A copy of `template` as the first solution of `goal` on another machine leaves it.
    fn solve_aside(&mut self, goal: Cell, template: Cell) -> Flow<Option<Cell>> {
        if self.local().nesting == DEEPEST || self.is_aborting() {
            return Err(self.out_of_memory());
        }
        let call = self.new_compound(known::MINUS, &[goal, template]);
        let call = self.store_term(call)?;

        let limits = self.limits();
        let steps = limits.steps.saturating_sub(self.steps());
        let memory =
            limits.memory.min(self.room() / 2 + self.client.local.as_ref().map_or(0, |l| l.bytes));
        let mut other = Engine::new(self.client.store, Limits { steps, memory, ..limits.clone() });
        other.occurs_check = self.occurs_check;
        let search = std::mem::take(&mut self.local().search);
        self.local().nesting += 1;
        self.swap_lasting_state(&mut other);

        let call = other.restore_term(&call);
        let [goal, template] = other.fields(call);
        other.start(goal, template);
        let outcome = other.next_answer();
        let values = matches!(outcome, Ok(true)).then(|| other.store_term(other.answer()));

        self.swap_lasting_state(&mut other);
        self.local().nesting -= 1;
        self.local().search = search;
        // The other machine has only dropped tables of its own.
        self.local().newly_changed = self.changed();
        self.add_steps(other.steps());
        outcome.map_err(|abort| match abort {
            Abort::Exception(ball) => {
                let ball = self.import(&ball, &mut Default::default());
                self.throw(ball)
            }
            abort => self.abort(abort),
        })?;
        Ok(values.and_then(Result::ok).map(|values| self.restore_term(&values)))
    }

    fn swap_lasting_state(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.client.local, &mut other.client.local);
        std::mem::swap(&mut self.client.host, &mut other.client.host);
    }
}

/// The alternative of a clean-up's choice point: the goal has failed.
pub(super) fn clean_up(m: &mut Engine<'_>) -> Label {
    m.backtrack::<0>();
    m.pop_choice();
    let goal = m.pop_cleanup();
    let goal = m.new_term("$cleanup_after_failure", &[goal]);
    m.push_frame(Label::CALL, [goal]);
    Label::CALL
}
