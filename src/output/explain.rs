//! The completion as readable formulas, from the same equations that are Booleanized.

use std::io::{self, Write};

use tocsat_encodings::Lit;
use tocsat_encodings::bounds::Term;

use crate::analysis::Analysis;
use crate::completion::Completion;
use crate::completion::equations::{Equations, Member, Need, Support};
use crate::program::{Atom, Names};

pub(crate) fn write(completion: &Completion<'_>, strong: bool, out: &mut impl Write) -> io::Result<()> {
    let analysis = completion.analysis;
    if analysis.refuted {
        return writeln!(
            out,
            "% Simplification shows that there is no answer set. --no-simplify gives the formulas."
        );
    }
    let printer = Printer::new(analysis);
    if printer.atoms().any(|atom| !analysis.lit(atom).is_constant() && printer.is_numbered(atom)) {
        writeln!(out, "% An atom that is not shown has no name in ground input, and goes by #NUMBER.\n")?;
    }
    section(out, "Fixed and merged by simplification", printer.simplified())?;
    section(out, "Aggregates and shared bodies", printer.sums())?;
    section(out, "Atoms in no cycle", printer.tight())?;
    for (index, (atoms, module)) in analysis.components.members.iter().zip(&completion.modules).enumerate() {
        let names: Vec<String> = atoms.iter().map(|&atom| printer.name(atom)).collect();
        let title = format!("Component {}: {{{}}}, by {}", index + 1, names.join(", "), module.describe());
        section(out, &title, printer.component(atoms, &names, strong).into_iter())?;
    }
    let constraints = analysis.constraints(0..analysis.constraint_count());
    section(
        out,
        "Constraints",
        constraints.map(|rule| format!("not ({})", printer.all(analysis.body(rule)))),
    )?;
    for (number, cycle) in (1..).zip(&analysis.head_cycles) {
        let list = |atoms: &[Atom]| join(atoms.iter().map(|&atom| printer.name(atom)), ", ", "");
        let title = format!("Head cycle {number} ({}): {{{}}}", cycle.location, list(&cycle.atoms));
        let heads = list(cycle.reduct.shared_heads());
        let check =
            format!("check: no model of the reduct lacks a true atom of {{{heads}}}, which are chosen above");
        section(out, &title, std::iter::once(check))?;
    }
    Ok(())
}

fn section(out: &mut impl Write, title: &str, lines: impl Iterator<Item = String>) -> io::Result<()> {
    let mut lines = lines.peekable();
    if lines.peek().is_none() {
        return Ok(());
    }
    writeln!(out, "% {title}")?;
    lines.try_for_each(|line| writeln!(out, "{line}"))?;
    writeln!(out)
}

fn join(parts: impl Iterator<Item = String>, separator: &str, if_none: &str) -> String {
    parts.reduce(|all, part| all + separator + &part).unwrap_or_else(|| if_none.to_owned())
}

struct Printer<'a> {
    analysis: &'a Analysis,
    names: Names<'a>,
    /// For each variable, the atom that names it: one from the input if there is one.
    speakers: Vec<Option<Atom>>,
}

impl<'a> Printer<'a> {
    fn new(analysis: &'a Analysis) -> Printer<'a> {
        let (program, names) = (&analysis.program, Names::new(&analysis.program));
        let mut speakers = vec![None; analysis.var_count as usize + 1];
        let named =
            program.atoms().filter(|&atom| names.in_input(atom).is_some_and(|name| !name.starts_with('#')));
        for atom in named.chain(program.atoms()) {
            speakers[analysis.lit(atom).var_number() as usize].get_or_insert(atom);
        }
        Printer { analysis, names, speakers }
    }

    fn name(&self, atom: Atom) -> String {
        self.names.of(atom).into_owned()
    }

    fn is_numbered(&self, atom: Atom) -> bool {
        self.names.in_input(atom).is_some_and(|name| name.starts_with('#'))
    }

    fn lit(&self, lit: Lit) -> String {
        match self.speakers[lit.var_number() as usize].filter(|_| !lit.is_constant()) {
            Some(atom) if self.analysis.lit(atom) == lit => self.name(atom),
            Some(atom) => format!("not {}", self.name(atom)),
            None => (lit == Lit::TRUE).to_string(),
        }
    }

    fn all(&self, lits: impl Iterator<Item = Lit>) -> String {
        join(lits.filter(|&lit| lit != Lit::TRUE).map(|lit| self.lit(lit)), " and ", "true")
    }

    fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.analysis.program.atoms().filter(|&atom| self.analysis.program.sum(atom).is_none())
    }

    fn simplified(&self) -> impl Iterator<Item = String> {
        // A grounder's facts have no names, and there are many.
        let telling =
            self.atoms().filter(|&atom| !(self.is_numbered(atom) && self.analysis.lit(atom).is_constant()));
        let pairs = telling.map(|atom| (self.name(atom), self.lit(self.analysis.lit(atom))));
        pairs.filter(|(name, value)| name != value).map(|(name, value)| format!("{name} = {value}"))
    }

    fn sum(&self, bound: u64, terms: impl Iterator<Item = (String, u64)>) -> String {
        let terms = terms.map(|(text, weight)| if weight == 1 { text } else { format!("{weight}: {text}") });
        format!("{bound} <= {{{}}}", join(terms, "; ", ""))
    }

