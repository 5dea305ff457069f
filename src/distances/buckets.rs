//! The priority queue of Phase I: multi-level buckets.
//!
//! The paper explains Phase I with a heap H (Sugimoto and Katoh, section 4.1), but measured its times with buckets in
//! the heap's place (section 6.2). For those, its section 4 cites Denardo and Fox.
//!
//! A key is read as a number of eleven digits in base 64. The keys are the bits of floats, so the range of the weights
//! does not matter. The queue keeps a `threshold` near its least key:
//!
//! 1. Keys up to the threshold wait in one short sorted list, from which they are popped.
//! 2. A greater key waits in a bucket. Its *level* is the highest position at which its digits differ from the
//!    threshold's, and its own digit there chooses the bucket. So all keys of a lower bucket are less than those of a
//!    higher one, and a push takes constant time.
//! 3. When the sorted list runs out, the lowest bucket that has items refills it, and the threshold rises. If they are
//!    many, only the least stay in the list, and the rest go to buckets on lower levels.

use std::collections::VecDeque;

use super::queue::{Item, Queue};

/// With six bits to a digit a level has 64 buckets, so one word can flag those that have items.
const DIGIT_BITS: u32 = 6;
const BUCKETS_PER_LEVEL: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT_BITS) as usize;
/// A bucket of up to this many items is sorted whole. Insertion sort is cheaper than more rounds through the buckets
/// for a few items, but its work grows with their square.
const MAX_BUCKET_TO_SORT: usize = 8;
/// When pushes make the sorted list this long, its items go back to the buckets. That bounds the work of one push.
const MAX_SORTED: usize = 24;

pub struct Buckets {
    /// The items with keys up to the threshold, other than the `ties`. The least key is last.
    sorted: Vec<Item>,
    /// Items that were pushed with the key last popped. They leave in the order in which they came, so that paths over
    /// edges of weight 0 stay short.
    ties: VecDeque<Item>,
    threshold: u64,
    last_popped: u64,
    /// The buckets of level 0, then those of level 1, and so on.
    buckets: Box<[Vec<Item>; LEVELS * BUCKETS_PER_LEVEL]>,
    /// For each level, a bit for each bucket that has items.
    filled_buckets: [u64; LEVELS],
    /// A bit for each level that has items.
    filled_levels: u32,
}

impl Default for Buckets {
    fn default() -> Self {
        Self {
            sorted: Vec::new(),
            ties: VecDeque::new(),
            threshold: 0,
            last_popped: 0,
            buckets: Box::new([const { Vec::new() }; LEVELS * BUCKETS_PER_LEVEL]),
            filled_buckets: [0; LEVELS],
            filled_levels: 0,
        }
    }
}

impl Buckets {
    /// The item's key must be above the threshold.
    #[inline(always)]
    fn put_in_bucket(&mut self, item: Item) {
        let highest_differing_bit = (item.key ^ self.threshold).ilog2();
        let level = highest_differing_bit / DIGIT_BITS;
        let digit = (item.key >> (level * DIGIT_BITS)) as usize % BUCKETS_PER_LEVEL;
        self.buckets[level as usize * BUCKETS_PER_LEVEL + digit].push(item);
        self.filled_buckets[level as usize] |= 1 << digit;
        self.filled_levels |= 1 << level;
    }

    /// Returns the index of the lowest bucket that has items, and flags it as empty. The caller must empty it.
    #[inline]
    fn take_lowest_bucket(&mut self) -> Option<usize> {
        if self.filled_levels == 0 {
            return None;
        }
        let level = self.filled_levels.trailing_zeros() as usize;
        let filled = &mut self.filled_buckets[level];
        let digit = filled.trailing_zeros() as usize;
        // This clears the lowest bit that is set, which is the digit's.
        *filled &= *filled - 1;
        let emptied_level = if *filled == 0 { 1 << level } else { 0 };
        self.filled_levels ^= emptied_level;
        Some(level * BUCKETS_PER_LEVEL + digit)
    }

