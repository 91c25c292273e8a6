//! What SAT and MaxSAT solvers print: the competitions' `s` and `v` lines, or the result file of MiniSat
//! or Glucose.

use tocsat_encodings::Lit;

use crate::support::scanner::{Scan, Scanner};

pub(crate) const NO_MODEL: &str = "the solver reports a model but does not give it; let it print one (RC2 needs -vv), or for \
                                   MiniSat and Glucose give the result file of `minisat p.cnf result`";

/// What a solver found out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is an answer set.
    Satisfiable,
    /// There is none.
    Unsatisfiable,
    /// The last answer set has the least cost.
    Optimal,
    /// The solver gave up.
    Unknown,
}

pub(crate) struct Reply {
    pub verdict: Verdict,
    pub models: Vec<Assignment>,
}

/// The literals that a solver says are true.
pub(crate) struct Assignment {
    /// The line on which it starts.
    pub line: usize,
    /// Whether a MaxSAT solver has said that the least cost is above zero.
    pub must_cost: bool,
    /// Sorted.
    lits: Vec<Lit>,
}

impl Assignment {
    pub fn value(&self, lit: Lit) -> Option<bool> {
        // A complete model has each variable at its own place.
        let own =
            self.lits.get((lit.var_number() as usize).wrapping_sub(1)).filter(|own| own.var() == lit.var());
        let search =
            || self.lits.binary_search_by_key(&lit.var(), |own| own.var()).ok().map(|at| &self.lits[at]);
        own.or_else(search).map(|&own| own == lit)
    }

    /// A variable that the solver left out counts as false.
    pub fn holds(&self, lit: Lit) -> bool {
        self.value(lit).unwrap_or(lit.is_negative())
    }

    /// Checks that every clause has a literal that is said to be true. Then any values will do for the other variables.
    pub fn check<'a>(&self, clauses: impl Iterator<Item = &'a [Lit]>) -> Result<(), String> {
        for (number, clause) in (1u64..).zip(clauses) {
            if !clause.iter().any(|&lit| self.value(lit) == Some(true)) {
                return Err(match clause.iter().find(|&&lit| self.value(lit).is_none()) {
                    Some(lit) => format!(
                        "the model is cut short or for another file: it has no value for variable {}, and so does not \
                         satisfy clause {number}",
                        lit.var_number()
                    ),
                    None => format!("the model is wrong or for another file: it breaks clause {number}"),
                });
            }
        }
        Ok(())
    }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    var_count: u32,
    /// Whether the file is a WCNF, or the solver has shown itself to be a MaxSAT solver.
    is_maxsat: bool,
    /// How many models came before `OPTIMUM FOUND`, once that has come.
    before_optimum: Option<usize>,
    /// Whether the last `o` line gave a cost above zero.
    has_cost: bool,
    models: Vec<Assignment>,
    /// The model that is being read.
    open: Option<Assignment>,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Zero,
    /// With its line, as the models of MaxSAT solvers do.
    Unmarked,
    /// With the input, before any line end.
    InMidLine,
}

impl Reply {
    /// Reads the reply to a file with `var_count` variables. Lines of no known kind are passed over.
    pub fn read(bytes: &[u8], var_count: u32, is_maxsat: bool) -> Scan<Reply> {
        let scanner = Scanner::new(bytes, 0);
        let mut reader = Reader {
            scanner,
            var_count,
            is_maxsat,
            before_optimum: None,
            has_cost: false,
            models: Vec::new(),
            open: None,
        };
        let mut verdicts = Vec::new();
        // Glucose's result file is a model and nothing else.
        if !is_maxsat && is_line_of_numbers(bytes) && reader.scanner.next_line_with_content() {
            reader.values()?;
            verdicts.push(Verdict::Satisfiable);
        }
        while reader.scanner.next_line_with_content() {
            if let Some(verdict) = reader.line()? {
                verdicts.push(verdict);
            }
        }
        reader.close(Ending::Unmarked)?;
        let Reader { scanner, models, before_optimum, .. } = reader;
        // RC2 lists models after its verdict from the best to the worst, so only a lone one is both last and optimal.
        let last_is_optimal = before_optimum.is_some_and(|before| models.len() <= before + 1);
        let found = |verdict| verdicts.contains(&verdict);
        let verdict = match (verdicts.first(), models.is_empty()) {
            (None, _) => {
                return Err(
                    scanner.fault("there is no verdict such as `s SATISFIABLE`; the solver did not finish")
                );
            }
            (_, true) if found(Verdict::Satisfiable) || found(Verdict::Optimal) => {
                return Err(scanner.fault(NO_MODEL));
            }
            (Some(&first), true) => first,
            (Some(Verdict::Unsatisfiable), false) => {
                return Err(scanner.fault("there is a model after UNSATISFIABLE"));
            }
            (_, false) if is_maxsat && last_is_optimal => Verdict::Optimal,
            (_, false) => Verdict::Satisfiable,
        };
        Ok(Reply { verdict, models })
    }
}

