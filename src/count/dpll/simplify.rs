//! Making a CNF smaller with its count unchanged (Lagniez, Lonca and Marquis 2016; Soos and Meel 2022).
//!
//! Backbones, strengthening and subsumption keep the models as they are. To eliminate a variable by resolution merges
//! the models that differ only in it. That keeps the count under this condition: the variable is hidden, or counted
//! variables define it. An equivalence is the shortest such definition. An input is never eliminated.

use rustc_hash::FxHashMap;
use tocsat_encodings::{ClauseSink, Lit, Var};

use super::task::{Role, Task};
use crate::count::parameters::*;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Outcome, Propagation};
use crate::sat::{Cdcl, Phases};
use crate::shortcut::{Shortcut, Shortcuts};

/// Returns `false` if it finds that there is no model.
pub(super) fn simplify(task: &mut Task, shortcuts: &mut Shortcuts, stop: &Stop) -> Result<bool> {
    for round in 0..SIMPLIFYING_ROUNDS {
        if round == 0 && !add_backbone(task, shortcuts, stop)? || !strengthen(task, shortcuts, stop)? {
            return Ok(false);
        }
        let mut clauses = Occurrences::new(task);
        clauses.drop_subsumed(stop)?;
        let eliminated = clauses.eliminate_all(&mut task.roles, shortcuts, stop)?;
        task.clauses = clauses.all.into_iter().flatten().collect();
        if eliminated == 0 {
            break;
        }
    }
    Ok(true)
}

/// Adds a unit clause for each literal that is found to hold in all models.
fn add_backbone(task: &mut Task, shortcuts: &mut Shortcuts, stop: &Stop) -> Result<bool> {
    let mut solver = Cdcl::with(task.var_count(), task.clauses(), 0, stop)?;
    match solver.search_for(BACKBONE_TICKS, stop)? {
        Outcome::Refuted => return Ok(false),
        Outcome::Paused => return Ok(true),
        Outcome::Model => {}
    }
    let mut candidates = solver.trail().above(0).to_vec();
    while let Some(lit) = candidates.pop().filter(|_| solver.ticks() < BACKBONE_TICKS) {
        solver.assume(&[!lit]);
        // A model that differs in many candidates rules out many.
        for &other in &candidates {
            solver.prefer(!other);
        }
        match solver.search_for(BACKBONE_TICKS / 8, stop)? {
            Outcome::Model => candidates.retain(|&other| solver.trail().holds(other)),
            Outcome::Refuted => {
                shortcuts.add(Shortcut::Backbone, 1);
                solver.add_clause(&[lit]);
            }
            Outcome::Paused => {}
        }
    }
    task.clauses.extend(solver.trail().facts().iter().filter(|lit| !lit.is_constant()).map(|&lit| vec![lit]));
    Ok(true)
}

/// Removes what the units settle, and each literal without which a clause still follows by unit propagation.
fn strengthen(task: &mut Task, shortcuts: &mut Shortcuts, stop: &Stop) -> Result<bool> {
    let Some(mut state) = Propagation::of(task.var_count(), task.clauses(), stop)? else { return Ok(false) };
    task.clauses.retain(|clause| !clause.iter().any(|&lit| state.trail.holds(lit)));
    let mut steps = 0;
    for clause in &mut task.clauses {
        clause.retain(|&lit| state.trail.is_open(lit));
        let mut place = 0;
        while place < clause.len()
            && (3..=LONGEST_STRENGTHENED).contains(&clause.len())
            && steps < SIMPLIFYING_STEPS
        {
            let mut others = clause.iter().filter(|&&lit| lit != clause[place]);
            let is_implied = others.any(|&lit| {
                let is_true = state.trail.holds(lit);
                if !is_true {
                    state.trail.decide(!lit);
                }
                is_true || state.propagate().is_some()
            });
            steps += state.trail.above(0).len();
            state.backtrack(0, |_| {});
            if is_implied {
                shortcuts.add(Shortcut::StrengthenedClause, 1);
                clause.remove(place);
            } else {
                place += 1;
            }
            stop.check_at_times(steps)?;
        }
    }
    task.clauses.extend(state.trail.facts().iter().filter(|lit| !lit.is_constant()).map(|&lit| vec![lit]));
    Ok(true)
}

/// Sorted clauses, with those of each literal.
struct Occurrences {
    /// `None` for one that is gone.
    all: Vec<Option<Vec<Lit>>>,
    /// By literal. A list may still name clauses that are gone.
    lists: Vec<Vec<u32>>,
    steps: usize,
}

impl Occurrences {
    fn new(task: &mut Task) -> Occurrences {
        let mut this =
            Occurrences { all: Vec::new(), lists: vec![Vec::new(); 2 * task.roles.len()], steps: 0 };
        for mut clause in std::mem::take(&mut task.clauses) {
            clause.sort_unstable();
            this.add(clause);
        }
        this
    }

    fn add(&mut self, clause: Vec<Lit>) {
        for lit in &clause {
            self.lists[lit.index()].push(self.all.len() as u32);
        }
        self.all.push(Some(clause));
    }

    fn of(&self, lit: Lit) -> impl Iterator<Item = (usize, &[Lit])> + Clone {
        self.lists[lit.index()]
            .iter()
            .filter_map(|&id| Some((id as usize, self.all[id as usize].as_deref()?)))
    }

