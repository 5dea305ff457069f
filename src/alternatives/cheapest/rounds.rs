//! Closes the gap between the lower bound and the best route, by ever finer rounds of label setting.
//!
//! The first rounds keep only a few labels at each node, so they are quick, and often find a good route. The last
//! round leaves nothing out. This file decides how fine each round is, and how much work the balanced effort gets.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::findings::Findings;
use super::labels::{LabelSetting, RoundLimits, StepLimit};
use super::pareto::Thinning;
use super::prices::LagrangianRelaxation;
use super::problem::RankProblem;
use crate::base::watch::{Stop, Watch};
use crate::options::Effort;

/// At the balanced effort, the labels get the work of this many priced trees. More work would find cheaper routes and
/// prove more of them.
const TREES_OF_WORK: usize = 5;
/// They also get a fixed number of steps, which is enough to prove most answers on small graphs, and the work of a
/// search of the whole graph divided by this.
const EXTRA_STEPS: usize = 30_000;
const WHOLE_SEARCH_DIVISOR: usize = 10;
/// A label takes more work the more allowances there are, so all of that is granted again for each this many.
const ALLOWANCES_PER_GRANT: usize = 16;
/// To end with no route is worse than to end with a dear one. So while none is known, the labels may go on for this
/// many searches of the whole graph, and this many steps more.
const WHOLE_SEARCHES_WITHOUT_ROUTE: usize = 3;
const EXTRA_STEPS_WITHOUT_ROUTE: usize = 700_000;

/// The first round's labels for each node, and its margin as a share of the first route's cost. See [`Thinning`].
const FIRST_MAX_LABELS: usize = 4;
const FIRST_MARGIN: f64 = 0.15;
/// Each round keeps this many times the labels of the one before, and divides its margin by as much.
const REFINEMENT: usize = 3;
/// How many rounds come before the one that leaves nothing out, if a route is known by then, and if none is.
const THINNED_ROUNDS_WITH_ROUTE: u32 = 2;
const THINNED_ROUNDS_WITHOUT_ROUTE: u32 = 6;

#[derive(Default)]
pub struct LabelRounds {
    labels: LabelSetting,
    /// How many labels all rounds of the query have made.
    pub num_labels: usize,
}

impl LabelRounds {
    /// Runs rounds until the rank is decided, or the work is spent.
    pub fn close_gap(
        &mut self,
        problem: &mut RankProblem,
        relaxation: &mut LagrangianRelaxation,
        findings: &mut Findings,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let first_step = watch.steps();
        let limit = match effort {
            Effort::Exact => StepLimit { with_route: usize::MAX, without_route: usize::MAX },
            _ => balanced_limit(problem, relaxation.steps_per_tree(), first_step),
        };
        for number in 0.. {
            if findings.best.is_none() && problem.is_proven_infeasible(watch.steps() - first_step, watch)? {
                findings.raise_bound(f64::INFINITY);
            }
            if findings.is_over() || limit.is_passed(findings, watch) {
                break;
            }
            let thinning = thinning_of_round(number, problem, findings);
            let is_last = thinning.is_none();
            if is_last && effort == Effort::Exact {
                relaxation.sharpen_trees(problem, findings.cutoff(), watch)?;
            }

            let steps_before = watch.steps();
            let result =
                self.labels.run(problem, relaxation.live_trees(), findings, RoundLimits { thinning, limit }, watch);
            self.num_labels += self.labels.len();
            result?;
            if is_last {
                break;
            }

            // A finer round helps only if it gets about as far as this one did. That takes the work of this one, and
            // half as much again for each allowance.
            let steps_needed = (watch.steps() - steps_before) * (2 + problem.chosen.allowances().len()) / 2;
            if findings.best.is_some() && watch.steps() + steps_needed > limit.with_route {
                break;
            }
        }
        Ok(())
    }

    pub fn reserved_bytes(&self) -> usize {
        self.labels.reserved_bytes()
    }
}

/// When the balanced effort's rounds must end, if they begin at `first_step`.
fn balanced_limit(problem: &RankProblem, steps_per_tree: usize, first_step: usize) -> StepLimit {
    let thrift = problem.rules.limits.thrift;
    let whole_search = problem.steps_of_whole_search();
    let grant = TREES_OF_WORK * steps_per_tree + EXTRA_STEPS + whole_search / WHOLE_SEARCH_DIVISOR;
    let num_grants = 1 + problem.chosen.allowances().len() / ALLOWANCES_PER_GRANT;
    let with_route = first_step + grant * num_grants / thrift;
    let reserve = WHOLE_SEARCHES_WITHOUT_ROUTE * whole_search + EXTRA_STEPS_WITHOUT_ROUTE;
    StepLimit { with_route, without_route: with_route + reserve / thrift }
}

/// What the round with this number, from 0, may leave out. It is `None` for the last round.
fn thinning_of_round(number: u32, problem: &RankProblem, findings: &Findings) -> Option<Thinning> {
    let num_thinned = if findings.best.is_some() { THINNED_ROUNDS_WITH_ROUTE } else { THINNED_ROUNDS_WITHOUT_ROUTE };
    if number >= num_thinned {
        return None;
    }
    let fineness = REFINEMENT.pow(number);
    Some(Thinning {
        max_labels: FIRST_MAX_LABELS.div_ceil(problem.rules.limits.thrift) * fineness,
        margin: FIRST_MARGIN * problem.chosen.best_cost() / fineness as f64,
    })
}
