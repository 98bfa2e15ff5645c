//! Frames and choice points, which share one stack.
//!
//! A frame is the cells that its continuation needs, then a link: the frame before it, the
//! continuation's label and the number of those cells. A choice point is the cells that its alternative needs, then a [`Record`].
//! Both are known by the address at which they end.

use std::ops::{Deref, DerefMut};

use super::{Cell, Client, Label, Machine, Mark, Stop};

/// The fixed part of a choice point. Every cell passes for an integer.
type Record = [Cell; RECORD];
pub(crate) const RECORD: usize = 4;
/// What is left to try, in a form that the alternative chooses.
const STATE: usize = 0;
/// The lengths of the heap and the trail.
const MARK: usize = 1;
const FRAME: usize = 2;
/// The choice point before this one, and the alternative's label.
const LINK: usize = 3;

/// How many bits of a frame's link give its size. All ones stand for any larger size.
const SIZE_BITS: u32 = 10;
const UNKNOWN_SIZE: usize = (1 << SIZE_BITS) - 1;

#[inline(always)]
fn frame_link(previous: usize, then: Label, size: usize) -> Cell {
    Cell::pair(previous, (then.0 as usize) << SIZE_BITS | size.min(UNKNOWN_SIZE))
}

/// One step of a continuation.
pub(crate) struct Frame<'s> {
    pub(crate) then: Label,
    /// The cells that it saved, unless they are too many to tell.
    pub(crate) saved: Option<&'s [Cell]>,
}

/// Frames and choice points, each linked to the one before. The cells above the top are free, but
/// keep what they held: an interpreted rule has its slots there.
#[derive(Default)]
pub(crate) struct Stack {
    pub(super) cells: Vec<Cell>,
    /// Where the newest frame ends.
    frame: usize,
    /// Where the newest choice point ends.
    choice: usize,
    /// A choice point that no cut drops without telling the client, or 0.
    pub(crate) watched: usize,
}

impl Deref for Stack {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        &self.cells
    }
}

impl DerefMut for Stack {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Cell] {
        &mut self.cells
    }
}

impl Stack {
    #[inline]
    pub(crate) fn clear(&mut self) {
        (self.frame, self.choice, self.watched) = (0, 0, 0);
    }

    /// Where the newest frame ends.
    #[inline(always)]
    pub(crate) fn frame(&self) -> usize {
        self.frame
    }

    /// Where the newest choice point ends.
    #[inline(always)]
    pub(crate) fn choice(&self) -> usize {
        self.choice
    }

    /// The first free address of the stack.
    #[inline(always)]
    pub(crate) fn top(&self) -> usize {
        self.frame.max(self.choice)
    }

    /// The `length` cells from `base` on.
    #[inline(always)]
    fn claim(&mut self, base: usize, length: usize) -> &mut [Cell] {
        self.reach(base + length);
        &mut self.cells[base..base + length]
    }

