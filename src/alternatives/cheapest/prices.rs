//! Lagrangian relaxation of the allowances, which gives a lower bound on the cost of any allowed route.
//!
//! A path may now exceed an allowance, but pays a *price* for each unit that it uses. The prices are the Lagrange
//! multipliers. What is left is a plain shortest path problem, which a priced tree solves, and any prices that are not
//! negative give a true bound.
//!
//! This file looks for the prices with the greatest bound, which is the Lagrangian dual problem. It uses Kelley's
//! cutting-plane method: `proposal` finds the prices that are best as far as the paths seen so far can tell, and a
//! priced tree then finds their true bound, and one more path. As in the boxstep method, a proposal may raise the best
//! prices by only so much, since a few paths say little about prices far from those.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::sync::Arc;

use super::findings::Findings;
use super::priced_tree::PricedTree;
use super::problem::RankProblem;
use super::proposal::{Proposal, propose};
use crate::base::watch::{Stop, Watch};
use crate::options::Effort;

/// The most trees that are kept to guide the labels. Each may sharpen a label's bound, and each adds to its work.
const MAX_TREES: usize = 3;

/// The most proposals for one rank.
const MAX_PROPOSALS: usize = 30;
/// The balanced effort also stops after the work of this many searches of the whole graph, plus a fixed number of
/// steps, which is enough for small graphs.
const MAX_WHOLE_SEARCHES: usize = 4;
const EXTRA_STEPS: usize = 700_000;

/// A proposal is worth a tree only if it may close this share of the gap between the bound and the best route. The
/// exact effort takes smaller gains, because its labels must close all of the gap that is left.
const MIN_GAIN_IF_BALANCED: f64 = 0.3;
const MIN_GAIN_IF_EXACT: f64 = 0.05;
/// For that test, the gap counts as lying between these shares of the first route's cost. It is huge while no route is
/// known.
const MIN_GAP: f64 = 1e-6;
const MAX_GAP: f64 = 1e-2;

/// How far one proposal may raise a price: at first, and at most.
const FIRST_RISE: f64 = 0.25;
const MAX_RISE: f64 = 1e9;
/// The rise grows by this factor when it is all that keeps a proposal from being worth a tree.
const RISE_GROWTH_IF_STUCK: f64 = 4.0;
/// A proposal was accurate if its tree's bound fell short of it by less than this share of what it promised above the
/// first route's cost.
const MAX_SHORTFALL: f64 = 0.1;

#[derive(Default)]
pub struct LagrangianRelaxation {
    /// The first `num_live` belong to this rank, with the greatest bound first. The others are spare room.
    trees: Vec<PricedTree>,
    num_live: usize,
    /// The mean work of one of this rank's trees.
    steps_per_tree: usize,
    /// The best prices of the rank before, from which this one starts.
    kept_prices: Vec<f64>,
}

impl LagrangianRelaxation {
    /// Begins a query.
    pub fn reset(&mut self) {
        self.kept_prices.clear();
    }

    /// Begins a rank, and runs priced trees until other prices could add little to the bound.
    pub fn optimise_prices(
        &mut self,
        problem: &mut RankProblem,
        findings: &mut Findings,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        self.trees.resize_with(MAX_TREES + 1, PricedTree::default);
        self.num_live = 0;
        let steps_before = watch.steps();
        let last_step = match effort {
            Effort::Exact => usize::MAX,
            _ => steps_before + MAX_WHOLE_SEARCHES * problem.steps_of_whole_search() + EXTRA_STEPS,
        };
        let mut best_prices = self.kept_prices.clone();
        best_prices.resize(problem.chosen.allowances().len(), 0.0);
        let mut rise = FIRST_RISE;
        let mut num_runs = 0;
        for _ in 0..MAX_PROPOSALS {
            if findings.is_over() || watch.steps() > last_step {
                break;
            }
            let proposal = propose(problem, &findings.seen, &best_prices, rise);
            watch.tick(proposal.steps)?;
            if self.gains_too_little(problem, findings, &proposal, effort) {
                if !proposal.is_held_back || rise >= MAX_RISE {
                    break;
                }
                rise *= RISE_GROWTH_IF_STUCK;
                continue;
            }
            num_runs += 1;
            let is_best = self.add_tree(problem, findings, &proposal.prices, watch)?;
            if is_best {
                if proposal.is_held_back && self.was_accurate(problem, &proposal) {
                    rise = rise_after_accurate_proposal(rise);
                }
                best_prices = proposal.prices;
            }
        }
        self.steps_per_tree = (watch.steps() - steps_before) / num_runs.max(1);
        Ok(())
    }

