//! Choosing the order in which the factors are joined: a tree decomposition of the network.
//!
//! The joins inside blocks and other harmless ones come first, and are the same in every plan. What they leave is planned by several
//! elimination orders, and then improved for as long as the caller allows. A path of joins is as good a plan
//! as a tree, and on grids a better one, since to join two large tables costs the product of their sizes.
//! Nothing here depends on the clock or on the number of threads.

mod anneal;
mod greedy;
mod min_fill;
#[cfg(feature = "unstable-testing")]
mod random;
mod shape;

use anneal::{Forest, anneal};
use greedy::{Elimination, Order};
use min_fill::min_fill;
use rayon::prelude::*;
use shape::{IMPOSSIBLE, Shape};

use super::network::Network;
use super::parameters::*;
use crate::error::{Attempt, Failure};
use crate::monitor::Stop;
use crate::support::graph;

/// Joins, each after its parts. The tables are numbered: first the factors, and then the joins.
#[derive(Clone)]
pub(super) struct JoinTree {
    pub joins: Vec<[u32; 2]>,
    /// The last table of each independent part.
    pub roots: Vec<u32>,
    /// An estimate for each join, in pairs of rows.
    pub costs: Vec<f64>,
    /// The most fields in a table.
    pub width: usize,
}

impl JoinTree {
    fn new(network: &Network, joins: Vec<[u32; 2]>) -> JoinTree {
        let mut shapes: Vec<Option<Shape>> = Vec::new();
        shapes.resize(network.factors.len() + joins.len(), None);
        let (mut is_root, mut costs, mut width) = (vec![true; shapes.len()], Vec::new(), 0);
        for (table, parts) in (network.factors.len()..).zip(&joins) {
            let [a, b] = parts.map(|part| {
                is_root[part as usize] = false;
                shapes[part as usize]
                    .take()
                    .unwrap_or_else(|| Shape::of(network, &network.factors[part as usize]))
            });
            let shape = shapes[table].insert(Shape::default());
            costs.push(shape.join(network, &a, &b));
            width = width.max(shape.scope.len());
        }
        let roots = (0..).zip(is_root).filter(|&(_, is_root)| is_root).map(|(table, _)| table).collect();
        JoinTree { joins, roots, costs, width }
    }

    pub fn cost(&self) -> f64 {
        self.costs.iter().sum()
    }

    /// Whether each of its tables fits in rows.
    pub fn is_possible(&self) -> bool {
        self.cost() < IMPOSSIBLE
    }

    /// For each factor, its place from left to right. A subtree is a run of places.
    pub fn factor_places(&self, factor_count: usize) -> Vec<u32> {
        let (mut places, mut pending, mut next) = (vec![0; factor_count], self.roots.clone(), 0);
        while let Some(table) = pending.pop() {
            match (table as usize).checked_sub(factor_count) {
                Some(join) => pending.extend(self.joins[join]),
                None => (places[table as usize], next) = (next, next + 1),
            }
        }
        places
    }
}

pub(super) struct Planner<'a> {
    network: &'a Network,
    harmless: Vec<[u32; 2]>,
    /// The tables that those leave to be joined, and their shapes.
    tables: Vec<u32>,
    shapes: Vec<Shape>,
    /// The forests of the elimination orders, the cheapest first.
    starts: Vec<Forest>,
    best: Forest,
    rounds: u32,
    /// How many rotations have been tried.
    rotations: u64,
}