    /// Makes the stack at least this long.
    #[inline(always)]
    pub(crate) fn reach(&mut self, end: usize) {
        if self.cells.len() < end {
            self.grow(end);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, needed: usize) {
        self.cells.resize(needed + needed / 8 + 256, Cell::small(0));
    }

    #[inline(always)]
    pub(crate) fn push_frame(&mut self, base: usize, then: Label, saved: &[Cell]) {
        let link = frame_link(self.frame, then, saved.len());
        let frame = self.claim(base, saved.len() + 1);
        frame[..saved.len()].copy_from_slice(saved);
        frame[saved.len()] = link;
        self.frame = base + saved.len() + 1;
    }

    #[inline(always)]
    pub(crate) fn push_choice(
        &mut self,
        base: usize,
        otherwise: Label,
        mark: Mark,
        state: u64,
        saved: &[Cell],
    ) {
        let record: Record = [
            Cell(state << 1 | 1),
            Cell::pair(mark.heap, mark.trail),
            Cell::count(self.frame),
            Cell::pair(self.choice, otherwise.0 as usize),
        ];
        let choice = self.claim(base, saved.len() + RECORD);
        choice[..saved.len()].copy_from_slice(saved);
        choice[saved.len()..].copy_from_slice(&record);
        self.choice = base + saved.len() + RECORD;
    }

    /// Where the cells that the newest choice point saved end.
    #[inline]
    pub(crate) fn saved_end(&self, choice: usize) -> usize {
        choice - RECORD
    }

    /// Each choice point and its alternative, newest first.
    pub(crate) fn choices(&self) -> impl Iterator<Item = (usize, Label)> {
        let mut at = self.choice;
        std::iter::from_fn(move || {
            let (older, label) = self.cells[at.checked_sub(RECORD)? + LINK].halves();
            Some((std::mem::replace(&mut at, older), Label(label as u32)))
        })
    }

    /// Counts the `cells` below the newest frame as part of it.
    pub(crate) fn widen_frame(&mut self, cells: usize) {
        let (previous, low) = self.cells[self.frame - 1].halves();
        let then = Label((low >> SIZE_BITS) as u32);
        self.cells[self.frame - 1] = frame_link(previous, then, (low & UNKNOWN_SIZE) + cells);
    }

    /// The frames that lie above `base`, newest first.
    pub(crate) fn frames_above(&self, base: usize) -> impl Iterator<Item = Frame<'_>> {
        let ends = std::iter::successors(Some(self.frame), |&end| {
            Some(self.cells[end.checked_sub(1)?].address())
        });
        ends.take_while(move |&end| end > base).map(|end| {
            let low = self.cells[end - 1].halves().1;
            let size = Some(low & UNKNOWN_SIZE).filter(|&size| size != UNKNOWN_SIZE);
            let saved = size.map(|size| &self.cells[end - 1 - size..end - 1]);
            Frame { then: Label((low >> SIZE_BITS) as u32), saved }
        })
    }

    /// Undoes as much of the cut that has just been made as dropped the watched choice point.
    pub(crate) fn restore_watched(&mut self) {
        self.choice = self.watched;
    }

    /// The alternative of a choice point.
    pub(crate) fn alternative(&self, choice: usize) -> Label {
        Label(self.cells[choice - RECORD + LINK].halves().1 as u32)
    }

    pub(super) fn mark_of(&self, choice: usize) -> Mark {
        let (heap, trail) = self.cells[choice - RECORD + MARK].halves();
        Mark { heap, trail }
    }

    pub(super) fn set_mark_of(&mut self, choice: usize, mark: Mark) {
        self.cells[choice - RECORD + MARK] = Cell::pair(mark.heap, mark.trail);
    }
}

impl<C: Client> Machine<C> {
    /// Arranges for `then` to run, with `saved`, when the next call succeeds.
    #[inline(always)]
    pub fn push_frame<const N: usize>(&mut self, then: Label, saved: [Cell; N]) {
        self.stack.push_frame(self.stack.top(), then, &saved);
    }

    /// Leaves the newest frame, and gives what it saved.
    #[inline(always)]
    pub fn pop_frame<const N: usize>(&mut self) -> [Cell; N] {
        let frame = &self.stack[self.stack.frame - N - 1..self.stack.frame];
        let saved = *frame.first_chunk().expect("the frame has N cells and a link");
        self.stack.frame = frame[N].address();
        saved
    }

    /// Succeeds: goes on with the newest frame.
    #[inline(always)]
    pub fn proceed(&self) -> Label {
        Label(self.stack[self.stack.frame.wrapping_sub(1)].key() >> (SIZE_BITS + 1))
    }

    /// Fails: goes on with the newest choice point.
    #[inline(always)]
    pub fn fail(&self) -> Label {
        Label(self.stack[self.stack.choice.wrapping_sub(1)].key() >> 1)
    }

