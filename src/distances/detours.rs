//! Further runs of Phase I, each with some nodes closed.
//!
//! A path cannot pass through a node that its suffix already holds. So a run that closes some of a suffix's nodes,
//! called a *detour*, gives that suffix sharper distances than a run on the whole graph. Each detour takes arrays with
//! an entry per node, so only a few are kept, and the one used least recently makes room for a new one.

use std::sync::Arc;

use super::{BASE, Bidirectional, BudgetedSearch, Distances, FrameId, TargetBounds};
use crate::graph::View;

#[derive(Default)]
pub struct Detour {
    pub id: FrameId,
    /// The closed nodes, in increasing order.
    pub closed: Vec<u32>,
    /// Whether its distances respect the limit on spending. They then come from `budgeted`, and otherwise from `plain`.
    pub respects_limit: bool,
    plain: Bidirectional,
    budgeted: BudgetedSearch,
    /// The time on the clock of [`Detours`] when it was last used.
    last_used: u64,
}

impl Detour {
    #[inline]
    pub fn distances(&mut self) -> &mut dyn Distances {
        if self.respects_limit { &mut self.budgeted } else { &mut self.plain }
    }

    /// The work that it has done, in nodes of a road network.
    pub fn size(&self) -> usize {
        if self.respects_limit { self.budgeted.settled() } else { self.plain.size() }
    }

    fn settled(&self) -> usize {
        if self.respects_limit { self.budgeted.settled() } else { self.plain.settled() }
    }
}

/// The detours of one query.
#[derive(Default)]
pub struct Detours {
    /// The first `num_live` are in use. The others are kept only for their arrays.
    slots: Vec<Detour>,
    num_live: usize,
    /// The id of the detour that was started last, or `BASE` before the first.
    newest_id: FrameId,
    /// It ticks whenever a frame is started or used.
    clock: u64,
    settled_by_evicted: usize,
}

impl Detours {
    /// Forgets the last query.
    pub fn reset(&mut self) {
        self.end_all();
        self.newest_id = BASE;
        self.settled_by_evicted = 0;
    }

    pub fn end_all(&mut self) {
        for detour in &mut self.slots[..self.num_live] {
            detour.budgeted.release();
        }
        self.num_live = 0;
    }

    #[inline]
    pub fn live(&self) -> &[Detour] {
        &self.slots[..self.num_live]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.num_live == 0
    }

    #[inline]
    pub fn get(&self, id: FrameId) -> Option<&Detour> {
        self.live().iter().find(|detour| detour.id == id)
    }

    #[inline]
    pub fn get_mut(&mut self, id: FrameId) -> Option<&mut Detour> {
        self.slots[..self.num_live].iter_mut().find(|detour| detour.id == id)
    }

    pub fn mark_used(&mut self, id: FrameId) {
        self.clock += 1;
        let now = self.clock;
        if let Some(detour) = self.get_mut(id) {
            detour.last_used = now;
        }
    }

    /// Starts a detour with these nodes closed. With `bounds`, it respects the limit on spending.
    ///
    /// Returns false, and does nothing, if an equal detour is live already.
    pub fn add(
        &mut self,
        view: &View,
        mut closed: Vec<u32>,
        bounds: Option<&Arc<TargetBounds>>,
        capacity: usize,
    ) -> bool {
        closed.sort_unstable();
        closed.dedup();
        let respects_limit = bounds.is_some();
        if self.live().iter().any(|detour| detour.closed == closed && detour.respects_limit == respects_limit) {
            return false;
        }

        let slot = self.make_room(capacity);
        self.newest_id += 1;
        self.clock += 1;
        let detour = &mut self.slots[slot];
        detour.budgeted.release();
        match bounds {
            Some(bounds) => detour.budgeted.start(view, &closed, Arc::clone(bounds)),
            None => detour.plain.start(view, &closed),
        }
        detour.id = self.newest_id;
        detour.closed = closed;
        detour.respects_limit = respects_limit;
        detour.last_used = self.clock;
        true
    }

    /// Returns the slot for a new detour. If `capacity` are live, that is the slot of the one used least recently.
    fn make_room(&mut self, capacity: usize) -> usize {
        if self.num_live >= capacity {
            // A detour that closes nothing serves every suffix, so it is never evicted.
            let evictable = (0..self.num_live).filter(|&slot| !self.slots[slot].closed.is_empty());
            if let Some(slot) = evictable.min_by_key(|&slot| self.slots[slot].last_used) {
                self.settled_by_evicted += self.slots[slot].settled();
                return slot;
            }
        }
        let slot = self.num_live;
        if slot == self.slots.len() {
            self.slots.push(Detour::default());
        }
        self.num_live += 1;
        slot
    }

    /// How many this query has started.
    pub fn num_started(&self) -> usize {
        self.newest_id as usize
    }

    /// The nodes that the live and the evicted detours have settled.
    pub fn settled(&self) -> usize {
        let settled_by_live: usize = self.live().iter().map(Detour::settled).sum();
        settled_by_live + self.settled_by_evicted
    }

    /// Memory beyond the arrays with one entry per node.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.live().iter().map(|detour| detour.budgeted.bytes()).sum()
    }
}
