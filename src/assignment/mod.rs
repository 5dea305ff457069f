//! Spreads each pair's demand over its paths, and adds up what each edge carries.
//!
//! Flows are whole multiples of a tiny unit. Integers add to the same sum in any order, so the flows do not depend
//! on the threads, or on how a job was cut.

mod logit;
mod sizes;

pub use logit::Logit;
pub use sizes::Sizes;

use crate::base::bits::Bits;
use crate::batch::{BatchError, Collector, Job, Outcome, Status};
use crate::graph::Graph;
use crate::paths::Paths;
use crate::router::Router;

/// The trips of a job's pairs, and how they choose. The graph must have no negative weights.
#[derive(Clone, Copy, Debug)]
pub struct Trips<'a> {
    pub demand: &'a [f64],
    /// A power of two, of which all demand together is less than 2^127 times.
    pub unit: f64,
    pub logit: Logit,
    pub select_edges: &'a [u32],
}

/// What became of one pair's trips.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub status: Status,
    pub routes: u32,
    /// NaN without a route.
    pub mean_cost: f64,
    /// The demand that uses a selected edge.
    pub selected: f64,
}

pub struct Loads {
    /// In units: along each edge, and then against each.
    pub flows: Vec<u128>,
    pub choices: Vec<Choice>,
}

const NO_CHOICE: Choice = Choice { status: Status::Ok, routes: 0, mean_cost: f64::NAN, selected: 0.0 };

/// One thread's part of the loads.
struct Loader<'a> {
    streets: &'a Graph,
    trips: Trips<'a>,
    selection: &'a Bits,
    /// Of one pair.
    paths: Paths,
    sizes: Sizes,
    shares: Vec<f64>,
    flows: Vec<u128>,
    choices: Vec<(usize, Choice)>,
}

impl Loader<'_> {
    fn load(&mut self, demand: f64, status: Status) -> Choice {
        let (paths, tails) = (&self.paths, self.streets.topology().tails());
        self.trips.logit.split(self.streets.weights(), paths, &mut self.sizes, &mut self.shares);
        let (best, mut excess, mut selected) = (paths.costs()[0], 0.0, 0.0);
        for (path, &share) in self.shares.iter().enumerate() {
            let (units, edges) = ((demand / self.trips.unit * share) as u128, paths.edges(path));
            for (&edge, &node) in edges.iter().zip(paths.nodes(path)) {
                let against = if tails[edge as usize] == node { 0 } else { tails.len() };
                self.flows[against + edge as usize] += units;
            }
            excess += share * (paths.costs()[path] - best);
            if !self.selection.is_empty() && edges.iter().any(|&edge| self.selection.contains(edge)) {
                selected += share;
            }
        }
        Choice { status, routes: paths.len() as u32, mean_cost: best + excess, selected: demand * selected.min(1.0) }
    }
}

impl Collector for Loader<'_> {
    fn store(&mut self) -> &mut Paths {
        &mut self.paths
    }

    fn collect(&mut self, row: usize, Outcome { status, .. }: Outcome) -> Result<(), BatchError> {
        let demand = self.trips.demand[row];
        let choice = if self.paths.is_empty() { Choice { status, ..NO_CHOICE } } else { self.load(demand, status) };
        self.choices.push((row, choice));
        self.paths.clear();
        Ok(())
    }
}

impl Router {
    /// As [`Router::batch`], but each thread holds only one pair's paths at a time.
    pub fn assign(&self, job: Job, trips: Trips, progress: &mut dyn FnMut(usize) -> bool) -> Result<Loads, BatchError> {
        let (streets, selection) = (self.graph().streets(), &Bits::of(trips.select_edges));
        let loader = || {
            let (paths, sizes, shares, choices) = Default::default();
            let flows = vec![0; 2 * streets.weights().len()];
            Loader { streets, trips, selection, paths, sizes, shares, flows, choices }
        };
        let (mut flows, mut choices) = (Vec::new(), vec![NO_CHOICE; job.pairs.len()]);
        for loader in self.run_job(job, loader, progress)? {
            loader.choices.into_iter().for_each(|(row, choice)| choices[row] = choice);
            let earlier = std::mem::replace(&mut flows, loader.flows);
            // Pages that no path touched stay unallocated.
            flows.iter_mut().zip(earlier).filter(|&(_, more)| more > 0).for_each(|(flow, more)| *flow += more);
        }
        Ok(Loads { flows, choices })
    }
}
