//! The shrinking graph that contraction works on.

use crate::graph::Graph;

/// Running down a list is this much quicker per entry than searching.
const SCANS_PER_STEP: usize = 8;

#[derive(Clone, Copy)]
pub struct Link {
    pub weight: f64,
    pub node: u32,
    /// How many of the graph's edges it stands for.
    pub hops: u32,
}

/// A removed node keeps its own lists, which then hold exactly its arcs to and from higher nodes.
pub struct Overlay {
    pub out: Vec<Vec<Link>>,
    pub into: Vec<Vec<Link>>,
    /// Arcs between nodes not yet removed.
    pub live_arcs: usize,
    /// All arcs, those of removed nodes included.
    pub all_arcs: usize,
    /// In steps of a witness search.
    pub work: usize,
}

impl Overlay {
    /// The cheapest edge between each two nodes, without the edges that leave no-through nodes.
    pub fn new(graph: &Graph) -> Self {
        let nodes = 0..graph.num_nodes() as u32;
        let mut into: Vec<Vec<Link>> =
            nodes.clone().map(|node| Vec::with_capacity(graph.incoming().at(node).len())).collect();
        let mut out = Vec::with_capacity(into.len());
        for tail in nodes {
            let arcs = if graph.is_zone(tail) { &[] } else { graph.outgoing().at(tail) };
            let mut links: Vec<Link> =
                arcs.iter().map(|arc| Link { weight: arc.weight, node: arc.node, hops: 1 }).collect();
            links.sort_by(|a, b| a.node.cmp(&b.node).then(a.weight.total_cmp(&b.weight)));
            links.dedup_by_key(|link| link.node);
            for link in &links {
                into[link.node as usize].push(Link { node: tail, ..*link });
            }
            out.push(links);
        }
        let arcs = out.iter().map(Vec::len).sum();
        Self { out, into, live_arcs: arcs, all_arcs: arcs, work: 0 }
    }

    /// Adds an arc from `tail`, or makes the existing one cheaper.
    pub fn connect(&mut self, tail: u32, link: Link) {
        let (out, into) = (&mut self.out[tail as usize], &mut self.into[link.node as usize]);
        self.work += (out.len() + into.len()) / SCANS_PER_STEP;
        let mirrored = Link { node: tail, ..link };
        match out.iter_mut().find(|old| old.node == link.node) {
            Some(old) if link.weight < old.weight => {
                *old = link;
                into.iter_mut().filter(|old| old.node == tail).for_each(|old| *old = mirrored);
            }
            Some(_) => {}
            None => {
                out.push(link);
                into.push(mirrored);
                self.live_arcs += 1;
                self.all_arcs += 1;
            }
        }
    }

    pub fn remove(&mut self, node: u32) {
        let mut unlink = |own: &[Link], others: &mut [Vec<Link>]| {
            self.live_arcs -= own.len();
            for link in own {
                let list = &mut others[link.node as usize];
                self.work += list.len() / SCANS_PER_STEP;
                list.retain(|other| other.node != node);
            }
        };
        unlink(&self.out[node as usize], &mut self.into);
        unlink(&self.into[node as usize], &mut self.out);
    }
}