    fn drop_subsumed(&mut self, stop: &Stop) -> Result<()> {
        for id in 0..self.all.len() {
            stop.check_at_times(id)?;
            self.drop_subsumed_by(id);
        }
        Ok(())
    }

    fn drop_subsumed_by(&mut self, id: usize) {
        let Some(clause) = self.all[id].as_ref().filter(|_| self.steps < SIMPLIFYING_STEPS) else { return };
        let Some(&rarest) = clause.iter().min_by_key(|lit| self.lists[lit.index()].len()) else { return };
        self.steps += self.lists[rarest.index()].len() / 4;
        let subsumed = self.of(rarest).filter(|&(other, longer)| other != id && subsumes(clause, longer));
        for other in Vec::from_iter(subsumed.map(|(other, _)| other)) {
            self.all[other] = None;
        }
    }

    /// Returns the number of variables that are gone.
    fn eliminate_all(&mut self, roles: &mut [Role], shortcuts: &mut Shortcuts, stop: &Stop) -> Result<usize> {
        let mut vars: Vec<Var> = (1..roles.len() as u32).map(Var::new).collect();
        vars.retain(|var| matches!(roles[var.number() as usize], Role::Counted | Role::Hidden));
        vars.sort_by_cached_key(|var| self.of(var.positive()).count() * self.of(!var.positive()).count());
        let mut eliminated = 0;
        for var in vars {
            stop.check()?;
            let role = roles[var.number() as usize];
            let Some(resolvents) = self.resolvents(var).filter(|_| self.steps < SIMPLIFYING_STEPS) else {
                // To branch on a variable that counted ones define changes no count, so it may as well be counted.
                if role == Role::Hidden
                    && self.steps < SIMPLIFYING_STEPS
                    && self.is_defined(var, roles, stop)?
                {
                    shortcuts.add(Shortcut::CountedGate, 1);
                    roles[var.number() as usize] = Role::Counted;
                    eliminated += 1;
                }
                continue;
            };
            if role == Role::Counted && !self.is_defined(var, roles, stop)? {
                continue;
            }
            shortcuts.add(
                if role == Role::Hidden { Shortcut::HiddenEliminated } else { Shortcut::DefinedEliminated },
                1,
            );
            for lit in [var.positive(), !var.positive()] {
                for id in std::mem::take(&mut self.lists[lit.index()]) {
                    self.all[id as usize] = None;
                }
            }
            for resolvent in resolvents {
                self.add(resolvent);
                self.drop_subsumed_by(self.all.len() - 1);
            }
            (roles[var.number() as usize], eliminated) = (Role::Gone, eliminated + 1);
        }
        Ok(eliminated)
    }

    /// `None` if they would be more than the clauses that they replace, or long.
    fn resolvents(&mut self, var: Var) -> Option<Vec<Vec<Lit>>> {
        let [with, without] = [var.positive(), !var.positive()].map(|lit| self.of(lit).count());
        if with * without > MOST_RESOLUTIONS || self.steps >= SIMPLIFYING_STEPS {
            return None;
        }
        self.steps += with * without;
        let mut resolvents: Vec<Vec<Lit>> = Vec::new();
        for (_, left) in self.of(var.positive()) {
            for (_, right) in self.of(!var.positive()) {
                let mut lits: Vec<Lit> =
                    left.iter().chain(right).copied().filter(|lit| lit.var() != Some(var)).collect();
                lits.sort_unstable();
                lits.dedup();
                if lits.windows(2).any(|two| two[0] == !two[1])
                    || resolvents.iter().any(|r| subsumes(r, &lits))
                {
                    continue;
                }
                resolvents.retain(|longer| !subsumes(&lits, longer));
                if lits.is_empty()
                    || lits.len() > LONGEST_RESOLVENT.max(left.len()).max(right.len())
                    || resolvents.len() >= with + without
                {
                    return None;
                }
                resolvents.push(lits);
            }
        }
        Some(resolvents)
    }

    /// Whether its clauses on counted variables leave it at most one value. Both values fit exactly if all those
    /// clauses hold without it.
    fn is_defined(&mut self, var: Var, roles: &[Role], stop: &Stop) -> Result<bool> {
        let (mut solver, mut names, mut steps) = (Cdcl::new(0), FxHashMap::default(), 0);
        for (_, clause) in self.of(var.positive()).chain(self.of(!var.positive())) {
            let others = || clause.iter().filter(|lit| lit.var() != Some(var));
            if others().all(|lit| roles[lit.var_number() as usize] != Role::Hidden) {
                let mut rename = |lit: &Lit| {
                    names.entry(lit.var()).or_insert_with(|| solver.new_lit()).negated_if(lit.is_negative())
                };
                let renamed: Vec<Lit> = others().map(&mut rename).collect();
                solver.clause(&renamed);
            }
            steps += 4 * clause.len();
        }
        self.steps += steps;
        Ok(solver.search_for(DEFINABILITY_TICKS, stop)? == Outcome::Refuted)
    }
}

fn subsumes(shorter: &[Lit], longer: &[Lit]) -> bool {
    let mut rest = longer.iter();
    shorter.len() <= longer.len() && shorter.iter().all(|lit| rest.any(|other| other == lit))
}
