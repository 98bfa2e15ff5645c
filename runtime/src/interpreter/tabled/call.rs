//! A tabled call, as the term that the primitives pass along.

use std::ops::Range;

use crate::interpreter::Engine;
use crate::machine::{Cell, known};
use crate::tabling::{Selection, SubgoalId, View};

/// `'$tabled_call'(Subgoal, Role, Variable...)`
#[derive(Clone, Copy)]
pub(super) struct Call(pub(super) Cell);

const HEADER: usize = 2;
// The roles. One that reads a selection has the number of its index after these.
const READER: usize = 0;
const GENERATOR: usize = 1;
const SELECTOR: usize = 2;

impl Call {
    pub(super) fn new(
        m: &mut Engine<'_>,
        view: View,
        generates: bool,
        variables: impl ExactSizeIterator<Item = Cell>,
    ) -> Call {
        let role = match view.selection {
            Some(Selection { index, key }) => Cell::pair(key as usize, SELECTOR + index as usize),
            None => Cell::pair(0, if generates { GENERATOR } else { READER }),
        };
        let call = m.start_compound(known::TABLED_CALL, HEADER + variables.len());
        m.push([Cell::pair(view.subgoal.call as usize, view.subgoal.space as usize), role]);
        m.heap.append(variables);
        Call(call)
    }

    /// The call in an argument, unless that holds a goal to run in its place.
    #[inline(always)]
    pub(super) fn in_argument(m: &Engine<'_>, position: usize) -> Option<Call> {
        Call::of(m, m.args[position])
    }

    #[inline(always)]
    pub(super) fn of(m: &Engine<'_>, term: Cell) -> Option<Call> {
        let term = m.deref(term);
        (m.name(term) == known::TABLED_CALL && m.arguments(term).len() >= HEADER)
            .then_some(Call(term))
    }

    #[inline(always)]
    fn header(self, m: &Engine<'_>) -> [(usize, usize); HEADER] {
        let start = self.0.arguments(&m.heap).start;
        [m.heap[start].halves(), m.heap[start + 1].halves()]
    }

    #[inline(always)]
    pub(super) fn view(self, m: &Engine<'_>) -> View {
        let [(call, space), (key, role)] = self.header(m);
        let selection = role
            .checked_sub(SELECTOR)
            .map(|index| Selection { index: index as u32, key: key as u32 });
        View { subgoal: SubgoalId { space: space as u32, call: call as u32 }, selection }
    }

    #[inline(always)]
    pub(super) fn generates(self, m: &Engine<'_>) -> bool {
        self.header(m)[1].1 == GENERATOR
    }

    /// The heap addresses of its variables.
    #[inline(always)]
    pub(super) fn variables(self, m: &Engine<'_>) -> Range<usize> {
        let arguments = self.0.arguments(&m.heap);
        arguments.start + HEADER..arguments.end
    }
}
