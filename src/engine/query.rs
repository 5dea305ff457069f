//! What one query asks, and of which graph.

use crate::NONE;
use crate::alternatives::TreeSlot;
use crate::distances::Base;
use crate::graph::{Ends, Graph, Spending, View};
use crate::options::Options;
use crate::tree::WalkContext;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub graph: &'a Graph,
    /// As [`Options::on`] gives them.
    pub options: &'a Options,
    pub ends: &'a Ends,
    /// Search from the target on the reversed graph.
    pub reversed: bool,
    pub base: Base<'a>,
    pub target_tree: Option<TreeSlot>,
}

impl<'a> Query<'a> {
    pub(super) fn view(&self) -> View<'a> {
        let view = View::new(self.graph, self.ends, &self.options.closures).limited(self.spending());
        if self.reversed { view.reversed() } else { view }
    }

    /// `NONE` without a limit. No loopless path has as many edges as the graph has nodes.
    pub(super) fn max_hops(&self) -> u32 {
        self.options.max_hops.filter(|&hops| (hops as usize) < self.graph.num_nodes() - 1).unwrap_or(NONE)
    }

    fn spending(&self) -> Spending<'a> {
        match (&self.options.budget, self.max_hops()) {
            (Some(budget), _) => Spending::within(budget),
            (None, NONE) => Spending::FREE,
            (None, hops) => Spending::hops(hops.into()),
        }
    }

    pub(super) fn context(&self, bound: f64) -> WalkContext<'a> {
        WalkContext {
            view: self.view(),
            bound,
            max_bytes: self.options.max_memory,
            guarded: self.options.guard,
            tuning: self.options.tuning,
        }
    }

    /// Whether its plain paths come from a Phase I that others may share. Such a query is answered in one call.
    pub(super) fn suits_shared_walk(&self) -> bool {
        let view = self.view();
        matches!(self.base, Base::Fresh | Base::Shared)
            && self.options.guard
            && !view.spending.is_limited()
            && (view.sources().len(), view.targets().len()) == (1, 1)
    }
}
