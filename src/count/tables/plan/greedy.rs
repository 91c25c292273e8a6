//! First plans, by elimination: pick a field, join all the tables that have it, and so sum it out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::shape::Shape;
use crate::count::tables::network::Network;
use crate::count::tables::parameters::*;
use crate::count::tables::scope::Field;
use crate::error::Attempt;
use crate::monitor::Stop;

/// Which field goes next.
#[derive(Clone, Copy)]
pub(super) enum Order<'a> {
    /// Only one inside a block, the least table first. By field, the most rows that it may leave.
    Inner(&'a [f64]),
    /// Only one that leaves a table no larger than those that it joins, as on a path or in a tree.
    Harmless,
    /// The one that leaves the least table, like min-degree.
    Smallest,
    /// The one whose table grows least, like min-fill.
    LeastGrowth,
    /// The one with the lowest key.
    ByKey(&'a [u32]),
}

pub(super) struct Elimination<'a> {
    network: &'a Network,
    /// The first tables, and then one for each join. `None` once it has been joined.
    pub shapes: Vec<Option<Shape>>,
    pub joins: Vec<[u32; 2]>,
    pub cost: f64,
    /// For each table, how many of the first ones it holds. Ties go to the light ones, which balances the tree.
    weights: Vec<u32>,
    /// For each field, the tables that have it or had it, and how many still do.
    holders: Vec<(Vec<u32>, usize)>,
    /// A table for each hash of a set of fields.
    twins: FxHashMap<u64, u32>,
}

