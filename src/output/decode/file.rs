//! Reading back a DIMACS, WCNF or QDIMACS file that tocsat wrote.

use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use crate::cnf::{Legend, Level};
use crate::output::header::{self, FORMAT_VERSION};
use crate::support::flat::Span;
use crate::support::scanner::{Scan, Scanner};

const FOREIGN: &str =
    "no `c tocsat format` line so far: the file is empty, or `tocsat compile` did not write it";

#[derive(Default)]
pub(super) struct CnfFile {
    pub var_count: u32,
    pub is_wcnf: bool,
    pub quantified: Option<Quantified>,
    /// The hard clauses.
    pub clauses: ClauseBuffer,
    pub legend: Legend,
    has_version: bool,
    /// How many clauses the header promises, and how many have come, soft ones included.
    promised: Option<usize>,
    seen: usize,
}

/// What a QDIMACS file has beyond a CNF.
pub(super) struct Quantified {
    /// The number of variables in the first block.
    pub outer_count: u32,
    /// How many of the last clauses are checks.
    pub check_count: usize,
}

impl CnfFile {
    pub fn read(bytes: &[u8]) -> Scan<CnfFile> {
        let (mut file, mut scanner, mut clause) = (CnfFile::default(), Scanner::new(bytes, 0), Vec::new());
        while scanner.next_line_with_content() {
            match scanner.peek() {
                Some(b'c') => file.comment(&mut scanner)?,
                _ if !file.has_version => return Err(scanner.fault(FOREIGN)),
                Some(b'p' | b'e' | b'a') if file.quantified.is_some() => file.prefix(&mut scanner)?,
                Some(b'p') if scanner.word() == b"p" && scanner.word() == b"cnf" => {
                    file.sizes(&mut scanner)?
                }
                _ => file.clause(&mut scanner, &mut clause)?,
            }
            scanner.expect_line_end()?;
        }
        match file.promised {
            _ if !file.has_version => Err(scanner.fault(FOREIGN)),
            None => Err(scanner.fault("the file is cut short before its `p cnf` line")),
            Some(promised) if promised != file.seen => Err(scanner.fault(format!(
                "the header promises {promised} clauses and the file has {}; it is cut short or was changed",
                file.seen
            ))),
            Some(_) => Ok(file),
        }
    }

    fn sizes(&mut self, scanner: &mut Scanner<'_>) -> Scan<()> {
        if self.promised.is_some() {
            return Err(scanner.fault("this is a second header"));
        }
        self.var_count = scanner.number(1..=Var::MAX.into(), "a number of variables")? as u32;
        self.promised = Some(scanner.number(0..=i64::MAX, "a number of clauses")? as usize);
        Ok(())
    }

    /// Reads the problem line or a block of variables. The blocks have all variables, in order.
    fn prefix(&mut self, scanner: &mut Scanner<'_>) -> Scan<()> {
        let first_universal = if scanner.word() == b"a" { self.literal(scanner)? } else { None };
        if let (Some(quantified), Some(first)) = (&mut self.quantified, first_universal) {
            quantified.outer_count = first.var_number() - 1;
        }
        scanner.rest_of_line();
        Ok(())
    }

    /// A literal, or `None` for 0.
    fn literal(&self, scanner: &mut Scanner<'_>) -> Scan<Option<Lit>> {
        let most = i64::from(self.var_count);
        Ok(Lit::from_dimacs(scanner.number(-most..=most, "a literal within the header's variables")? as i32))
    }

    fn clause(&mut self, scanner: &mut Scanner<'_>, clause: &mut Vec<Lit>) -> Scan<()> {
        let is_hard = !self.is_wcnf || scanner.word() == b"h";
        clause.clear();
        while let Some(lit) = self.literal(scanner)? {
            clause.push(lit);
        }
        if is_hard {
            self.clauses.add_clause(clause);
        }
        self.seen += 1;
        Ok(())
    }

    fn comment(&mut self, scanner: &mut Scanner<'_>) -> Scan<()> {
        let is_plain = scanner.word() == b"c" && !scanner.at_line_end();
        if is_plain && self.promised.is_some() && scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return self.symbol(scanner, |text| String::from_utf8(text.to_vec()).ok());
        }
        if !is_plain || scanner.word() != b"tocsat" {
            scanner.rest_of_line();
            return Ok(());
        }
        match scanner.word() {
            b"format" => match scanner.number(1..=i64::MAX, "a format version")? {
                FORMAT_VERSION => self.has_version = true,
                newer => return Err(scanner.unsupported(format!("format {newer}, from a newer tocsat"))),
            },
            b"wcnf" => {
                self.is_wcnf = true;
                self.sizes(scanner)?;
            }
            b"qdimacs" => {
                self.sizes(scanner)?;
                let most = self.promised.unwrap_or(0) as i64;
                let check_count = scanner.number(0..=most, "a number of checks")? as usize;
                self.quantified = Some(Quantified { outer_count: self.var_count, check_count });
            }
            b"symbol" => self.symbol(scanner, header::unescape)?,
            b"cost" => self.cost(scanner)?,
            _ => return Err(scanner.fault("this is no `c tocsat` line of format 1")),
        }
        Ok(())
    }

    fn symbol(&mut self, scanner: &mut Scanner<'_>, decode: fn(&[u8]) -> Option<String>) -> Scan<()> {
        let var =
            Var::new(scanner.number(1..=self.var_count.into(), "one of the header's variables")? as u32);
        let symbol =
            decode(scanner.rest_of_line()).ok_or_else(|| scanner.fault("this symbol is not UTF-8"))?;
        self.legend.symbols.push((var.positive(), Span::append_text(&mut self.legend.text, &symbol)));
        Ok(())
    }

    fn cost(&mut self, scanner: &mut Scanner<'_>) -> Scan<()> {
        let int = i32::MIN.into()..=i32::MAX.into();
        let mut level = Level { priority: scanner.number(int, "a priority")? as i32, terms: Vec::new() };
        // No sum of the weights may overflow.
        let mut room = i64::MAX;
        while !scanner.at_line_end() {
            let lit = self.literal(scanner)?.ok_or_else(|| scanner.fault("0 is not a literal"))?;
            let weight = scanner.number(-room..=room, "a weight")?;
            room -= weight.abs();
            level.terms.push((lit, weight));
        }
        self.legend.objective.push(level);
        Ok(())
    }
}
