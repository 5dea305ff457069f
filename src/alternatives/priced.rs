//! The search for one rank at the balanced and the exact effort: prices first, then rounds of labels.
//!
//! All work is in steps of the watch, so where a search ends never depends on the clock.

use std::sync::Arc;

use super::Scene;
use super::chosen::Route;
use super::contest::{Contest, Seen};
use super::guide::Guide;
use super::labels::{Labels, Round};
use super::prices::propose;
use crate::watch::{Stop, Watch};

/// Pricing ends after this many proposals, or after this many times the work of searching the whole graph.
const MAX_PROPOSALS: usize = 30;
const PRICING_SWEEPS: usize = 4;
/// How far a price may at first rise in one proposal, and at most.
const FIRST_RISE: f64 = 0.25;
const MAX_RISE: f64 = 1e9;
/// Guides kept from pricing, and paths kept from rank to rank.
const GUIDES: usize = 3;
const POOL: usize = 60;

/// Balanced gives its labels this many times the work of one guide, plus this much, plus this part of the work of
/// searching the whole graph...
const LABEL_SWEEPS: usize = 5;
const LABEL_STEPS: usize = 30_000;
const LABEL_SHARE: usize = 10;
/// ...and while no route is known, also this many times that of searching the whole graph, and this much more.
const RESCUE_SWEEPS: usize = 6;
const RESCUE_STEPS: usize = 700_000;
/// The first round's labels per node, and its slack as a share of the best cost. Each round is this much finer.
const FIRST_CAP: usize = 4;
const FIRST_SLACK: f64 = 0.15;
const REFINEMENT: usize = 3;
/// The rounds before the one that leaves nothing out, if a route is known by then, and if none is.
const ROUNDS: u32 = 2;
const RESCUE_ROUNDS: u32 = 6;

#[derive(Default)]
pub struct Priced {
    /// The first `live` belong to this rank, with the greatest bound first.
    guides: Vec<Guide>,
    live: usize,
    labels: Labels,
    /// From the rank before: the paths seen, and the best prices.
    pool: Vec<Arc<Route>>,
    prices: Vec<f64>,
    grown: usize,
}

impl Priced {
    pub fn reset(&mut self, first: Arc<Route>) {
        (self.pool, self.prices, self.grown) = (vec![first], Vec::new(), 0);
    }

    /// Changes nothing that a later search depends on unless it comes to an end, so it can be run again after a stop.
    pub fn search(&mut self, scene: &mut Scene, exact: bool, watch: &mut Watch) -> Result<Contest, Stop> {
        let mut contest = Contest::new(scene);
        for route in &self.pool {
            watch.tick(route.edges.len())?;
            contest.enter(scene, Arc::clone(route));
        }
        self.live = 0;
        let guide_steps = self.set_prices(scene, &mut contest, exact, watch)?;
        let least = LABEL_STEPS + sweep(scene) / LABEL_SHARE;
        // A label's steps grow with the budgets.
        let allowance = (LABEL_SWEEPS * guide_steps + least) * (1 + scene.chosen.budgets().len() / 16);
        self.close_gap(scene, &mut contest, (!exact).then_some(allowance), watch)?;
        if !contest.needs_hops {
            self.keep_useful(scene, &mut contest);
        }
        Ok(contest)
    }

    /// Runs guides until other prices could add little to the bound. Returns the mean work of one.
    fn set_prices(
        &mut self,
        scene: &mut Scene,
        contest: &mut Contest,
        exact: bool,
        watch: &mut Watch,
    ) -> Result<usize, Stop> {
        let (began, best_cost) = (watch.steps(), scene.chosen.best_cost());
        let until = began + PRICING_SWEEPS * sweep(scene) + RESCUE_STEPS;
        let (mut best_prices, mut rise, mut runs) = (self.prices.clone(), FIRST_RISE, 0);
        best_prices.resize(scene.chosen.budgets().len(), 0.0);
        for _ in 0..MAX_PROPOSALS {
            if contest.is_over() || !exact && watch.steps() > until {
                break;
            }
            let proposal = propose(scene, &contest.seen, &best_prices, rise);
            watch.tick(proposal.work)?;
            if let Some(reached) = self.guides[..self.live].first().map(Guide::value) {
                let gap = (contest.cutoff() - reached).clamp(1e-6 * best_cost, 1e-2 * best_cost);
                if proposal.value - reached <= gap * if exact { 0.05 } else { 0.3 } {
                    if !proposal.held_back || rise >= MAX_RISE {
                        break;
                    }
                    rise *= 4.0;
                    continue;
                }
            }
            runs += 1;
            if self.add_guide(scene, contest, &proposal.prices, watch)? {
                // Prices that keep their promise while held back may have no end: that is when no route exists.
                if proposal.held_back && proposal.value - self.guides[0].value() < 0.1 * (proposal.value - best_cost) {
                    rise = (rise * if rise < 2.0 { 3.0 } else { 4.0 * rise }).min(MAX_RISE);
                }
                best_prices = proposal.prices;
            }
        }
        Ok((watch.steps() - began) / runs.max(1))
    }

