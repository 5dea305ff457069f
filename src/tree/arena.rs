//! The branches of the path tree, in one vector.

use std::ops::{Index, IndexMut};

use crate::NONE;

/// The index of no branch. It exists in the arena, with nothing below it.
pub const NIL: u32 = 0;

/// One loopless suffix. Its parent is known only while the cursor is on it.
#[derive(Clone, Copy)]
pub struct Branch {
    pub key: f64,
    /// The least key still to be had below. While the cursor is on a child, that child is left out.
    pub best_below: f64,
    /// The link that leads from this branch's node to its parent's.
    pub link: u32,
    /// The next unused incoming link, or `NONE` in a *bud*, which has not chosen its links yet.
    pub sprout: u32,
    /// A link that the guard has used out of turn.
    pub taken: u32,
    /// The child with the least `best_below`. Siblings form a skew heap through `left` and `right`.
    pub child: u32,
    left: u32,
    right: u32,
    /// How many checks have been started on it.
    pub attempts: u8,
    /// A check has found its cheapest completion, and `best_below` is that cost.
    pub checked: bool,
    /// Some path found so far ends with this suffix.
    pub proven: bool,
}

impl Branch {
    #[inline]
    pub fn new(link: u32, key: f64, sprout: u32, best_below: f64) -> Self {
        let (attempts, checked, proven) = (0, false, false);
        Self {
            key,
            best_below,
            link,
            sprout,
            taken: NONE,
            child: NIL,
            left: NIL,
            right: NIL,
            attempts,
            checked,
            proven,
        }
    }

    pub fn bud(link: u32, key: f64) -> Self {
        Self::new(link, key, NONE, key)
    }

    pub fn is_bud(&self) -> bool {
        self.sprout == NONE
    }
}

#[derive(Default)]
pub struct Arena(Vec<Branch>);

impl Arena {
    pub fn reset(&mut self) {
        self.0.clear();
        self.0.push(Branch::bud(0, f64::INFINITY));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, branch: Branch) -> u32 {
        self.0.push(branch);
        self.0.len() as u32 - 1
    }

    /// Takes back the space of a branch that nothing refers to, if it is the newest.
    #[inline]
    pub fn discard(&mut self, branch: u32) {
        if branch as usize == self.0.len() - 1 {
            self.0.pop();
        }
    }

    #[inline]
    pub fn attach(&mut self, parent: u32, child: u32) {
        self[parent].child = self.merge(child, self[parent].child);
    }

    /// Returns the best of the children that are left.
    #[inline]
    pub fn detach_best_child(&mut self, parent: u32) -> u32 {
        let best = self[parent].child;
        let Branch { left, right, .. } = self[best];
        (self[best].left, self[best].right) = (NIL, NIL);
        let sibling = self.merge(left, right);
        self[parent].child = sibling;
        sibling
    }

    #[inline]
    fn merge(&mut self, a: u32, b: u32) -> u32 {
        if a == NIL || b == NIL { a | b } else { self.merge_heaps(a, b) }
    }

    fn merge_heaps(&mut self, a: u32, b: u32) -> u32 {
        let ordered = |arena: &Self, a: u32, b: u32| {
            if arena[b].best_below < arena[a].best_below { (b, a) } else { (a, b) }
        };
        let (root, mut rest) = ordered(self, a, b);
        let mut at = root;
        loop {
            let right = self[at].right;
            self[at].right = self[at].left;
            if right == NIL {
                self[at].left = rest;
                return root;
            }
            let (lower, higher) = ordered(self, right, rest);
            self[at].left = lower;
            (at, rest) = (lower, higher);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl Index<u32> for Arena {
    type Output = Branch;

    #[inline]
    fn index(&self, branch: u32) -> &Branch {
        &self.0[branch as usize]
    }
}

impl IndexMut<u32> for Arena {
    #[inline]
    fn index_mut(&mut self, branch: u32) -> &mut Branch {
        &mut self.0[branch as usize]
    }
}
