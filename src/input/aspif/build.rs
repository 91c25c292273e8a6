//! Adds scanned aspif statements to a program.

use rustc_hash::FxHashSet;

use super::kind;
use super::outputs::{self, Table, form};
use super::past::Past;
use super::scan::Piece;
use crate::input::numbering::Numbering;
use crate::input::wanted;
use crate::program::{Atom, External, Literal, Modifier, Names, Origin, Program, Term};

/// The cause of an error that another grounder need not have.
pub(in crate::input) const REVIVAL: &str = "redefinition of an atom that an earlier step has read or released: this grounder would \
    not show it; gringo 5.4 and clingo 6 take an atom that is read early";

pub(super) struct Builder {
    pub program: Program,
    numbering: Numbering,
    atoms: Vec<Atom>,
    literals: Vec<Literal>,
    past: Past,
    table: Table,
    /// The facts among the first so many rules. Version 2 shows a fact by its atom.
    facts: (FxHashSet<Atom>, usize),
}

/// The numbers of a piece that are not yet used.
struct Numbers<'a>(&'a [i32]);

impl<'a> Numbers<'a> {
    #[inline]
    fn next(&mut self) -> i32 {
        let number = self.0[0];
        self.0 = &self.0[1..];
        number
    }

    /// A count, and then that many items of `width` numbers.
    #[inline]
    fn list(&mut self, width: usize) -> &'a [i32] {
        let length = self.next() as usize * width;
        let (list, rest) = self.0.split_at(length);
        self.0 = rest;
        list
    }
}

impl Builder {
    pub fn new(name: &str, input_size: usize) -> Builder {
        let mut program = Program::new();
        program.provenance.sources.push(name.to_owned());
        // Guesses from typical input. Room that stays unused is never touched, and so costs nothing.
        program.rules.reserve(input_size / 24);
        program.literals.reserve(input_size / 12);
        program.outputs.reserve(input_size / 48);
        program.text.reserve(input_size / 3);
        Builder {
            program,
            numbering: Numbering::new(input_size),
            atoms: Vec::new(),
            literals: Vec::new(),
            past: Past::default(),
            table: Table::default(),
            facts: Default::default(),
        }
    }

    /// The grounder of clingo 5.8 does not show an atom that it has met before, so its numbers are not `renewed`.
    pub fn begin_later_step(&mut self, renewed: bool) {
        self.past = Past::close(&mut self.program);
        if self.program.provenance.is_from_grounder && renewed {
            self.past.forget_false_atoms(&mut self.program, &mut self.numbering);
        }
    }

    /// The error has a line and a cause.
    pub fn add(&mut self, piece: &Piece<'_>, lines_before: usize) -> Result<(), (usize, String)> {
        let (mut numbers, mut symbols) = (Numbers(&piece.numbers), piece.symbols.iter());
        while !numbers.0.is_empty() {
            match numbers.next() {
                kind::RULE => {
                    let (is_choice, line) = self.read_rule(&mut numbers, lines_before);
                    self.add_rule(is_choice, line);
                }
                kind::LATER_RULE => {
                    let line = lines_before + numbers.next() as usize;
                    self.later_rule(&mut numbers, lines_before).map_err(|cause| (line, cause))?;
                }
                kind::NEW_OUTPUT => {
                    let line = lines_before + numbers.next() as usize;
                    let mut text = || (*symbols.next().expect("the statement has a text")).to_owned();
                    self.new_output(&mut numbers, &mut text).map_err(|cause| (line, cause))?;
                }
                kind::OUTPUT => {
                    self.read_literals(&mut numbers);
                    self.program.show(symbols.next().expect("one symbol per output"), &self.literals);
                }
                kind::MINIMIZE => {
                    let priority = numbers.next();
                    let terms = self.weighted(&mut numbers, |literal, weight| (literal, weight));
                    self.program.minimize(priority, &terms);
                }
                kind::PROJECT => {
                    self.read_atoms(&mut numbers);
                    self.program.project(&self.atoms);
                }
                kind::EXTERNAL => {
                    let atom = self.numbering.atom(&mut self.program, numbers.next() as u32);
                    let values = [External::Free, External::True, External::False, External::Released];
                    let value = values[numbers.next() as usize];
                    if matches!(value, External::Free | External::True) {
                        self.check_revival(atom).map_err(|cause| (lines_before + 1, cause))?;
                    }
                    if self.past.is_open(atom) {
                        self.program.external(atom, value);
                    }
                }
                kind::ASSUME => {
                    self.read_literals(&mut numbers);
                    for &literal in &self.literals {
                        self.program.assume(literal);
                    }
                }
                kind::EDGE => {
                    let (from, to) = (numbers.next() as u32, numbers.next() as u32);
                    self.read_literals(&mut numbers);
                    self.program.edge(from, to, &self.literals);
                }
                kind::HEURISTIC => {
                    let modifier = Modifier::ALL[numbers.next() as usize].1;
                    let atom = self.numbering.atom(&mut self.program, numbers.next() as u32);
                    let values = [numbers.next(), numbers.next()];
                    self.read_literals(&mut numbers);
                    self.program.heuristics.add(atom, modifier, values, &self.literals);
                }
                kind => debug_assert!(matches!(kind, kind::END | kind::COMMENT)),
            }
        }
        Ok(())
    }

