//! A domain heuristic, as clasp has it (Gebser, Kaufmann, Otero, Romero, Schaub and Wanko 2013).
//!
//! Each *target* is a literal with three settings. Its level goes before any activity in the order of decisions, its
//! sign before any phase, and its factor scales its bumps. A *modification* changes one setting for as long as its
//! condition holds, unless one of a higher priority is in force.
//!
//! Several targets can share a variable. The one of the highest level would be decided first, so it speaks for all.

use std::sync::Arc;

use tocsat_encodings::{Lit, Var};

use super::order::{Bias, Order};
use super::trail::Trail;
use crate::support::flat::{Groups, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    Level,
    /// Above zero the target is made true, and below zero false.
    Sign,
    Factor,
}

#[derive(Clone, Copy)]
pub(crate) struct Modification {
    /// A place in [`Modifications::targets`].
    pub target: u32,
    pub setting: Setting,
    pub value: i16,
    pub priority: u16,
}

#[derive(Clone, Default)]
pub(crate) struct Modifications {
    /// None is a constant.
    pub targets: Vec<Lit>,
    all: Vec<(Modification, Span)>,
    conditions: Vec<Lit>,
}

impl Modifications {
    /// The condition has no constant. Of equal priorities, the later one wins.
    pub fn add(&mut self, modification: Modification, condition: &[Lit]) {
        self.all.push((modification, Span::append(&mut self.conditions, condition.iter().copied())));
    }

    /// Each with its condition.
    pub fn iter(&self) -> impl Iterator<Item = (Modification, &[Lit])> + Clone {
        self.all.iter().map(|&(modification, condition)| (modification, &self.conditions[condition.range()]))
    }
}

/// For each [`Setting`] of a target, its value and the priority of that.
type Settings = [(i16, u16); 3];

#[derive(Clone)]
pub(super) struct Domain {
    layout: Arc<Layout>,
    /// By target.
    settings: Vec<Settings>,
    /// By variable.
    signs: Vec<Option<bool>>,
    /// How much of the trail has been seen.
    seen: usize,
    /// For each change: the place on the trail that caused it, the target, and its settings before.
    changes: Vec<(u32, u32, Settings)>,
}

/// What clones share.
struct Layout {
    modifications: Modifications,
    /// By literal, the modifications that have it in their conditions. Truth has those with none.
    watchers: Groups,
    /// By variable.
    targets: Groups,
}

impl Domain {
    pub fn new(modifications: Modifications, var_count: u32) -> Domain {
        let slots = var_count as usize + 1;
        let watched = modifications.iter().zip(0..).flat_map(|((_, condition), place)| {
            let lits = if condition.is_empty() { &[Lit::TRUE] } else { condition };
            lits.iter().map(move |lit| (lit.index(), place))
        });
        let watchers = Groups::new(2 * slots, watched);
        let targets =
            Groups::new(slots, modifications.targets.iter().map(|lit| lit.var_number() as usize).zip(0..));
        Domain {
            settings: vec![[(0, 0), (0, 0), (1, 0)]; modifications.targets.len()],
            layout: Arc::new(Layout { modifications, watchers, targets }),
            signs: vec![None; slots],
            seen: 0,
            changes: Vec::new(),
        }
    }

    pub fn sign(&self, var: u32) -> Option<bool> {
        *self.signs.get(var as usize)?
    }

    /// Applies the modifications whose conditions have come to hold.
    pub fn catch_up(&mut self, trail: &Trail, order: &mut Order, ticks: &mut u64) {
        for position in std::mem::replace(&mut self.seen, trail.lits().len())..trail.lits().len() {
            let held = |lit: Lit| trail.holds(lit) && trail.position_of(lit) as usize <= position;
            for place in self.layout.watchers.places(trail.lits()[position].index()) {
                *ticks += 1;
                let Modifications { targets, all, conditions } = &self.layout.modifications;
                let (Modification { target, setting, value, priority }, condition) =
                    all[self.layout.watchers.items()[place] as usize];
                let (lit, settings) = (targets[target as usize], &mut self.settings[target as usize]);
                // A target that got its value first will not be decided while this condition lasts.
                if !held(lit)
                    && !held(!lit)
                    && priority >= settings[setting as usize].1
                    && conditions[condition.range()].iter().all(|&lit| held(lit))
                {
                    self.changes.push((position as u32, target, *settings));
                    settings[setting as usize] = (value, priority);
                    self.pass_on(target, order);
                }
            }
        }
    }

    /// Takes back the changes that the trail, which has been cut, no longer calls for.
    pub fn backtrack(&mut self, trail: &Trail, order: &mut Order) {
        self.seen = self.seen.min(trail.lits().len());
        while let Some((_, target, before)) = self.changes.pop_if(|change| change.0 as usize >= self.seen) {
            self.settings[target as usize] = before;
            self.pass_on(target, order);
        }
    }

    /// Works out the settings of a target's variable.
    fn pass_on(&mut self, target: u32, order: &mut Order) {
        let targets = &self.layout.modifications.targets;
        let var = Var::new(targets[target as usize].var_number());
        let sharers = self.layout.targets.of(var.number() as usize).iter();
        let all =
            sharers.map(|&other| (targets[other as usize], self.settings[other as usize].map(|pair| pair.0)));
        let (lit, [level, sign, factor]) = all
            .max_by_key(|&(_, [level, sign, factor])| (level, sign != 0, factor))
            .expect("it has this target");
        self.signs[var.number() as usize] = (sign != 0).then_some((sign > 0) != lit.is_negative());
        order.set_bias(var.number(), Bias { level, factor });
    }
}
