//! A quick proof that no route is left, as when an end has fewer exits than there are routes.
//!
//! Only the edges of the chosen routes draw on their allowances. So this looks at the nodes around those routes, and takes
//! all the rest of the graph for one node. If no way leads through even that within the allowances, none does at all.

use rustc_hash::FxHashMap;

use super::pareto::{Fate, ParetoSets};
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::partial_paths::PartialPaths;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::View;

/// It gives up after this many steps for each node around the routes.
const STEPS_PER_NODE: usize = 64;
/// The number of the one node that stands for the rest of the graph.
const OUTSIDE: usize = 0;

/// False only if no path keeps within the allowances. It looks at about `size` nodes besides those of the routes.
pub fn may_exist(view: &View, chosen: &ChosenRoutes, size: usize, watch: &mut Watch) -> Result<bool, Stop> {
    let (nodes, numbers) = surroundings(view, chosen, size, watch)?;
    let number = |node: u32| numbers.get(&node).copied().unwrap_or(OUTSIDE);
    let (mut partials, mut kept, mut queue) = (PartialPaths::default(), ParetoSets::default(), Buckets::default());
    let (mut entrances, until) = (None, watch.steps() + STEPS_PER_NODE * nodes.len());
    partials.reset(view.sources(), chosen);
    view.sources().iter().zip(0..).for_each(|(source, root)| queue.push(Item::new(0.0, source.node, root)));
    while let Some(item) = queue.pop() {
        let (node, partial) = (item.node, item.tag);
        let usage = partials.usage(partial, view.graph, chosen);
        if !chosen.allows(usage) {
            continue;
        }
        let (used, set) = (usage.iter().sum::<f64>().max(item.distance()), kept.of(number(node), 0));
        if view.is_target(node) || watch.steps() > until {
            return Ok(true);
        }
        let (fate, work) = kept.offer(set, 0.0, usage, usize::MAX, 0.0);
        watch.tick(1 + work + usage.len())?;
        if fate == Fate::Beaten {
            continue;
        }
        if number(node) == OUTSIDE {
            let is_entrance = |&node: &u32| view.into.at(node).iter().any(|arc| number(arc.node) == OUTSIDE);
            let entrances =
                entrances.get_or_insert_with(|| nodes.iter().copied().filter(is_entrance).collect::<Vec<_>>());
            entrances.iter().for_each(|&entrance| queue.push(Item::new(used, entrance, partial)));
            watch.tick(entrances.len())?;
        } else if view.can_leave(node) {
            for arc in view.out.at(node).iter().filter(|arc| view.is_open(arc.edge)) {
                let charges = chosen.draws_on_allowance(arc.edge);
                let onward = if charges { partials.add(partial, arc.edge, arc.node, 0.0) } else { partial };
                queue.push(Item::new(used + if charges { arc.weight } else { 0.0 }, arc.node, onward));
            }
            watch.tick(view.out.at(node).len())?;
        }
    }
    Ok(false)
}

/// The ends, the nodes of the routes, and those nearest to them by hops. Each gets a number from 1.
fn surroundings(
    view: &View,
    chosen: &ChosenRoutes,
    size: usize,
    watch: &mut Watch,
) -> Result<(Vec<u32>, FxHashMap<u32, usize>), Stop> {
    let (mut nodes, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut add = |nodes: &mut Vec<u32>, node: u32| {
        numbers.entry(node).or_insert_with(|| {
            nodes.push(node);
            nodes.len()
        });
    };
    view.sources().iter().chain(view.targets()).for_each(|gate| add(&mut nodes, gate.node));
    chosen.ranked().iter().flat_map(|ranked| &ranked.route.nodes).for_each(|&node| add(&mut nodes, node));
    let (most, mut next) = (nodes.len() + size, 0);
    while next < nodes.len() && nodes.len() < most {
        let arcs = view.out.at(nodes[next]).iter().chain(view.into.at(nodes[next])).take(size);
        watch.tick(arcs.map(|arc| add(&mut nodes, arc.node)).count())?;
        next += 1;
    }
    Ok((nodes, numbers))
}
