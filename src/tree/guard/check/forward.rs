//! The forward half of a check: Dijkstra's search from the source, with the suffix closed.
//!
//! If the suffix has walled the source in, or left it only dear ways out, the backward search would have to cover the
//! rest of the graph to find that out. This search sees it at once.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::CheckTask;
use crate::distances::Dijkstra;
use crate::graph::View;

#[derive(Default)]
pub struct ForwardCheck {
    search: Dijkstra,
    /// The nodes settled and the arcs scanned so far.
    work: usize,
    /// The nodes of the suffix that the search has run into.
    blockers: Vec<u32>,
}

impl ForwardCheck {
    pub fn start(&mut self, view: &View) {
        self.search.start(view, &[]);
        self.work = 0;
        self.blockers.clear();
    }

    /// Goes on until the search comes to the suffix's first node, or its work in all would pass `max_work`. Returns a
    /// lower bound on the cost of a completion.
    pub fn advance(&mut self, task: &CheckTask, max_work: usize) -> f64 {
        while let Some(node) = self.search.front()
            && node != task.node
        {
            if task.tree.holds(node) {
                self.blockers.push(node);
                self.search.settle_closed(node);
            } else if self.work + task.view.out.at(node).len() < max_work {
                self.work += 1 + self.search.settle(task.view, node, |_, _| {});
            } else {
                break;
            }
        }
        self.search.radius()
    }

    pub fn blockers(&self) -> &[u32] {
        &self.blockers
    }
}
