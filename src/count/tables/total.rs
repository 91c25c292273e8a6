//! The exact count: each row carries the weight of the assignments that give it.
//!
//! What the rows of a table have in common is a plain factor of the count. It is set aside, so that it does not lengthen
//! the numbers of later tables. Where they get long all the same, the arithmetic is put off for [`residues`].
//!
//! [`residues`]: super::residues

use std::sync::{Mutex, MutexGuard, PoisonError};

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use num_rational::BigRational;

use super::join::{Links, Sink};
use super::network::{Factor, Network};
use super::parameters::{LONG_PRODUCT, LONGEST_REDUCED, WORD};
use super::residues::{Calculation, Operation};
use super::run::{Done, Look, Task};
use super::table::Table;
use crate::count::weights::Scaled;
use crate::error::Attempt;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};

pub(super) struct Total<'a> {
    network: &'a Network,
    weights: &'a Scaled,
    /// About the most 64-bit words that the count can have.
    words: u64,
    ledger: Mutex<Ledger>,
}

#[derive(Default)]
struct Ledger {
    aside: Product,
    /// The steps that are put off, each join with the places of its two parts.
    put_off: Vec<Option<(Operation, Option<[usize; 2]>)>>,
    shortcuts: Shortcuts,
}

/// The weight of each row, over one denominator.
pub(super) struct Weighed {
    rows: Rows,
    denominator: UBig,
}

enum Rows {
    Known(Vec<UBig>),
    /// A place in [`Ledger::put_off`], and the bytes of all steps up to it.
    PutOff(usize, u64),
}

pub(super) enum Sums<'a> {
    Now { sides: [&'a [UBig]; 2], rows: Vec<UBig> },
    Later(Links),
}

impl Sink for Sums<'_> {
    #[inline]
    fn link(&mut self, a: u32, b: u32, c: u32) {
        match self {
            Sums::Now { sides, rows } => {
                if c as usize == rows.len() {
                    rows.push(UBig::ZERO);
                }
                rows[c as usize].add_product(&sides[0][a as usize], &sides[1][b as usize]);
            }
            Sums::Later(links) => links.link(a, b, c),
        }
    }

    fn absorb(&mut self, other: Self, places: &[u32]) {
        match (self, other) {
            (Sums::Now { rows, .. }, Sums::Now { rows: more, .. }) => {
                for (&place, weight) in places.iter().zip(more) {
                    match rows.get_mut(place as usize) {
                        Some(sum) => sum.add(&weight),
                        None => rows.push(weight),
                    }
                }
            }
            (Sums::Later(links), Sums::Later(more)) => links.absorb(more, places),
            _ => unreachable!("the sinks of one join are of one kind"),
        }
    }

    fn bytes(&self) -> u64 {
        match self {
            Sums::Now { rows, .. } => natural::bytes(rows),
            Sums::Later(links) => links.bytes(),
        }
    }
}

impl<'a> Total<'a> {
    pub fn new(network: &'a Network, weights: &'a Scaled, words: u64) -> Total<'a> {
        Total { network, weights, words, ledger: Mutex::default() }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn result(self, roots: Vec<Done<Weighed>>, shortcuts: &mut Shortcuts) -> BigRational {
        let mut ledger = std::mem::take(&mut *self.ledger());
        for Weighed { rows, denominator } in roots.into_iter().map(|root| root.payload) {
            let Rows::Known(mut rows) = rows else { unreachable!("only a table of several rows is put off") };
            ledger.aside.times(rows.pop().unwrap_or_default(), denominator);
        }
        *shortcuts += &ledger.shortcuts;
        self.weights.with_fixed(ledger.aside)
    }

    /// Sets aside what all rows have in common. In a block that is the weight of the choices of all other rows.
    fn reduce(&self, rows: &mut [UBig], denominator: &mut UBig) {
        if let [only] = rows {
            let [weight, below] = [only, denominator].map(|number| std::mem::replace(number, UBig::ONE));
            return self.ledger().aside.times(weight, below);
        }
        let mut common = UBig::ZERO;
        for row in rows.iter().filter(|row| !row.is_zero()) {
            // To find a common divisor of long numbers costs far more than it is likely to save.
            if common.is_one() || row.bit_len() > LONGEST_REDUCED {
                return;
            }
            common = common.gcd(row);
        }
        if common > UBig::ONE {
            for row in rows {
                *row /= &common;
            }
            let cancelled = (&common).gcd(&*denominator);
            *denominator /= &cancelled;
            if cancelled != common {
                self.ledger().aside.times(common / cancelled, UBig::ONE);
            }
        }
    }

