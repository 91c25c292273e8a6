//! The projected count. An assignment to the projected variables can give several rows, one for each way to
//! complete it, and must count once. So it is sets of rows that carry weights, as in the subset construction.

use dashu_int::UBig;
use indexmap::IndexMap;
use num_rational::BigRational;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::Var;

use super::join::Links;
use super::network::{Factor, Network};
use super::run::{Done, Look, Task};
use super::table::Table;
use crate::count::weights::Scaled;
use crate::error::Attempt;
use crate::support::flat::Groups;
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};

pub(super) struct Projection<'a> {
    pub network: &'a Network,
    pub weights: &'a Scaled,
    /// Sorted.
    pub projected: &'a [Var],
}

/// Sorted sets of rows, with their weights over one denominator. The rows of a set agree on the projected
/// variables.
pub(super) struct Sets {
    sets: IndexMap<Vec<u32>, UBig, FxBuildHasher>,
    row_count: usize,
    denominator: UBig,
}

impl Projection<'_> {
    pub fn result(&self, roots: Vec<Done<Sets>>) -> BigRational {
        let mut product = Product::default();
        for Sets { mut sets, denominator, .. } in roots.into_iter().map(|root| root.payload) {
            product.times(sets.pop().map(|(_, weight)| weight).unwrap_or_default(), denominator);
        }
        self.weights.with_fixed(product)
    }

    fn is_projected(&self, var: &Var) -> bool {
        self.projected.binary_search(var).is_ok()
    }
}

impl Task for Projection<'_> {
    type Payload = Sets;
    type Sink<'a>
        = Links
    where
        Self: 'a;

    fn leaf(&self, factor: &Factor, table: &Table) -> Sets {
        let mut leaf = Sets { sets: IndexMap::default(), row_count: table.len(), denominator: UBig::ONE };
        if let Factor::Input(var) = *factor
            && self.is_projected(&var)
        {
            let values;
            (values, leaf.denominator) = self.weights.of(var.positive());
            for (truth, weight) in [false, true].into_iter().zip(values) {
                let has_truth =
                    |&row: &usize| self.network.input_truths(var, row, table.len()).any(|t| t == truth);
                let rows = (0..table.len()).filter(has_truth).map(|row| row as u32);
                leaf.sets.entry(rows.collect()).or_default().add(&weight);
            }
            return leaf;
        }
        // The rows of a many-valued field are told apart only at the inputs of its projected atoms.
        let projected = table.layout.vars.iter().filter(|(var, _)| self.is_projected(var));
        let mask = projected.fold(0, |mask, (_, bits)| mask | bits.pack(bits.mask));
        let mut by_values: IndexMap<u128, Vec<u32>, FxBuildHasher> = IndexMap::default();
        for (row, (packed, _)) in (0..).zip(&table.states.rows) {
            by_values.entry(packed & mask).or_default().push(row);
        }
        leaf.sets.extend(by_values.into_values().map(|rows| (rows, UBig::ONE)));
        leaf
    }

    fn sink<'a>(&'a self, _: [&'a Sets; 2]) -> Links {
        Links::default()
    }

    fn finish(&self, [left, right]: [&Sets; 2], Links(links): Links, look: Look<'_>) -> Attempt<Sets> {
        let links_of =
            Groups::new(left.row_count, (0..).zip(&links).map(|(place, link)| (link[0] as usize, place)));
        let members = (0..)
            .zip(right.sets.keys())
            .flat_map(|(set, rows)| rows.iter().map(move |&row| (row as usize, set)));
        let sets_of = Groups::new(right.row_count, members);
        let row_count = links.iter().map(|link| link[2] as usize + 1).max().unwrap_or(0);
        let mut joined = Sets {
            sets: IndexMap::default(),
            row_count,
            denominator: left.denominator.times(&right.denominator),
        };
        let (mut reached, mut bytes) = (Vec::new(), size_of_val(&links[..]) as u64);
        for (rows, weight) in &left.sets {
            reached.clear();
            for &row in rows {
                for &place in links_of.of(row as usize) {
                    let [_, b, c] = links[place as usize];
                    reached.extend(sets_of.of(b as usize).iter().map(|&set| (set, c)));
                }
                look(bytes + size_of_val(&reached[..]) as u64)?;
            }
            reached.sort_unstable();
            reached.dedup();
            for same in reached.chunk_by(|x, y| x.0 == y.0) {
                let sum =
                    joined.sets.entry(same.iter().map(|&(_, row)| row).collect()).or_insert_with(|| {
                        bytes += set_bytes(same.len(), weight);
                        UBig::ZERO
                    });
                sum.add_product(weight, &right.sets[same[0].0 as usize]);
            }
        }
        Ok(joined)
    }

    fn bytes(payload: &Sets) -> u64 {
        payload.sets.iter().map(|(rows, weight)| set_bytes(rows.len(), weight)).sum()
    }
}

fn set_bytes(rows: usize, weight: &UBig) -> u64 {
    96 + 8 * rows as u64 + natural::bytes(std::slice::from_ref(weight))
}
