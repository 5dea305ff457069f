//! Times Phase I and whole queries on a grid, without Python. Run it with `cargo bench --features bench`.

use criterion::{Criterion, criterion_group, criterion_main};
use kpaths::{Graph, GraphOptions, Hierarchy, Options, QueueKind, Router, Topology};

/// The grid has this many rows and columns. Its nodes are numbered row by row.
const SIDE: i64 = 150;
/// Queries go from one corner to the opposite one.
const SOURCE: u32 = 0;
const TARGET: u32 = (SIDE * SIDE - 1) as u32;
/// Weights are random integers below this. So wide a range makes ties rare.
const WEIGHT_LIMIT: u32 = 100_000;

/// A square grid with an edge each way between neighbours.
fn grid() -> Router {
    let mut tails = Vec::new();
    let mut heads = Vec::new();
    let mut link = |node: i64, neighbour: i64| {
        tails.extend([node, neighbour]);
        heads.extend([neighbour, node]);
    };
    for node in 0..SIDE * SIDE {
        let is_in_last_column = node % SIDE == SIDE - 1;
        if !is_in_last_column {
            link(node, node + 1);
        }
    }
    for node in 0..SIDE * (SIDE - 1) {
        link(node, node + SIDE);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let weights = tails.iter().map(|_| f64::from(random.u32(..WEIGHT_LIMIT))).collect();
    let topology = Topology::new(&tails, &heads, &[]).unwrap();
    Router::new(Graph::new(topology.into(), weights, GraphOptions::default()).unwrap())
}

/// Dijkstra's search over the whole grid, with each kind of queue.
fn phase_one(criterion: &mut Criterion) {
    let router = grid();
    for queue in [QueueKind::Buckets, QueueKind::Heap] {
        let search = || router.distances(SOURCE, queue, &mut || false);
        criterion.bench_function(&format!("phase one, {queue:?}"), |bencher| bencher.iter(search));
    }
}

/// The k shortest paths, without and with a contraction hierarchy.
fn queries(criterion: &mut Criterion) {
    let plain = grid();
    let hierarchy = Hierarchy::build(plain.graph(), &mut |_| true).unwrap();
    let prepared = plain.with_hierarchy(hierarchy);
    for (name, router) in [("plain", &plain), ("prepared", &prepared)] {
        for k in [10, 1000] {
            let query = || router.k_shortest_paths(SOURCE, TARGET, k, Options::default()).unwrap();
            assert_eq!(query().len(), k);
            criterion.bench_function(&format!("{name}, k={k}"), |bencher| bencher.iter(query));
        }
    }
}

criterion_group!(benches, phase_one, queries);
criterion_main!(benches);
