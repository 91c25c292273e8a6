//! A CNF to be counted, with the part that each variable plays.

use tocsat_encodings::{Lit, Var};

use crate::cnf::Formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It is counted, and the circuit must have it, for its weights, its costs or its values.
    Input,
    Counted,
    /// It is not counted: one value that fits is enough.
    Hidden,
    /// It is not counted, and some value fits whenever propagation finds no conflict.
    Closed,
    /// It is in no clause, and does not count.
    Gone,
}

#[derive(Clone)]
pub(super) struct Task {
    pub clauses: Vec<Vec<Lit>>,
    /// By variable.
    pub roles: Vec<Role>,
}

impl Task {
    /// The `inputs` must be counted variables.
    pub fn new(formula: &Formula, inputs: &[Var]) -> Task {
        let others = if formula.counted.is_some() { Role::Hidden } else { Role::Counted };
        let mut task =
            Task { clauses: formula.clauses().map(<[Lit]>::to_vec).collect(), roles: vec![Role::Gone] };
        task.roles.resize(formula.var_count as usize + 1, others);
        task.set_roles(formula.counted.iter().flatten(), Role::Counted);
        task.set_roles(inputs.iter(), Role::Input);
        task
    }

    pub fn set_roles<'a>(&mut self, vars: impl Iterator<Item = &'a Var>, role: Role) {
        for var in vars {
            self.roles[var.number() as usize] = role;
        }
    }

    pub fn var_count(&self) -> u32 {
        self.roles.len() as u32 - 1
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        self.clauses.iter().map(Vec::as_slice)
    }

    /// Those that are not gone.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        (1..=self.var_count()).filter(|&var| self.roles[var as usize] != Role::Gone).map(Var::new)
    }

    pub fn inputs(&self) -> Vec<Var> {
        self.vars().filter(|var| self.roles[var.number() as usize] == Role::Input).collect()
    }
}
