//! Numbers the distinct cells of some columns.
//!
//! With a million ids, each look-up misses the cache. A general hash map cannot be told to fetch ahead; this one can.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Cells, TextError};
use crate::base::memory::{large_room, large_zeroed, prefetch};
use crate::base::watch::Watch;

/// Look-ups under way at once.
const AHEAD: usize = 32;
const LONG: u64 = u64::MAX;

/// Each column as numbers, and the cell that each number stands for.
type Coded<'a> = (Vec<Vec<i64>>, Vec<&'a str>);
/// A cell of up to 15 bytes with its length, or the hash of a longer one and then [`LONG`].
type Key = [u64; 2];

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Slot {
    key: Key,
    /// The cell's number plus 1, or 0 if the slot is free.
    place: usize,
}

struct Index<'a> {
    /// A power of two, and at most half full.
    slots: Vec<Slot>,
    distinct: Vec<&'a str>,
}

/// The columns must be equally long. Numbers are given in order of appearance, row by row.
pub fn code<'a>(columns: &[&'a Cells], interrupted: &mut dyn FnMut() -> bool) -> Result<Coded<'a>, TextError> {
    let rows = columns.iter().map(|column| column.len()).min().unwrap_or(0);
    let mut codes: Vec<Vec<i64>> = columns.iter().map(|_| large_room(rows)).collect();
    let (mut index, mut waiting) = (Index { slots: large_zeroed(64), distinct: Vec::new() }, Vec::new());
    Watch::new(None, interrupted).in_blocks(rows, |block| {
        for first in block.clone().step_by(AHEAD) {
            for row in first..block.end.min(first + AHEAD) {
                waiting.extend(columns.iter().map(|column| column.get(row)).map(|cell| (cell, key(cell))));
            }
            waiting.iter().for_each(|&(_, key)| prefetch(&index.slots, index.home(key)));
            for ((cell, key), column) in waiting.drain(..).zip((0..columns.len()).cycle()) {
                codes[column].push(index.number(cell, key) as i64);
            }
        }
    })?;
    Ok((codes, index.distinct))
}

#[inline]
fn key(cell: &str) -> Key {
    let bytes = cell.as_bytes();
    let length = (bytes.len() as u64) << 56;
    // The first and the last bytes may overlap. With the length, they still tell the cell.
    match (bytes.first_chunk().zip(bytes.last_chunk()), bytes.first_chunk().zip(bytes.last_chunk())) {
        _ if bytes.len() > 15 => [FxBuildHasher.hash_one(bytes), LONG],
        (Some((&start, &end)), _) => [u64::from_le_bytes(start), u64::from_le_bytes(end) >> 8 | length],
        (_, Some((&start, &end))) => [u32::from_le_bytes(start).into(), u64::from(u32::from_le_bytes(end)) | length],
        _ => [bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), length],
    }
}

impl<'a> Index<'a> {
    #[inline]
    fn home(&self, key: Key) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = key[0].wrapping_mul(ODD);
        ((mixed ^ mixed >> 32 ^ key[1]).wrapping_mul(ODD) >> (64 - self.slots.len().ilog2())) as usize
    }

    /// The first slot from the key's home on that is free or `matches`.
    #[inline]
    fn probe(&self, key: Key, matches: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(key);
        while self.slots[at].place != 0 && !matches(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    fn number(&mut self, cell: &'a str, key: Key) -> usize {
        let at = self.probe(key, |slot| slot.key == key && (key[1] != LONG || self.distinct[slot.place - 1] == cell));
        if self.slots[at].place != 0 {
            return self.slots[at].place - 1;
        }
        self.distinct.push(cell);
        self.slots[at] = Slot { key, place: self.distinct.len() };
        if 2 * self.distinct.len() > self.slots.len() {
            let larger = large_zeroed(2 * self.slots.len());
            for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.place != 0) {
                let at = self.probe(slot.key, |_| false);
                self.slots[at] = slot;
            }
        }
        self.distinct.len() - 1
    }
}
