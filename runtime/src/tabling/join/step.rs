//! One binary join.

use super::{RelationId, Surroundings};
use crate::database::Functor;
use crate::machine::{Cell, Flow};
use crate::tabling::rows::Rows;

pub(super) type Side = usize;
pub(super) const LEFT: Side = 0;
pub(super) const RIGHT: Side = 1;

/// A position in a step's registers.
pub(super) type Register = usize;

pub(super) struct Step {
    /// A tuple of the left, one of the right, and then constants.
    pub(super) registers: Vec<Cell>,
    /// The relation on each side, and where its tuple goes.
    pub(super) inputs: [(RelationId, Register); 2],
    /// The columns in which the two sides agree.
    pub(super) key: Vec<[Register; 2]>,
    pub(super) tests: Vec<Test>,
    pub(super) output: Vec<Register>,
    pub(super) target: RelationId,
    pub(super) supply: Supply,
    pub(super) index: Index,
}

pub(super) struct Test {
    pub(super) operands: [Register; 2],
    pub(super) are_equal: bool,
}

/// How the tuples of the two sides arrive.
pub(super) enum Supply {
    /// In any order.
    Both,
    /// All of the left come first.
    LeftFirst,
    /// Those of the right are facts, which are fetched with this pattern for each new key.
    Facts(Functor, Vec<Cell>),
}

/// For each key, the tuples of each side that a later one may meet.
pub(super) struct Index {
    keys: Rows,
    buckets: Vec<[Vec<u32>; 2]>,
    entries: usize,
    /// The key or the output that is being put together.
    buffer: Vec<Cell>,
}

impl Index {
    pub(super) fn new(width: usize) -> Index {
        Index { keys: Rows::new(width, width), buckets: Vec::new(), entries: 0, buffer: Vec::new() }
    }

    /// The bucket of the key in the buffer, and whether it is new.
    #[inline(always)]
    fn bucket(&mut self) -> (u32, bool) {
        let (bucket, is_new) = self.keys.insert(&self.buffer);
        if is_new {
            self.buckets.push(Default::default());
        }
        (bucket, is_new)
    }

    #[inline(always)]
    fn add(&mut self, bucket: u32, side: Side, tuple: u32) {
        self.buckets[bucket as usize][side].push(tuple);
        self.entries += 1;
    }
}

impl Step {
    /// Joins a new tuple of one side with those of the other. Gives how many it has met.
    #[inline]
    pub(super) fn meet(
        &mut self,
        side: Side,
        tuple: u32,
        relations: &mut [Rows],
        surroundings: &mut impl Surroundings,
    ) -> Flow<usize> {
        let Step { registers, inputs, key, tests, output, target, supply, index } = self;
        load(registers, relations, inputs[side], tuple);
        index.buffer.clear();
        index.buffer.extend(key.iter().map(|columns| registers[columns[side]]));

        let bucket = match supply {
            Supply::LeftFirst if side == RIGHT => match index.keys.find(&index.buffer) {
                Some(bucket) => bucket,
                None => return Ok(0),
            },
            Supply::Both | Supply::LeftFirst => {
                let (bucket, _) = index.bucket();
                index.add(bucket, side, tuple);
                bucket
            }
            Supply::Facts(functor, pattern) => {
                let (bucket, is_new) = index.bucket();
                if is_new {
                    let (facts, start) = inputs[RIGHT];
                    key.iter().for_each(|&[from, to]| pattern[to - start] = registers[from]);
                    surroundings.fetch(*functor, pattern, |fact| {
                        if let (tuple, true) = relations[facts].insert(fact) {
                            index.add(bucket, RIGHT, tuple);
                        }
                    })?;
                }
                bucket
            }
        };

        let other = LEFT + RIGHT - side;
        let partners = &index.buckets[bucket as usize][other];
        for &partner in partners {
            load(registers, relations, inputs[other], partner);
            let holds = |&Test { operands: [a, b], are_equal }: &Test| {
                (registers[a] == registers[b]) == are_equal
            };
            if tests.iter().all(holds) {
                index.buffer.clear();
                index.buffer.extend(output.iter().map(|&register| registers[register]));
                relations[*target].insert(&index.buffer);
            }
        }
        Ok(partners.len())
    }

    pub(super) fn bytes(&self) -> usize {
        let Index { keys, buckets, entries, .. } = &self.index;
        keys.bytes() + size_of_val(&**buckets) + entries * size_of::<u32>()
    }
}

#[inline(always)]
fn load(
    registers: &mut [Cell],
    relations: &[Rows],
    (relation, start): (RelationId, Register),
    tuple: u32,
) {
    // Most tuples are too short to be worth a call of `memcpy`.
    match *relations[relation].get(tuple) {
        [a] => registers[start] = a,
        [a, b] => registers[start..start + 2].copy_from_slice(&[a, b]),
        ref values => registers[start..start + values.len()].copy_from_slice(values),
    }
}
