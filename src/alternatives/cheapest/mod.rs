//! The search for one rank at the balanced and the exact effort: prices first, then rounds of labels.
//!
//! All work is in steps of the watch, so where a search ends never depends on the clock.

mod feasibility;
mod findings;
mod labels;
mod local_ids;
mod pareto;
mod priced_tree;
mod prices;
mod problem;
mod zero_routes;

use std::sync::Arc;

pub use local_ids::LocalIds;
pub use problem::RankProblem;
pub use zero_routes::ZeroRoutes;

use crate::alternatives::route::Route;
use crate::base::watch::{Stop, Watch};
use crate::options::Effort;
use findings::{Findings, SeenPath};
use labels::{LabelSetting, Round, StepLimit};
use pareto::Thinning;
use priced_tree::PricedTree;
use prices::propose;

/// Pricing ends after this many proposals, or after this many times the work of searching the whole graph.
const MAX_PROPOSALS: usize = 30;
const PRICING_SWEEPS: usize = 4;
/// How far a price may at first rise in one proposal, and at most.
const FIRST_RISE: f64 = 0.25;
const MAX_RISE: f64 = 1e9;
/// Guides kept from pricing, and paths kept from rank to rank.
const TREES: usize = 3;
const POOL: usize = 60;

/// Balanced gives its labels this many times the work of one priced tree, plus this much, plus this part of the work of
/// searching the whole graph...
const LABEL_SWEEPS: usize = 5;
const LABEL_STEPS: usize = 30_000;
const LABEL_SHARE: usize = 10;
/// ...and while no route is known, also this many times that of searching the whole graph, and this much more.
const RESCUE_SWEEPS: usize = 3;
const RESCUE_STEPS: usize = 700_000;
/// The first round's labels per node, and its slack as a share of the best cost. Each round is this much finer.
const FIRST_CAP: usize = 4;
const FIRST_SLACK: f64 = 0.15;
const REFINEMENT: usize = 3;
/// The rounds before the one that leaves nothing out, if a route is known by then, and if none is.
const ROUNDS: u32 = 2;
const RESCUE_ROUNDS: u32 = 6;

/// The last resort's first price for each allowance, and its searches.
const FIRST_PENALTY: f64 = 1.0;
const PENALTY_ROUNDS: usize = 6;

#[derive(Default)]
pub struct CheapestSearch {
    /// The first `live` belong to this rank, with the greatest bound first.
    trees: Vec<PricedTree>,
    live: usize,
    labels: LabelSetting,
    /// From the rank before: the paths seen, and the best prices.
    pool: Vec<Arc<Route>>,
    prices: Vec<f64>,
    grown: usize,
}

impl CheapestSearch {
    pub fn reset(&mut self, first: Arc<Route>) {
        (self.pool, self.prices, self.grown) = (vec![first], Vec::new(), 0);
    }

    /// Changes nothing that a later search depends on unless it comes to an end, so it can be run again after a stop.
    pub fn search(&mut self, problem: &mut RankProblem, effort: Effort, watch: &mut Watch) -> Result<Findings, Stop> {
        let exact = effort == Effort::Exact;
        let mut findings = Findings::new(problem);
        for route in &self.pool {
            watch.tick(route.edges.len())?;
            findings.enter(problem, Arc::clone(route));
        }
        self.live = 0;
        let tree_steps = self.set_prices(problem, &mut findings, exact, watch)?;
        let least = LABEL_STEPS + problem.steps_of_whole_search() / LABEL_SHARE;
        // A label's steps grow with the allowances.
        let max_work = (LABEL_SWEEPS * tree_steps + least) * (1 + problem.chosen.allowances().len() / 16);
        self.close_gap(problem, &mut findings, (!exact).then_some(max_work), watch)?;
        if !findings.needs_hops {
            self.keep_useful(problem, &mut findings);
        }
        Ok(findings)
    }

