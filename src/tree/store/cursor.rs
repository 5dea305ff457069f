//! The suffix that the walk stands on, with a flag on each of its nodes.

use super::arena::{Arena, Step};
use crate::NONE;

/// The part of one shoot that lies on the suffix: branches `start..end`.
#[derive(Clone, Copy)]
pub struct Segment {
    pub shoot: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Default)]
pub struct Cursor {
    /// From the root down, so that a shoot's `level` is its place here.
    segments: Vec<Segment>,
    len: usize,
    /// One flag more than there are nodes: that of the link that ends every list.
    flags: Vec<bool>,
    route: Vec<Segment>,
}

impl Cursor {
    /// Leaves the tree, which must not have been reset yet.
    pub fn reset(&mut self, arena: &Arena, num_nodes: usize) {
        self.flags.resize(num_nodes + 1, false);
        self.retreat(arena, 0);
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The suffix in pieces, from the target on.
    pub fn steps<'a>(&'a self, arena: &'a Arena) -> impl DoubleEndedIterator<Item = &'a [Step]> + Clone {
        self.segments.iter().map(|segment| &arena.steps[segment.start as usize..segment.end as usize])
    }

    /// The number of nodes on the suffix.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn shoot(&self) -> u32 {
        self.segments[self.segments.len() - 1].shoot
    }

    pub fn branch(&self) -> usize {
        self.segments[self.segments.len() - 1].end as usize - 1
    }

    #[inline]
    pub fn holds(&self, node: u32) -> bool {
        self.flags[node as usize]
    }

    /// Goes to `branch` of `shoot` by way of their common ancestor, and returns the branches passed.
    /// `None`, without a move, if the guard has cut that shoot off the tree.
    pub fn move_to(&mut self, arena: &Arena, mut shoot: u32, branch: u32) -> Option<usize> {
        let (mut last, mut kept) = (branch, 0);
        self.route.clear();
        while shoot != NONE && kept == 0 {
            let above = &arena.shoots[shoot as usize];
            if last >= above.end {
                return None;
            }
            self.route.push(Segment { shoot, start: above.start, end: last + 1 });
            if self.segments.get(above.level as usize).is_some_and(|segment| segment.shoot == shoot) {
                kept = above.level as usize + 1;
            }
            (shoot, last) = (above.parent, above.joint);
        }
        let from = self.len;
        self.retreat(arena, kept);
        let turn = self.len;
        while let Some(segment) = self.route.pop() {
            if kept == 0 {
                self.segments.push(Segment { end: segment.start, ..segment });
            }
            self.stretch(arena, segment.end);
            kept = 0;
        }
        Some(from - turn + self.len.abs_diff(turn))
    }

    /// Keeps only the first `count` segments.
    pub fn retreat(&mut self, arena: &Arena, count: usize) {
        while self.segments.len() > count {
            self.stretch(arena, self.segments[self.segments.len() - 1].start);
            self.segments.pop();
        }
    }

    /// Moves the end of the last segment.
    fn stretch(&mut self, arena: &Arena, end: u32) {
        let Some(segment) = self.segments.last_mut() else { return };
        let (old, new) = (segment.end as usize, end as usize);
        let (flags, longer) = (&mut self.flags[..], new > old);
        arena.steps[old.min(new)..old.max(new)].iter().for_each(|step| flags[step.node as usize] = longer);
        (segment.end, self.len) = (end, self.len + new - old);
    }

    /// Goes on to a node whose branch is being added to the newest shoot.
    #[inline]
    pub fn advance(&mut self, node: u32) {
        self.flags[node as usize] = true;
        self.len += 1;
    }

    /// Goes on to the branch just added to the newest shoot, which the cursor is in.
    pub fn extend_newest(&mut self, arena: &mut Arena) {
        arena.seal();
        self.stretch(arena, arena.steps.len() as u32);
    }

    /// Seals the newest shoot, all of whose nodes have been passed by [`Cursor::advance`].
    pub fn enter_newest(&mut self, arena: &mut Arena) {
        arena.seal();
        let shoot = arena.shoots.len() - 1;
        self.segments.push(Segment {
            shoot: shoot as u32,
            start: arena.shoots[shoot].start,
            end: arena.shoots[shoot].end,
        });
    }
}
