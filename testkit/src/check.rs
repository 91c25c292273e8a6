//! Comparing all that tocsat does with a program with what its answer sets are known to be.

use std::collections::BTreeSet;

use tocsat::testing::{self, Shortcuts, Unchecked};
use tocsat::{AnswerSet, Cnf, Options, Program, Reader, Var, reference};

use crate::dimacs::{Dimacs, reply};
use crate::{Dice, counting, generate, oracle, searches};

/// The steps that the oracle may take on one program.
const ORACLE_STEPS: usize = 700;

/// A program with its answer sets.
pub struct Case {
    /// The program.
    pub program: Program,
    /// What a failure prints.
    pub description: String,
    /// All answer sets, with their symbols sorted.
    pub all: Vec<AnswerSet>,
    /// One answer set for each projection.
    pub projected: Vec<AnswerSet>,
    /// Whether those have their levels. If not, the projection is on the symbols that do not start with `_`.
    pub(crate) has_levels: bool,
}

impl Case {
    /// A program that is small enough for the reference semantics.
    pub fn small(program: Program, description: &str) -> Case {
        let [all, projected] =
            [false, true].map(|project| reference::answer_sets(&program, project).expect("it is small"));
        Case { program, description: description.to_owned(), all, projected, has_levels: true }
    }

    /// A program of [`generate::shaped`]. `None` if the oracle takes too long on it.
    pub fn shaped(dice: &mut Dice<'_>) -> Option<Case> {
        let mut ground = generate::shaped(dice);
        let description = ground.script(dice.one_in(2)).source();
        let program = Reader::new().without_grounder().read_bytes("shaped", description.as_bytes());
        let program = program.unwrap_or_else(|error| panic!("{error}\n{description}"));
        let answer = |(symbols, costs)| {
            let mut answer = AnswerSet::default();
            (answer.symbols, answer.costs) = (symbols, costs);
            answer
        };
        // In aspif each condition of a symbol counts in a projection, so the oracle gets a name for each.
        let is_aspif = description.starts_with("asp ");
        for (place, (symbol, _)) in ground.shown.iter_mut().enumerate() {
            *symbol += &format!("#{}", if is_aspif { place } else { 0 });
        }
        let marked: Vec<AnswerSet> =
            oracle::answers(&ground, ORACLE_STEPS)?.into_iter().map(answer).collect();
        let plain = |answer: &AnswerSet| {
            let symbols =
                answer.symbols.iter().filter_map(|symbol| Some(symbol.split_once('#')?.0.to_owned()));
            let mut plain = answer.clone();
            plain.symbols = Vec::from_iter(BTreeSet::from_iter(symbols));
            plain
        };
        let mut all = Vec::from_iter(marked.iter().map(plain));
        all.sort();
        let projected = one_for_each_projection(&marked).into_iter().map(plain).collect();
        Some(Case { program, description, all, projected, has_levels: false })
    }

    /// Checks a compilation, some searches and each way to count, under random options.
    ///
    /// # Panics
    /// If a result is wrong.
    pub fn check(&self, dice: &mut Dice<'_>, shortcuts: &mut Shortcuts) {
        let mut options = if dice.one_in(2) { generate::options(dice) } else { Options::default() };
        options.verify = dice.one_in(4);
        options.unique |= dice.one_in(3);
        options.project |= !options.levels && dice.one_in(6);
        let cnf = self.check_compilation(&options, shortcuts);
        counting::check(self, dice, &options, shortcuts);
        let Some(candidates) = Unchecked::new(self.program.clone(), &options).expect("it has been compiled")
        else {
            return searches::check(self, Some(&cnf), &options, dice, shortcuts);
        };
        searches::check(self, None, &options, dice, shortcuts);
        if options.unique && !options.project && self.has_levels {
            self.check_quantified(&candidates, &options);
        }
    }

    /// Of all candidates in the QDIMACS file, `decode` must take just the answer sets.
    fn check_quantified(&self, candidates: &Unchecked, options: &Options) {
        let [outer, file] =
            [candidates.dimacs(), candidates.qdimacs()].map(|file| file.expect("memory takes it"));
        let mut found = Vec::new();
        for model in Dimacs::parse(std::str::from_utf8(&outer).expect("the file is text")).models(usize::MAX)
        {
            let lines: String = model.iter().map(|lit| format!("V {lit} 0\n")).collect();
            match tocsat::decode(&file, format!("s cnf 1 0 0\n{lines}").as_bytes()) {
                Ok(_) => found.push(candidates.answer_set(|var: Var| model[var.number() as usize - 1] > 0)),
                Err(error) => {
                    assert!(error.to_string().ends_with("not minimal"), "{error}\n{}", self.description)
                }
            }
        }
        Comparison::new(self, options, format!("{options:?}\n{}", self.description))
            .expect_all(found, "QDIMACS");
    }

    /// Checks all that a compilation promises. Returns the CNF.
    ///
    /// # Panics
    /// If a promise is broken.
    pub fn check_compilation(&self, options: &Options, shortcuts: &mut Shortcuts) -> Cnf {
        let context = format!("{options:?}\n{}", self.description);
        let cnf = tocsat::compile(self.program.clone(), options)
            .unwrap_or_else(|error| panic!("{error}\n{context}"));
        *shortcuts += testing::shortcuts(&cnf);
        let comparison = Comparison::new(self, options, context);
        let listed = cnf.answer_sets().take(self.all.len() + 1);
        comparison.expect_all(listed.map(|answer| comparison.unwrap(answer)).collect(), "enumeration");
        comparison.check_file(&cnf);
        comparison.check_optimisation(&cnf);
        cnf
    }
}