    /// Runs a guide, in place of the weakest if there are enough. Returns whether its bound is the best.
    fn add_guide(
        &mut self,
        scene: &mut Scene,
        contest: &mut Contest,
        prices: &[f64],
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        self.live = (self.live + 1).min(GUIDES);
        self.guides.resize_with(GUIDES + 1, Guide::default);
        let (older, [guide, ..]) = self.guides.split_at_mut(self.live - 1) else { unreachable!("there is a spare") };
        if let Some(trail) = guide.run(scene, prices, contest.cutoff(), watch)? {
            contest.enter(scene, Arc::new(guide.trails.route_from(trail)));
        }
        contest.raise_bound(guide.value());
        let place = older.partition_point(|other| other.value() >= guide.value());
        self.guides[place..self.live].rotate_right(1);
        Ok(place == 0)
    }

    /// Runs ever finer rounds of labels until the rank is decided, or the allowance is spent.
    fn close_gap(
        &mut self,
        scene: &mut Scene,
        contest: &mut Contest,
        allowance: Option<usize>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let until = allowance.map_or(usize::MAX, |allowance| watch.steps() + allowance / scene.thrift);
        let until_if_none = until.saturating_add((RESCUE_SWEEPS * sweep(scene) + RESCUE_STEPS) / scene.thrift);
        let mut round = Round { cap: 0, slack: 0.0, until, until_if_none };
        for number in 0.. {
            if contest.is_over() || round.is_spent(contest, watch) {
                break;
            }
            let last = number >= if contest.best.is_some() { ROUNDS } else { RESCUE_ROUNDS };
            let finer = REFINEMENT.pow(number);
            (round.cap, round.slack) = if last {
                (usize::MAX, 0.0)
            } else {
                (FIRST_CAP.div_ceil(scene.thrift) * finer, FIRST_SLACK * scene.chosen.best_cost() / finer as f64)
            };
            if last && allowance.is_none() {
                self.sharpen_guides(scene, contest, watch)?;
            }
            let began = watch.steps();
            let result = self.labels.run(scene, &mut self.guides[..self.live], contest, round, watch);
            self.grown += self.labels.len();
            result?;
            // A finer round helps only if it gets about as far, which takes the more work the more budgets there are.
            let needed = (watch.steps() - began) * (2 + scene.chosen.budgets().len()) / 2;
            if last || contest.best.is_some() && watch.steps() + needed > until {
                break;
            }
        }
        Ok(())
    }

    /// Before a round that may be very long: adds a guide without prices, and runs all as far as they can matter.
    fn sharpen_guides(&mut self, scene: &mut Scene, contest: &Contest, watch: &mut Watch) -> Result<(), Stop> {
        self.guides[self.live].run(scene, &vec![0.0; scene.chosen.budgets().len()], contest.cutoff(), watch)?;
        self.live += 1;
        self.guides[..self.live].iter_mut().try_for_each(|guide| guide.cover(scene, contest.cutoff(), watch))
    }

    /// Keeps the prices for the next rank, and the paths that are cheapest under them.
    fn keep_useful(&mut self, scene: &Scene, contest: &mut Contest) {
        if let Some(guide) = self.guides[..self.live].first() {
            let priced = |seen: &Seen| guide.balance(seen.route.cost, &seen.usage);
            contest.seen.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
            contest.seen.dedup_by(|a, b| a.route.edges == b.route.edges);
            guide.prices()[..scene.chosen.ranked().len()].clone_into(&mut self.prices);
        }
        self.pool = contest.seen.drain(..).take(POOL).map(|seen| seen.route).collect();
    }

    /// Labels made so far.
    pub fn grown(&self) -> usize {
        self.grown
    }

    pub fn reserved(&self) -> usize {
        self.labels.reserved() + self.guides.iter().map(|guide| guide.trails.reserved()).sum::<usize>()
    }
}

/// The work of searching the whole graph once.
fn sweep(scene: &Scene) -> usize {
    scene.view.out.num_arcs() + scene.view.graph.num_nodes()
}
