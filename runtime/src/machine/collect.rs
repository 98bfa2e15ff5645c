//! The garbage collector: mark, then slide.
//!
//! Sliding keeps cells in order of age, which choice points and the standard order of variables
//! rely on. Marks are a bitmap, and a cell's new address is the number of marks before it.
//!
//! An interpreted frame may hold a stale cell from a branch that has failed. Since every heap
//! cell is a term, following one can only keep garbage alive.

use rustc_hash::FxHashSet;

use super::cell::{BIG_INT, CONSTRAINED, CONSTRAINED_CELLS, WIDE};
use super::trail::{ASSIGNED, GROUND_NOTES, TWINS, WATCH};
use super::{Cell, Client, Machine, Mark, register};

struct Marks {
    words: Vec<u64>,
    /// How many marks come before each word.
    before: Vec<u32>,
    later: Vec<Cell>,
}

impl Marks {
    fn new(cells: usize) -> Marks {
        Marks { words: vec![0; cells / 64 + 1], before: Vec::new(), later: Vec::new() }
    }

    fn contains(&self, address: usize) -> bool {
        self.words[address / 64] >> (address % 64) & 1 == 1
    }

    fn trace(&mut self, root: Cell, heap: &[Cell]) {
        let mut next = Some(root).filter(|root| root.is_pointer());
        while let Some(cell) = next.take().or_else(|| self.later.pop()) {
            // In reverse, so that a list's items are done before its tail is followed.
            for address in extent(cell, heap).rev() {
                if !self.contains(address) {
                    self.words[address / 64] |= 1 << (address % 64);
                    if heap[address].is_pointer() {
                        self.later.extend(next.replace(heap[address]));
                    }
                }
            }
        }
    }

    fn count(&mut self) {
        let mut total = 0;
        let running = self.words.iter().map(|word| {
            let before = total;
            total += word.count_ones();
            before
        });
        self.before = running.collect();
    }

    fn new_address(&self, address: usize) -> usize {
        let below = self.words[address / 64] & ((1 << (address % 64)) - 1);
        (self.before[address / 64] + below.count_ones()) as usize
    }

    fn forward(&self, cell: Cell) -> Cell {
        if !cell.is_pointer() {
            cell
        } else if cell.address() / 64 < self.words.len() {
            Cell::new(cell.key(), self.new_address(cell.address()))
        } else {
            Cell::small(0)
        }
    }

    fn addresses(&self) -> impl Iterator<Item = usize> {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }
}

/// The cells that a pointer keeps alive, cut to the heap in case it is stale.
fn extent(cell: Cell, heap: &[Cell]) -> std::ops::Range<usize> {
    let start = cell.address();
    let end = match cell.key() {
        CONSTRAINED => start + CONSTRAINED_CELLS,
        _ if cell.is_var() => start + 1,
        WIDE | BIG_INT if heap.get(start + 1).is_none_or(|arity| arity.to_count() > heap.len()) => {
            start
        }
        _ => cell.parts(heap).end,
    };
    start..end.min(heap.len())
}

impl<C: Client> Machine<C> {
    /// Collects garbage. Every live term must be on the stack or in a register.
    pub(super) fn collect(&mut self) {
        let mut choices: Vec<usize> = self.stack.choices().map(|(choice, _)| choice).collect();
        choices.reverse();
        if let Some(notes) = &mut self.notes {
            notes.ground = Default::default();
            notes.lasting.exported.clear();
        }
        self.tidy_trail(&choices);

        let top = self.stack.top();
        let mut marks = Marks::new(self.heap.len());
        let registers = (0..register::COUNT).map(|address| Cell::new(super::cell::VAR, address));
        for root in registers.chain(self.stack[..top].iter().copied()) {
            marks.trace(root, &self.heap);
        }
        for (value, _) in self.notes.iter().flat_map(|notes| notes.lasting.pinned.values()) {
            marks.trace(*value, &self.heap);
        }
        for &entry in &self.trail.entries {
            let is_assignment = entry.key() == ASSIGNED && entry.address() < self.heap.len();
            marks.trace(
                if is_assignment { Cell::new(super::cell::VAR, entry.address()) } else { entry },
                &self.heap,
            );
        }
        marks.count();
        self.slide(&marks, &choices);
        self.move_pinned(&marks);
        C::sweep(self);
    }

