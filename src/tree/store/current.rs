//! The methods of [`PathTree`] that read or change the *current* branch, which is the one at the cursor.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashSet;

use super::arena::Arena;
use super::{PathTree, Step, TreeBranch};
use crate::NONE;
use crate::tree::least;

impl PathTree {
    /// The current branch's node, and its edge towards the target.
    pub fn step(&self) -> Step {
        self.arena.steps[self.cursor.branch()]
    }

    pub fn branch(&self) -> TreeBranch {
        self.arena.branches[self.cursor.branch()]
    }

    pub fn branch_mut(&mut self) -> &mut TreeBranch {
        &mut self.arena.branches[self.cursor.branch()]
    }

    /// The key that the current branch's next child would have. A bud offers its own key.
    pub fn offer(&self) -> f64 {
        self.arena.offers[self.cursor.branch()]
    }

    pub fn set_offer(&mut self, offer: f64) {
        self.arena.offers[self.cursor.branch()] = offer;
    }

    /// Gives the current branch its next sprout and the matching offer (the paper's S4). The sprout is the first entry
    /// from `position` on that makes no loop, and whose edge the branch has not used.
    pub fn seek_sprout_from(&mut self, position: u32) {
        let index = self.cursor.branch();
        let branch = &mut self.arena.branches[index];
        let mut sprout = self.lists.first_usable(position, branch.edge_grown_by_guard, &self.cursor);
        if let Some(used_edges) = self.used_edge_sets.get(branch.used_edge_set as usize) {
            while used_edges.contains(&self.lists[sprout].edge) {
                sprout = self.lists.first_usable(sprout + 1, branch.edge_grown_by_guard, &self.cursor);
                self.work += 1;
            }
        }
        branch.sprout = sprout;
        self.arena.offers[index] = branch.key + self.lists[sprout].delay;
    }

    /// Whether the current branch, which must not be a bud, has no edge left in its list.
    pub fn is_at_end_of_list(&self) -> bool {
        self.lists[self.branch().sprout].is_end()
    }

    /// Records that the current branch has used all the edges of its list, so that it will skip them in a longer list.
    /// Returns how many edges the branch has used in all its lists.
    pub fn note_list_as_used(&mut self) -> usize {
        let branch = &mut self.arena.branches[self.cursor.branch()];
        if branch.used_edge_set == NONE {
            branch.used_edge_set = self.used_edge_sets.len() as u32;
            self.used_edge_sets.push(FxHashSet::default());
        }
        let used_edges = &mut self.used_edge_sets[branch.used_edge_set as usize];
        let len_before = used_edges.len();
        used_edges.extend(self.lists.edges_before(branch.sprout));
        self.num_used_edges += used_edges.len() - len_before;
        used_edges.len()
    }

    /// The least offer of all other branches, or a lower bound on it.
    pub fn best_elsewhere(&mut self) -> f64 {
        // The current shoot is not in the queue. Scan it with the current branch's offer hidden.
        let offer = self.offer();
        self.set_offer(f64::INFINITY);
        let best_in_shoot = self.arena.best_offer(self.cursor.shoot());
        self.set_offer(offer);
        least(best_in_shoot, self.arena.best_queued())
    }

    /// Whether the current branch's offer is within the bound, and no other branch offers less.
    pub fn has_best_offer(&mut self, bound: f64) -> bool {
        self.offer() <= least(self.best_elsewhere(), bound)
    }

    /// Whether the current branch lies on a path already found.
    pub fn is_proven(&self) -> bool {
        self.cursor.branch() < self.arena.shoot(self.cursor.shoot()).proven_end as usize
    }

    /// The current suffix in pieces, from the target on. The first step has no edge.
    pub fn suffix(&self) -> impl DoubleEndedIterator<Item = &[Step]> + Clone {
        self.cursor.segments().iter().map(|segment| &self.arena.steps[segment.branches()])
    }

    /// The number of nodes on the current suffix.
    #[inline]
    pub fn depth(&self) -> usize {
        self.cursor.depth()
    }

    /// Whether `node` is on the current suffix.
    #[inline]
    pub fn holds(&self, node: u32) -> bool {
        self.cursor.holds(node)
    }

    /// How much of the budget the current suffix spends, if each edge spends what `spent_on` says.
    ///
    /// The sums are memoised, so the work is only that of going up to the nearest branch whose sum is known.
    pub fn spent_by_suffix(&mut self, spent_on: impl Fn(u32) -> u64) -> u64 {
        let Arena { steps, spent, .. } = &mut self.arena;
        spent.resize(steps.len(), None);
        let towards_target = self.cursor.segments().iter().rev().flat_map(|segment| segment.branches().rev());
        let spent_on_step = |step: Step| if step.edge == NONE { 0 } else { spent_on(step.edge) };

        let mut total = 0;
        let mut num_unknown = 0;
        for branch in towards_target.clone() {
            if let Some(known) = spent[branch] {
                total += known;
                break;
            }
            total += spent_on_step(steps[branch]);
            num_unknown += 1;
        }

        let mut from_here_on = total;
        for branch in towards_target.take(num_unknown) {
            spent[branch] = Some(from_here_on);
            from_here_on -= spent_on_step(steps[branch]);
        }
        total
    }
}
