//! Abstract aggregates that need not be convex, by saturation (Alviano, Faber and Gebser 2015).
//!
//! Each atom gets a *complement*, which a smaller model must have if it lacks the atom. The aggregate is monotone
//! in the two. Where it holds it derives all complements, so that none can tell two models apart.

use rustc_hash::FxHashMap;

use super::{Atom, Literal, Program, Sum, Term};
use crate::error::{Error, Result};

impl Program {
    /// A body literal that holds when the set of true `literals` is one of the `satisfying` sets, which may be
    /// any. A set lists positions in `literals`.
    ///
    /// The aggregate may be recursive, and means what it would to clingo (Ferraris 2011). A recursive one that
    /// is not convex gives the program a head cycle.
    ///
    /// ```
    /// // Both atoms hold if an even number of them does.
    /// let mut program = tocsat::Program::new();
    /// let [a, b] = ["a", "b"].map(|name| program.shown_atom(name));
    /// let even = program.aggregate_from_sets(&[a.into(), b.into()], &[vec![], vec![0, 1]])?;
    /// program.rule(a, &[even]);
    /// program.rule(b, &[a.into()]);
    /// program.rule(a, &[b.into()]);
    ///
    /// let cnf = tocsat::compile(program, &tocsat::Options::default())?;
    /// assert_eq!(cnf.answer_sets().next().unwrap()?.symbols, ["a", "b"]);
    /// # Ok::<(), tocsat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Usage`] if a position is out of range, and [`Error::Limit`] if aggregates are nested more than
    /// 200 deep.
    pub fn aggregate_from_sets(
        &mut self,
        literals: &[Literal],
        satisfying: &[Vec<usize>],
    ) -> Result<Literal> {
        match self.convex_from_sets(literals, satisfying) {
            Err(Error::NotConvex { .. }) => {}
            result => return result,
        }
        let mut saturation = Saturation { holds: self.hidden_atom(), complements: FxHashMap::default() };
        let aggregate = Abstract { literals: literals.to_vec(), satisfying: satisfying.to_vec() };
        let complements = saturation.complements(self, literals)?;
        for body in aggregate.cases(literals, &complements) {
            self.rule(saturation.holds, &body);
        }
        self.saturated.insert(saturation.holds, aggregate);
        Ok(saturation.holds.into())
    }
}

/// An aggregate as it was given.
#[derive(Clone, Debug)]
pub(super) struct Abstract {
    literals: Vec<Literal>,
    satisfying: Vec<Vec<usize>>,
}

impl Abstract {
    /// For each satisfying set, the literals of `inside` at its positions and of `outside` at the others.
    fn cases(&self, inside: &[Literal], outside: &[Literal]) -> Vec<Vec<Literal>> {
        let case = |set: &Vec<usize>| {
            (0..inside.len())
                .map(|place| if set.contains(&place) { inside[place] } else { outside[place] })
                .collect()
        };
        self.satisfying.iter().map(case).collect()
    }
}

struct Saturation {
    holds: Atom,
    complements: FxHashMap<Atom, Literal>,
}

impl Saturation {
    fn complements(&mut self, program: &mut Program, literals: &[Literal]) -> Result<Vec<Literal>> {
        let complements: Vec<Literal> =
            literals.iter().map(|&literal| self.complement(program, literal)).collect::<Result<_>>()?;
        program.check_depth(complements.iter().copied())?;
        Ok(complements)
    }

    fn complement(&mut self, program: &mut Program, literal: Literal) -> Result<Literal> {
        let Some(atom) = literal.positive_atom() else { return Ok(program.not(literal)) };
        if let Some(&known) = self.complements.get(&atom) {
            return Ok(known);
        }
        // A smaller model could keep an aggregate that fails in it, so the complement of one is worked out.
        let complement = match (program.sum(atom).copied(), program.saturated.get(&atom).cloned()) {
            (Some(sum), _) => self.of_sum(program, sum)?,
            (None, Some(aggregate)) => self.of_abstract(program, atom, &aggregate)?,
            (None, None) => self.of_atom(program, atom),
        };
        Ok(*self.complements.entry(atom).or_insert(complement))
    }

    fn of_atom(&self, program: &mut Program, atom: Atom) -> Literal {
        let (complement, not_not_holds) = (program.hidden_atom(), program.not(!self.holds));
        program.rule(complement, &[!atom]);
        program.rule(complement, &[self.holds.into()]);
        program.disjunction(&[atom, complement], &[not_not_holds]);
        program.disjunctions.last_mut().expect("it has two heads").defines_heads = false;
        complement.into()
    }

    /// A sum fails if enough of its terms do.
    fn of_sum(&mut self, program: &mut Program, sum: Sum) -> Result<Literal> {
        let mut terms: Vec<Term> = program.terms(&sum).to_vec();
        for term in &mut terms {
            term.literal = self.complement(program, term.literal)?;
        }
        let total: i64 = terms.iter().map(|term| i64::from(term.weight)).sum();
        Ok(program.at_least(&terms, total + 1 - sum.bound as i64))
    }

    /// It fails if it does in the whole model, or if each of its sets differs somewhere from the true literals.
    fn of_abstract(&mut self, program: &mut Program, holds: Atom, aggregate: &Abstract) -> Result<Literal> {
        let complements = self.complements(program, &aggregate.literals)?;
        let cases = aggregate.cases(&complements, &aggregate.literals);
        let differences: Vec<Literal> = cases.iter().map(|case| program.any(case)).collect();
        let fails = program.all(&differences);
        Ok(program.any(&[!holds, fails]))
    }
}
