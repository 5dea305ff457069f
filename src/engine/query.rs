//! What one query asks, and of which graph.

use crate::NONE;
use crate::alternatives::TreeSlot;
use crate::distances::Base;
use crate::graph::{Ends, Graph, Spending, View};
use crate::options::Options;
use crate::tree::WalkContext;

/// One query. All its ids are those of the graph that is searched, which differ from the user's if there are turns.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub graph: &'a Graph,
    /// The options as [`Options::on`] gives them for this graph.
    pub options: &'a Options,
    pub ends: &'a Ends,
    /// The search runs from the target on the reversed graph, so that pairs with one target can share Phase I.
    pub reversed: bool,
    /// Where Phase I's distances come from.
    pub base: Base<'a>,
    /// Where a batch keeps this target's shortest-path tree for the plateau method, if it keeps one.
    pub target_tree: Option<TreeSlot>,
}

impl<'a> Query<'a> {
    /// The graph as the searches see it.
    pub(super) fn view(&self) -> View<'a> {
        let view = View::new(self.graph, self.ends, &self.options.closures).limited(self.spending());
        if self.reversed { view.reversed() } else { view }
    }

    /// The hop limit, or `NONE` if there is none that a loopless path could break.
    pub(super) fn max_hops(&self) -> u32 {
        match self.options.max_hops {
            Some(hops) if (hops as usize) < self.graph.num_nodes() - 1 => hops,
            _ => NONE,
        }
    }

    /// What a path may spend. A hop limit is a budget in which every edge spends 1.
    fn spending(&self) -> Spending<'a> {
        if let Some(budget) = &self.options.budget {
            return Spending::within(budget);
        }
        match self.max_hops() {
            NONE => Spending::FREE,
            hops => Spending::hops(hops.into()),
        }
    }

    /// The query as a walk needs it, with `bound` as the greatest key that is wanted.
    pub(super) fn walk_context(&self, bound: f64) -> WalkContext<'a> {
        WalkContext {
            view: self.view(),
            bound,
            max_bytes: self.options.max_memory,
            guarded: self.options.guard,
            tuning: self.options.tuning,
        }
    }

    /// The memory that is left for the searches when the output has taken `output_bytes`.
    pub(super) fn bytes_left(&self, output_bytes: usize) -> usize {
        self.options.max_memory.saturating_sub(output_bytes)
    }

    /// Whether the shared walk can try this query. If so, all its paths must be asked for in one call.
    pub(super) fn suits_shared_walk(&self) -> bool {
        let view = self.view();
        let may_share_phase_one = matches!(self.base, Base::Fresh | Base::Shared);
        let is_one_pair = view.sources().len() == 1 && view.targets().len() == 1;
        may_share_phase_one && is_one_pair && self.options.guard && !view.spending.is_limited()
    }
}
