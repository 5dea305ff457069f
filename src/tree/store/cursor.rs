//! The cursor: the branch that the walk stands on, with a flag on each node of that branch's suffix.
//!
//! The flags are the paper's f, and make the test for a loop a single look-up. As in the paper's Lemma 1, a node's flag
//! is set when the cursor steps down to its branch, and cleared when the cursor steps up again.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::ops::Range;

use super::arena::{Arena, BranchAddress};
use crate::NONE;

/// The part of one shoot that lies on the suffix: the branches `start..end`. It starts where the shoot does.
#[derive(Clone, Copy)]
pub struct SuffixSegment {
    pub shoot: u32,
    pub start: u32,
    pub end: u32,
}

impl SuffixSegment {
    #[inline]
    pub fn branches(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub struct Cursor {
    /// The suffix from the root down, so that a shoot's `level` is its index here.
    segments: Vec<SuffixSegment>,
    depth: usize,
    /// A flag for each node, and a last one that is never set. The entry that ends a list has that one as its tail, so
    /// a search for an entry that makes no loop stops there.
    flags: Vec<bool>,
    /// During a move, the segments that the cursor has yet to go down, with the next one last.
    descent: Vec<SuffixSegment>,
}

impl Cursor {
    /// Clears the flags. Call this before the arena is reset, since the arena says which flags are set.
    pub fn reset(&mut self, arena: &Arena, num_nodes: usize) {
        self.flags.resize(num_nodes + 1, false);
        self.keep_segments(arena, 0);
    }

    pub fn segments(&self) -> &[SuffixSegment] {
        &self.segments
    }

    /// The number of nodes on the suffix.
    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    fn last_segment(&self) -> &SuffixSegment {
        &self.segments[self.segments.len() - 1]
    }

    /// The shoot that the cursor is in.
    pub fn shoot(&self) -> u32 {
        self.last_segment().shoot
    }

    /// The branch that the cursor stands on.
    pub fn branch(&self) -> usize {
        self.last_segment().end as usize - 1
    }

    pub fn address(&self) -> BranchAddress {
        BranchAddress { shoot: self.shoot(), branch: self.branch() as u32 }
    }

    /// Whether `node` is on the suffix.
    #[inline]
    pub fn holds(&self, node: u32) -> bool {
        self.flags[node as usize]
    }

    /// Goes up to the lowest common ancestor of the cursor and `destination`, and down from there (the paper's S6 and
    /// S8). Returns the number of branches passed.
    ///
    /// Returns `None`, and does not move, if the guard has cut the destination off the tree.
    pub fn move_to(&mut self, arena: &Arena, destination: BranchAddress) -> Option<usize> {
        let num_common_shoots = self.plan_descent(arena, destination)?;
        let depth_before = self.depth;
        self.keep_segments(arena, num_common_shoots);
        let depth_between = self.depth;

        // In the lowest common shoot, the cursor may have to go either up or down.
        if num_common_shoots > 0
            && let Some(segment) = self.descent.pop()
        {
            self.move_within_shoot(arena, segment.end);
        }
        while let Some(segment) = self.descent.pop() {
            self.segments.push(SuffixSegment { end: segment.start, ..segment });
            self.move_within_shoot(arena, segment.end);
        }
        Some(depth_before - depth_between + self.depth.abs_diff(depth_between))
    }

    /// Fills `descent` with the segments from `destination` up to the first shoot that is on the suffix, or else up to
    /// a root. Returns how many shoots the two suffixes have in common, or `None` if the destination has been cut off.
    fn plan_descent(&mut self, arena: &Arena, destination: BranchAddress) -> Option<usize> {
        self.descent.clear();
        let mut address = destination;
        while address.shoot != NONE {
            let shoot = arena.shoot(address.shoot);
            let is_cut_off = address.branch >= shoot.end;
            if is_cut_off {
                return None;
            }
            self.descent.push(SuffixSegment { shoot: address.shoot, start: shoot.start, end: address.branch + 1 });
            let level = shoot.level as usize;
            let is_on_suffix = self.segments.get(level).is_some_and(|segment| segment.shoot == address.shoot);
            if is_on_suffix {
                return Some(level + 1);
            }
            address = shoot.parent;
        }
        Some(0)
    }

    /// Goes up until only the first `count` segments are left. With 0, the cursor leaves the tree.
    pub fn keep_segments(&mut self, arena: &Arena, count: usize) {
        while self.segments.len() > count {
            self.move_within_shoot(arena, self.last_segment().start);
            self.segments.pop();
        }
    }

    /// Goes up or down the cursor's shoot until the last segment ends at `end`, and updates the flags on the way.
    pub fn move_within_shoot(&mut self, arena: &Arena, end: u32) {
        let Some(segment) = self.segments.last_mut() else { return };
        let old_end = segment.end as usize;
        let new_end = end as usize;
        let goes_down = new_end > old_end;
        let passed = if goes_down { old_end..new_end } else { new_end..old_end };
        let flags = &mut self.flags[..];
        for step in &arena.steps[passed] {
            flags[step.node as usize] = goes_down;
        }
        segment.end = end;
        self.depth = self.depth + new_end - old_end;
    }

    /// Flags a node whose branch a dive is adding to the newest shoot.
    #[inline]
    pub fn flag_next(&mut self, node: u32) {
        self.flags[node as usize] = true;
        self.depth += 1;
    }

    /// Stands on the last branch of the newest shoot, all of whose nodes [`Cursor::flag_next`] has flagged.
    pub fn enter_newest_shoot(&mut self, arena: &Arena) {
        let index = arena.newest_shoot();
        let shoot = arena.shoot(index);
        self.segments.push(SuffixSegment { shoot: index, start: shoot.start, end: shoot.end });
    }
}
