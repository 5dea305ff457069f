//! Multi-level buckets over the bits of a float, so the range of the weights does not matter.

use std::collections::VecDeque;

use super::queue::{Item, Queue};

const DIGIT: u32 = 6;
const WIDTH: usize = 1 << DIGIT;
const LEVELS: usize = 64usize.div_ceil(DIGIT as usize);
/// A bucket up to this size is sorted rather than spread over lower levels.
const SORT_UP_TO: usize = 8;
/// The sorted run is spread out again when it grows to this size.
const SPILL_AT: usize = 24;

/// Keys up to `limit` wait in one short sorted run. A larger key waits at the level of the highest
/// digit in which it differs from `limit`, in the bucket of that digit.
pub struct Buckets {
    /// Sorted with the least key last.
    near: Vec<Item>,
    /// Pushed at the key last popped. First in, first out, so that paths over zero weights stay short.
    ties: VecDeque<Item>,
    limit: u64,
    last_popped: u64,
    buckets: Box<[Vec<Item>; LEVELS * WIDTH]>,
    filled_buckets: [u64; LEVELS],
    filled_levels: u32,
}

impl Default for Buckets {
    fn default() -> Self {
        Self {
            near: Vec::new(),
            ties: VecDeque::new(),
            limit: 0,
            last_popped: 0,
            buckets: Box::new([const { Vec::new() }; LEVELS * WIDTH]),
            filled_buckets: [0; LEVELS],
            filled_levels: 0,
        }
    }
}

impl Buckets {
    #[inline(always)]
    fn file(&mut self, item: Item) {
        let level = (item.key ^ self.limit).ilog2() / DIGIT;
        let digit = (item.key >> (level * DIGIT)) as usize % WIDTH;
        self.buckets[level as usize * WIDTH + digit].push(item);
        self.filled_buckets[level as usize] |= 1 << digit;
        self.filled_levels |= 1 << level;
    }

    /// Marks the lowest filled bucket empty and returns its index.
    #[inline]
    fn take_lowest(&mut self) -> Option<usize> {
        if self.filled_levels == 0 {
            return None;
        }
        let level = self.filled_levels.trailing_zeros() as usize;
        let filled = &mut self.filled_buckets[level];
        let digit = filled.trailing_zeros() as usize;
        *filled &= *filled - 1;
        self.filled_levels ^= u32::from(*filled == 0) << level;
        Some(level * WIDTH + digit)
    }

    /// Lowers `limit` and files every item of the sorted run that lies above it.
    fn spread(&mut self, limit: u64) {
        self.limit = limit;
        let mut kept = 0;
        for index in 0..self.near.len() {
            let item = self.near[index];
            if item.key == limit {
                self.near[kept] = item;
                kept += 1;
            } else {
                self.file(item);
            }
        }
        self.near.truncate(kept);
    }

    fn refill(&mut self) -> Option<()> {
        let index = self.take_lowest()?;
        std::mem::swap(&mut self.near, &mut self.buckets[index]);
        if self.near.len() <= SORT_UP_TO {
            let shift = (index / WIDTH) as u32 * DIGIT;
            self.limit = self.near[0].key | ((1 << shift) - 1);
            for end in 1..self.near.len() {
                sink_last(&mut self.near[..=end]);
            }
        } else {
            self.spread(self.near.iter().map(|item| item.key).min()?);
        }
        Some(())
    }
}

/// Moves the last item to its place in a run that is otherwise in falling order.
#[inline]
fn sink_last(run: &mut [Item]) {
    let mut place = run.len() - 1;
    let item = run[place];
    while place > 0 && run[place - 1].key < item.key {
        run[place] = run[place - 1];
        place -= 1;
    }
    run[place] = item;
}

impl Queue for Buckets {
    #[inline(always)]
    fn push(&mut self, item: Item) {
        if item.key > self.limit {
            return self.file(item);
        }
        if item.key == self.last_popped {
            return self.ties.push_back(item);
        }
        self.near.push(item);
        sink_last(&mut self.near);
        if self.near.len() >= SPILL_AT {
            self.spread(self.last_popped);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Item> {
        if !self.ties.is_empty() && self.near.last().is_none_or(|next| next.key > self.last_popped) {
            return self.ties.pop_front();
        }
        if self.near.is_empty() {
            self.refill()?;
        }
        let item = self.near.pop()?;
        self.last_popped = item.key;
        Some(item)
    }

    fn drain(&mut self, mut visit: impl FnMut(Item)) {
        self.near.drain(..).chain(self.ties.drain(..)).for_each(&mut visit);
        while let Some(index) = self.take_lowest() {
            self.buckets[index].drain(..).for_each(&mut visit);
        }
        (self.limit, self.last_popped) = (0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::super::queue::Heap;
    use super::*;

    #[test]
    fn pops_in_the_order_of_a_heap_at_every_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut buckets, mut heap) = (Buckets::default(), Heap::default());
        for scales in [&[0.0, 1.0][..], &[1e-9, 1e12], &[0.0, 1e-300, 1e-3, 7.0, 1e200], &[1.0]] {
            let mut now = 0.0;
            for node in 0..20_000 {
                for _ in 0..random.usize(0..4) {
                    let step = scales[random.usize(..scales.len())] * f64::from(random.u8(1..));
                    buckets.push(Item::new(now + step, node, 0));
                    heap.push(Item::new(now + step, node, 0));
                }
                let expected = heap.pop().map(Item::distance);
                assert_eq!(buckets.pop().map(Item::distance), expected);
                now = expected.unwrap_or(now);
            }
            let mut left = 0;
            buckets.drain(|_| left += 1);
            heap.drain(|_| left -= 1);
            assert_eq!(left, 0);
        }
    }
}
