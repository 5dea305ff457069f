//! What Phase I needs of a priority queue, and the binary heap that the paper explains it with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A node waiting at some distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    /// The bits of a non-negative float, which order as the float does.
    pub(super) key: u64,
    /// Whatever else its search needs to know of it.
    pub tag: u32,
    pub node: u32,
}

impl Item {
    #[inline]
    pub fn new(distance: f64, node: u32, tag: u32) -> Self {
        Self { key: distance.to_bits(), node, tag }
    }

    #[inline]
    pub fn distance(self) -> f64 {
        f64::from_bits(self.key)
    }
}

/// A monotone queue: nothing is pushed below the last item popped.
pub trait Queue: Default {
    fn push(&mut self, item: Item);
    fn pop(&mut self) -> Option<Item>;
    /// Empties the queue in any order, after which it takes any distance again.
    fn drain(&mut self, visit: impl FnMut(Item));
}

#[derive(Default)]
pub struct Heap(BinaryHeap<Reverse<Item>>);

impl Queue for Heap {
    #[inline]
    fn push(&mut self, item: Item) {
        self.0.push(Reverse(item));
    }

    #[inline]
    fn pop(&mut self) -> Option<Item> {
        self.0.pop().map(|entry| entry.0)
    }

    fn drain(&mut self, visit: impl FnMut(Item)) {
        self.0.drain().map(|entry| entry.0).for_each(visit);
    }
}
