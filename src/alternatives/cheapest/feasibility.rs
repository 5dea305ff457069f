//! A quick proof that no route is left, as when an end has fewer edges than there are routes.
//!
//! Overlap arises only on the chosen routes. So this keeps just the nodes near those routes, and contracts all the rest
//! of the graph to one node, the *outside*, which a path crosses for free. That is a relaxation: if no path keeps
//! within the allowances even there, none does in the whole graph. The search is label setting on usage alone.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashMap;

use super::pareto::{LabelFate, ParetoSets};
use super::zero_routes::NO_PREFIX;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::partial_paths::PartialPaths;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::View;

/// The search gives up after this many steps for each node that is kept, since its labels could be exponentially many.
const MAX_STEPS_PER_NODE: usize = 64;
/// The id of the one node that stands for the rest of the graph.
const OUTSIDE: usize = 0;

/// Returns false only if no path keeps within the allowances. It looks at about `size` nodes besides the routes' own.
pub fn may_have_route(view: &View, chosen: &ChosenRoutes, size: usize, watch: &mut Watch) -> Result<bool, Stop> {
    let near = Surroundings::of_routes(view, chosen, size, watch)?;
    let last_step = watch.steps() + MAX_STEPS_PER_NODE * near.nodes.len();
    let mut entrances = None;
    let mut kept = ParetoSets::default();
    let mut partials = PartialPaths::default();
    partials.reset(view.sources(), chosen);
    // An item's `tag` is a partial path, which has only the edges that draw on an allowance.
    let mut queue = Buckets::default();
    for (root, source) in view.sources().iter().enumerate() {
        queue.push(Item::new(0.0, source.node, root as u32));
    }

    while let Some(item) = queue.pop() {
        let node = item.node;
        let partial = item.tag;
        let usage = partials.usage(partial, view.graph, chosen);
        if !chosen.allows(usage) {
            continue;
        }
        if view.is_target(node) || watch.steps() > last_step {
            return Ok(true);
        }
        let id = near.id_of(node);
        let set = kept.set_at(id, NO_PREFIX);
        let judgement = kept.offer(set, 0.0, usage, None);
        watch.tick(1 + judgement.steps + usage.len())?;
        if judgement.fate == LabelFate::Dominated {
            continue;
        }

        // Labels that have used little go first, because they dominate the most.
        let key = usage.iter().sum::<f64>().max(item.distance());
        if id == OUTSIDE {
            let entrances = entrances.get_or_insert_with(|| near.entrances(view));
            for &entrance in entrances.iter() {
                queue.push(Item::new(key, entrance, partial));
            }
            watch.tick(entrances.len())?;
        } else if view.can_leave(node) {
            let arcs = view.out.at(node);
            for arc in arcs.iter().filter(|arc| view.is_open(arc.edge)) {
                if chosen.draws_on_allowance(arc.edge) {
                    let child = partials.add(partial, arc.edge, arc.node, 0.0);
                    queue.push(Item::new(key + arc.weight, arc.node, child));
                } else {
                    queue.push(Item::new(key, arc.node, partial));
                }
            }
            watch.tick(arcs.len())?;
        }
    }
    Ok(false)
}

/// The nodes that are not contracted. Their ids start at 1.
#[derive(Default)]
struct Surroundings {
    nodes: Vec<u32>,
    id_of_node: FxHashMap<u32, usize>,
}

impl Surroundings {
    /// The query's ends, the nodes of the routes, and about `size` more that a breadth-first search from those finds.
    fn of_routes(view: &View, chosen: &ChosenRoutes, size: usize, watch: &mut Watch) -> Result<Self, Stop> {
        let mut near = Self::default();
        for end in view.sources().iter().chain(view.targets()) {
            near.add(end.node);
        }
        for ranked in chosen.ranked() {
            for &node in &ranked.route.nodes {
                near.add(node);
            }
        }
        let enough = near.nodes.len() + size;
        let mut num_scanned = 0;
        while num_scanned < near.nodes.len() && near.nodes.len() < enough {
            let node = near.nodes[num_scanned];
            num_scanned += 1;
            let mut num_arcs = 0;
            for arc in view.out.at(node).iter().chain(view.into.at(node)).take(size) {
                near.add(arc.node);
                num_arcs += 1;
            }
            watch.tick(num_arcs)?;
        }
        Ok(near)
    }

    fn add(&mut self, node: u32) {
        self.id_of_node.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len()
        });
    }

    fn id_of(&self, node: u32) -> usize {
        self.id_of_node.get(&node).copied().unwrap_or(OUTSIDE)
    }

    /// The nodes that have an edge from the outside.
    fn entrances(&self, view: &View) -> Vec<u32> {
        let is_entrance = |&node: &u32| view.into.at(node).iter().any(|arc| self.id_of(arc.node) == OUTSIDE);
        self.nodes.iter().copied().filter(is_entrance).collect()
    }
}