    /// Returns whether it is a choice, and the line of a disjunction.
    #[inline]
    fn read_rule(&mut self, numbers: &mut Numbers<'_>, lines_before: usize) -> (bool, Option<u32>) {
        let is_choice = numbers.next() == 1;
        self.read_atoms(numbers);
        if numbers.next() == 0 {
            self.read_literals(numbers);
        } else {
            let bound = numbers.next();
            let terms = self.weighted(numbers, |literal, weight| Term { literal, weight: weight as u32 });
            self.literals.clear();
            self.literals.push(self.program.at_least(&terms, bound.into()));
        }
        (is_choice, (!is_choice && self.atoms.len() > 1).then(|| lines_before as u32 + numbers.next() as u32))
    }

    #[inline]
    fn add_rule(&mut self, is_choice: bool, line: Option<u32>) {
        if is_choice {
            self.program.choice(&self.atoms, &self.literals);
        } else {
            self.program.disjunction_at(&self.atoms, &self.literals, Some(Origin { source: 0, line }));
        }
    }

    fn later_rule(&mut self, numbers: &mut Numbers<'_>, lines_before: usize) -> Result<(), String> {
        let (is_choice, line) = self.read_rule(numbers, lines_before);
        if self.literals.iter().any(|&literal| self.past.refutes(literal)) {
            return Ok(());
        }
        self.atoms.iter().try_for_each(|&head| self.check_revival(head))?;
        let has_fact = self.past.trim(&mut self.atoms).map_err(|atom| {
            let name = Names::new(&self.program).of(atom).into_owned();
            let name = wanted::unmarked(&name).unwrap_or(name);
            format!("redefinition of the atom {name}: an earlier step has rules for it")
        })?;
        if is_choice || !has_fact {
            self.add_rule(is_choice, line);
        }
        Ok(())
    }

    /// In a file, an atom that is false stays so, as in clasp. A grounder means a new one.
    fn check_revival(&self, atom: Atom) -> Result<(), String> {
        if self.program.provenance.is_from_grounder && self.past.is_false(atom) {
            return Err(REVIVAL.into());
        }
        Ok(())
    }

    fn new_output(
        &mut self,
        numbers: &mut Numbers<'_>,
        text: &mut dyn FnMut() -> String,
    ) -> Result<(), String> {
        let (has_symbols, form, first) = (numbers.next() == 1, numbers.next(), numbers.next());
        let symbol = match form {
            form::ATOM | form::TERM => {
                let (number, name) =
                    if has_symbols { (numbers.next(), self.table.symbol(first)?) } else { (first, text()) };
                if form == form::TERM {
                    return self.table.define_term(number, name);
                }
                self.show_atom(number, &name);
                return Ok(());
            }
            form::CONDITION => {
                self.read_literals(numbers);
                self.program.show(&self.table.term(first)?, &self.literals);
                return Ok(());
            }
            form::EXTREME => ["#inf", "#sup"][numbers.next() as usize].to_owned(),
            form::NUMBER => text(),
            form::STRING => outputs::quoted(&text()),
            form::TUPLE => self.table.compound(None, numbers.list(1))?,
            _ => {
                let (sign, name) = (numbers.next(), numbers.next());
                "-".repeat(sign as usize) + &self.table.compound(Some(name), numbers.list(1))?
            }
        };
        self.table.define_symbol(first, symbol);
        Ok(())
    }

    fn show_atom(&mut self, number: i32, name: &str) {
        let (atom, (facts, seen)) = (self.numbering.atom(&mut self.program, number as u32), &mut self.facts);
        let new_rules = &self.program.rules[std::mem::replace(seen, self.program.rules.len())..];
        let new_facts = new_rules.iter().filter(|rule| rule.body.len() == 0 && !rule.is_choice());
        facts.extend(new_facts.filter_map(|rule| rule.head()));
        self.program.show(name, &[if facts.contains(&atom) { Literal::TRUE } else { atom.into() }]);
    }

    #[inline]
    fn read_atoms(&mut self, numbers: &mut Numbers<'_>) {
        self.atoms.clear();
        for &number in numbers.list(1) {
            self.atoms.push(self.numbering.atom(&mut self.program, number as u32));
        }
    }

    #[inline]
    fn read_literals(&mut self, numbers: &mut Numbers<'_>) {
        self.literals.clear();
        for &number in numbers.list(1) {
            self.literals.push(self.numbering.literal(&mut self.program, number));
        }
    }

    fn weighted<T>(&mut self, numbers: &mut Numbers<'_>, make: impl Fn(Literal, i32) -> T) -> Vec<T> {
        let pairs = numbers.list(2).chunks_exact(2);
        pairs.map(|pair| make(self.numbering.literal(&mut self.program, pair[0]), pair[1])).collect()
    }
}
