//! The queries for routes that differ. A walk finds their first paths, and `alternatives` takes over from there.

use super::{Engine, Query, Quota};
use crate::alternatives::{MAX_ROUTES, RankedRoute, Route, RouteLimits};
use crate::base::watch::{Stop, Watch};
use crate::options::Method;
use crate::paths::Paths;

impl Engine {
    /// Writes out the next `count` routes within a limit on overlap.
    ///
    /// A route found late may be cheaper than one found before it. So the routes of one call are written out together
    /// at its end, in order of cost.
    pub(super) fn find_differing_routes(
        &mut self,
        query: &Query,
        method: Method,
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let bytes_before = out.bytes();
        let total_wanted = self.ledger.num_paths.saturating_add(count);
        let total_allowed = total_wanted.min(MAX_ROUTES);

        // The walk finds the first route. Paths of cost 0 overlap nothing, so it goes on while it finds those.
        while self.ledger.num_paths < total_allowed && !self.alternatives.has_started() {
            if out.bytes() - bytes_before > query.options.max_memory {
                return Err(Stop::Memory);
            }
            self.run_guarded_walk(query, Quota::exactly(1), out, watch)?;
            if self.ledger.is_finished {
                return Ok(());
            }
            let limits = self.route_limits(query, method, 0);
            let route = read_route(query, out, out.len() - 1);
            let is_first = self.ledger.num_paths == 1;
            self.alternatives.follow(&limits, self.walk.frames(), route, is_first);
        }

        if self.ledger.num_paths < total_allowed {
            let num_missing = total_allowed - self.ledger.num_paths;
            let limits = self.route_limits(query, method, out.bytes() - bytes_before);
            let result = self.alternatives.find(&limits, self.walk.frames(), num_missing, watch);
            // After Ctrl-C the routes are held back, so that going on gives what the whole call would have.
            let num_to_write = if result == Err(Stop::Interrupted) { 0 } else { num_missing };
            for RankedRoute { route, bound, .. } in self.alternatives.deliver(num_to_write) {
                self.ledger.record_route(query, route, *bound, out);
            }
            result?;
        }

        if self.ledger.num_paths == MAX_ROUTES && total_wanted > MAX_ROUTES {
            return Err(Stop::Routes);
        }
        Ok(())
    }

    /// Writes out a choice set of `count` routes. After an error, `out` has the cheapest paths found so far instead.
    pub(super) fn find_choice_set(
        &mut self,
        query: &Query,
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let first_path = out.len();
        let bytes_before = out.bytes();
        self.find_cheapest(query, Quota::exactly(count), out, watch)?;

        // The cheapest paths are the answer if there are no others, or if only one is wanted. They are also the answer
        // if the first costs 0, since no stretch of 0 leaves room for a dearer route.
        let has_all_paths = self.ledger.num_paths < count;
        if has_all_paths || self.ledger.num_paths <= 1 || out.costs()[first_path] == 0.0 {
            return Ok(());
        }

        let cheapest = (first_path..out.len()).map(|path| read_route(query, out, path)).collect();
        let limits = self.route_limits(query, Method::ChoiceSet, out.bytes() - bytes_before);
        let routes = self.alternatives.choice_set(&limits, self.walk.frames(), cheapest, watch)?;

        out.truncate(first_path);
        self.ledger.forget_paths();
        for route in &routes {
            // A heuristic proves only that no route is cheaper than the first.
            self.ledger.record_route(query, route, routes[0].cost, out);
        }
        Ok(())
    }

    /// What the query allows of further routes, when its output has taken `output_bytes`.
    fn route_limits<'a>(&self, query: &Query<'a>, method: Method, output_bytes: usize) -> RouteLimits<'a> {
        RouteLimits {
            view: query.view(),
            method,
            max_overlap: query.options.max_overlap(),
            max_cost: self.ledger.max_cost,
            max_hops: query.max_hops(),
            max_bytes: query.bytes_left(output_bytes),
            thrift: query.options.tuning.thrift,
            target_tree: query.target_tree,
        }
    }
}

/// Copies a path that has been written out, and turns it to the direction of the search again.
fn read_route(query: &Query, out: &Paths, path: usize) -> Route {
    let mut nodes = out.nodes(path).to_vec();
    let mut edges = out.edges(path).to_vec();
    if query.reversed {
        nodes.reverse();
        edges.reverse();
    }
    Route { cost: out.costs()[path], nodes, edges }
}
