//! The settings of a call, from the objects of `tocsat._settings`.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tocsat::{
    Approximation, BigRational, BoundEncoding, Conditions, Consequences, Counting, Input, Language, Method,
    Monitor, OptMode, Options, Preference, Ranking, Reader, Result, Solving, Steps,
};

use crate::errors::raise;

#[derive(FromPyObject)]
pub struct Source {
    /// Each with its name.
    texts: Vec<(String, String)>,
    files: Vec<PathBuf>,
    constants: Vec<(String, String)>,
    atom_names: Vec<(u32, String)>,
    grounder: Option<String>,
    language: Option<String>,
}

impl Source {
    /// A reader for its language.
    pub fn reader(&self) -> PyResult<Reader> {
        let languages = [("clingo", Language::Clingo), ("problog", Language::ProbLog)];
        let language = self.language.as_deref().map(|name| pick("language", name, &languages)).transpose()?;
        Ok(language.into_iter().fold(Reader::new().keeping_grounder(), Reader::language))
    }

    pub fn set_up(&self, mut reader: Reader) -> Reader {
        for (name, value) in &self.constants {
            reader = reader.constant(name, value);
        }
        if let Some(command) = &self.grounder {
            reader = reader.grounder(command);
        }
        reader.with_atom_names(self.atom_names.clone())
    }

    pub fn inputs(&self) -> Vec<Input<'_>> {
        let texts = self.texts.iter().map(|(name, text)| Input::Bytes(name, text.as_bytes()));
        texts.chain(self.files.iter().map(|path| Input::File(path))).collect()
    }

    pub fn read(self, reader: Reader, monitor: &Monitor) -> Result<Steps> {
        self.set_up(reader).with_monitor(monitor).read_steps(&self.inputs())
    }
}

#[derive(FromPyObject)]
pub struct Question {
    weights: Vec<Weighing>,
    pub evidence: Vec<String>,
}

#[derive(FromPyObject)]
enum Weighing {
    Symbol(String, BigRational, BigRational),
    /// The name and the content of a file.
    File(String, Vec<u8>),
}

impl Question {
    pub fn conditions(self) -> Result<Conditions> {
        let mut conditions = self.evidence.iter().fold(Conditions::new(), |all, literal| all.given(literal));
        for weighing in self.weights {
            conditions = match weighing {
                Weighing::Symbol(symbol, when_true, when_false) => {
                    conditions.weight(&symbol, when_true, when_false)
                }
                Weighing::File(name, bytes) => conditions.weights_file(Input::Bytes(&name, &bytes))?,
            };
        }
        Ok(conditions)
    }
}

#[derive(FromPyObject)]
pub struct Methods {
    project: bool,
    unique: bool,
    verify: bool,
    ranking: String,
    pb: String,
    max_clauses: Option<u64>,
    method: Option<String>,
    counter: Option<String>,
    max_memory: Option<u64>,
    only_optimal: bool,
    tolerance: Option<f64>,
    confidence: f64,
    estimate_seed: u64,
}

impl Methods {
    pub fn options(&self) -> PyResult<Options> {
        let rankings = [
            ("auto", Ranking::Auto),
            ("unary", Ranking::Unary),
            ("binary", Ranking::Binary),
            ("elimination", Ranking::Elimination),
        ];
        let bounds = [
            ("auto", BoundEncoding::Auto),
            ("sequential", BoundEncoding::Sequential),
            ("totalizer", BoundEncoding::Totalizer),
            ("adder", BoundEncoding::Adder),
        ];
        let mut options = Options::default();
        (options.project, options.unique, options.verify) = (self.project, self.unique, self.verify);
        (options.ranking, options.bounds) =
            (pick("ranking", &self.ranking, &rankings)?, pick("pb", &self.pb, &bounds)?);
        options.max_clauses = self.max_clauses.unwrap_or(options.max_clauses);
        Ok(options)
    }

    pub fn counting(&self) -> PyResult<Counting> {
        let methods = [
            ("tables", Method::Tables),
            ("dpll", Method::DPLL),
            ("sweep", Method::DPLL),
            ("enumeration", Method::Enumeration),
            ("counter", Method::Counter),
            ("sampling", Method::Sampling),
            ("hashing", Method::Hashing),
        ];
        let mut counting = Counting::default();
        counting.method = self.method.as_deref().map(|name| pick("method", name, &methods)).transpose()?;
        counting.counter.clone_from(&self.counter);
        counting.only_optimal = self.only_optimal;
        counting.max_memory =
            self.max_memory.map_or(counting.max_memory, |megabytes| megabytes.saturating_mul(1 << 20));
        counting.approximation = self.tolerance.map(|tolerance| {
            let mut promise = Approximation::default();
            (promise.tolerance, promise.confidence, promise.seed) =
                (tolerance, self.confidence, self.estimate_seed);
            promise
        });
        Ok(counting)
    }
}

#[derive(FromPyObject)]
pub struct Search {
    models: u64,
    opt_mode: String,
    bound: Vec<i64>,
    enum_mode: String,
    solver: String,
    seed: u64,
    minimal: bool,
    maximal: bool,
    heuristic: Option<String>,
    dom_mod: String,
}

impl Search {
    pub fn solving(self) -> PyResult<Solving> {
        let modes = [
            ("opt", OptMode::Optimise),
            ("optN", OptMode::AllOptimal),
            ("enum", OptMode::Enumerate),
            ("ignore", OptMode::Ignore),
        ];
        let kinds = [
            ("auto", None),
            ("domRec", None),
            ("brave", Some(Consequences::Brave)),
            ("cautious", Some(Consequences::Cautious)),
        ];
        let mut solving = Solving::default();
        (solving.models, solving.bound, solving.seed) = (Some(self.models), self.bound, self.seed);
        solving.opt_mode = pick("opt_mode", &self.opt_mode, &modes)?;
        solving.consequences = pick("enum_mode", &self.enum_mode, &kinds)?;
        solving.preference = match (self.minimal, self.maximal) {
            (true, true) => return Err(PyValueError::new_err("give only one of minimal and maximal")),
            (true, _) => Some(Preference::Minimal),
            (_, true) => Some(Preference::Maximal),
            _ => (self.enum_mode == "domRec").then_some(Preference::Heuristic),
        };
        let domain = [("Domain", self.dom_mod.parse().map_err(raise)?)];
        solving.domain = self.heuristic.map(|name| pick("heuristic", &name, &domain)).transpose()?;
        solving.set_solver(&self.solver).map_err(raise)?;
        Ok(solving)
    }
}

fn pick<T: Copy>(setting: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("{setting} is '{name}', but must be one of {}", names.join(", ")))
    })
}
