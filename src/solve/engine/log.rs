//! A record of the clauses that an engine has come to hold, from which a proof can be made.

use tocsat_encodings::Lit;

use super::Engine;

#[derive(Clone, Copy)]
pub(in crate::solve) enum Logged {
    /// It was learnt, or added by the caller.
    Lemma,
    /// A lemma was forgotten.
    Deletion,
    /// The negations of its literals together pass a limit.
    Excess,
}

impl Engine {
    pub(in crate::solve) fn start_log(&mut self) {
        self.log = Some(Vec::new());
    }

    /// The entries since the last call.
    pub(in crate::solve) fn take_log(&mut self) -> Vec<(Logged, Vec<Lit>)> {
        self.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline]
    pub(super) fn log(&mut self, kind: Logged, clause: &[Lit]) {
        if let Some(log) = &mut self.log {
            log.push((kind, clause.to_vec()));
        }
    }
}
