//! Traffic assignment by stochastic network loading: spreads each pair's demand over its paths, and adds up what each
//! edge carries.
//!
//! Flows are whole multiples of a tiny unit. Integers add to the same sum in any order, so the flows do not depend
//! on the threads, or on how a job was cut.

mod logit;
mod sizes;

pub use logit::Logit;
pub use sizes::Sizes;

use crate::base::bits::Bits;
use crate::batch::{BatchError, Collector, Job, PairOutcome, Status};
use crate::graph::Graph;
use crate::paths::Paths;
use crate::router::Router;

/// The trips of a job's pairs, and how they choose. The graph must have no negative weights.
#[derive(Clone, Copy, Debug)]
pub struct Trips<'a> {
    /// The trips of each pair.
    pub demand: &'a [f64],
    /// The unit of flows. It is a power of two, and all demand together must be less than 2^127 units.
    pub unit: f64,
    pub logit: Logit,
    /// The edges of a select-link analysis: see [`Choice::selected`].
    pub select_edges: &'a [u32],
}

/// What became of one pair's trips.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub status: Status,
    /// The paths that the trips were spread over.
    pub routes: u32,
    /// The cost of an average trip, or NaN without a path.
    pub mean_cost: f64,
    /// The trips that use any of the selected edges.
    pub selected: f64,
}

pub struct Loads {
    /// In units. Edge `e` has its forward flow at place `e`, and its backward flow at the number of edges plus `e`.
    pub flows: Vec<u128>,
    /// One for each pair, in input order.
    pub choices: Vec<Choice>,
}

const NO_CHOICE: Choice = Choice { status: Status::Ok, routes: 0, mean_cost: f64::NAN, selected: 0.0 };

/// One thread's part of the loads.
struct Loader<'a> {
    user_graph: &'a Graph,
    trips: Trips<'a>,
    selected_edges: &'a Bits,
    /// The paths of the pair at hand.
    paths: Paths,
    sizes: Sizes,
    /// The share of the pair's demand that takes each of those paths.
    shares: Vec<f64>,
    /// As in [`Loads::flows`].
    flows: Vec<u128>,
    /// Each with its pair's row in the job.
    choices: Vec<(usize, Choice)>,
}

impl Loader<'_> {
    /// Spreads `demand` over the paths at hand, of which there must be at least one.
    fn load(&mut self, demand: f64, status: Status) -> Choice {
        self.trips.logit.split(self.user_graph.weights(), &self.paths, &mut self.sizes, &mut self.shares);
        let best_cost = self.paths.costs()[0];
        let mut mean_excess = 0.0;
        let mut selected_share = 0.0;
        for path in 0..self.paths.len() {
            let share = self.shares[path];
            self.add_flow(path, (demand / self.trips.unit * share) as u128);
            mean_excess += share * (self.paths.costs()[path] - best_cost);
            if self.uses_selected_edge(path) {
                selected_share += share;
            }
        }
        Choice {
            status,
            routes: self.paths.len() as u32,
            mean_cost: best_cost + mean_excess,
            // Rounding may have taken the sum of the shares past 1.
            selected: demand * selected_share.min(1.0),
        }
    }

    fn add_flow(&mut self, path: usize, units: u128) {
        let tails = self.user_graph.topology().tails();
        let num_edges = tails.len();
        for (&edge, &from_node) in self.paths.edges(path).iter().zip(self.paths.nodes(path)) {
            let edge = edge as usize;
            let is_forward = tails[edge] == from_node;
            let place = if is_forward { edge } else { num_edges + edge };
            self.flows[place] += units;
        }
    }

    fn uses_selected_edge(&self, path: usize) -> bool {
        let selected = self.selected_edges;
        !selected.is_empty() && self.paths.edges(path).iter().any(|&edge| selected.contains(edge))
    }
}

impl Collector for Loader<'_> {
    fn store(&mut self) -> &mut Paths {
        &mut self.paths
    }

    fn collect(&mut self, row: usize, outcome: PairOutcome) -> Result<(), BatchError> {
        let choice = if self.paths.is_empty() {
            Choice { status: outcome.status, ..NO_CHOICE }
        } else {
            self.load(self.trips.demand[row], outcome.status)
        };
        self.choices.push((row, choice));
        self.paths.clear();
        Ok(())
    }
}

impl Router {
    /// Routes a job as [`Router::batch`] does, and loads its trips. Each thread holds only one pair's paths at a time.
    pub fn assign(&self, job: Job, trips: Trips, progress: &mut dyn FnMut(usize) -> bool) -> Result<Loads, BatchError> {
        let user_graph = self.graph().user_graph();
        let selected_edges = &Bits::of(trips.select_edges);
        let new_loader = || Loader {
            user_graph,
            trips,
            selected_edges,
            paths: Paths::default(),
            sizes: Sizes::default(),
            shares: Vec::new(),
            flows: vec![0; 2 * user_graph.weights().len()],
            choices: Vec::new(),
        };
        let mut flows = Vec::new();
        let mut choices = vec![NO_CHOICE; job.pairs.len()];
        for loader in self.run_job(job, new_loader, progress)? {
            for (row, choice) in loader.choices {
                choices[row] = choice;
            }
            flows = add_flows(loader.flows, &flows);
        }
        Ok(Loads { flows, choices })
    }
}

/// Adds `more`, which may be empty, to `flows`.
fn add_flows(mut flows: Vec<u128>, more: &[u128]) -> Vec<u128> {
    for (flow, &added) in flows.iter_mut().zip(more) {
        // Writing a zero would make the system allocate a page that no path has touched.
        if added > 0 {
            *flow += added;
        }
    }
    flows
}
