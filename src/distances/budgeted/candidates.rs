//! The queue of a search within a limit. It holds *candidates*: ways to nodes, which may yet become labels.

use rustc_hash::FxHashMap;

use super::labels::ParetoLabels;
use super::target_bounds::TargetBounds;
use crate::distances::{Buckets, Item, Queue};
use crate::graph::{UNLIMITED, View};

/// The buckets' memory is reckoned as this many times that of the most items queued at once. A bucket keeps its room
/// when it is emptied, and an item passes through several.
const ROOM_PER_ITEM: usize = 3;

/// A node's best candidate: one with the least key, unless a label has made that useless.
struct BestCandidate {
    key: f64,
    spent: u64,
}

const NO_CANDIDATE: BestCandidate = BestCandidate { key: f64::INFINITY, spent: UNLIMITED };

#[derive(Default)]
pub struct CandidateQueue {
    /// Under a limit on hops, an item's tag is its number of hops. Under a budget, the tag is an index in `amounts`.
    queue: Buckets,
    /// What the candidates have spent, since a tag is too small for an amount.
    amounts: Vec<u64>,
    /// Under a budget, candidates that a node's best one dominates are dropped. Otherwise labels that tie in cost could
    /// multiply at every node.
    best_at: FxHashMap<u32, BestCandidate>,
    len: usize,
    peak_len: usize,
}

impl CandidateQueue {
    /// Queues the first candidates, which have spent nothing. The queue must be new, and their tags must be 0.
    pub fn start(&mut self, items: impl Iterator<Item = Item>) {
        self.amounts.push(0);
        for item in items {
            self.push(item);
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// How many tags have been given out under a budget.
    pub fn num_tags(&self) -> usize {
        self.amounts.len()
    }

    /// The memory that the queue took when it was longest, as of the last [`CandidateQueue::note_peak`].
    pub fn bytes(&self) -> usize {
        ROOM_PER_ITEM * self.peak_len * size_of::<Item>() + size_of_val(&self.amounts[..])
    }

    #[inline]
    pub fn note_peak(&mut self) {
        self.peak_len = self.peak_len.max(self.len);
    }

    /// Queues an item that has its tag already.
    #[inline(always)]
    pub fn push(&mut self, item: Item) {
        self.queue.push(item);
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Item> {
        let item = self.queue.pop()?;
        self.note_peak();
        self.len -= 1;
        Some(item)
    }

    /// Queues a way to `node`, unless it is known to be dominated or cannot reach a target within the limit.
    #[inline(always)]
    pub fn offer(
        &mut self,
        view: &View,
        labels: &ParetoLabels,
        bounds: &TargetBounds,
        node: u32,
        key: f64,
        spent: u64,
    ) {
        let least_spent = labels.least_spent(node);
        if spent >= least_spent || !bounds.allows(view, node, spent) {
            return;
        }
        let mut tag = spent as u32;
        if !view.spending.counts_hops() {
            let best = self.best_at.entry(node).or_insert(NO_CANDIDATE);
            if best.key <= key && best.spent <= spent {
                return;
            }
            if key <= best.key || best.spent >= least_spent {
                *best = BestCandidate { key, spent };
            }
            tag = self.amounts.len() as u32;
            self.amounts.push(spent);
        }
        self.push(Item::new(key, node, tag));
    }

    /// What a popped item has spent. Returns `None` if a label or a better candidate at its node dominates it.
    #[inline]
    pub fn spent_unless_dominated(&self, view: &View, labels: &ParetoLabels, item: Item) -> Option<u64> {
        let least_spent = labels.least_spent(item.node);
        if view.spending.counts_hops() {
            let hops = u64::from(item.tag);
            return (hops < least_spent).then_some(hops);
        }
        let spent = self.amounts[item.tag as usize];
        let is_better = |best: &BestCandidate| best.key <= item.distance() && best.spent < spent;
        let is_dominated = spent >= least_spent || self.best_at.get(&item.node).is_some_and(is_better);
        if is_dominated { None } else { Some(spent) }
    }
}
