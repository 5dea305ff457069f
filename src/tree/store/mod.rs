//! The tree itself: its branches, the cursor that stands on one of them, and the links that they grow along.
//!
//! Between two turns every shoot that has something to offer is queued. During one, the cursor's is not.

mod arena;
mod cursor;
mod links;

pub use arena::{Branch, MAX_SHOOT, Step};
pub use links::{Link, Request};

use std::ops::Range;

use rustc_hash::FxHashSet;

use arena::{Arena, NO_EDGE};
use cursor::{Cursor, Segment};
use links::Links;

use crate::NONE;
use crate::distances::Frames;
use crate::graph::View;

/// The arena and the links are indexed by `u32`, and one step of the walk can add a path's worth to each.
const MAX_ENTRIES: usize = 1 << 30;

/// A `bound` is the greatest key that is still wanted.
#[derive(Default)]
pub struct Tree {
    arena: Arena,
    cursor: Cursor,
    links: Links,
    /// For each branch that has come to the end of a list with edges left out, the edges that it has used.
    used: Vec<FxHashSet<u32>>,
    used_edges: usize,
    grown: usize,
    travel: usize,
    /// Since it was last asked for.
    work: usize,
}

/// The whole tree.
impl Tree {
    pub fn reset(&mut self, num_nodes: usize) {
        self.cursor.reset(&self.arena, num_nodes);
        self.arena.reset();
        self.links.reset();
        self.used.clear();
        (self.grown, self.travel, self.work, self.used_edges) = (1, 0, 0, 0);
    }

    pub fn plant_root(&mut self, target: u32, cost: f64, is_path: bool, bound: f64) {
        self.cursor.retreat(&self.arena, 0);
        let root = Branch { is_path, ..Branch::new(cost, cost, NONE) };
        self.plant_bud(NONE, NONE, Step { node: target, edge: NONE }, root);
        self.shelve(bound);
    }

    /// The least key among the queued shoots, or a lower bound on it.
    pub fn best_waiting(&self) -> f64 {
        self.arena.best_waiting()
    }

    /// Branches made so far, the root included.
    pub fn grown(&self) -> usize {
        self.grown
    }

    /// Branches that the cursor has passed on its way from turn to turn, since the last path.
    pub fn travel(&self) -> usize {
        self.travel
    }

    pub fn num_shoots(&self) -> u32 {
        self.arena.shoots.len() as u32
    }

    /// Those of a shoot that lie on paths already found.
    pub fn proven_branches(&self, shoot: u32) -> Range<u32> {
        self.arena.shoots[shoot as usize].start..self.arena.shoots[shoot as usize].proven_end
    }

    pub fn count_growth(&mut self, branches: usize) {
        self.grown += branches;
        self.work += branches;
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn is_full(&self) -> bool {
        self.arena.steps.len().max(self.links.len()) > MAX_ENTRIES
    }

    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.links.bytes() + 8 * self.used_edges + size_of_val(&self.used[..])
    }

    /// Frees all but the arrays with an entry per node.
    pub fn release(&mut self) {
        self.cursor.retreat(&self.arena, 0);
        (self.arena, self.links, self.used) = Default::default();
    }
}

/// The branch at the cursor.
impl Tree {
    pub fn step(&self) -> Step {
        self.arena.steps[self.cursor.branch()]
    }

    pub fn branch(&self) -> Branch {
        self.arena.branches[self.cursor.branch()]
    }

    pub fn branch_mut(&mut self) -> &mut Branch {
        &mut self.arena.branches[self.cursor.branch()]
    }

    /// The key of its sprout, or a bud's own.
    pub fn offer(&self) -> f64 {
        self.arena.offers[self.cursor.branch()]
    }

    pub fn set_offer(&mut self, key: f64) {
        self.arena.offers[self.cursor.branch()] = key;
    }

    /// Makes the first usable link from `link` on its sprout.
    pub fn set_sprout(&mut self, link: u32) {
        let branch = &mut self.arena.branches[self.cursor.branch()];
        branch.sprout = self.links.next_usable(link, branch.taken, &self.cursor);
        while self.used.get(branch.used as usize).is_some_and(|used| used.contains(&self.links[branch.sprout].edge)) {
            branch.sprout = self.links.next_usable(branch.sprout + 1, branch.taken, &self.cursor);
            self.work += 1;
        }
        self.arena.offers[self.cursor.branch()] = branch.key + self.links[branch.sprout].delay;
    }

