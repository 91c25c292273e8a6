//! How a cyclic component is to become clauses. The chooser writes this, and the encoders read it.

use tocsat_encodings::elimination::{Arc, Plan};
use tocsat_encodings::ranks::{Notation, Ranks};

use super::equations::Equations;
use super::size::Size;
use super::unrolled::Unrolling;

/// A cyclic component with its method.
pub(crate) struct Module {
    pub size: Size,
    /// An estimate of its clauses.
    pub clauses: u64,
    pub(super) method: Method,
}

pub(super) enum Method {
    Ranks(Ranks),
    Elimination(Box<Elimination>),
    /// Just the rules as implications, for atoms that only constraints read. If any set that is closed
    /// under the rules passes those, the least one does.
    Closed,
    /// Clark's completion, for a lazy encoding.
    Deferred,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Circuit,
    /// Acyclicity of the `dep` arcs. Not for `--unique`.
    Acyclic,
    /// Acyclicity of arcs that the program switches, with one model per answer set.
    Forbidden,
}

pub(super) struct Elimination {
    pub form: Form,
    pub equations: Equations,
    /// The arcs that the plan was made for, sorted.
    pub arcs: Vec<Arc>,
    pub plan: Plan,
    /// How the core is unrolled. Without this it gets binary ranks.
    pub unrolling: Option<Unrolling>,
    /// An order of all atoms, if the circuit is built by subtrees along that, and not by the plan.
    pub by_subtrees: Option<Vec<u32>>,
}

impl Module {
    pub(super) fn deferred(size: Size) -> Module {
        Module { size, clauses: Size { sum_clauses: 0, ..size }.pass(), method: Method::Deferred }
    }

    /// Whether some atoms are not eliminated.
    pub fn has_core(&self) -> bool {
        !matches!(&self.method, Method::Elimination(elimination) if elimination.plan.core().next().is_none())
    }

    /// The method, in a few words.
    pub fn describe(&self) -> String {
        let elimination = match &self.method {
            Method::Ranks(ranks) if ranks.notation() == Notation::Unary => return "unary ranks".to_owned(),
            Method::Ranks(_) => return "binary ranks".to_owned(),
            Method::Closed => return "closure under its rules".to_owned(),
            Method::Deferred => return "loop clauses on demand".to_owned(),
            Method::Elimination(elimination) => elimination,
        };
        let form = if elimination.form == Form::Circuit {
            "elimination circuit"
        } else {
            "acyclicity by elimination"
        };
        let (core, width) = (elimination.plan.core().count() as u64, elimination.plan.width());
        let mut parts = Vec::new();
        if core < self.size.atoms {
            parts.push(format!("{form} of width {width}"));
        }
        if core > 0 {
            parts.push(match &elimination.unrolling {
                Some(unrolling) => format!("{core} atoms unrolled, rounds: {}", unrolling.cut.len()),
                None => format!("binary ranks on {core} atoms"),
            });
        }
        parts.join(" and ")
    }
}
