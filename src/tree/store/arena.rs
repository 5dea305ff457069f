//! The path tree. The branches of one dive lie side by side, and form a *shoot*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::least;
use crate::NONE;

/// A shoot is scanned whole for its best offer, so a long dive is cut into several.
pub const MAX_SHOOT: usize = 128;

/// Matches no link, not even one that ends a list.
pub const NO_EDGE: u32 = NONE - 1;

/// A branch's node, and the edge from there towards the target.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub node: u32,
    pub edge: u32,
}

/// One loopless suffix.
#[derive(Clone, Copy)]
pub struct Branch {
    pub key: f64,
    /// The reduced cost of the suffix.
    pub cost: f64,
    /// The next unused incoming link, which may yet prove to make a loop. It is `NONE` in a *bud*, which
    /// has not chosen its links.
    pub sprout: u32,
    /// An edge that the guard has used out of turn, or [`NO_EDGE`].
    pub taken: u32,
    /// Which set holds the edges that it used in earlier lists, or `NONE`.
    pub used: u32,
    /// How many checks have been started on it.
    pub attempts: u8,
    /// A check has found its cheapest completion, and its offer is that cost.
    pub checked: bool,
    /// It is a root that is a source too, and stands only for the path without edges.
    pub is_path: bool,
}

impl Branch {
    #[inline]
    pub fn new(key: f64, cost: f64, sprout: u32) -> Self {
        Self { key, cost, sprout, taken: NO_EDGE, used: NONE, attempts: 0, checked: false, is_path: false }
    }

    pub fn is_bud(&self) -> bool {
        self.sprout == NONE
    }
}

/// Branches `start..end`, each the child of the one before.
#[derive(Clone, Copy)]
pub struct Shoot {
    pub start: u32,
    pub end: u32,
    /// The branches before this one lie on paths already found.
    pub proven_end: u32,
    /// The first branch is the child of branch `joint` in shoot `parent`. Both are `NONE` at the root.
    pub parent: u32,
    pub joint: u32,
    /// The number of its ancestors.
    pub level: u32,
    /// Its dive met its own suffix among zero weights, where it could wander far at no cost.
    has_strayed: bool,
}

impl Shoot {
    fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Columns with a row per branch, since most passes over a shoot need only one of them.
#[derive(Default)]
pub struct Arena {
    pub steps: Vec<Step>,
    pub branches: Vec<Branch>,
    /// The key of each branch's sprout, or a bud's own.
    pub offers: Vec<f64>,
    /// Within a budget, what each branch's suffix spends, where that has been asked for.
    pub spent: Vec<Option<u64>>,
    pub shoots: Vec<Shoot>,
    /// Shoots by their best offer. Among equals the newest comes first, which makes the next path the least work.
    waiting: BinaryHeap<(Reverse<u64>, i32)>,
    /// Among zero weights that would pile one detour on another. So once a dive has strayed, the shoots that are
    /// proven or have strayed come last among equals, oldest first.
    has_strays: bool,
}

impl Arena {
    pub fn reset(&mut self) {
        self.truncate(0);
        self.shoots.clear();
        self.waiting.clear();
        self.has_strays = false;
    }

    fn truncate(&mut self, branches: usize) {
        self.steps.truncate(branches);
        self.branches.truncate(branches);
        self.offers.truncate(branches);
        self.spent.truncate(branches);
    }

    /// Starts an empty shoot, which grows by [`Arena::push`] until [`Arena::seal`].
    pub fn add_shoot(&mut self, parent: u32, joint: u32) -> u32 {
        let start = self.steps.len() as u32;
        let level = self.shoots.get(parent as usize).map_or(0, |parent| parent.level + 1);
        self.shoots.push(Shoot { start, end: start, proven_end: start, parent, joint, level, has_strayed: false });
        self.shoots.len() as u32 - 1
    }

    #[inline]
    pub fn push(&mut self, step: Step, branch: Branch, offer: f64) {
        self.steps.push(step);
        self.branches.push(branch);
        self.offers.push(offer);
    }

    pub fn seal(&mut self) {
        self.shoots.last_mut().into_iter().for_each(|shoot| shoot.end = self.steps.len() as u32);
    }

    pub fn mark_strayed(&mut self) {
        self.shoots.last_mut().into_iter().for_each(|shoot| shoot.has_strayed = true);
        self.has_strays = true;
    }

    /// Takes back the newest shoot.
    pub fn discard_newest(&mut self) {
        if let Some(shoot) = self.shoots.pop() {
            self.truncate(shoot.start as usize);
        }
    }

    pub fn best_offer(&self, shoot: u32) -> f64 {
        // Four running minima, so that one comparison need not wait for the last.
        let (rows, rest) = self.offers[self.shoots[shoot as usize].range()].as_chunks::<4>();
        let lanes = rows.iter().fold([f64::INFINITY; 4], |best, row| [0, 1, 2, 3].map(|i| least(best[i], row[i])));
        lanes.iter().chain(rest).fold(f64::INFINITY, |best, &offer| least(best, offer))
    }

    /// Queues a shoot that is not queued.
    pub fn shelve(&mut self, shoot: u32, best_offer: f64) {
        self.waiting.push((Reverse(best_offer.to_bits()), self.place_among_equals(shoot)));
    }

    fn place_among_equals(&self, shoot: u32) -> i32 {
        let Shoot { start, proven_end, has_strayed, .. } = self.shoots[shoot as usize];
        let can_wait = self.has_strays && (proven_end > start || has_strayed);
        (if can_wait { !shoot } else { shoot }) as i32
    }

    /// The least key among the queued shoots, or a lower bound on it.
    pub fn best_waiting(&self) -> f64 {
        self.waiting.peek().map_or(f64::INFINITY, |&(Reverse(key), _)| f64::from_bits(key))
    }

    /// Unqueues the best shoot. Returns it with the deepest of its branches that make the offer it was
    /// queued under, or without one if they have been cut off since, or if it has lost its place among equals.
    pub fn take_best(&mut self) -> Option<(u32, Option<u32>)> {
        let (Reverse(key), place) = self.waiting.pop()?;
        let shoot = place.max(!place) as u32;
        if place != self.place_among_equals(shoot) && self.best_waiting().to_bits() == key {
            return Some((shoot, None));
        }
        let range = self.shoots[shoot as usize].range();
        let position = self.offers[range.clone()].iter().rposition(|&offer| offer == f64::from_bits(key));
        Some((shoot, position.map(|position| (range.start + position) as u32)))
    }

    pub fn bytes(&self) -> usize {
        let per_branch = size_of::<Step>() + size_of::<Branch>() + size_of::<f64>();
        self.steps.len() * per_branch
            + size_of_val(&self.spent[..])
            + size_of_val(&self.shoots[..])
            + size_of_val(self.waiting.as_slice())
    }
}
