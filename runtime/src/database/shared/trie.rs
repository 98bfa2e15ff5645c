//! A persistent map from integers: a clone takes constant time, and a change copies one path.

use std::sync::Arc;

/// Narrow nodes are quick to copy, since each child's count may be a cache miss.
const DIGIT_BITS: u32 = 3;
const WIDTH: usize = 1 << DIGIT_BITS;

/// Branches on the highest digit first, so keys should be either dense or hashes.
#[derive(Clone)]
pub(crate) struct Trie<V> {
    root: Node<V>,
    /// Every key fits in this many bits.
    bits: u32,
}

#[derive(Clone)]
enum Node<V> {
    Empty,
    Leaf(u64, V),
    Branch(Arc<[Node<V>; WIDTH]>),
}

#[inline]
fn digit(key: u64, shift: u32) -> usize {
    (key >> shift) as usize % WIDTH
}

impl<V> Node<V> {
    /// Makes this node the only child of a branch that takes its place.
    fn push_down(&mut self, digit: usize) {
        let mut children = [const { Node::Empty }; WIDTH];
        children[digit] = std::mem::replace(self, Node::Empty);
        *self = Node::Branch(Arc::new(children));
    }
}

impl<V> Default for Trie<V> {
    fn default() -> Trie<V> {
        Trie { root: Node::Empty, bits: 0 }
    }
}

impl<V: Clone> Trie<V> {
    #[inline]
    pub(crate) fn get(&self, key: u64) -> Option<&V> {
        let (mut node, mut shift) = (&self.root, self.bits);
        loop {
            match node {
                Node::Empty => return None,
                Node::Leaf(own, value) => return (*own == key).then_some(value),
                Node::Branch(children) => {
                    shift -= DIGIT_BITS;
                    node = &children[digit(key, shift)];
                }
            }
        }
    }

    /// The value at `key`, which `make` gives if there is none.
    pub(crate) fn entry(&mut self, key: u64, make: impl FnOnce() -> V) -> &mut V {
        self.widen_for(key);

        let (mut node, mut shift) = (&mut self.root, self.bits);
        let mut make = Some(make);
        loop {
            match *node {
                Node::Empty => *node = Node::Leaf(key, make.take().expect("one leaf is made")()),
                Node::Leaf(other, _) if other != key => {
                    node.push_down(digit(other, shift - DIGIT_BITS));
                }
                Node::Leaf(_, ref mut value) => return value,
                Node::Branch(ref mut children) => {
                    shift -= DIGIT_BITS;
                    node = &mut Arc::make_mut(children)[digit(key, shift)];
                }
            }
        }
    }

    pub(crate) fn insert(&mut self, key: u64, value: V) {
        *self.entry(key, || value.clone()) = value.clone();
    }

    fn widen_for(&mut self, key: u64) {
        while key.unbounded_shr(self.bits) != 0 {
            if matches!(self.root, Node::Branch(_)) {
                self.root.push_down(0);
            }
            self.bits += DIGIT_BITS;
        }
    }

    /// The entries, by rising key.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        let mut pending = vec![&self.root];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Node::Empty => {}
                    Node::Leaf(key, value) => return Some((*key, value)),
                    Node::Branch(children) => pending.extend(children.iter().rev()),
                }
            }
        })
    }
}
