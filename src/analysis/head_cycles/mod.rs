//! Components with a head cycle. docs/head-cycles.md gives the method.
//!
//! Their disjunctions become choices, so the program has [`candidates`] among its answer sets that are not
//! minimal. A component's [`reduct`] tells those apart. Either [`expand`] puts that check into the program, for
//! the [`sets`] of atoms that can fail it, or it is left to the search.

mod candidates;
mod expand;
mod finder;
mod logic;
mod reduct;
mod sets;

use std::sync::Arc;

use indexmap::IndexSet;
pub(crate) use logic::Memo;
pub(crate) use reduct::Reduct;

use crate::error::{Error, Location, Result};
use crate::monitor::Stop;
use crate::program::{Atom, HeadCycleComponent, Names, Program};
use crate::shortcut::{Shortcut, Shortcuts};

/// How the checks are to be made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Checking {
    /// By the search, or by a QBF solver.
    Later,
    /// In the program, within about so many clauses. More is an error.
    Expanded(u64),
    /// In the program as far as so many clauses go, and the rest later.
    ExpandedIfSmall(u64),
}

pub(crate) struct HeadCycle {
    /// Sorted.
    pub atoms: Vec<Atom>,
    pub reduct: Arc<Reduct>,
    /// For how many sets of atoms the check is in the program. `None` if it is left for later.
    pub expanded: Option<usize>,
    /// That of its first disjunction.
    pub location: Location,
    /// For messages: two of its atoms, which are heads of that disjunction if those have names.
    pub names: Vec<String>,
}

impl HeadCycle {
    fn new(
        program: &Program,
        component: &HeadCycleComponent,
        reduct: Reduct,
        names: &Names<'_>,
    ) -> HeadCycle {
        let first = &program.disjunctions[component.disjunctions[0]];
        let atoms: Vec<Atom> =
            component.nodes.iter().copied().filter(|&node| program.sum(node).is_none()).collect();
        let heads = program.literals(first.heads).iter().map(|head| head.atom());
        let mut told = Vec::from_iter(heads.chain(atoms.iter().copied()).collect::<IndexSet<Atom>>());
        // A grounder's atoms for an aggregate have no names.
        told.sort_by_key(|&atom| !names.has_name(atom));
        HeadCycle {
            names: told.iter().take(2).map(|&atom| names.of(atom).into_owned()).collect(),
            location: program.location(first.origin),
            atoms,
            reduct: Arc::new(reduct),
            expanded: None,
        }
    }

    /// The error for a check that is too large to expand.
    pub fn refusal(&self) -> Error {
        Error::HeadCycle { location: self.location.clone(), atoms: self.names.clone() }
    }

    /// Its place and two atoms.
    pub fn title(&self) -> String {
        format!("the head cycle through {} ({})", self.names.join(" and "), self.location)
    }
}

/// Turns all disjunctions into normal rules, choice rules and constraints.
pub(super) fn lower(
    program: &mut Program,
    checking: Checking,
    stop: &Stop,
    shortcuts: &mut Shortcuts,
) -> Result<Vec<HeadCycle>> {
    candidates::shift_by_components(program, shortcuts);
    let rules = super::Rules::new(program).by_head;
    let names = Names::new(program);
    let describe = |component: &HeadCycleComponent| {
        HeadCycle::new(program, component, Reduct::new(program, &rules, component), &names)
    };
    let mut cycles: Vec<HeadCycle> = program.head_cycle_components().iter().map(describe).collect();
    let expansions = sets::for_each(program, &cycles, checking, stop, shortcuts)?;
    let checked_later = cycles.iter().zip(&expansions).filter(|(_, expansion)| expansion.is_none());
    let supported: Vec<Atom> =
        checked_later.flat_map(|(cycle, _)| cycle.reduct.shared_heads()).copied().collect();
    candidates::demand_support(program, &rules, &supported);
    candidates::choose_heads(program, shortcuts);
    for (cycle, expansion) in cycles.iter_mut().zip(expansions) {
        cycle.expanded = expansion.as_ref().map(|expansion| expansion.sets.len());
        match expansion {
            Some(expansion) => expand::forbid(program, &cycle.reduct, &expansion, stop)?,
            None => shortcuts.add(Shortcut::DeferredCheck, 1),
        }
    }
    Ok(cycles)
}
