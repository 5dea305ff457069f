//! Random small graphs against an exhaustive search, under every kind of limit and guard setting.

use fastrand::Rng;
use kpaths::{Closures, Graph, GraphOptions, Hierarchy, Job, Options, Pair, Paths, Router, Topology, Tuning};

#[derive(Debug)]
struct Case {
    nodes: u32,
    edges: Vec<(u32, u32, f64)>,
    undirected: bool,
    zones: Vec<u32>,
    sources: Vec<u32>,
    targets: Vec<u32>,
    avoid_nodes: Vec<u32>,
    avoid_edges: Vec<u32>,
    max_hops: Option<u32>,
    max_cost: f64,
}

impl Case {
    fn random(random: &mut Rng) -> Self {
        let nodes = random.u32(2..13);
        let undirected = random.u8(..4) == 0;
        let palette: &[f64] = random
            .choice([
                &[0.0][..],
                &[0.0, 1.0],
                &[0.0, 1.0, 2.0, 3.0, 50.0],
                &[0.1, 0.2, 0.3, 0.7],
                &[0.0, 1e-9, 1.0, 1e12],
            ])
            .unwrap();
        let spread = if !undirected && palette.len() != 4 && random.bool() { 9 } else { 1 };
        let shift: Vec<f64> = (0..nodes).map(|_| f64::from(random.u8(..spread))).collect();
        let count = random.u32(..nodes * if undirected { 2 } else { 4 });
        let edge = |random: &mut Rng| {
            let (tail, head) = (random.u32(..nodes), random.u32(..nodes));
            (tail, head, random.choice(palette).unwrap() + (shift[tail as usize] - shift[head as usize]))
        };
        let edges = (0..count).map(|_| edge(random)).collect();
        let mut some = |below: u32| (0..below).filter(|_| random.u8(..24) == 0).collect();
        let (zones, avoid_nodes, avoid_edges) = (some(nodes), some(nodes), some(count));
        let max_hops = random.bool().then(|| random.u32(..nodes));
        let max_cost = if random.u8(..4) == 0 { f64::from(random.u8(..8)) + 0.55 } else { f64::INFINITY };
        let more = if random.bool() { 3 } else { 0 };
        let [sources, targets] = [0, 1].map(|first| {
            let mut ends: Vec<u32> = (0..random.u8(..=more)).map(|_| random.u32(..nodes)).chain([first]).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        });
        Self { nodes, edges, undirected, zones, sources, targets, avoid_nodes, avoid_edges, max_hops, max_cost }
    }

    fn router(&self) -> Router {
        let (tails, heads): (Vec<i64>, Vec<i64>) = self.edges.iter().map(|e| (i64::from(e.0), i64::from(e.1))).unzip();
        let topology = Topology::new(&tails, &heads, &(0..i64::from(self.nodes)).collect::<Vec<_>>()).unwrap();
        let options =
            GraphOptions { undirected: self.undirected, no_through: self.zones.clone(), ..Default::default() };
        Router::new(Graph::new(topology.into(), self.edges.iter().map(|e| e.2).collect(), options).unwrap())
    }

    /// Adds to `all` every allowed path that starts with `nodes` and `edges`.
    fn extend(&self, nodes: &mut Vec<u32>, edges: &mut Vec<u32>, all: &mut Vec<(Vec<u32>, Vec<u32>)>) {
        let at = *nodes.last().unwrap();
        if self.avoid_nodes.contains(&at) || self.max_hops.is_some_and(|most| edges.len() > most as usize) {
            return;
        }
        if self.targets.contains(&at) {
            all.extend((self.cost(edges) <= self.max_cost).then(|| (nodes.clone(), edges.clone())));
        }
        let is_end = self.sources.contains(&at) || self.targets.contains(&at);
        if nodes.len() > 1 && (is_end || self.zones.contains(&at)) {
            return;
        }
        for (&(tail, head, _), edge) in self.edges.iter().zip(0..) {
            let next = if tail == at { head } else { tail };
            let leaves = tail == at || self.undirected && head == at;
            if leaves && !nodes.contains(&next) && !self.avoid_edges.contains(&edge) {
                nodes.push(next);
                edges.push(edge);
                self.extend(nodes, edges, all);
                nodes.pop();
                edges.pop();
            }
        }
    }

    fn cost(&self, edges: &[u32]) -> f64 {
        edges.iter().map(|&edge| self.edges[edge as usize].2).sum()
    }

    fn verify(&self, paths: &Paths, expected: &[(Vec<u32>, Vec<u32>)], setting: &str) {
        let listed = (0..paths.len()).map(|i| (paths.costs()[i], paths.nodes(i).to_vec(), paths.edges(i).to_vec()));
        self.verify_listed(listed.collect(), expected, setting);
    }

