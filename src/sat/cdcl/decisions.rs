//! Which literal to decide next.

use std::sync::Arc;

use tocsat_encodings::{Lit, Var};

use super::domain::{Domain, Modifications, Setting};
use super::order::Order;
use super::parameters::RANDOM_TRIES;
use super::trail::Trail;

/// The value that a variable gets first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    /// False.
    #[default]
    Negative,
    /// True.
    Positive,
    /// One or the other, by the seed.
    Random,
}

/// What a user wants of the decisions.
#[derive(Clone, Default)]
pub(crate) struct Guidance {
    pub modifications: Modifications,
    /// What is added to the activities at the start.
    pub activities: Vec<(Var, f64)>,
    pub sign: Sign,
    /// The part of the decisions whose variable is picked at random.
    pub random_frequency: f64,
}

impl Guidance {
    pub fn is_empty(&self) -> bool {
        self.modifications.targets.is_empty() && self.sign == Sign::default() && self.random_frequency == 0.0
    }

    /// The variables that can have a level. Where there are any, the order of the models means something.
    pub fn levelled(&self) -> impl Iterator<Item = Var> {
        let all = self.modifications.iter().map(|(modification, _)| modification);
        let levels = all.filter(|change| change.setting == Setting::Level && change.value != 0);
        levels.filter_map(|change| self.modifications.targets[change.target as usize].var())
    }

    pub fn has_levels(&self) -> bool {
        self.levelled().next().is_some()
    }
}

#[derive(Clone)]
pub(super) struct Decisions {
    pub order: Order,
    /// By variable, the value that it had last (phase saving).
    phases: Vec<bool>,
    /// By variable, its target phase, which goes before the saved one in some modes.
    targets: Vec<Option<bool>>,
    /// Literals that are decided before any other, unless they are false.
    forced: Arc<[Lit]>,
    /// Those before this place have values.
    next_forced: usize,
    pub domain: Option<Domain>,
    /// The part of the decisions that is random, if there are any.
    random: Option<(f64, fastrand::Rng)>,
}

impl Decisions {
    pub fn new(seed: u64) -> Decisions {
        let (order, (forced, next_forced, domain, random)) = (Order::new(seed), Default::default());
        Decisions { order, phases: vec![true], targets: vec![None], forced, next_forced, domain, random }
    }

    pub fn follow(&mut self, guidance: &Guidance, seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        if guidance.sign != Sign::Negative {
            self.phases.fill_with(|| guidance.sign == Sign::Positive || rng.bool());
        }
        for &(var, activity) in &guidance.activities {
            self.order.add_activity(var.number(), activity);
        }
        if !guidance.modifications.targets.is_empty() {
            self.domain = Some(Domain::new(guidance.modifications.clone(), self.phases.len() as u32 - 1));
        }
        // A random decision would break what levels promise.
        if guidance.random_frequency > 0.0 && !guidance.has_levels() {
            self.random = Some((guidance.random_frequency, rng));
        }
    }

    pub fn force(&mut self, lits: Arc<[Lit]>) {
        (self.forced, self.next_forced) = (lits, 0);
    }

    /// To be called when the trail has been cut back.
    #[inline]
    pub fn backtrack(&mut self, trail: &Trail) {
        self.next_forced = 0;
        if let Some(domain) = &mut self.domain {
            domain.backtrack(trail, &mut self.order);
        }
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
    pub fn next(
        &mut self,
        trail: &Trail,
        uses_targets: bool,
        suggest: impl FnOnce() -> Option<Lit>,
        ticks: &mut u64,
    ) -> Option<Lit> {
        let rest = &self.forced[self.next_forced..];
        let passed = rest.iter().position(|&lit| trail.is_open(lit)).unwrap_or(rest.len());
        self.next_forced += passed;
        *ticks += passed as u64 / 8;
        if let Some(&lit) = rest.get(passed) {
            return Some(lit);
        }
        // A user's heuristic goes before what a propagator would like.
        if self.domain.is_none()
            && let Some(lit) = suggest()
        {
            return Some(lit);
        }
        let var = self.most_active(trail, ticks)?;
        let var = self.at_random(trail).unwrap_or(var);
        let sign = self.domain.as_ref().and_then(|domain| domain.sign(var));
        let target = sign.or(self.targets[var as usize].filter(|_| uses_targets));
        Some(Var::new(var).positive().negated_if(!target.unwrap_or(self.phases[var as usize])))
    }

    #[inline]
    fn at_random(&mut self, trail: &Trail) -> Option<u32> {
        let (frequency, rng) = self.random.as_mut()?;
        if rng.f64() >= *frequency {
            return None;
        }
        let mut tries = (0..RANDOM_TRIES).map(|_| rng.u32(1..self.phases.len() as u32));
        tries.find(|&var| trail.is_open(Var::new(var).positive()))
    }

    /// The most active variable that has no value.
    #[inline]
    pub fn most_active(&mut self, trail: &Trail, ticks: &mut u64) -> Option<u32> {
        if trail.is_complete() {
            return None;
        }
        if let Some(domain) = &mut self.domain {
            domain.catch_up(trail, &mut self.order, ticks);
        }
        self.order.first(|var| trail.is_open(Lit::from_index(2 * var)), ticks)
    }
}