/// The first answer set for each set of the symbols that do not start with `_`.
pub(crate) fn one_for_each_projection<'a>(
    answers: impl IntoIterator<Item = &'a AnswerSet>,
) -> Vec<&'a AnswerSet> {
    let mut seen = BTreeSet::new();
    let projection =
        |answer: &'a AnswerSet| Vec::from_iter(answer.symbols.iter().filter(|s| !s.starts_with('_')));
    answers.into_iter().filter(|answer| seen.insert(projection(answer))).collect()
}

/// What one compilation must give.
struct Comparison<'a> {
    options: &'a Options,
    context: String,
    with_levels: bool,
    /// Sorted.
    all: Vec<AnswerSet>,
    projections: usize,
}

impl<'a> Comparison<'a> {
    fn new(case: &Case, options: &'a Options, context: String) -> Comparison<'a> {
        let (with_levels, projections) = (options.levels && case.has_levels, case.projected.len());
        let comparison = Comparison { options, context, with_levels, all: Vec::new(), projections };
        Comparison { all: comparison.normal(case.all.clone()), ..comparison }
    }

    fn unwrap<T>(&self, result: tocsat::Result<T>) -> T {
        result.unwrap_or_else(|error| panic!("{error}\n{}", self.context))
    }

    fn normal(&self, mut answers: Vec<AnswerSet>) -> Vec<AnswerSet> {
        for answer in &mut answers {
            answer.symbols.sort();
            answer.levels.retain(|_| self.with_levels);
        }
        answers.sort();
        answers
    }

    fn expect_some(&self, found: Vec<AnswerSet>, how: &str) {
        for answer in self.normal(found) {
            assert!(self.all.binary_search(&answer).is_ok(), "{how}: {answer:?}\n{}", self.context);
        }
    }

    fn expect_all(&self, found: Vec<AnswerSet>, how: &str) {
        if self.options.project {
            // Any answer set may stand for its projection.
            assert_eq!(found.len(), self.projections, "{how}: {found:?}\n{}", self.context);
            self.expect_some(found, how);
        } else {
            assert_eq!(self.normal(found), self.all, "{how}\n{}", self.context);
        }
    }

    fn check_file(&self, cnf: &Cnf) {
        let mut file = Vec::new();
        cnf.write_dimacs(&mut file).expect("memory takes it");
        let dimacs = Dimacs::parse(std::str::from_utf8(&file).expect("the file is text"));
        let all_variables = (self.options.unique || self.options.levels) && !self.options.project;
        assert_eq!(
            (&*dimacs.task, dimacs.show.is_none()),
            (if all_variables { "mc" } else { "pmc" }, all_variables)
        );
        let models = dimacs.models(self.all.len() + 1);
        let read = |model: &Vec<isize>| cnf.answer_set(|var: Var| model[var.number() as usize - 1] > 0);
        self.expect_all(models.iter().map(read).collect(), "models of the file");
        if let Some(support) = &dimacs.independent {
            let part =
                |model: &Vec<isize>| Vec::from_iter(support.iter().map(|&var| model[var as usize - 1]));
            let parts = BTreeSet::from_iter(models.iter().map(part));
            assert_eq!(parts.len(), models.len(), "the support {support:?}\n{}", self.context);
        }
        if let Some(model) = models.last() {
            let decoded = self.unwrap(tocsat::decode(&file, reply(model).as_bytes()));
            assert_eq!(decoded.answer_sets[0].symbols, read(model).symbols, "decoding\n{}", self.context);
        }
    }

    fn check_optimisation(&self, cnf: &Cnf) {
        let context = &self.context;
        let improving: Vec<AnswerSet> =
            cnf.improving_answer_sets().map(|answer| self.unwrap(answer)).collect();
        assert!(improving.windows(2).all(|pair| pair[0].costs > pair[1].costs), "improvements\n{context}");
        let least = self.all.iter().map(|answer| &answer.costs).min();
        assert_eq!(improving.last().map(|answer| &answer.costs), least, "the optimum\n{context}");
        self.expect_some(improving, "optimisation");
    }
}

/// Checks a compilation against the reference semantics. Returns the answer sets.
///
/// # Panics
/// If a promise is broken. The message ends with `description`.
pub fn against_reference(program: &Program, options: &Options, description: &str) -> Vec<AnswerSet> {
    let case = Case::small(program.clone(), description);
    case.check_compilation(options, &mut Shortcuts::default());
    if options.project { case.projected } else { case.all }
}

/// The names of the shortcuts that were never taken.
pub fn missed(shortcuts: &Shortcuts) -> Vec<&'static str> {
    shortcuts.counts().filter(|&(_, count)| count == 0).map(|(name, _)| name).collect()
}

/// How often a shortcut was taken.
///
/// # Panics
/// If none has this name.
pub fn times_taken(shortcuts: &Shortcuts, name: &str) -> u64 {
    shortcuts.counts().find(|&(other, _)| other == name).expect("a shortcut has this name").1
}