    /// Whether the proposal, even if it kept its promise, would raise the bound too little to be worth a tree.
    fn gains_too_little(
        &self,
        problem: &RankProblem,
        findings: &Findings,
        proposal: &Proposal,
        effort: Effort,
    ) -> bool {
        let Some(best_tree) = self.best_tree() else { return false };
        let scale = problem.chosen.best_cost();
        let gap = (findings.cutoff() - best_tree.bound()).clamp(MIN_GAP * scale, MAX_GAP * scale);
        let min_gain = if effort == Effort::Exact { MIN_GAIN_IF_EXACT } else { MIN_GAIN_IF_BALANCED };
        proposal.promised_bound - best_tree.bound() <= gap * min_gain
    }

    /// Whether the best tree, which has the proposal's prices, came close to the bound that was promised.
    fn was_accurate(&self, problem: &RankProblem, proposal: &Proposal) -> bool {
        let shortfall = proposal.promised_bound - self.trees[0].bound();
        shortfall < MAX_SHORTFALL * (proposal.promised_bound - problem.chosen.best_cost())
    }

    /// Runs a priced tree, in place of the weakest if there are enough. Returns whether its bound is the best.
    fn add_tree(
        &mut self,
        problem: &mut RankProblem,
        findings: &mut Findings,
        prices: &[f64],
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        self.num_live = (self.num_live + 1).min(MAX_TREES);
        let last = self.num_live - 1;
        if let Some(route) = self.trees[last].run(problem, prices, findings.cutoff(), watch)? {
            findings.enter(problem, Arc::new(route));
        }
        let bound = self.trees[last].bound();
        findings.raise_bound(bound);
        let place = self.trees[..last].partition_point(|other| other.bound() >= bound);
        self.trees[place..=last].rotate_right(1);
        Ok(place == 0)
    }

    /// Makes the labels' bounds as sharp as they can be, before a round that may be very long. It adds a tree whose
    /// prices are all 0, and runs every tree as far as it can matter.
    pub fn sharpen_trees(&mut self, problem: &mut RankProblem, cutoff: f64, watch: &mut Watch) -> Result<(), Stop> {
        let no_prices = vec![0.0; problem.chosen.allowances().len()];
        self.trees[self.num_live].run(problem, &no_prices, cutoff, watch)?;
        self.num_live += 1;
        for tree in self.live_trees() {
            tree.extend_to(problem, cutoff, watch)?;
        }
        Ok(())
    }

    /// Ends a rank. The next one starts from the best prices that this one found for the routes' allowances.
    pub fn keep_best_prices(&mut self, problem: &RankProblem) {
        if let Some(tree) = self.best_tree() {
            self.kept_prices = tree.prices()[..problem.chosen.ranked().len()].to_vec();
        }
    }

    /// This rank's tree with the greatest bound.
    pub fn best_tree(&self) -> Option<&PricedTree> {
        self.trees[..self.num_live].first()
    }

    /// This rank's trees, with the greatest bound first.
    pub fn live_trees(&mut self) -> &mut [PricedTree] {
        &mut self.trees[..self.num_live]
    }

    pub fn steps_per_tree(&self) -> usize {
        self.steps_per_tree
    }

    /// Lends the room of one tree to another search, between two ranks.
    pub fn lend_tree(&mut self) -> &mut PricedTree {
        self.trees.resize_with(MAX_TREES + 1, PricedTree::default);
        &mut self.trees[0]
    }

    pub fn reserved_bytes(&self) -> usize {
        self.trees.iter().map(|tree| tree.partials.reserved_bytes()).sum()
    }
}

/// If prices are held back and still give the bound that they promised, higher ones are likely to give more.
///
/// Where no route exists, that goes on without end, and only huge prices prove it. So a rise that is already large is
/// squared.
fn rise_after_accurate_proposal(rise: f64) -> f64 {
    const LARGE_RISE: f64 = 2.0;
    let factor = if rise < LARGE_RISE { 3.0 } else { 4.0 * rise };
    (rise * factor).min(MAX_RISE)
}
