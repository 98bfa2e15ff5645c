//! The kernels in plain Rust. Lists are shared cons cells in an arena, which is cut back where
//! Prolog would backtrack.

pub fn tak(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { z } else { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) }
}

type List = Option<u32>;

#[derive(Default)]
struct Arena(Vec<(i64, List)>);

impl Arena {
    fn cons(&mut self, head: i64, tail: List) -> List {
        self.0.push((head, tail));
        Some(self.0.len() as u32 - 1)
    }

    fn open(&self, list: List) -> Option<(i64, List)> {
        list.map(|cell| self.0[cell as usize])
    }

    fn upto(&mut self, high: i64) -> List {
        (1..=high).rev().fold(None, |tail, head| self.cons(head, tail))
    }

    fn join(&mut self, front: List, back: List) -> List {
        let Some((head, tail)) = self.open(front) else { return back };
        let rest = self.join(tail, back);
        self.cons(head, rest)
    }

    fn reverse(&mut self, list: List) -> List {
        let (head, tail) = self.open(list)?;
        let (rest, last) = (self.reverse(tail), self.cons(head, None));
        self.join(rest, last)
    }

    fn is_peaceful(&self, mut placed: List, row: i64) -> bool {
        let mut distance = 1;
        while let Some((other, earlier)) = self.open(placed) {
            if row == other + distance || row == other - distance {
                return false;
            }
            (placed, distance) = (earlier, distance + 1);
        }
        true
    }

    /// The first `count` items of `list`, followed by `rest`.
    fn splice(&mut self, list: List, count: usize, rest: List) -> List {
        let Some((head, tail)) = self.open(list).filter(|_| count > 0) else { return rest };
        let tail = self.splice(tail, count - 1, rest);
        self.cons(head, tail)
    }

    fn place(&mut self, rows: List, placed: List) -> Option<List> {
        if rows.is_none() {
            return Some(placed);
        }
        let (mut untried, mut skipped) = (rows, 0);
        while let Some((row, later)) = self.open(untried) {
            if self.is_peaceful(placed, row) {
                let mark = self.0.len();
                let (others, placed) = (self.splice(rows, skipped, later), self.cons(row, placed));
                if let Some(solution) = self.place(others, placed) {
                    return Some(solution);
                }
                self.0.truncate(mark);
            }
            (untried, skipped) = (later, skipped + 1);
        }
        None
    }
}

pub fn reversals(length: i64, times: i64) -> i64 {
    let mut arena = Arena::default();
    let list = arena.upto(length);
    let (mark, mut first) = (arena.0.len(), 0);
    for _ in 0..times {
        let reversed = arena.reverse(std::hint::black_box(list));
        first = arena.open(reversed).map_or(0, |(head, _)| head);
        arena.0.truncate(mark);
    }
    first
}

pub fn queens(size: i64) -> Vec<i64> {
    let mut arena = Arena::default();
    let rows = arena.upto(size);
    let solution = arena.place(rows, None).flatten();
    std::iter::successors(arena.open(solution), |&(_, tail)| arena.open(tail))
        .map(|(row, _)| row)
        .collect()
}