    /// Every cell that may hold a term.
    pub(crate) fn cells_in_use(&self) -> [&[Cell]; 3] {
        [&self.heap, &self.trail.entries, &self.stack[..self.stack.top()]]
    }

    fn move_pinned(&mut self, marks: &Marks) {
        let Some(notes) = &mut self.notes else { return };
        let lasting = &mut notes.lasting;
        if lasting.pinned.is_empty() && !lasting.is_frozen {
            lasting.floor = 0;
            return;
        }
        lasting.floor = marks.new_address(lasting.floor);
        lasting.pinned.values_mut().for_each(|(value, _)| *value = marks.forward(*value));
        self.trail.watch();
    }

    /// Drops the entries that no choice point needs: those for cells that backtracking discards
    /// anyway, and all but the first assignment to a cell since each choice point.
    fn tidy_trail(&mut self, choices: &[usize]) {
        let old = std::mem::take(&mut self.trail.entries);
        let mut kept = Vec::new();
        let mut assigned = FxHashSet::default();
        let ends: Vec<usize> = choices
            .iter()
            .skip(1)
            .map(|&choice| self.stack.mark_of(choice).trail)
            .chain([old.len()])
            .collect();
        for (&choice, end) in choices.iter().zip(ends) {
            let Mark { heap, trail: start } = self.stack.mark_of(choice);
            self.stack.set_mark_of(choice, Mark { heap, trail: kept.len() });
            let heap = heap.max(self.notes.as_ref().map_or(0, |notes| notes.lasting.floor));
            let mut entries = old[start..end].iter().rev();
            let (mut assignments, mut first_twins) = (Vec::new(), None);
            while let Some(&entry) = entries.next() {
                let value = if entry.key() == ASSIGNED { entries.next() } else { None };
                match value {
                    _ if entry.key() == TWINS => first_twins = Some(entry),
                    _ if matches!(entry.key(), GROUND_NOTES | WATCH) || entry.address() >= heap => {
                    }
                    Some(&value) => assignments.push([value, entry]),
                    None => kept.push(entry),
                }
            }
            let firsts =
                assignments.iter().rev().filter(|[_, entry]| assigned.insert((choice, *entry)));
            kept.extend(firsts.flatten());
            kept.extend(first_twins);
        }
        self.trail.entries = old;
        self.trail.clear();
        self.trail.entries.extend(kept);
    }

    fn slide(&mut self, marks: &Marks, choices: &[usize]) {
        let is_whole = |term: Cell| term.parts(&self.heap).all(|part| marks.contains(part));
        let survivor = |term: Cell| is_whole(term).then(|| marks.forward(term));
        let twins =
            self.notes.as_mut().map(|notes| notes.twins.retain(survivor)).unwrap_or_default();

        let mut live = 0;
        for address in marks.addresses() {
            self.heap[live] = marks.forward(self.heap[address]);
            live += 1;
        }
        self.heap.truncate(live);

        let top = self.stack.top();
        for cell in &mut self.stack[..top] {
            *cell = marks.forward(*cell);
        }
        let mut entries = self.trail.entries.iter_mut().rev();
        while let Some(entry) = entries.next() {
            let value = if entry.key() == ASSIGNED { entries.next() } else { None };
            let address = match entry.key() {
                TWINS => twins[entry.address().min(twins.len() - 1)] as usize,
                _ => marks.new_address(entry.address()),
            };
            *entry = Cell::new(entry.key(), address);
            if let Some(value) = value {
                *value = marks.forward(*value);
            }
        }
        for &choice in choices {
            let Mark { heap, trail } = self.stack.mark_of(choice);
            self.stack.set_mark_of(choice, Mark { heap: marks.new_address(heap), trail });
        }
    }
}