    /// Sets a threshold that no key is below, and moves the items above it from the sorted list to buckets.
    fn spread_above(&mut self, threshold: u64) {
        self.threshold = threshold;
        let mut num_kept = 0;
        for index in 0..self.sorted.len() {
            let item = self.sorted[index];
            if item.key == threshold {
                self.sorted[num_kept] = item;
                num_kept += 1;
            } else {
                self.put_in_bucket(item);
            }
        }
        self.sorted.truncate(num_kept);
    }

    /// Refills the empty sorted list from the lowest bucket. Returns `None` if all buckets are empty.
    fn refill(&mut self) -> Option<()> {
        let index = self.take_lowest_bucket()?;
        std::mem::swap(&mut self.sorted, &mut self.buckets[index]);
        if self.sorted.len() <= MAX_BUCKET_TO_SORT {
            // The threshold becomes the greatest key that the bucket could hold.
            let level = (index / BUCKETS_PER_LEVEL) as u32;
            let lower_digits = (1 << (level * DIGIT_BITS)) - 1;
            self.threshold = self.sorted[0].key | lower_digits;
            for last in 1..self.sorted.len() {
                insert_last(&mut self.sorted[..=last]);
            }
        } else {
            let least_key = self.sorted.iter().map(|item| item.key).min()?;
            self.spread_above(least_key);
        }
        Some(())
    }
}

/// A step of insertion sort: moves the last item to its place among the others, whose keys are in falling order.
#[inline]
fn insert_last(items: &mut [Item]) {
    let mut place = items.len() - 1;
    let item = items[place];
    while place > 0 && items[place - 1].key < item.key {
        items[place] = items[place - 1];
        place -= 1;
    }
    items[place] = item;
}

impl Queue for Buckets {
    #[inline(always)]
    fn push(&mut self, item: Item) {
        if item.key > self.threshold {
            self.put_in_bucket(item);
        } else if item.key == self.last_popped {
            self.ties.push_back(item);
        } else {
            self.sorted.push(item);
            insert_last(&mut self.sorted);
            if self.sorted.len() >= MAX_SORTED {
                self.spread_above(self.last_popped);
            }
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Item> {
        // Items of the same key in the sorted list came before the ties, so they leave first.
        if !self.ties.is_empty() && self.sorted.last().is_none_or(|next| next.key > self.last_popped) {
            return self.ties.pop_front();
        }
        if self.sorted.is_empty() {
            self.refill()?;
        }
        let item = self.sorted.pop()?;
        self.last_popped = item.key;
        Some(item)
    }

    fn drain(&mut self, mut visit: impl FnMut(Item)) {
        for item in self.sorted.drain(..) {
            visit(item);
        }
        for item in self.ties.drain(..) {
            visit(item);
        }
        while let Some(index) = self.take_lowest_bucket() {
            for item in self.buckets[index].drain(..) {
                visit(item);
            }
        }
        self.threshold = 0;
        self.last_popped = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::super::queue::Heap;
    use super::*;

    #[test]
    fn pops_in_the_order_of_a_heap_at_every_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut buckets = Buckets::default();
        let mut heap = Heap::default();
        for scales in [&[0.0, 1.0][..], &[1e-9, 1e12], &[0.0, 1e-300, 1e-3, 7.0, 1e200], &[1.0]] {
            let mut last_popped = 0.0;
            for node in 0..20_000 {
                for _ in 0..random.usize(0..4) {
                    let weight = scales[random.usize(..scales.len())] * f64::from(random.u8(1..));
                    let item = Item::new(last_popped + weight, node, 0);
                    buckets.push(item);
                    heap.push(item);
                }
                let expected = heap.pop().map(Item::distance);
                assert_eq!(buckets.pop().map(Item::distance), expected);
                last_popped = expected.unwrap_or(last_popped);
            }
            let mut surplus = 0;
            buckets.drain(|_| surplus += 1);
            heap.drain(|_| surplus -= 1);
            assert_eq!(surplus, 0);
        }
    }
}
