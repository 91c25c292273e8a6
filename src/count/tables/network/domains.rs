//! The values that variables take. The atoms of a many-valued variable are all read from one field.

use tocsat_encodings::{Lit, Var};

use super::Network;
use super::relevance::Relevance;
use crate::analysis::Analysis;
use crate::shortcut::Shortcut;

/// Both are by variable, and may end early. Any other variable is Boolean.
#[derive(Default)]
pub(in crate::count::tables) struct Domains {
    /// For an atom of a many-valued variable: that, and the value at which the atom holds.
    homes: Vec<Option<(Var, u8)>>,
    sizes: Vec<u8>,
}

impl Domains {
    /// The variable whose field gives a Boolean variable, and the value at which this is true.
    #[inline]
    pub fn home(&self, var: Var) -> (Var, u8) {
        self.homes.get(var.number() as usize).copied().flatten().unwrap_or((var, 1))
    }

    /// The number of values of a variable that has a field.
    #[inline]
    pub fn size(&self, var: Var) -> u8 {
        self.sizes.get(var.number() as usize).copied().unwrap_or(2)
    }

    #[inline]
    pub fn bits(&self, var: Var) -> u32 {
        (self.size(var) - 1).ilog2() + 1
    }

    /// The variables whose fields give some literals, sorted.
    pub fn fields_of(&self, lits: impl Iterator<Item = Lit>) -> Vec<Var> {
        let mut fields: Vec<Var> = lits.filter_map(Lit::var).map(|var| self.home(var).0).collect();
        fields.sort_unstable();
        fields.dedup();
        fields
    }

    /// The number of assignments to some fields.
    pub fn room(&self, fields: &[Var]) -> f64 {
        fields.iter().map(|&field| f64::from(self.size(field))).product()
    }

    /// Visits each assignment to a few fields. The first field changes fastest.
    pub fn assignments<E>(
        &self,
        fields: &[Var],
        mut visit: impl FnMut(Assignment<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut values = vec![0; fields.len()];
        loop {
            visit(Assignment { domains: self, fields, values: &values })?;
            let is_last = |&place: &usize| values[place] + 1 == self.size(fields[place]);
            let Some(place) = (0..fields.len()).find(|place| !is_last(place)) else { return Ok(()) };
            values[..place].fill(0);
            values[place] += 1;
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::count::tables) struct Assignment<'a> {
    domains: &'a Domains,
    fields: &'a [Var],
    values: &'a [u8],
}

impl Assignment<'_> {
    #[inline]
    pub fn of(self, field: Var) -> u8 {
        self.values[self.fields.iter().position(|&other| other == field).expect("the field has a value")]
    }

    /// The literal is a constant, or is read from one of the fields.
    #[inline]
    pub fn holds(self, lit: Lit) -> bool {
        let Some((field, value)) = lit.var().map(|var| self.domains.home(var)) else {
            return lit == Lit::TRUE;
        };
        (self.of(field) == value) != lit.is_negative()
    }

    /// Whether a [`Factor::Allowed`](super::Factor::Allowed) allows it.
    pub fn is_allowed(self, vars: &[Var], rows: u32) -> bool {
        let row = vars.iter().rev().fold(0, |row, var| row << 1 | u32::from(self.holds(var.positive())));
        rows >> row & 1 == 1
    }
}

impl Network {
    /// Gives a field to each many-valued variable of which several atoms are guessed. Its values are those atoms, and
    /// one more for "none of them" unless that cannot be. The condition is that every answer set has such a value.
    pub(super) fn add_domains(&mut self, analysis: &Analysis, relevance: &Relevance) {
        for variable in &analysis.structure.variables {
            let vars = variable.values.iter().filter_map(|&atom| analysis.lit(atom).var());
            let guessed: Vec<Var> = vars.filter(|&var| relevance.is_guessed(var)).collect();
            if guessed.len() < 2 {
                continue;
            }
            self.shortcuts.add(Shortcut::ManyValuedField, 1);
            self.add_field(&guessed, !variable.is_exhaustive || guessed.len() < variable.values.len());
        }
    }

    /// Makes one field of some variables, of which at most one holds.
    pub(super) fn add_field(&mut self, vars: &[Var], has_none: bool) {
        let (field, Domains { homes, sizes }) = (self.new_var(), &mut self.domains);
        sizes.resize(field.number() as usize, 2);
        sizes.push(vars.len() as u8 + u8::from(has_none));
        homes.resize(field.number() as usize, None);
        for (value, var) in (0..).zip(vars) {
            homes[var.number() as usize] = Some((field, value));
        }
    }
}
