//! DIMACS CNF, with the comment lines of the Model Counting Competition.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::header;
use super::text::{self, Piece};
use crate::cnf::{Cnf, Encoding, Formula, without_constants};
use crate::support::number::decimal;

impl Cnf {
    /// Writes the CNF as DIMACS, with the comments that [`decode`](crate::decode) and model counters read.
    ///
    /// An objective is left out.
    pub fn write_dimacs(&self, mut out: impl Write) -> io::Result<()> {
        let formula = self.formula();
        let (task, version) = (self.counting_task(), header::version_line());
        let problem = format!("p cnf {} {}\n", formula.var_count, self.clause_count());
        let mut pieces = vec![Piece::Text(format!("c t {task}\n{version}{problem}"))];
        // No counter takes both lines. To one that does not know `c ind`, it is a comment.
        let listed = [("c p show ", &formula.counted), ("c ind ", &formula.support)];
        let listed =
            listed.into_iter().find_map(|(start, vars)| Some((start, Formula::listed(vars.as_ref()?))));
        if let Some((start, vars)) = &listed {
            pieces.push(Piece::Text(start.to_string()));
            pieces.extend(Piece::vars(vars));
            pieces.push(Piece::Text("0\n".into()));
        }
        let mut weights = String::new();
        for (lit, [when_true, when_false]) in formula.weights.iter().flatten() {
            let (number, when_true, when_false) =
                (without_constants(*lit).to_dimacs(), decimal(when_true), decimal(when_false));
            let _ =
                writeln!(weights, "c p weight {number} {when_true} 0\nc p weight -{number} {when_false} 0");
        }
        pieces.push(Piece::Text(weights));
        pieces.extend(Piece::symbols(&formula.legend).chain(Piece::clauses(&formula.buffers, "")));
        text::write(&pieces, &mut out)
    }

    /// The competition's name for what counting this CNF's answer sets takes.
    pub(crate) fn counting_task(&self) -> &'static str {
        match (self.formula().counted.is_some(), self.formula().weights.is_some()) {
            (false, false) => "mc",
            (false, true) => "wmc",
            (true, false) => "pmc",
            (true, true) => "pwmc",
        }
    }
}
