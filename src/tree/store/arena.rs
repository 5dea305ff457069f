//! Where the branches are stored, and the queue that says which of them grows next.
//!
//! The paper gives each branch pointers to its parent, its first child and its next sibling, and keeps siblings sorted
//! by the least offer below them (section 4 and Fig. 1). But most branches have one child, made in the same dive. So
//! here the branches of a dive lie side by side in arrays, as a *shoot*, and only shoots point to a parent. A binary
//! heap of shoots takes the place of the sorted siblings.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::NONE;
use crate::base::float_key::FloatKey;
use crate::tree::least;

/// A long dive is cut into shoots of this many branches. Longer shoots take longer to scan for their best offer, and
/// shorter ones make more entries in the heap.
pub const MAX_SHOOT_LEN: usize = 128;

/// An edge id that no list entry has. `NONE` would not do, since the entry that ends a list has that id.
pub const NO_EDGE: u32 = NONE - 1;

/// A branch's node, and the edge from there towards the target (the paper's λ). A root's edge is `NONE`.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub node: u32,
    pub edge: u32,
}

/// The state of one loopless suffix. Its [`Step`] and its offer are stored apart, in the [`Arena`].
#[derive(Clone, Copy)]
pub struct TreeBranch {
    /// No path that ends in this suffix costs less.
    pub key: f64,
    /// The reduced cost of the suffix itself.
    pub cost: f64,
    /// The position of the next unused edge in the branch's list, or `NONE` in a bud. The edge may yet prove to make a
    /// loop.
    pub sprout: u32,
    /// The edge along which the guard gave this branch a child, or [`NO_EDGE`]. That edge must not sprout again.
    pub edge_grown_by_guard: u32,
    /// Which of the tree's sets holds the edges that this branch used in its earlier lists, or `NONE`.
    pub used_edge_set: u32,
    /// How many times the guard has checked this branch.
    pub num_checks: u8,
    /// A check has found the branch's cheapest completion, and the branch's offer is that path's cost.
    pub has_exact_offer: bool,
    /// The branch is a root whose target is a source too. It stands only for the path without edges, and never grows.
    pub is_edgeless_path: bool,
}

impl TreeBranch {
    #[inline]
    pub fn new(key: f64, cost: f64, sprout: u32) -> Self {
        Self {
            key,
            cost,
            sprout,
            edge_grown_by_guard: NO_EDGE,
            used_edge_set: NONE,
            num_checks: 0,
            has_exact_offer: false,
            is_edgeless_path: false,
        }
    }

    pub fn bud(key: f64, cost: f64) -> Self {
        Self::new(key, cost, NONE)
    }

    pub fn edgeless_path(cost: f64) -> Self {
        Self { is_edgeless_path: true, ..Self::bud(cost, cost) }
    }

    pub fn is_bud(&self) -> bool {
        self.sprout == NONE
    }
}

/// A branch's index in the arena, with that of the shoot that it lies in.
#[derive(Clone, Copy)]
pub struct BranchAddress {
    pub shoot: u32,
    pub branch: u32,
}

impl BranchAddress {
    /// The parent of every root.
    pub const ABOVE_ROOTS: Self = Self { shoot: NONE, branch: NONE };
}

/// The branches `start..end`, each of which is the child of the one before.
#[derive(Clone, Copy)]
pub struct Shoot {
    pub start: u32,
    pub end: u32,
    /// The branches `start..proven_end` lie on paths already found.
    pub proven_end: u32,
    /// The parent of the shoot's first branch.
    pub parent: BranchAddress,
    /// How many shoots lie above this one. A root's shoot has level 0.
    pub level: u32,
    /// The shoot's dive met its own suffix among zero weights, and was stopped before it could wander.
    has_strayed: bool,
}

impl Shoot {
    fn branches(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn has_proven_branches(&self) -> bool {
        self.proven_end > self.start
    }
}

/// An entry of the queue. The greatest comes out first, and the fields are compared in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedShoot {
    best_offer: Reverse<FloatKey>,
    priority: TiePriority,
}

/// Names a shoot, and orders it among shoots with equal offers. The greatest priority goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TiePriority(i32);

impl TiePriority {
    /// The usual order, which is depth first, and so reaches the next path with the least work.
    fn newest_first(shoot: u32) -> Self {
        Self(shoot as i32)
    }

    /// Such shoots come after all that are in the usual order.
    fn oldest_first(shoot: u32) -> Self {
        Self(-1 - shoot as i32)
    }

    fn shoot(self) -> u32 {
        let Self(priority) = self;
        let shoot = if priority < 0 { -1 - priority } else { priority };
        shoot as u32
    }
}

/// All branches and shoots. `steps`, `branches`, `offers` and `spent` are indexed by branch. They are separate arrays
/// because most passes over a shoot read only one of them.
#[derive(Default)]
pub struct Arena {
    pub steps: Vec<Step>,
    pub branches: Vec<TreeBranch>,
    pub offers: Vec<f64>,
    /// How much of the budget each branch's suffix spends, where that has been worked out. Empty without a budget.
    pub spent: Vec<Option<u64>>,
    pub shoots: Vec<Shoot>,
    queue: BinaryHeap<QueuedShoot>,
    has_any_strayed: bool,
}