    /// Fails or raises.
    #[inline]
    pub fn stop(&self, stop: Stop) -> Label {
        match stop {
            Stop::Fail => self.fail(),
            Stop::Raise => Label::THROW,
        }
    }

    /// Arranges for `otherwise` to run on failure, from the state at `mark`, with `saved` and
    /// with 63 bits of `state`.
    #[inline(always)]
    pub fn push_choice<const N: usize>(
        &mut self,
        otherwise: Label,
        mark: Mark,
        state: u64,
        saved: [Cell; N],
    ) {
        self.stack.push_choice(self.stack.top(), otherwise, mark, state, &saved);
    }

    /// Goes back to the newest choice point, which stays. Gives its state and the last `N` cells
    /// that it saved.
    #[inline(always)]
    pub fn backtrack<const N: usize>(&mut self) -> (u64, [Cell; N]) {
        let choice = &self.stack[self.stack.choice - RECORD - N..self.stack.choice];
        let saved = *choice.first_chunk().expect("the choice point has N cells and a record");
        let state = choice[N + STATE].0 >> 1;
        let (heap, trail) = choice[N + MARK].halves();
        self.stack.frame = choice[N + FRAME].to_count();
        self.undo(Mark { heap, trail });
        (state, saved)
    }

    /// Changes what the newest choice point has left to try.
    #[inline(always)]
    pub fn update_choice(&mut self, state: u64) {
        self.stack.cells[self.stack.choice.wrapping_sub(RECORD - STATE)] = Cell(state << 1 | 1);
    }

    /// Drops the newest choice point.
    #[inline(always)]
    pub fn pop_choice(&mut self) {
        self.stack.choice = self.stack[self.stack.choice.wrapping_sub(1)].address();
    }

    /// The newest choice point, for [`Machine::cut`].
    #[inline(always)]
    pub fn barrier(&self) -> i64 {
        self.stack.choice as i64
    }

    /// Drops the choice points made since `barrier`.
    #[inline(always)]
    pub fn cut(&mut self, barrier: i64) {
        if self.stack.choice as i64 <= barrier {
            return;
        }
        // Walking the chain keeps the stack whole even if the barrier is stale.
        while self.stack.choice as i64 > barrier {
            self.pop_choice();
        }
        if self.stack.watched > self.stack.choice {
            C::notice_cut(self);
        }
    }

    /// Disables the choice point at `barrier`, and keeps the newer ones.
    pub fn soft_cut(&mut self, barrier: i64) {
        let choice = barrier as usize;
        if choice < self.stack.watched && C::is_out_of_reach(self, choice) {
            return;
        }
        if choice == self.stack.choice {
            self.pop_choice();
        } else if self
            .stack
            .choices()
            .take_while(|&(at, _)| at >= choice)
            .any(|(at, _)| at == choice)
        {
            let link = &mut self.stack[choice - 1];
            *link = Cell::pair(link.address(), Label::DISCARD.0 as usize);
        }
    }

    /// Makes a counter of solutions to skip, in a choice point so that backtracking spares it.
    pub(crate) fn start_skipping(&mut self, solutions: usize) -> Cell {
        if solutions == 0 {
            return Cell::count(0);
        }
        self.push_choice(Label::DISCARD, self.mark(), solutions as u64, []);
        Cell::count(self.stack.choice)
    }

    /// Counts a solution, and tells whether it comes after those to skip.
    pub(crate) fn has_skipped(&mut self, counter: usize) -> bool {
        let is_valid = (RECORD..=self.stack.choice).contains(&counter)
            && self.stack[counter - RECORD + LINK].halves().1 == Label::DISCARD.0 as usize;
        let left = if is_valid { self.stack[counter - RECORD + STATE].to_count() } else { 0 };
        if left > 0 {
            self.stack[counter - RECORD + STATE] = Cell::count(left - 1);
        } else if is_valid && counter == self.stack.choice {
            self.pop_choice();
        }
        left == 0
    }
}