    fn verify_listed(&self, paths: Vec<(f64, Vec<u32>, Vec<u32>)>, expected: &[(Vec<u32>, Vec<u32>)], setting: &str) {
        for (cost, _, edges) in &paths {
            assert!((self.cost(edges) - cost).abs() <= 1e-14 * cost.abs(), "{setting}: cost {cost} in {self:?}");
        }
        assert!(paths.is_sorted_by_key(|path| path.0), "{setting}: {self:?}");
        let mut found: Vec<_> = paths.into_iter().map(|(_, nodes, edges)| (nodes, edges)).collect();
        found.sort();
        assert!(found == expected, "{setting}: {} of {} paths in {self:?}", found.len(), expected.len());
    }
}

#[test]
fn every_setting_finds_every_path_in_order() {
    let eager = Tuning { patience: 0, check_work: 1, rerun_price: 0, max_frames: 1, stride: 1, ..Tuning::default() };
    let settings = [
        (false, Tuning::default()),
        (true, Tuning::default()),
        (true, eager),
        (true, Tuning { short_list: 1, ..eager }),
        (true, Tuning { short_list: 1, travel_price: 0, stride: 1, ..Tuning::default() }),
        (false, Tuning { short_list: 2, ..eager }),
        (true, Tuning { rerun_price: 1 << 20, ..eager }),
        (true, Tuning { patience: 1, max_frames: 3, ..eager }),
        (true, Tuning { max_frames: 8, check_work: 4, ..eager }),
    ];
    let cases = std::env::var("KPATHS_CASES").map_or(10_000, |count| count.parse().unwrap());
    for seed in 0..cases {
        let case = Case::random(&mut Rng::with_seed(seed));
        let mut expected = Vec::new();
        case.sources.iter().for_each(|&source| case.extend(&mut vec![source], &mut Vec::new(), &mut expected));
        expected.sort();
        let plain = case.router();
        let prepared = plain.with_hierarchy(Hierarchy::build(plain.graph(), &mut |_| true).unwrap());
        for (guard, tuning) in settings {
            let closures = Closures::new(&case.avoid_nodes, &case.avoid_edges);
            let (max_hops, max_cost) = (case.max_hops, case.max_cost);
            let options = Options { max_hops, max_cost, closures, guard, tuning, ..Options::default() };
            for (name, router) in [("plain", &plain), ("prepared", &prepared)] {
                let mut search = router.search(&case.sources, &case.targets, options.clone());
                search.take(usize::MAX, &mut || false).unwrap();
                case.verify(search.paths(), &expected, &format!("seed {seed}, {name}, guard {guard}, {tuning:?}"));
            }
            if seed % 16 == 0 {
                let pairs =
                    [Pair { source: case.nodes, target: case.nodes + 1, reversed: true, peers: seed as u32 / 16 % 4 }];
                let sets = [case.sources.clone(), case.targets.clone()];
                let job = Job {
                    pairs: &pairs,
                    sets: &sets,
                    options: &options,
                    k: usize::MAX,
                    threads: 1,
                    counts_whole_job: false,
                };
                let batch = plain.batch(job, false, usize::MAX, &mut |_| true).unwrap();
                case.verify(batch.answers().next().unwrap().1, &expected, &format!("seed {seed}, reversed"));
            }
        }
    }
}

#[test]
fn pairs_that_share_an_end_find_every_path_whatever_came_before() {
    let cases = std::env::var("KPATHS_CASES").map_or(10_000, |count| count.parse().unwrap());
    for seed in 0..cases {
        let mut case = Case { max_hops: None, ..Case::random(&mut Rng::with_seed(seed)) };
        let (router, reversed) = (case.router(), seed % 2 == 1);
        let pair = |other| {
            let (source, target) = if reversed { (other, 0) } else { (0, other) };
            Pair { source, target, reversed, peers: 3 }
        };
        let pairs: Vec<Pair> = (0..case.nodes).map(pair).collect();
        let closures = Closures::new(&case.avoid_nodes, &case.avoid_edges);
        // The least stride leaves Phase I unfinished, even on these graphs.
        let tuning = Tuning { stride: 1, ..Tuning::default() };
        let options = &Options { max_cost: case.max_cost, closures, tuning, ..Options::default() };
        let paths_of = |pairs: &[Pair]| -> Vec<Vec<_>> {
            let job = Job { pairs, sets: &[], options, k: usize::MAX, threads: 1, counts_whole_job: true };
            let batch = router.batch(job, false, usize::MAX, &mut |_| true).unwrap();
            let path = |store: &Paths, i| (store.costs()[i], store.nodes(i).to_vec(), store.edges(i).to_vec());
            batch.answers().map(|(answer, store)| answer.paths.clone().map(|i| path(store, i)).collect()).collect()
        };
        for (pair, paths) in pairs.iter().zip(paths_of(&pairs)) {
            if seed % 8 < 2 {
                assert_eq!(paths, paths_of(&[*pair])[0], "seed {seed}, {pair:?} on its own");
            }
            (case.sources, case.targets) = (vec![pair.source], vec![pair.target]);
            let mut expected = Vec::new();
            case.extend(&mut vec![pair.source], &mut Vec::new(), &mut expected);
            expected.sort();
            case.verify_listed(paths, &expected, &format!("seed {seed}"));
        }
    }
}