impl Arena {
    pub fn reset(&mut self) {
        self.truncate_branches(0);
        self.shoots.clear();
        self.queue.clear();
        self.has_any_strayed = false;
    }

    fn truncate_branches(&mut self, len: usize) {
        self.steps.truncate(len);
        self.branches.truncate(len);
        self.offers.truncate(len);
        self.spent.truncate(len);
    }

    #[inline]
    pub fn shoot(&self, index: u32) -> &Shoot {
        &self.shoots[index as usize]
    }

    /// The index of the shoot added last.
    pub fn newest_shoot(&self) -> u32 {
        self.shoots.len() as u32 - 1
    }

    /// Starts an empty shoot under `parent`.
    pub fn add_shoot(&mut self, parent: BranchAddress) {
        let start = self.steps.len() as u32;
        let level = match self.shoots.get(parent.shoot as usize) {
            Some(parent_shoot) => parent_shoot.level + 1,
            None => 0,
        };
        self.shoots.push(Shoot { start, end: start, proven_end: start, parent, level, has_strayed: false });
    }

    /// Stores a branch. It becomes part of the newest shoot at the next [`Arena::update_newest_end`].
    #[inline]
    pub fn push_branch(&mut self, step: Step, branch: TreeBranch, offer: f64) {
        self.steps.push(step);
        self.branches.push(branch);
        self.offers.push(offer);
    }

    /// Makes the newest shoot cover all the branches pushed since it was added.
    pub fn update_newest_end(&mut self) {
        if let Some(shoot) = self.shoots.last_mut() {
            shoot.end = self.steps.len() as u32;
        }
    }

    pub fn mark_newest_strayed(&mut self) {
        if let Some(shoot) = self.shoots.last_mut() {
            shoot.has_strayed = true;
        }
        self.has_any_strayed = true;
    }

    /// Removes the newest shoot and its branches.
    pub fn discard_newest(&mut self) {
        if let Some(shoot) = self.shoots.pop() {
            self.truncate_branches(shoot.start as usize);
        }
    }

    /// The least offer among a shoot's branches.
    pub fn best_offer(&self, shoot: u32) -> f64 {
        /// Several minima are kept side by side, so that one comparison need not wait for the result of the last.
        const WIDTH: usize = 4;

        let (chunks, rest) = self.offers[self.shoot(shoot).branches()].as_chunks::<WIDTH>();
        let mut minima = [f64::INFINITY; WIDTH];
        for chunk in chunks {
            minima = std::array::from_fn(|i| least(minima[i], chunk[i]));
        }
        minima.iter().chain(rest).fold(f64::INFINITY, |best, &offer| least(best, offer))
    }

    /// Puts a shoot in the queue. It must not be there already.
    pub fn enqueue(&mut self, shoot: u32, best_offer: f64) {
        let priority = self.tie_priority(shoot);
        self.queue.push(QueuedShoot { best_offer: Reverse(FloatKey::new(best_offer)), priority });
    }

    /// Among zero weights, going on with the newest shoot would build each path on the meanders of the last. So once
    /// any dive has strayed, the shoots that have strayed or lie on a path are taken oldest first.
    fn tie_priority(&self, index: u32) -> TiePriority {
        let shoot = self.shoot(index);
        if self.has_any_strayed && (shoot.has_proven_branches() || shoot.has_strayed) {
            TiePriority::oldest_first(index)
        } else {
            TiePriority::newest_first(index)
        }
    }

    /// The least offer among the queued shoots. It is only a lower bound if the queue's first entry is out of date.
    pub fn best_queued(&self) -> f64 {
        match self.queue.peek() {
            Some(QueuedShoot { best_offer: Reverse(offer), .. }) => offer.value(),
            None => f64::INFINITY,
        }
    }

    /// Takes the first shoot out of the queue, and returns the deepest of its branches that make its best offer.
    ///
    /// Entries are not updated while they wait. If the first one is out of date, its shoot is queued afresh, and the
    /// result is `None`.
    pub fn pop_best(&mut self) -> Option<BranchAddress> {
        let QueuedShoot { best_offer: Reverse(offer), priority } = self.queue.pop()?;
        let shoot = priority.shoot();
        let has_lost_tie = priority != self.tie_priority(shoot) && FloatKey::new(self.best_queued()) == offer;
        if !has_lost_tie && let Some(branch) = self.deepest_with_offer(shoot, offer.value()) {
            return Some(BranchAddress { shoot, branch });
        }
        self.enqueue(shoot, self.best_offer(shoot));
        None
    }

    /// The last branch of a shoot that makes this offer. There is none if the guard has raised the offer, or cut the
    /// branch off, since the shoot was queued.
    fn deepest_with_offer(&self, shoot: u32, offer: f64) -> Option<u32> {
        let shoot = self.shoot(shoot);
        let offset = self.offers[shoot.branches()].iter().rposition(|&other| other == offer)?;
        Some(shoot.start + offset as u32)
    }

    pub fn bytes(&self) -> usize {
        let per_branch = size_of::<Step>() + size_of::<TreeBranch>() + size_of::<f64>();
        self.steps.len() * per_branch
            + size_of_val(&self.spent[..])
            + size_of_val(&self.shoots[..])
            + size_of_val(self.queue.as_slice())
    }
}