    fn weighted(&self, terms: &[Term]) -> impl Iterator<Item = (String, u64)> {
        terms.iter().map(|term| (self.lit(term.lit), term.weight))
    }

    fn sums(&self) -> impl Iterator<Item = String> {
        let sums = self.analysis.program.sums.iter().zip(&self.analysis.sum_directions).skip(1);
        let is_plain =
            |atom: Atom| self.analysis.components.of(atom).is_none() || self.analysis.lit(atom) != Lit::TRUE;
        sums.filter(move |(sum, direction)| direction.is_some() && is_plain(sum.atom)).map(|(sum, _)| {
            let condition = self.sum(sum.bound, self.weighted(&self.analysis.terms(sum)));
            match self.analysis.lit(sum.atom) {
                Lit::TRUE => condition,
                Lit::FALSE => format!("not ({condition})"),
                lit => format!("{} <-> {condition}", self.lit(lit)),
            }
        })
    }

    /// The completion of each atom, unless simplification has said all of it.
    fn tight(&self) -> impl Iterator<Item = String> {
        self.atoms().filter(|&atom| self.analysis.components.of(atom).is_none()).filter_map(|atom| {
            let (head, rules) = (self.analysis.lit(atom), self.analysis.rules_of(atom));
            let body = |rule: &crate::program::Rule| {
                self.all(rule.is_choice().then_some(head).into_iter().chain(self.analysis.body(rule)))
            };
            let several = rules.clone().nth(1).is_some();
            let wrap =
                |body: String| if several && body.contains(" and ") { format!("({body})") } else { body };
            let (name, bodies) = (self.name(atom), join(rules.clone().map(body).map(wrap), " or ", "false"));
            match bodies == self.lit(head)
                || head == Lit::TRUE && rules.clone().any(|rule| body(rule) == "true")
            {
                true if !head.is_constant() && rules.clone().any(|rule| rule.is_choice()) => {
                    Some(format!("{name} is free"))
                }
                true => None,
                false => Some(format!("{name} <-> {bodies}")),
            }
        })
    }

    fn need(&self, equations: &Equations, need: Need, f: &impl Fn(Member) -> String) -> String {
        match need {
            Need::Atom(member) => f(member),
            Need::Sum(place) => {
                let sum = &equations.sums[place];
                let inside = sum.inside.iter().map(|&(need, weight)| (self.need(equations, need, f), weight));
                self.sum(sum.bound, inside.chain(self.weighted(&sum.outside)))
            }
        }
    }

    fn support(&self, equations: &Equations, r: Support<'_>, f: &impl Fn(Member) -> String) -> String {
        let needs = r.needs.iter().map(|&need| self.need(equations, need, f));
        let parts: Vec<String> = r.guard.iter().map(|&lit| self.lit(lit)).chain(needs).collect();
        if parts.iter().any(|part| part == "false") {
            "false".into()
        } else {
            join(parts.into_iter(), " and ", "true")
        }
    }

    fn component(&self, atoms: &[Atom], names: &[String], strong: bool) -> Vec<String> {
        let (equations, top) = (Equations::of(self.analysis, atoms), atoms.len() + usize::from(strong));
        let (mut lines, mut members) = (Vec::new(), Vec::new());
        for head in &equations.heads {
            let (a, name) = (&names[head.atom.index as usize], |b: Member| names[b.index as usize].clone());
            let ordered = |relation: &'static str| {
                move |b: Member| {
                    if b == head.atom { "false".into() } else { format!("{relation}({a},{})", name(b)) }
                }
            };
            let ints = (1..).zip(equations.supports(head)).map(|(r, _)| format!("int({a},{r})"));
            lines.push(format!("{a} {} {}", if strong { "<->" } else { "->" }, join(ints, " or ", "false")));
            for (r, support) in (1..).zip(equations.supports(head)) {
                lines.push(format!(
                    "  int({a},{r}) <-> {}",
                    self.support(&equations, support, &ordered("dep"))
                ));
                if !strong {
                    lines.push(format!("  {} -> {a}", self.support(&equations, support, &name)));
                    continue;
                }
                lines.push(format!(
                    "  ext({a},{r}) <-> {}",
                    self.support(&equations, support, &|_| "false".into())
                ));
                let gap = self.support(&equations, Support { guard: &[], ..support }, &ordered("gap"));
                lines.extend(
                    (!support.needs.is_empty())
                        .then(|| format!("  int({a},{r}) -> ext({a},{r}) or not ({gap})")),
                );
                lines.push(format!("  ext({a},{r}) -> x[{a}] = 1"));
            }
            equations.dependencies(head, &mut members);
            members.dedup();
            for b in members.iter().map(|&b| name(b)) {
                lines.push(format!("  dep({a},{b}) <-> {b} and x[{a}] > x[{b}]"));
                if strong {
                    lines.push(format!("  gap({a},{b}) <-> {b} and x[{a}] > x[{b}] + 1"));
                }
            }
            lines.push(format!("  1 <= x[{a}] <= {top}"));
            if strong {
                lines.push(format!("  not {a} -> x[{a}] = {top}"));
            }
        }
        lines
    }
}
