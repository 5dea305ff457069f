//! The core's kernels without Python: `cargo bench --features bench`.

use criterion::{Criterion, criterion_group, criterion_main};
use kpaths::{Graph, GraphOptions, Hierarchy, Options, QueueKind, Router, Topology};

const SIDE: i64 = 150;

fn grid() -> Router {
    let right = (0..SIDE * SIDE).filter(|node| node % SIDE != SIDE - 1).map(|node| (node, node + 1));
    let down = (0..SIDE * (SIDE - 1)).map(|node| (node, node + SIDE));
    let (tails, heads): (Vec<i64>, Vec<i64>) = right.chain(down).flat_map(|(a, b)| [(a, b), (b, a)]).unzip();
    let mut random = fastrand::Rng::with_seed(1);
    let weights = tails.iter().map(|_| f64::from(random.u32(..100_000))).collect();
    let topology = Topology::new(&tails, &heads, &[]).unwrap();
    Router::new(Graph::new(topology.into(), weights, GraphOptions::default()).unwrap())
}

fn kernels(criterion: &mut Criterion) {
    let plain = grid();
    let prepared = plain.with_hierarchy(Hierarchy::build(plain.graph(), &mut |_| true).unwrap());
    for queue in [QueueKind::Buckets, QueueKind::Heap] {
        criterion
            .bench_function(&format!("phase one, {queue:?}"), |b| b.iter(|| plain.distances(0, queue, &mut || false)));
    }
    for (name, router) in [("plain", &plain), ("prepared", &prepared)] {
        let query = |k| router.k_shortest_paths(0, (SIDE * SIDE - 1) as u32, k, Options::default()).unwrap();
        for k in [10, 1000] {
            assert_eq!(query(k).len(), k);
            criterion.bench_function(&format!("{name}, k={k}"), |b| b.iter(|| query(k)));
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
