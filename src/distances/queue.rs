//! What Dijkstra's search needs of a priority queue, and the simplest queue that provides it.
//!
//! The paper explains Phase I with a heap (Sugimoto and Katoh, section 4.1), and [`Heap`] is that. Queries use the
//! quicker [`Buckets`](super::Buckets).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A node that waits in a queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    /// The least key leaves the queue first. It is usually the bits of a distance, since the bits of floats that are
    /// not negative order as the floats do. A search by spending puts a plain integer here.
    pub(super) key: u64,
    /// Free for whatever else the search needs to remember about the item.
    pub tag: u32,
    pub node: u32,
}

impl Item {
    /// The distance must not be negative, -0.0 or NaN.
    #[inline]
    pub fn new(distance: f64, node: u32, tag: u32) -> Self {
        Self { key: distance.to_bits(), node, tag }
    }

    #[inline]
    pub fn distance(self) -> f64 {
        f64::from_bits(self.key)
    }
}

/// A monotone priority queue: no key may be pushed that is less than the last key popped.
pub trait Queue: Default {
    fn push(&mut self, item: Item);

    /// Removes an item with the least key.
    fn pop(&mut self) -> Option<Item>;

    /// Empties the queue, and calls `visit` on its items in any order. Afterwards it takes any key again.
    fn drain(&mut self, visit: impl FnMut(Item));
}

/// A binary heap, which the buckets are checked and timed against.
#[derive(Default)]
pub struct Heap {
    items: BinaryHeap<Reverse<Item>>,
}

impl Queue for Heap {
    #[inline]
    fn push(&mut self, item: Item) {
        self.items.push(Reverse(item));
    }

    #[inline]
    fn pop(&mut self) -> Option<Item> {
        self.items.pop().map(|Reverse(item)| item)
    }

    fn drain(&mut self, mut visit: impl FnMut(Item)) {
        for Reverse(item) in self.items.drain() {
            visit(item);
        }
    }
}