impl<'a> Planner<'a> {
    pub fn new(network: &'a Network, stop: &Stop) -> Attempt<Planner<'a>> {
        Planner::with_shapes(network, network.factors.iter().map(|factor| Shape::of(network, factor)), stop)
    }

    /// One whose estimates are upper bounds, more or less. It misses the plans that strong constraints make cheap.
    pub fn wary(network: &'a Network, stop: &Stop) -> Attempt<Planner<'a>> {
        let shapes = network.factors.iter().map(|factor| Shape::of(network, factor).wary());
        Planner::with_shapes(network, shapes, stop)
    }

    fn with_shapes(
        network: &'a Network,
        shapes: impl Iterator<Item = Shape>,
        stop: &Stop,
    ) -> Attempt<Planner<'a>> {
        let mut first = Elimination::new(network, shapes);
        if !network.inner.is_empty() {
            join_blocks(network, &mut first, stop)?;
        }
        first.run(Order::Harmless, stop)?;
        first.absorb_subsets();
        first.run(Order::Harmless, stop)?;
        let left = (0..).zip(first.shapes).filter_map(|(table, shape)| Some((table, shape?)));
        let (tables, shapes): (Vec<u32>, Vec<Shape>) =
            left.filter(|(_, shape)| !shape.scope.is_empty()).unzip();

        let fields = network.totals.len();
        let pairs = (fields as u32..)
            .zip(&shapes)
            .flat_map(|(table, s)| s.scope.iter().map(move |e| (e.field, table)));
        let swept = graph::sweep(fields + shapes.len(), &pairs.collect::<Vec<_>>());
        let orders = [Order::Smallest, Order::LeastGrowth, Order::ByKey(&swept)];
        let starts = orders.par_iter().map(|&order| eliminate(network, &shapes, order, stop));
        let mut starts: Vec<Forest> = starts.collect::<Attempt<Vec<_>>>()?.into_iter().flatten().collect();
        starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let best = starts.first().ok_or_else(too_wide)?.clone();
        Ok(Planner { network, harmless: first.joins, tables, shapes, starts, best, rounds: 0, rotations: 0 })
    }

    /// The estimated cost of the joins that plans differ in.
    pub fn cost(&self) -> f64 {
        self.best.cost
    }

    /// Anneals while the rotations so far and those of the next round stay within `allowed`, which gets the
    /// best cost.
    pub fn improve(&mut self, allowed: impl Fn(f64) -> f64, stop: &Stop) -> Attempt<()> {
        loop {
            let sweeps = FIRST_SWEEPS << self.rounds;
            let rotations = self.rotations + sweeps * (ATTEMPTS * self.best.joins.len()) as u64;
            if self.best.joins.len() < 2 || rotations as f64 > allowed(self.best.cost) {
                return Ok(());
            }
            if self.rounds == 1 {
                self.try_min_fill(stop)?;
            }
            let starts = [&self.best, &self.starts[self.rounds as usize % self.starts.len()]];
            let attempt = |attempt: usize| {
                let seed = u64::from(self.rounds) << 8 | attempt as u64;
                anneal(self.network, &self.shapes, starts[attempt], (sweeps, STRICTNESS), seed, stop)
            };
            for forest in (0..ATTEMPTS).into_par_iter().map(attempt).collect::<Attempt<Vec<_>>>()? {
                if forest.cost < self.best.cost {
                    self.best = forest;
                }
            }
            (self.rounds, self.rotations) = (self.rounds + 1, rotations);
        }
    }

    /// Annealing is slow to mend the top of a wide tree, which min-fill often gets right.
    fn try_min_fill(&mut self, stop: &Stop) -> Attempt<()> {
        let Some(places) = min_fill(self.network.totals.len(), &self.shapes) else { return Ok(()) };
        let forest = eliminate(self.network, &self.shapes, Order::ByKey(&places), stop)?;
        if let Some(forest) = forest.filter(|forest| forest.cost < self.best.cost) {
            self.best = forest;
        }
        Ok(())
    }

    /// The best plan so far.
    pub fn plan(&self) -> JoinTree {
        let (mut joins, mut tables) = (self.harmless.clone(), self.tables.clone());
        tables.resize(self.tables.len() + self.best.joins.len(), 0);
        for table in self.best.bottom_up(self.tables.len()) {
            tables[table as usize] = (self.network.factors.len() + joins.len()) as u32;
            joins.push(self.best.joins[table as usize - self.tables.len()].map(|part| tables[part as usize]));
        }
        JoinTree::new(self.network, joins)
    }
}

/// Joins each block into one table over its hubs.
fn join_blocks(network: &Network, elimination: &mut Elimination<'_>, stop: &Stop) -> Attempt<()> {
    let mut most_rows = vec![0.0; network.totals.len()];
    for &(kind, rows) in &network.inner {
        most_rows[network.field(kind) as usize] = rows;
    }
    elimination.run(Order::Inner(&most_rows), stop)?;
    // The estimates do not know that the rows of a block exclude each other, and would leave far too few.
    for shape in elimination.shapes[network.factors.len()..].iter_mut().flatten() {
        shape.fill();
    }
    Ok(())
}

fn eliminate(network: &Network, shapes: &[Shape], order: Order<'_>, stop: &Stop) -> Attempt<Option<Forest>> {
    let mut elimination = Elimination::new(network, shapes.iter().cloned());
    if !elimination.run(order, stop)? {
        return Ok(None);
    }
    let roots = (0..).zip(&elimination.shapes).filter(|(_, shape)| shape.is_some()).map(|(table, _)| table);
    Ok(Some(Forest { roots: roots.collect(), joins: elimination.joins, cost: elimination.cost }))
}

fn too_wide() -> Failure {
    Failure::GaveUp(format!("the narrowest tree found has a width of over {WIDEST}"))
}
