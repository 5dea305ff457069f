//! A set of small integers, such as nodes or edges, stored as a bit set.

const WORD_BITS: u32 = u64::BITS;

/// One bit for each id up to the largest member. The empty set allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Bits {
    /// The last word is never 0, since no member is removed singly.
    words: Vec<u64>,
}

/// The index of the word that holds an id's bit.
#[inline]
fn word_of(id: u32) -> usize {
    (id / WORD_BITS) as usize
}

/// An id's bit within its word.
#[inline]
fn bit_of(id: u32) -> u64 {
    1 << (id % WORD_BITS)
}

impl Bits {
    pub fn of(members: &[u32]) -> Self {
        let num_words = members.iter().max().map_or(0, |&largest| word_of(largest) + 1);
        let mut words = vec![0; num_words];
        for &id in members {
            words[word_of(id)] |= bit_of(id);
        }
        Self { words }
    }

    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        self.words.get(word_of(id)).is_some_and(|word| word & bit_of(id) != 0)
    }

    pub fn insert(&mut self, id: u32) {
        if word_of(id) >= self.words.len() {
            self.words.resize(word_of(id) + 1, 0);
        }
        self.words[word_of(id)] |= bit_of(id);
    }

    /// Makes this set equal to `other`, and reuses its memory.
    pub fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    /// The members in rising order.
    pub fn members(&self) -> impl Iterator<Item = u32> {
        let filled_words = (0..self.words.len() as u32).filter(|&index| self.words[index as usize] != 0);
        let candidates = filled_words.flat_map(|index| index * WORD_BITS..(index + 1) * WORD_BITS);
        candidates.filter(|&id| self.contains(id))
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }
}
