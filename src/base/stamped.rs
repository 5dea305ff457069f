//! An array that forgets all its entries at once, by timestamps.
//!
//! A search touches few of a large graph's nodes, so clearing an array over all of them would cost more than the
//! search. Instead each entry carries the stamp of the search that wrote it, and one with an older stamp counts as
//! empty.

use bytemuck::Zeroable;

#[derive(Clone, Copy, Zeroable)]
struct Entry<T> {
    value: T,
    stamp: u32,
}

/// A value for each index. An entry is empty until it is set, and a search may then mark it as settled.
pub struct StampedArray<T> {
    entries: Vec<Entry<T>>,
    /// An entry that has been set has the stamp `now`, and a settled entry `now + 1`. A lower stamp means empty.
    now: u32,
}

/// Each search needs a stamp for entries that are set, and one for those that are settled.
const STAMPS_PER_SEARCH: u32 = 2;

impl<T> Default for StampedArray<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), now: STAMPS_PER_SEARCH }
    }
}

impl<T: Copy + Zeroable> StampedArray<T> {
    /// An array of empty entries, in which [`Self::last_written`] finds these values.
    pub fn over(values: impl Iterator<Item = T>) -> Self {
        let entries = values.map(|value| Entry { value, stamp: 0 }).collect();
        Self { entries, ..Self::default() }
    }

    /// Makes it `length` empty entries. That takes constant time, unless the length changes.
    pub fn reset(&mut self, length: usize) {
        if self.entries.len() != length {
            self.entries = bytemuck::zeroed_vec(length);
        }
        self.clear();
    }

    /// Empties every entry, in constant time.
    pub fn clear(&mut self) {
        let are_stamps_used_up = self.now > u32::MAX - 2 * STAMPS_PER_SEARCH;
        if are_stamps_used_up {
            for entry in &mut self.entries {
                entry.stamp = 0;
            }
            self.now = 0;
        }
        self.now += STAMPS_PER_SEARCH;
    }

    /// The value, whether it is settled or not. `None` if the entry is empty.
    #[inline]
    pub fn get(&self, index: u32) -> Option<T> {
        let entry = &self.entries[index as usize];
        (entry.stamp >= self.now).then_some(entry.value)
    }

    /// Writes a value that is not settled.
    #[inline]
    pub fn set(&mut self, index: u32, value: T) {
        self.entries[index as usize] = Entry { value, stamp: self.now };
    }

    /// As [`Self::set`], for a caller that changes only some fields. It returns what was last written, to be changed.
    #[inline]
    pub fn set_in_place(&mut self, index: u32) -> &mut T {
        let entry = &mut self.entries[index as usize];
        entry.stamp = self.now;
        &mut entry.value
    }

    /// Marks the entry's value as final.
    #[inline]
    pub fn settle(&mut self, index: u32) {
        self.entries[index as usize].stamp = self.now + 1;
    }

    #[inline]
    pub fn is_settled(&self, index: u32) -> bool {
        self.entries[index as usize].stamp == self.now + 1
    }

    /// What was last written, even if the entry has been emptied since. It serves fields that outlive a search.
    #[inline]
    pub fn last_written(&self, index: u32) -> &T {
        &self.entries[index as usize].value
    }

    /// As [`Self::last_written`]. A change leaves the entry as empty or as settled as it was.
    #[inline]
    pub fn last_written_mut(&mut self, index: u32) -> &mut T {
        &mut self.entries[index as usize].value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clearing_empties_entries_and_keeps_what_was_written() {
        let mut array = StampedArray::over([7, 8, 9].into_iter());
        array.set(0, 1);
        array.set(1, 2);
        array.settle(1);
        assert_eq!([0, 1, 2].map(|index| array.get(index)), [Some(1), Some(2), None]);
        assert_eq!([0, 1, 2].map(|index| array.is_settled(index)), [false, true, false]);
        array.clear();
        assert_eq!([0, 1, 2].map(|index| array.get(index)), [None; 3]);
        assert_eq!([0, 1, 2].map(|index| *array.last_written(index)), [1, 2, 9]);
    }

    #[test]
    fn no_old_entry_returns_when_the_stamps_start_again() {
        let mut array = StampedArray::over([0, 0].into_iter());
        array.set(0, 5);
        array.now = u32::MAX - 7;
        for _ in 0..8 {
            array.set(1, 6);
            array.settle(1);
            array.clear();
            assert_eq!([array.get(0), array.get(1)], [None, None]);
        }
    }
}