impl<'a> Elimination<'a> {
    pub fn new(network: &'a Network, shapes: impl Iterator<Item = Shape>) -> Elimination<'a> {
        let mut this = Elimination {
            network,
            shapes: Vec::new(),
            joins: Vec::new(),
            cost: 0.0,
            weights: Vec::new(),
            holders: vec![(Vec::new(), 0); network.totals.len()],
            twins: FxHashMap::default(),
        };
        for shape in shapes {
            this.add(shape, 1);
        }
        this
    }

    /// Eliminates as far as the order goes. Returns `false` if it met a table that is too wide.
    pub fn run(&mut self, order: Order<'_>, stop: &Stop) -> Attempt<bool> {
        for table in 0..self.shapes.len() as u32 {
            stop.check()?;
            self.join_twin(table);
        }
        let mut scores: Vec<_> =
            (0..self.holders.len() as Field).map(|field| self.score(field, order)).collect();
        let mut queue: BinaryHeap<_> =
            (0..).zip(&scores).filter_map(|(field, &score)| Some(Reverse((score?, field)))).collect();
        while let Some(Reverse((score, field))) = queue.pop() {
            if scores[field as usize] != Some(score) || self.holders[field as usize].1 == 0 {
                continue;
            }
            stop.check()?;
            let Some(table) = self.eliminate(field) else { return Ok(false) };
            let table = self.join_twin(table);
            for field in self.shape(table).scope.iter().map(|entry| entry.field).collect::<Vec<_>>() {
                scores[field as usize] = self.score(field, order);
                queue.extend(scores[field as usize].map(|score| Reverse((score, field))));
            }
        }
        Ok(true)
    }

    /// Joins each table into another that has all its fields.
    pub fn absorb_subsets(&mut self) {
        for table in 0..self.shapes.len() as u32 {
            let Some(shape) = &self.shapes[table as usize] else { continue };
            let rarest =
                shape.scope.iter().map(|entry| &self.holders[entry.field as usize]).min_by_key(|held| held.1);
            let covers = |other: &u32| {
                let larger = self.shapes[*other as usize].as_ref().filter(|_| *other != table);
                larger.is_some_and(|larger| {
                    shape.scope.iter().all(|a| larger.scope.iter().any(|b| a.field == b.field))
                })
            };
            if let Some(other) =
                rarest.and_then(|held| held.0.iter().rev().take(4 * MOST_TRIED).copied().find(covers))
            {
                self.join(other, table);
            }
        }
    }

    fn shape(&self, table: u32) -> &Shape {
        self.shapes[table as usize].as_ref().expect("the table has not been joined")
    }

    fn add(&mut self, shape: Shape, weight: u32) -> u32 {
        let table = self.shapes.len() as u32;
        for entry in &shape.scope {
            let (tables, count) = &mut self.holders[entry.field as usize];
            tables.push(table);
            *count += 1;
        }
        self.shapes.push(Some(shape));
        self.weights.push(weight);
        table
    }

    fn join(&mut self, a: u32, b: u32) -> u32 {
        let mut joined = Shape::default();
        self.cost += joined.join(self.network, self.shape(a), self.shape(b));
        for entry in
            [a, b].into_iter().filter_map(|table| self.shapes[table as usize].take()).flat_map(|s| s.scope)
        {
            self.holders[entry.field as usize].1 -= 1;
        }
        self.joins.push([a, b]);
        self.add(joined, self.weights[a as usize] + self.weights[b as usize])
    }

    /// Joins a table with another on the same fields, if there is one.
    fn join_twin(&mut self, mut table: u32) -> u32 {
        let fields = |shape: &Shape| shape.scope.iter().map(|entry| entry.field).collect::<Vec<_>>();
        while let Some(own) = self.shapes[table as usize].as_ref().map(fields).filter(|own| !own.is_empty()) {
            let mut hasher = FxHasher::default();
            own.hash(&mut hasher);
            match self.twins.insert(hasher.finish(), table).filter(|&twin| twin != table) {
                Some(twin) if self.shapes[twin as usize].as_ref().map(fields) == Some(own) => {
                    table = self.join(twin, table)
                }
                _ => break,
            }
        }
        table
    }

    fn holders_of(&mut self, field: Field) -> Vec<u32> {
        let tables = &mut self.holders[field as usize].0;
        tables.retain(|&table| self.shapes[table as usize].is_some());
        tables.clone()
    }

    /// Joins the two smallest tables of a field until one is left.
    fn eliminate(&mut self, field: Field) -> Option<u32> {
        let size = |this: &Self, table: u32| {
            Reverse((this.shape(table).rows.to_bits(), this.weights[table as usize], table))
        };
        let mut queue: BinaryHeap<_> =
            self.holders_of(field).into_iter().map(|table| size(self, table)).collect();
        loop {
            let Reverse((_, _, smallest)) = queue.pop()?;
            let Some(Reverse((_, _, next))) = queue.pop() else { return Some(smallest) };
            let joined = self.join(next, smallest);
            if self.shape(joined).scope.len() > WIDEST {
                return None;
            }
            queue.push(size(self, joined));
        }
    }

    /// Lower is sooner. `None` if the field is not to be eliminated now.
    fn score(&mut self, field: Field, order: Order<'_>) -> Option<(u64, u32)> {
        match (order, self.holders[field as usize].1) {
            (_, 0) => return None,
            (Order::ByKey(keys), _) => return Some((keys[field as usize].into(), 0)),
            (Order::Inner(most), _) if most[field as usize] == 0.0 => return None,
            (Order::Harmless | Order::Inner(_), count) if count > MOST_TRIED => return None,
            (_, count) if count > MOST_TRIED => return Some((u64::MAX, count as u32)),
            _ => {}
        }
        let tables = self.holders_of(field);
        let shapes = || tables.iter().map(|&table| self.shape(table));
        let (mut result, mut scratch, mut most_rows) = (self.shape(tables[0]).clone(), Shape::default(), 0.0);
        for shape in shapes().skip(1) {
            scratch.join(self.network, &result, shape);
            std::mem::swap(&mut result, &mut scratch);
            most_rows = result.rows.max(most_rows);
        }
        // The bits of a positive double sort as it does.
        let score = match order {
            Order::Harmless => {
                let is_narrow = shapes().any(|shape| shape.scope.len() >= result.scope.len());
                let is_small = shapes().any(|shape| shape.rows.max(FEW_ROWS) >= most_rows);
                // A path is not eaten from its ends, which would make the numbers long at every step.
                (is_narrow && is_small).then_some(result.scope.len().max(2) as u64)?
            }
            Order::Inner(most) => (result.room <= most[field as usize]).then_some(result.room.to_bits())?,
            Order::LeastGrowth => (result.room / shapes().map(|shape| shape.room).sum::<f64>()).to_bits(),
            _ => (result.room * result.rows).to_bits(),
        };
        Some((score, tables.iter().map(|&table| self.weights[table as usize]).sum()))
    }
}
