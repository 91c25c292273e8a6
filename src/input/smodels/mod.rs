//! The smodels format (Syrjänen, Lparse 1.0 user's manual), with clasp's and gringo's extensions.

mod edges;
mod heuristics;

use rustc_hash::FxHashMap;

use super::numbering::{ATOM, INT, NATURAL, Numbering};
use crate::error::Result;
use crate::program::{Atom, External, Literal, Origin, Program, Term};
use crate::support::scanner::{Scan, Scanner};

pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<Program> {
    let mut reader = Reader {
        scanner: Scanner::new(bytes, 0),
        program: Program::new(),
        numbering: Numbering::new(bytes.len()),
        nodes: FxHashMap::default(),
        names: Vec::new(),
        heuristics: Vec::new(),
    };
    reader.program.provenance.sources.push(name.to_owned());
    reader.sections().map_err(|fault| fault.into_error(name, 0))?;
    reader.add_heuristics();
    Ok(reader.program)
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    program: Program,
    numbering: Numbering,
    /// The numbers of the nodes that `_edge` and `_acyc_` symbols name.
    nodes: FxHashMap<&'a str, u32>,
    names: Vec<(&'a str, Atom)>,
    /// Each with its condition. It may come before the name of its atom.
    heuristics: Vec<(heuristics::Named<'a>, Atom)>,
}

impl<'a> Reader<'a> {
    fn sections(&mut self) -> Scan<()> {
        self.list("a rule type or the `0` after the rules", Self::rule)?;
        self.list("an atom or the `0` after the symbols", Self::symbol)?;
        for (mark, negate) in [("B+", false), ("B-", true)] {
            self.scanner.next_line_with_content();
            if self.scanner.peek() != Some(b'B') || self.scanner.word() != mark.as_bytes() {
                return Err(self.scanner.expected(&format!("`{mark}`")));
            }
            self.atom_list(|program, atom| program.constraint(&[atom.positive().complemented_if(!negate)]))?;
        }
        self.scanner.next_line_with_content();
        if self.scanner.peek() == Some(b'E') {
            self.scanner.position += 1;
            self.atom_list(|program, atom| program.external(atom, External::Free))?;
            self.scanner.next_line_with_content();
        }
        self.scanner.number(NATURAL, "the number of models")?;
        if self.scanner.next_line_with_content() {
            return Err(self.scanner.unsupported("several steps (statements follow the number of models)"));
        }
        Ok(())
    }

    /// Reads lines up to one that is `0`. `entry` gets each line's first number and reads the rest.
    fn list(&mut self, what: &str, mut entry: impl FnMut(&mut Self, u32) -> Scan<()>) -> Scan<()> {
        loop {
            self.scanner.next_line_with_content();
            match self.scanner.number(NATURAL, what)? {
                0 => return self.scanner.expect_line_end(),
                first => entry(self, first as u32)?,
            }
            self.scanner.expect_line_end()?;
        }
    }

    fn atom_list(&mut self, add: impl Fn(&mut Program, Atom)) -> Scan<()> {
        self.list("an atom or `0`", |reader, number| {
            let atom = reader.numbering.atom(&mut reader.program, number);
            add(&mut reader.program, atom);
            Ok(())
        })
    }

    fn rule(&mut self, kind: u32) -> Scan<()> {
        match kind {
            1 => {
                let (head, body) = (self.atom()?, self.body()?);
                self.program.rule(head, &body);
            }
            2 => {
                let (head, counts, bound) =
                    (self.atom()?, self.counts()?, self.scanner.number(INT, "a bound")?);
                let literals = self.literals(counts)?;
                let body = self.program.count_at_least(&literals, bound);
                self.program.rule(head, &[body]);
            }
            3 => {
                let (heads, body) = (self.heads()?, self.body()?);
                self.program.choice(&heads, &body);
            }
            5 => {
                let (head, bound, terms) =
                    (self.atom()?, self.scanner.number(INT, "a bound")?, self.terms()?);
                let body = self.program.at_least(&terms, bound);
                self.program.rule(head, &[body]);
            }
            6 => {
                self.scanner.number(0..=0, "`0`")?;
                let terms: Vec<_> =
                    self.terms()?.iter().map(|term| (term.literal, term.weight as i32)).collect();
                // A later statement counts before an earlier one.
                self.program.minimize(self.program.objective.len() as i32, &terms);
            }
            8 => {
                let (heads, body) = (self.heads()?, self.body()?);
                let origin = Origin { source: 0, line: Some(self.scanner.line as u32) };
                self.program.disjunction_at(&heads, &body, Some(origin));
            }
            90 => drop(self.scanner.number(0..=0, "`0`")?),
            91 => {
                let (atom, value) =
                    (self.atom()?, self.scanner.number(0..=2, "an external value from 0 to 2")?);
                self.program
                    .external(atom, [External::False, External::True, External::Free][value as usize]);
            }
            92 => {
                let atom = self.atom()?;
                self.program.external(atom, External::Released);
            }
            _ => return Err(self.scanner.unsupported(format!("smodels rule type {kind}"))),
        }
        Ok(())
    }

    /// Reads a name. gringo writes `#edge` and `#heuristic` as names of a special form.
    fn symbol(&mut self, number: u32) -> Scan<()> {
        let atom = self.numbering.atom(&mut self.program, number);
        let name = self.scanner.rest_of_line();
        let name = self.scanner.symbol(name)?;
        self.names.push((name, atom));
        let arguments = |prefix: &str| name.strip_prefix(prefix)?.strip_suffix(')');
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if let Some(ends) = edges::ends(name) {
            let [from, to] = ends.map(|node| {
                let next = self.nodes.len() as u32;
                *self.nodes.entry(node).or_insert(next)
            });
            self.program.edge(from, to, &[atom.into()]);
            // clasp shows every such name. Those that gringo makes up are no part of the user's program.
            let is_gringos = arguments("_edge(").is_some() && ends.into_iter().all(is_number);
            if !is_gringos {
                self.program.show(name, &[atom.into()]);
            }
        } else if let Some(arguments) = arguments("_heuristic(") {
            match heuristics::parse(arguments) {
                Some(heuristic) => self.heuristics.push((heuristic, atom)),
                None => {
                    self.program.note(&format!("warning: `{name}` is no valid heuristic, and is left out"))
                }
            }
        } else if name.is_empty() {
            return Err(self.scanner.expected("the atom's name"));
        } else if !arguments("_atom(").is_some_and(is_number) {
            self.program.show(name, &[atom.into()]);
        }
        Ok(())
    }

    /// A name that no atom has is that of a false one, which is never decided.
    fn add_heuristics(&mut self) {
        if self.heuristics.is_empty() {
            return;
        }
        let atoms: FxHashMap<&str, Atom> = self.names.drain(..).collect();
        for &((name, modifier, values), condition) in &self.heuristics {
            if let Some(&atom) = atoms.get(name) {
                self.program.heuristics.add(atom, modifier, values, &[condition.into()]);
            }
        }
    }

    fn atom(&mut self) -> Scan<Atom> {
        let number = self.scanner.number(ATOM, "an atom")?;
        Ok(self.numbering.atom(&mut self.program, number as u32))
    }

    fn heads(&mut self) -> Scan<Vec<Atom>> {
        (0..self.scanner.number(NATURAL, "a number of head atoms")?).map(|_| self.atom()).collect()
    }

    /// The numbers of all literals and of the negative ones, which come first.
    fn counts(&mut self) -> Scan<(i64, i64)> {
        let all = self.scanner.number(NATURAL, "a number of literals")?;
        Ok((all, self.scanner.number(0..=all, "a number of negative literals, at most that of all")?))
    }

    fn literals(&mut self, (all, negative): (i64, i64)) -> Scan<Vec<Literal>> {
        (0..all).map(|index| Ok(self.atom()?.positive().complemented_if(index < negative))).collect()
    }

    fn body(&mut self) -> Scan<Vec<Literal>> {
        let counts = self.counts()?;
        self.literals(counts)
    }

    fn terms(&mut self) -> Scan<Vec<Term>> {
        let literals = self.body()?;
        let mut weight = || self.scanner.number(NATURAL, "a weight from 0 to 2147483647");
        literals.into_iter().map(|literal| Ok(Term { literal, weight: weight()? as u32 })).collect()
    }
}