    /// A last resort: the cheapest path when the chosen routes' edges are dear, and ever dearer where it uses too many.
    pub fn search_by_penalties(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<Option<Route>, Stop> {
        let (graph, chosen, cutoff) = (problem.view.graph, problem.chosen, Findings::new(problem).cutoff());
        let highest = problem.max_price();
        let mut prices = vec![FIRST_PENALTY.min(highest); chosen.allowances().len()];
        self.trees.resize_with(TREES + 1, PricedTree::default);
        for _ in 0..PENALTY_ROUNDS {
            let Some(route) = self.trees[0].run(problem, &prices, cutoff, watch)? else { break };
            let usage = chosen.usage(graph, &route);
            if chosen.allows(&usage) {
                return Ok(problem.rules.is_in_cost_range(&route).then_some(route));
            }
            for ((price, used), allowance) in prices.iter_mut().zip(usage).zip(chosen.allowances()) {
                *price = highest.min(*price * if used > *allowance { 4.0 } else { 1.0 });
            }
        }
        Ok(None)
    }

    /// Runs priced trees until other prices could add little to the bound. Returns the mean work of one.
    fn set_prices(
        &mut self,
        problem: &mut RankProblem,
        findings: &mut Findings,
        exact: bool,
        watch: &mut Watch,
    ) -> Result<usize, Stop> {
        let (began, best_cost) = (watch.steps(), problem.chosen.best_cost());
        let until = began + PRICING_SWEEPS * problem.steps_of_whole_search() + RESCUE_STEPS;
        let (mut best_prices, mut rise, mut runs) = (self.prices.clone(), FIRST_RISE, 0);
        best_prices.resize(problem.chosen.allowances().len(), 0.0);
        for _ in 0..MAX_PROPOSALS {
            if findings.is_over() || !exact && watch.steps() > until {
                break;
            }
            let proposal = propose(problem, &findings.seen, &best_prices, rise);
            watch.tick(proposal.work)?;
            if let Some(reached) = self.trees[..self.live].first().map(PricedTree::bound) {
                let gap = (findings.cutoff() - reached).clamp(1e-6 * best_cost, 1e-2 * best_cost);
                if proposal.value - reached <= gap * if exact { 0.05 } else { 0.3 } {
                    if !proposal.held_back || rise >= MAX_RISE {
                        break;
                    }
                    rise *= 4.0;
                    continue;
                }
            }
            runs += 1;
            if self.add_tree(problem, findings, &proposal.prices, watch)? {
                // Prices that keep their promise while held back may have no end: that is when no route exists.
                if proposal.held_back && proposal.value - self.trees[0].bound() < 0.1 * (proposal.value - best_cost) {
                    rise = (rise * if rise < 2.0 { 3.0 } else { 4.0 * rise }).min(MAX_RISE);
                }
                best_prices = proposal.prices;
            }
        }
        Ok((watch.steps() - began) / runs.max(1))
    }

    /// Runs a priced tree, in place of the weakest if there are enough. Returns whether its bound is the best.
    fn add_tree(
        &mut self,
        problem: &mut RankProblem,
        findings: &mut Findings,
        prices: &[f64],
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        self.live = (self.live + 1).min(TREES);
        self.trees.resize_with(TREES + 1, PricedTree::default);
        let (older, [tree, ..]) = self.trees.split_at_mut(self.live - 1) else { unreachable!("there is a spare") };
        if let Some(route) = tree.run(problem, prices, findings.cutoff(), watch)? {
            findings.enter(problem, Arc::new(route));
        }
        findings.raise_bound(tree.bound());
        let place = older.partition_point(|other| other.bound() >= tree.bound());
        self.trees[place..self.live].rotate_right(1);
        Ok(place == 0)
    }

    /// Runs ever finer rounds of labels until the rank is decided, or the work is spent.
    fn close_gap(
        &mut self,
        problem: &mut RankProblem,
        findings: &mut Findings,
        max_work: Option<usize>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let until = max_work.map_or(usize::MAX, |max_work| watch.steps() + max_work / problem.rules.limits.thrift);
        let until_if_none = until.saturating_add(
            (RESCUE_SWEEPS * problem.steps_of_whole_search() + RESCUE_STEPS) / problem.rules.limits.thrift,
        );
        let limit = StepLimit { with_route: until, without_route: until_if_none };
        let labels_began = watch.steps();
        for number in 0.. {
            if findings.best.is_none() && problem.is_proven_infeasible(watch.steps() - labels_began, watch)? {
                findings.raise_bound(f64::INFINITY);
            }
            if findings.is_over() || limit.is_passed(findings, watch) {
                break;
            }
            let last = number >= if findings.best.is_some() { ROUNDS } else { RESCUE_ROUNDS };
            let finer = REFINEMENT.pow(number);
            let thinning = (!last).then(|| Thinning {
                max_labels: FIRST_CAP.div_ceil(problem.rules.limits.thrift) * finer,
                margin: FIRST_SLACK * problem.chosen.best_cost() / finer as f64,
            });
            if last && max_work.is_none() {
                self.sharpen_trees(problem, findings, watch)?;
            }
            let began = watch.steps();
            let result =
                self.labels.run(problem, &mut self.trees[..self.live], findings, Round { thinning, limit }, watch);
            self.grown += self.labels.len();
            result?;
            // A finer round helps only if it gets about as far, which takes the more work the more allowances there are.
            let needed = (watch.steps() - began) * (2 + problem.chosen.allowances().len()) / 2;
            if last || findings.best.is_some() && watch.steps() + needed > until {
                break;
            }
        }
        Ok(())
    }

    /// Before a round that may be very long: adds a priced tree without prices, and runs all as far as they can matter.
    fn sharpen_trees(&mut self, problem: &mut RankProblem, findings: &Findings, watch: &mut Watch) -> Result<(), Stop> {
        self.trees[self.live].run(problem, &vec![0.0; problem.chosen.allowances().len()], findings.cutoff(), watch)?;
        self.live += 1;
        self.trees[..self.live].iter_mut().try_for_each(|tree| tree.extend_to(problem, findings.cutoff(), watch))
    }

    /// Keeps the prices for the next rank, and the paths that are cheapest under them.
    fn keep_useful(&mut self, problem: &RankProblem, findings: &mut Findings) {
        if let Some(tree) = self.trees[..self.live].first() {
            let priced = |seen: &SeenPath| tree.lagrangian_cost(seen.route.cost, &seen.usage);
            findings.seen.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
            findings.seen.dedup_by(|a, b| a.route.edges == b.route.edges);
            tree.prices()[..problem.chosen.ranked().len()].clone_into(&mut self.prices);
        }
        self.pool = findings.seen.drain(..).take(POOL).map(|seen| seen.route).collect();
    }

    /// Labels made so far.
    pub fn num_labels(&self) -> usize {
        self.grown
    }

    pub fn reserved_bytes(&self) -> usize {
        self.labels.reserved_bytes() + self.trees.iter().map(|tree| tree.partials.reserved_bytes()).sum::<usize>()
    }
}