fn is_line_of_numbers(bytes: &[u8]) -> bool {
    bytes.trim_ascii().iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b' ' | b'\t'))
}

impl Reader<'_> {
    /// Reads a line, and returns its verdict if it has one.
    fn line(&mut self) -> Scan<Option<Verdict>> {
        let first = self.scanner.word();
        if first == b"v" {
            return self.values().map(|()| None);
        }
        let rest = self.scanner.rest_of_line();
        if matches!(first, b"s" | b"o") {
            self.close(Ending::Unmarked)?;
        }
        if first == b"o" {
            self.has_cost = rest.iter().all(u8::is_ascii_digit) && rest.iter().any(|&digit| digit != b'0');
        }
        let status = match (first, rest) {
            (b"s", status) | (status, b"") => status,
            _ => b"",
        };
        let verdict = match status {
            b"SATISFIABLE" | b"SAT" => Verdict::Satisfiable,
            b"UNSATISFIABLE" | b"UNSAT" => Verdict::Unsatisfiable,
            b"OPTIMUM FOUND" => Verdict::Optimal,
            b"UNKNOWN" | b"INDET" | b"INDETERMINATE" => Verdict::Unknown,
            _ => return Ok(None),
        };
        if verdict == Verdict::Optimal {
            self.is_maxsat = true;
            self.before_optimum.get_or_insert(self.models.len());
        }
        let before_model = first == b"SAT" && self.scanner.next_line_with_content();
        if before_model && matches!(self.scanner.peek(), Some(b'-' | b'0'..=b'9')) {
            self.values()?;
        }
        Ok(Some(verdict))
    }

    /// Reads the rest of a line of literals, or a MaxSAT solver's string of one digit per variable.
    fn values(&mut self) -> Scan<()> {
        let start = self.scanner.position;
        let bits = self.scanner.rest_of_line();
        if bits.is_empty() {
            return Ok(());
        }
        if self.is_maxsat && self.open.is_none() && bits.iter().all(|bit| matches!(bit, b'0' | b'1')) {
            if bits.len() > self.var_count as usize {
                return Err(self.scanner.fault("the model is for another file: it has too many variables"));
            }
            self.open_model().lits = (1..)
                .zip(bits)
                .filter_map(|(var, &bit)| Some(Lit::from_dimacs(var)?.negated_if(bit == b'0')))
                .collect();
            return self.close(self.ending_here());
        }
        self.scanner.position = start;
        self.literals()?;
        if self.ending_here() == Ending::InMidLine {
            self.close(Ending::InMidLine)?;
        }
        Ok(())
    }

    fn literals(&mut self) -> Scan<()> {
        let (most, mut starts_line) = (i64::from(self.var_count), true);
        while !self.scanner.at_line_end() {
            let number = self.scanner.number(i64::MIN + 1..=i64::MAX, "a literal")?;
            if number.abs() > most {
                let cause = format!(
                    "the model is for another file: it has the literal {number}, and the CNF {most} variables"
                );
                return Err(self.scanner.fault(cause));
            }
            let lit = Lit::from_dimacs(number as i32);
            // A line goes on with the open model, unless it starts over with that model's first variable.
            let first = self.open.as_ref().and_then(|open| open.lits.first());
            if starts_line && first.zip(lit).is_some_and(|(first, lit)| first.var() == lit.var()) {
                self.close(Ending::Unmarked)?;
            }
            starts_line = false;
            let open = self.open_model();
            match lit {
                Some(lit) => open.lits.push(lit),
                None => self.close(Ending::Zero)?,
            }
        }
        Ok(())
    }

    fn open_model(&mut self) -> &mut Assignment {
        let must_cost = self.has_cost && self.before_optimum.is_some();
        self.open.get_or_insert(Assignment { line: self.scanner.line, must_cost, lits: Vec::new() })
    }

    /// How a model with no 0 ends, if it ends with the line that was just read.
    fn ending_here(&self) -> Ending {
        if self.scanner.peek().is_some() { Ending::Unmarked } else { Ending::InMidLine }
    }

    /// Ends the open model.
    fn close(&mut self, ending: Ending) -> Scan<()> {
        let Some(mut model) = self.open.take() else { return Ok(()) };
        if ending != Ending::Zero && !self.is_maxsat {
            return Err(self.scanner.fault("the model is cut short: it does not end with 0"));
        }
        model.lits.sort_unstable();
        model.lits.dedup();
        if ending == Ending::InMidLine && model.lits.len() < self.var_count as usize {
            return Err(self
                .scanner
                .fault("the model is cut short: the output ends before its last variable"));
        }
        if let Some(pair) = model.lits.windows(2).find(|pair| pair[0] == !pair[1]) {
            return Err(self
                .scanner
                .fault(format!("the model gives variable {} both values", pair[0].var_number())));
        }
        self.models.push(model);
        Ok(())
    }
}
