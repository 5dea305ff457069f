//! A set of small integers.

/// One bit per id, up to the largest member. The empty set allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn of(members: &[u32]) -> Self {
        let words = members.iter().max().map_or(0, |&top| top as usize / 64 + 1);
        let mut bits = vec![0; words];
        for &id in members {
            bits[id as usize / 64] |= 1 << (id % 64);
        }
        Self(bits)
    }

    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        self.0.get(id as usize / 64).is_some_and(|word| word >> (id % 64) & 1 == 1)
    }

    pub fn insert(&mut self, id: u32) {
        self.0.resize(self.0.len().max(id as usize / 64 + 1), 0);
        self.0[id as usize / 64] |= 1 << (id % 64);
    }

    /// Like `clone`, but into the room that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn members(&self) -> impl Iterator<Item = u32> {
        let filled = self.0.iter().zip((0..).step_by(64)).filter(|&(&word, _)| word != 0);
        filled.flat_map(|(_, first)| first..first + 64).filter(|&id| self.contains(id))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
