//! Which literal to decide next.

use std::sync::Arc;

use tocsat_encodings::{Lit, Var};

use super::order::Order;
use super::trail::Trail;

#[derive(Clone)]
pub(super) struct Decisions {
    pub order: Order,
    /// By variable, the value that it had last (phase saving).
    phases: Vec<bool>,
    /// By variable, its target phase, which goes before the saved one in some modes.
    targets: Vec<Option<bool>>,
    /// Literals that are decided before any other, unless they are false.
    pub forced: Arc<[Lit]>,
    /// Those before this place have values.
    pub next_forced: usize,
}

impl Decisions {
    pub fn new(seed: u64) -> Decisions {
        let order = Order::new(seed);
        Decisions { order, phases: vec![true], targets: vec![None], forced: Arc::default(), next_forced: 0 }
    }

    pub fn add_var(&mut self) {
        self.order.add();
        self.phases.push(false);
        self.targets.push(None);
    }

    /// To be called when a literal loses its value.
    #[inline]
    pub fn undo(&mut self, lit: Lit) {
        self.phases[lit.var_number() as usize] = !lit.is_negative();
        self.order.insert(lit.var_number());
    }

    #[inline]
    pub fn set_target(&mut self, lit: Lit) {
        self.targets[lit.var_number() as usize] = Some(!lit.is_negative());
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.phases[lit.var_number() as usize] = !lit.is_negative();
        self.set_target(lit);
    }

    /// `None` if all variables have values.
    #[inline]
    pub fn next(&mut self, trail: &Trail, uses_targets: bool, ticks: &mut u64) -> Option<Lit> {
        let rest = &self.forced[self.next_forced..];
        let passed = rest.iter().position(|&lit| trail.is_open(lit)).unwrap_or(rest.len());
        self.next_forced += passed;
        *ticks += passed as u64 / 8;
        if let Some(&lit) = rest.get(passed) {
            return Some(lit);
        }
        let var = self.most_active(trail, ticks)?;
        let target = self.targets[var as usize].filter(|_| uses_targets);
        Some(Var::new(var).positive().negated_if(!target.unwrap_or(self.phases[var as usize])))
    }

    /// The most active variable that has no value.
    #[inline]
    pub fn most_active(&mut self, trail: &Trail, ticks: &mut u64) -> Option<u32> {
        if trail.is_complete() {
            return None;
        }
        self.order.first(|var| trail.is_open(Lit::from_index(2 * var)), ticks)
    }
}
