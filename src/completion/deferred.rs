//! What a lazy encoding leaves to the engine's propagators.

use tocsat_encodings::Lit;

use crate::program::Atom;
use crate::sat::pseudo_boolean::Constraint;
use crate::support::flat::Span;

/// The body of a rule of a recursive atom.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub head: Atom,
    /// It is false if a literal of the body is, and can be true whenever the rule derives its head.
    pub gate: Lit,
    /// Its atoms and sums that are in the head's component.
    pub needs: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Deferred {
    pub constraints: Vec<Constraint>,
    pub bodies: Vec<Body>,
    pub needs: Vec<Atom>,
}

impl Deferred {
    pub(super) fn lits_mut(&mut self) -> impl Iterator<Item = &mut Lit> {
        self.bodies.iter_mut().map(|body| &mut body.gate)
    }

    pub(super) fn append(&mut self, other: Deferred) {
        self.constraints.extend(other.constraints);
        for body in other.bodies {
            let needs = Span::append(&mut self.needs, other.needs[body.needs.range()].iter().copied());
            self.bodies.push(Body { needs, ..body });
        }
    }
}