    /// Whether its sprout is the end of its list.
    pub fn is_spent(&self) -> bool {
        self.links[self.branch().sprout].is_end()
    }

    /// Notes that it has used all of its list, so that it can go on in another. Returns the edges used in all.
    pub fn retire_list(&mut self) -> usize {
        let branch = &mut self.arena.branches[self.cursor.branch()];
        if branch.used == NONE {
            branch.used = self.used.len() as u32;
            self.used.push(FxHashSet::default());
        }
        let used = &mut self.used[branch.used as usize];
        let before = used.len();
        used.extend(self.links.edges_before(branch.sprout));
        self.used_edges += used.len() - before;
        used.len()
    }

    /// The least key in the tree apart from its own.
    pub fn best_elsewhere(&mut self) -> f64 {
        let own = std::mem::replace(&mut self.arena.offers[self.cursor.branch()], f64::INFINITY);
        let in_shoot = self.arena.best_offer(self.cursor.shoot());
        self.set_offer(own);
        least(in_shoot, self.arena.best_waiting())
    }

    pub fn is_best(&mut self, bound: f64) -> bool {
        self.offer() <= least(self.best_elsewhere(), bound)
    }

    /// Whether it lies on a path already found.
    pub fn is_proven(&self) -> bool {
        self.cursor.branch() < self.arena.shoots[self.cursor.shoot() as usize].proven_end as usize
    }

    /// Its suffix in pieces, from the target on. The first step has no edge.
    pub fn suffix(&self) -> impl DoubleEndedIterator<Item = &[Step]> + Clone {
        self.cursor.steps(&self.arena)
    }

    /// What the suffix spends, if each edge spends what `on_edge` says.
    pub fn spent(&mut self, on_edge: impl Fn(u32) -> u64) -> u64 {
        let Arena { steps, spent, .. } = &mut self.arena;
        spent.resize(steps.len(), None);
        let towards_target = self
            .cursor
            .segments()
            .iter()
            .rev()
            .flat_map(|segment| (segment.start as usize..segment.end as usize).rev());
        let amount = |branch: usize| if steps[branch].edge == NONE { 0 } else { on_edge(steps[branch].edge) };
        let (mut total, mut unknown) = (0, 0);
        for branch in towards_target.clone() {
            total += spent[branch].unwrap_or_else(|| amount(branch));
            if spent[branch].is_some() {
                break;
            }
            unknown += 1;
        }
        let mut own = total;
        for branch in towards_target.take(unknown) {
            spent[branch] = Some(own);
            own -= amount(branch);
        }
        total
    }

    /// The number of nodes on the suffix.
    #[inline]
    pub fn depth(&self) -> usize {
        self.cursor.len()
    }

    #[inline]
    pub fn holds(&self, node: u32) -> bool {
        self.cursor.holds(node)
    }
}

/// Links, which are named by their place. The next in a node's list has the next place.
impl Tree {
    #[inline]
    pub fn link(&self, at: u32) -> Link {
        self.links[at]
    }

    /// The first link from `at` on that makes no loop.
    #[inline]
    pub fn next_usable(&self, at: u32) -> u32 {
        self.links.next_usable(at, NO_EDGE, &self.cursor)
    }

    /// The start of a node's list, with delays measured from the node's present estimate.
    pub fn list(&mut self, view: &View, frames: &mut Frames, request: Request) -> u32 {
        let before = self.links.len();
        let list = self.links.list(view, frames, request);
        if self.links.len() > before {
            self.work += view.into.at(request.node).len();
        }
        list
    }

    #[inline]
    pub fn set_onward(&mut self, at: u32, list: u32) {
        self.links[at].onward = list;
    }

    pub fn is_on_plateau(&self) -> bool {
        self.links.is_on_plateau()
    }
}

/// Turns, and growth.
impl Tree {
    /// Starts a turn: moves the cursor to the least offer. False if the queue's first entry was out of date.
    pub fn seek(&mut self) -> bool {
        self.work += 1;
        let Some((shoot, branch)) = self.arena.take_best() else { return false };
        let Some(branch) = branch else {
            self.arena.shelve(shoot, self.arena.best_offer(shoot));
            return false;
        };
        let moves = self.cursor.move_to(&self.arena, shoot, branch);
        self.work += moves.unwrap_or(0);
        self.travel += moves.unwrap_or(0);
        moves.is_some()
    }

