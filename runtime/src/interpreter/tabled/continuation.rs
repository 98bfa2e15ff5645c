//! Copying the frames of a task off the stack, and back.
//!
//! The copy is a block of cells: the call, the number of frames, and then each frame, oldest
//! first, as its label and size and its cells. An interpreted rule's frame has the slots that it
//! will read, each after its number.

use super::call::Call;
use crate::interpreter::Engine;
use crate::interpreter::rule::Activation;
use crate::machine::{Cell, Constraints, Flow, Frame, Label};

/// The continuation of `call`, as far as the choice point `base`.
pub(super) fn capture(m: &mut Engine<'_>, call: Call, base: usize) -> Flow<Box<[Cell]>> {
    let Some(mut block) = describe(m, call, base) else {
        return Err(m.resource_error("continuation"));
    };
    m.copy_from(&mut block, 0, Constraints::Keep)?;
    m.toil(block.len())?;
    Ok(block.into())
}

fn describe(m: &Engine<'_>, call: Call, base: usize) -> Option<Vec<Cell>> {
    let frames: Vec<Frame<'_>> = m.stack.frames_above(base).collect();
    let mut block = Vec::with_capacity(32);
    block.extend([call.0, Cell::count(frames.len())]);
    for Frame { then, saved } in frames.into_iter().rev() {
        let (header, saved) = (block.len(), saved?);
        block.push(Cell::small(0));
        block.extend_from_slice(saved);
        if then == Label::CONTINUE_RULE {
            let at = Activation::restore(*saved.first_chunk()?);
            for slot in m.rule(at.rule).live_slots(at.next) {
                block.extend([Cell::count(slot), m.stack[at.base + slot]]);
            }
        }
        block[header] = Cell::pair(then.0 as usize, block.len() - header - 1);
    }
    Some(block)
}

/// Pushes the frames of a continuation that lies on the heap from `block` on, and gives its call.
#[inline]
pub(super) fn reinstate(m: &mut Engine<'_>, block: usize) -> Call {
    let mut header = block + 2;
    for _ in 0..m.heap[block + 1].to_count() {
        let (then, size) = m.heap[header].halves();
        let (then, saved, base) =
            (Label(then as u32), header + 1..header + 1 + size, m.stack.top());
        header = saved.end;
        if then != Label::CONTINUE_RULE {
            m.stack.push_frame(base, then, &m.heap[saved]);
            continue;
        }

        let at = Activation {
            base,
            ..Activation::restore([m.heap[saved.start], m.heap[saved.start + 1]])
        };
        let end = base + m.rule(at.rule).slots;
        m.stack.push_frame(end, then, &at.save());
        m.stack[base..end].fill(Cell::small(0));
        for [slot, value] in m.heap[saved.start + 2..saved.end].as_chunks().0 {
            m.stack[base + slot.to_count()] = *value;
        }
    }
    Call(m.heap[block])
}
