//! Dictionary encoding: gives each distinct cell of some columns a number, its code. Python then needs to make only
//! one string for each node, however many edges name that node.
//!
//! The dictionary is a hash table with open addressing and linear probing. With a million ids, nearly every look-up
//! misses the processor's cache. This table can be told to prefetch a slot, which a general hash map cannot.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Cells, TextError};
use crate::base::memory::{large_room, large_zeroed, prefetch};
use crate::base::watch::Watch;

/// The slots of this many rows are prefetched together, before the first of them is read. More rows give the memory
/// more time to answer, until the later fetches start to push the earlier ones out of the cache.
const ROWS_PER_PREFETCH: usize = 32;
/// A power of two. It is small because the table doubles whenever it needs to.
const INITIAL_SLOTS: usize = 64;

#[derive(Debug)]
pub struct CodedCells<'a> {
    /// For each column, the code of each of its cells.
    pub codes: Vec<Vec<i64>>,
    /// The text that each code stands for.
    pub distinct: Vec<&'a str>,
}

/// Codes columns of equal length with one dictionary. Codes are given in order of appearance, row by row.
pub fn code_cells<'a>(
    columns: &[&'a Cells],
    interrupted: &mut dyn FnMut() -> bool,
) -> Result<CodedCells<'a>, TextError> {
    let num_rows = columns.iter().map(|column| column.len()).min().unwrap_or(0);
    let mut codes: Vec<Vec<i64>> = columns.iter().map(|_| large_room(num_rows)).collect();
    let mut dictionary = CellDictionary::new();
    // The cells whose slots are being fetched, row by row.
    let mut waiting: Vec<(&str, CellKey)> = Vec::new();

    Watch::new(None, interrupted).in_blocks(num_rows, |block| {
        for first_row in block.clone().step_by(ROWS_PER_PREFETCH) {
            let end_row = block.end.min(first_row + ROWS_PER_PREFETCH);
            for row in first_row..end_row {
                let cells = columns.iter().map(|column| column.get(row));
                waiting.extend(cells.map(|cell| (cell, CellKey::of(cell))));
            }
            for &(_, key) in &waiting {
                dictionary.prefetch(key);
            }
            let column_of_each = (0..columns.len()).cycle();
            for ((cell, key), column) in waiting.drain(..).zip(column_of_each) {
                codes[column].push(dictionary.code_of(cell, key) as i64);
            }
        }
    })?;
    Ok(CodedCells { codes, distinct: dictionary.distinct })
}

/// What the table stores of a cell.
///
/// A short cell is packed into the key whole, so that a look-up need not fetch its text from elsewhere in memory. A
/// long cell has only its hash here, so two long cells with equal keys must still be compared.
#[derive(Clone, Copy, PartialEq, bytemuck::Zeroable)]
struct CellKey {
    /// The first bytes of a short cell, or the hash of a long one.
    front: u64,
    /// The last bytes of a short cell, with its length in the top byte. For a long cell it is [`Self::HASHED`].
    back: u64,
}

impl CellKey {
    /// A key has 16 bytes, of which the length takes one.
    const MAX_PACKED_BYTES: usize = 15;
    const HASHED: u64 = u64::MAX;

    #[inline]
    fn of(cell: &str) -> Self {
        let bytes = cell.as_bytes();
        if bytes.len() > Self::MAX_PACKED_BYTES {
            return Self { front: FxBuildHasher.hash_one(bytes), back: Self::HASHED };
        }
        // Two reads of a fixed size, one from each end, cover the cell without a loop. They may overlap, but together
        // with the length they still tell any two cells apart.
        let length = (bytes.len() as u64) << 56;
        if let Some(&first) = bytes.first_chunk::<8>()
            && let Some(&last) = bytes.last_chunk::<8>()
        {
            let last_seven = u64::from_le_bytes(last) >> 8;
            Self { front: u64::from_le_bytes(first), back: last_seven | length }
        } else if let Some(&first) = bytes.first_chunk::<4>()
            && let Some(&last) = bytes.last_chunk::<4>()
        {
            Self { front: u32::from_le_bytes(first).into(), back: u64::from(u32::from_le_bytes(last)) | length }
        } else {
            let packed = bytes.iter().fold(0, |word, &byte| (word << 8) | u64::from(byte));
            Self { front: packed, back: length }
        }
    }

    #[inline]
    fn holds_whole_cell(self) -> bool {
        self.back != Self::HASHED
    }

    /// Fibonacci hashing, once for each word. The top bits of the result are the well-mixed ones.
    #[inline]
    fn hash(self) -> u64 {
        /// 2^64 divided by the golden ratio.
        const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

        let mixed_front = self.front.wrapping_mul(MULTIPLIER);
        (mixed_front ^ (mixed_front >> 32) ^ self.back).wrapping_mul(MULTIPLIER)
    }
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct DictionarySlot {
    key: CellKey,
    /// It is 0 in a free slot, so that zeroed memory is an empty table.
    code_plus_one: usize,
}

impl DictionarySlot {
    #[inline]
    fn is_free(self) -> bool {
        self.code_plus_one == 0
    }

    #[inline]
    fn code(self) -> usize {
        self.code_plus_one - 1
    }
}

struct CellDictionary<'a> {
    /// Their number is a power of two. At most half of them are taken, which keeps probes short.
    slots: Vec<DictionarySlot>,
    /// The cell that each code stands for.
    distinct: Vec<&'a str>,
}

impl<'a> CellDictionary<'a> {
    fn new() -> Self {
        Self { slots: large_zeroed(INITIAL_SLOTS), distinct: Vec::new() }
    }

    #[inline]
    fn prefetch(&self, key: CellKey) {
        prefetch(&self.slots, self.home_slot(key));
    }

    /// The code of this cell. A cell that has not been seen before gets the next free code.
    #[inline]
    fn code_of(&mut self, cell: &'a str, key: CellKey) -> usize {
        let holds_cell =
            |slot: DictionarySlot| slot.key == key && (key.holds_whole_cell() || self.distinct[slot.code()] == cell);
        let index = self.probe(key, holds_cell);
        if !self.slots[index].is_free() {
            return self.slots[index].code();
        }

        let code = self.distinct.len();
        self.distinct.push(cell);
        self.slots[index] = DictionarySlot { key, code_plus_one: code + 1 };
        if 2 * self.distinct.len() > self.slots.len() {
            self.double();
        }
        code
    }

    /// The slot at which the search for this key starts.
    #[inline]
    fn home_slot(&self, key: CellKey) -> usize {
        let index_bits = self.slots.len().ilog2();
        (key.hash() >> (u64::BITS - index_bits)) as usize
    }

    /// The first slot that is free or that `matches`, going round the table from the key's home slot.
    #[inline]
    fn probe(&self, key: CellKey, matches: impl Fn(DictionarySlot) -> bool) -> usize {
        let mut index = self.home_slot(key);
        while !self.slots[index].is_free() && !matches(self.slots[index]) {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    /// Moves every entry to a table of twice the size.
    fn double(&mut self) {
        let larger = large_zeroed(2 * self.slots.len());
        let old_slots = std::mem::replace(&mut self.slots, larger);
        for slot in old_slots {
            if !slot.is_free() {
                let free_index = self.probe(slot.key, |_| false);
                self.slots[free_index] = slot;
            }
        }
    }
}