    /// Moves the cursor between two turns. An offer may be raised there, but not lowered.
    pub fn visit(&mut self, shoot: u32, branch: u32) -> bool {
        self.cursor.move_to(&self.arena, shoot, branch).is_some()
    }

    /// Ends a turn: queues the cursor's shoot. If it has nothing to offer or to show, its space may be taken back.
    pub fn shelve(&mut self, bound: f64) {
        let index = self.cursor.shoot();
        let (shoot, best_offer) = (self.arena.shoots[index as usize], self.arena.best_offer(index));
        self.work += (shoot.end - shoot.start) as usize / 4;
        if best_offer <= bound {
            self.arena.shelve(index, best_offer);
        } else if index as usize == self.arena.shoots.len() - 1 && shoot.proven_end == shoot.start {
            self.cursor.retreat(&self.arena, shoot.level as usize);
            self.arena.discard_newest();
        }
    }

    /// Starts an empty shoot under the cursor, and queues the cursor's own. The new one grows by
    /// [`Tree::enter`] and [`Tree::push`] in turn, and the cursor is in it after [`Tree::seal`].
    pub fn fork(&mut self, bound: f64) {
        self.arena.add_shoot(self.cursor.shoot(), self.cursor.branch() as u32);
        self.shelve(bound);
    }

    #[inline]
    pub fn enter(&mut self, node: u32) {
        self.cursor.advance(node);
    }

    #[inline]
    pub fn push(&mut self, step: Step, branch: Branch, offer: f64) {
        self.arena.push(step, branch, offer);
    }

    /// Lets the newest shoot wait for older ones with the same offer.
    pub fn mark_strayed(&mut self) {
        self.arena.mark_strayed();
    }

    pub fn seal(&mut self) {
        self.cursor.enter_newest(&mut self.arena);
    }

    /// Adds a bud that offers nothing to the newest shoot, which the cursor is in, and moves to it.
    pub fn append_bud(&mut self, step: Step, cost: f64) {
        self.arena.push(step, Branch::new(f64::INFINITY, cost, NONE), f64::INFINITY);
        self.cursor.extend_newest(&mut self.arena);
        self.count_growth(1);
    }

    /// Adds a shoot of one bud under the cursor, which stands on `joint` of `parent`, and moves to it.
    fn plant_bud(&mut self, parent: u32, joint: u32, step: Step, bud: Branch) {
        self.arena.add_shoot(parent, joint);
        self.push(step, bud, bud.key);
        self.enter(step.node);
        self.seal();
    }

    /// Notes that the cursor's suffix is a path.
    pub fn prove(&mut self) {
        self.travel = 0;
        for segment in self.cursor.segments().iter().rev() {
            let shoot = &mut self.arena.shoots[segment.shoot as usize];
            if shoot.proven_end >= segment.end {
                break;
            }
            shoot.proven_end = segment.end;
        }
    }

    /// Moves up to the first unproven branch and makes it a bud again. No path has come from below it,
    /// so nothing is lost.
    pub fn cut_back(&mut self, bound: f64) {
        let unproven = |segment: &&Segment| self.arena.shoots[segment.shoot as usize].proven_end < segment.end;
        let Some(&Segment { shoot: index, .. }) = self.cursor.segments().iter().find(unproven) else { return };
        let shoot = self.arena.shoots[index as usize];
        let first = shoot.proven_end as usize;
        if first == self.cursor.branch() && self.arena.branches[first].is_bud() {
            return;
        }
        let bud = Branch { key: self.offer(), sprout: NONE, used: NONE, ..self.arena.branches[first] };
        let step = self.arena.steps[first];
        let (parent, joint) =
            if shoot.proven_end > shoot.start { (index, shoot.proven_end - 1) } else { (shoot.parent, shoot.joint) };
        self.shelve(bound);
        self.cursor.move_to(&self.arena, parent, joint);
        self.arena.shoots[index as usize].end = shoot.proven_end;
        self.plant_bud(parent, joint, step, bud);
    }
}

/// The lesser of two numbers that are not NaN, in one instruction.
#[inline]
pub fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