    /// Files a join for later, or works it out with all before it if it has one row.
    fn put_off(&self, sides: [&Weighed; 2], mut links: Vec<[u32; 3]>, look: Look<'_>) -> Attempt<Rows> {
        links.sort_unstable_by_key(|link| link[2]);
        let Some(&[_, _, last_row]) = links.last() else { return Ok(Rows::Known(Vec::new())) };
        let bytes = size_of_val(&links[..]) as u64 + sides.map(Total::bytes).iter().sum::<u64>();
        let mut ledger = self.ledger();
        let parts = sides.map(|side| match &side.rows {
            Rows::Known(rows) => ledger.file(Operation::Known(rows.clone()), None),
            Rows::PutOff(place, _) => *place,
        });
        let place = ledger.file(Operation::Join(links), Some(parts));
        if last_row > 0 {
            return Ok(Rows::PutOff(place, bytes));
        }
        let calculation = ledger.take(place);
        let by_residues = calculation.suits_residues();
        ledger.shortcuts.add(Shortcut::Residues, by_residues.into());
        drop(ledger);
        let weight = if by_residues {
            calculation.by_residues(&|| look(0))
        } else {
            calculation.directly(&|| look(0))
        };
        Ok(Rows::Known(vec![weight?]))
    }
}

impl Ledger {
    fn file(&mut self, step: Operation, parts: Option<[usize; 2]>) -> usize {
        self.put_off.push(Some((step, parts)));
        self.put_off.len() - 1
    }

    /// The steps up to the one at `place`, each after its parts.
    fn take(&mut self, place: usize) -> Calculation {
        let (mut steps, mut pending) = (Vec::new(), vec![place]);
        while let Some((step, parts)) = pending.pop().and_then(|place| self.put_off[place].take()) {
            steps.push(step);
            pending.extend(parts.into_iter().flatten());
        }
        steps.reverse();
        Calculation(steps)
    }
}

impl Task for Total<'_> {
    type Payload = Weighed;
    type Sink<'a>
        = Sums<'a>
    where
        Self: 'a;

    fn leaf(&self, factor: &Factor, table: &Table) -> Weighed {
        let Factor::Input(var) = *factor else {
            return Weighed { rows: Rows::Known(vec![UBig::ONE; table.len()]), denominator: UBig::ONE };
        };
        let (values, denominator) = self.weights.of(var.positive());
        let weight =
            |row| self.network.input_truths(var, row, table.len()).map(|t| &values[usize::from(t)]).sum();
        Weighed { rows: Rows::Known((0..table.len()).map(weight).collect()), denominator }
    }

    fn sink<'a>(&'a self, [a, b]: [&'a Weighed; 2]) -> Sums<'a> {
        let words = |rows: &[UBig]| rows.get(rows.len() / 2).map_or(0, UBig::bit_len) as u64 / WORD.get();
        match (&a.rows, &b.rows) {
            (Rows::Known(a), Rows::Known(b))
                if words(a) * words(b) <= 2 * self.words + LONG_PRODUCT.get() =>
            {
                Sums::Now { sides: [a, b], rows: Vec::new() }
            }
            _ => Sums::Later(Links::default()),
        }
    }

    fn finish(&self, sides: [&Weighed; 2], sink: Sums<'_>, look: Look<'_>) -> Attempt<Weighed> {
        let mut rows = match sink {
            Sums::Now { rows, .. } => Rows::Known(rows),
            Sums::Later(Links(links)) => self.put_off(sides, links, look)?,
        };
        let mut denominator = sides[0].denominator.times(&sides[1].denominator);
        if let Rows::Known(rows) = &mut rows {
            self.reduce(rows, &mut denominator);
        }
        Ok(Weighed { rows, denominator })
    }

    fn bytes(payload: &Weighed) -> u64 {
        match &payload.rows {
            Rows::Known(rows) => natural::bytes(rows),
            Rows::PutOff(_, bytes) => *bytes,
        }
    }
}
