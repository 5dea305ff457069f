//! The queries for routes that differ. The walk finds their first paths.

use super::{Engine, Query, Quota};
use crate::alternatives::{MAX_ROUTES, RankedRoute, Route, RouteLimits};
use crate::base::watch::{Stop, Watch};
use crate::options::Method;
use crate::paths::Paths;

impl<'a> Query<'a> {
    /// `used` is the memory that this query's output has taken.
    fn limits(&self, (method, max_overlap): (Method, f64), max_cost: f64, used: usize) -> RouteLimits<'a> {
        RouteLimits {
            view: self.view(),
            method,
            max_overlap,
            max_cost,
            max_hops: self.max_hops(),
            max_bytes: self.options.max_memory.saturating_sub(used),
            thrift: self.options.tuning.thrift,
            target_tree: self.target_tree,
        }
    }

    /// A path that has been written out, in the direction of the search again.
    fn read(&self, out: &Paths, path: usize) -> Route {
        let mut route =
            Route { cost: out.costs()[path], nodes: out.nodes(path).to_vec(), edges: out.edges(path).to_vec() };
        if self.reversed {
            route.nodes.reverse();
            route.edges.reverse();
        }
        route
    }
}

impl Engine {
    /// Writes out `count` routes within a limit on overlap. Those of one call may change places until it ends.
    pub(super) fn differ(
        &mut self,
        query: &Query,
        kind: (Method, f64),
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (wanted, bytes_before) = (self.ledger.found.saturating_add(count), out.bytes());
        let goal = wanted.min(MAX_ROUTES);
        while self.ledger.found < goal && !self.alternatives.has_started() {
            if out.bytes() - bytes_before > query.options.max_memory {
                return Err(Stop::Memory);
            }
            self.walk_on(query, Quota::exactly(1), out, watch)?;
            if self.ledger.finished {
                return Ok(());
            }
            let (limits, route) = (query.limits(kind, self.ledger.max_cost, 0), query.read(out, out.len() - 1));
            self.alternatives.follow(&limits, self.walk.frames(), route, self.ledger.found == 1);
        }
        if self.ledger.found < goal {
            let limits = query.limits(kind, self.ledger.max_cost, out.bytes() - bytes_before);
            let result = self.alternatives.find(&limits, self.walk.frames(), goal - self.ledger.found, watch);
            // After Ctrl-C they wait, so that going on gives what the whole call would have.
            let count = if result == Err(Stop::Interrupted) { 0 } else { goal - self.ledger.found };
            for RankedRoute { route, bound, .. } in self.alternatives.deliver(count) {
                self.ledger.record_route(query, route, *bound, out);
            }
            result?;
        }
        if self.ledger.found == MAX_ROUTES && wanted > MAX_ROUTES { Err(Stop::Routes) } else { Ok(()) }
    }

    /// Writes out a choice set of `count` routes. After a stop, it holds the plain paths found so far.
    pub(super) fn choose(
        &mut self,
        query: &Query,
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (first, bytes_before) = (out.len(), out.bytes());
        self.walk_plain(query, Quota::exactly(count), out, watch)?;
        // Fewer paths are all that there are, and no stretch of a cost of 0 leaves room for more.
        if self.ledger.found < count.max(2) || out.costs()[first] == 0.0 {
            return Ok(());
        }
        let plain = (first..out.len()).map(|path| query.read(out, path)).collect();
        let limits = query.limits((Method::ChoiceSet, 1.0), self.ledger.max_cost, out.bytes() - bytes_before);
        let routes = self.alternatives.choice_set(&limits, self.walk.frames(), plain, watch)?;
        out.truncate(first);
        (self.ledger.found, self.ledger.last_cost) = (0, None);
        routes.iter().for_each(|route| self.ledger.record_route(query, route, routes[0].cost, out));
        Ok(())
    }
}
