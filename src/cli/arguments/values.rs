//! The values that options take.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use tocsat::{BoundEncoding, EliminationForm, Format, Language, Method, OptMode, Ranking, Sign};

#[derive(Clone)]
pub struct Optimisation {
    pub mode: OptMode,
    pub bound: Vec<i64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EnumMode {
    Auto,
    Brave,
    // clasp has two ways to find these.
    #[value(alias = "query")]
    Cautious,
    #[value(name = "domRec")]
    DomRec,
    // clasp's two ways to list give the same answers.
    #[value(hide = true)]
    Bt,
    #[value(hide = true)]
    Record,
}

type Names<T> = &'static [(&'static str, T)];

pub const LANGUAGES: Names<Language> = &[("clingo", Language::Clingo), ("problog", Language::ProbLog)];
pub const RANKINGS: Names<Ranking> = &[
    ("auto", Ranking::Auto),
    ("unary", Ranking::Unary),
    ("binary", Ranking::Binary),
    ("elimination", Ranking::Elimination),
];
pub const FORMS: Names<EliminationForm> = &[
    ("auto", EliminationForm::Auto),
    ("circuit", EliminationForm::Circuit),
    ("acyclic", EliminationForm::Acyclic),
];
pub const BOUNDS: Names<BoundEncoding> = &[
    ("auto", BoundEncoding::Auto),
    ("sequential", BoundEncoding::Sequential),
    ("totalizer", BoundEncoding::Totalizer),
    ("adder", BoundEncoding::Adder),
];
pub const METHODS: Names<Method> = &[
    ("tables", Method::Tables),
    ("dpll sweep", Method::DPLL),
    ("enumeration", Method::Enumeration),
    ("counter", Method::Counter),
    ("sampling", Method::Sampling),
    ("hashing", Method::Hashing),
];
pub const COUNTED: Names<OptMode> = &[("optN", OptMode::AllOptimal), ("ignore", OptMode::Ignore)];
pub const SIGNS: Names<Sign> = &[("neg asp", Sign::Negative), ("pos", Sign::Positive), ("rnd", Sign::Random)];
pub const FORMATS: Names<Format> = &[
    ("dimacs", Format::Dimacs),
    ("wcnf", Format::Wcnf),
    ("qdimacs", Format::Qdimacs),
    ("aspif", Format::Aspif),
];

/// Reads one of the library's settings by name. Further words of a name are aliases, which the help leaves out.
pub fn one_of<T: Copy + Send + Sync>(names: Names<T>) -> impl TypedValueParser<Value = T> {
    let value = |&(words, _): &(&'static str, T)| {
        PossibleValue::new(words.split(' ').next().unwrap_or(words)).aliases(words.split(' ').skip(1))
    };
    let find = move |given: String| names.iter().find(|name| name.0.split(' ').any(|word| word == given));
    PossibleValuesParser::new(names.iter().map(value))
        .map(move |given| find(given).expect("clap has checked it").1)
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StatsForm {
    #[value(aliases = ["1", "2"])]
    Text,
    Json,
    #[value(alias = "0")]
    No,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Projection {
    /// On the #project atoms, or else on the shown ones
    Auto,
    Show,
    Project,
    No,
}

/// Which of a call's answers are printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Which {
    All,
    /// Or all that are proved optimal.
    Last,
    None,
}

#[derive(Clone, Copy)]
pub struct Quiet {
    pub answers: Which,
    pub costs: Which,
    pub calls: Which,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Default)]
pub enum AnswerForm {
    /// Text
    #[default]
    #[value(name = "0", alias = "text")]
    Text,
    /// The text of the ASP competitions
    #[value(name = "1", alias = "competition")]
    Competition,
    /// JSON
    #[value(name = "2", alias = "json")]
    Json,
    /// Nothing
    #[value(name = "3", alias = "no")]
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum QueryForm {
    /// Text
    #[value(name = "0", alias = "text")]
    Text,
    /// JSON
    #[value(name = "2", alias = "json")]
    Json,
}

pub fn constant(text: &str) -> Result<(String, String), String> {
    let is_name =
        |name: &str| name.trim_start_matches('_').starts_with(|first: char| first.is_ascii_lowercase());
    match text.split_once('=').map(|(name, value)| (name.trim(), value)) {
        Some((name, value)) if is_name(name) && !value.trim().is_empty() => {
            Ok((name.to_owned(), value.to_owned()))
        }
        _ => Err("expected NAME=VALUE, such as n=8".into()),
    }
}

pub fn optimisation(text: &str) -> Result<Optimisation, String> {
    let mut parts = text.split(',').map(str::trim);
    let mode = match parts.next().map(str::to_ascii_lowercase).as_deref() {
        Some("opt") => OptMode::Optimise,
        Some("optn") => OptMode::AllOptimal,
        Some("enum") => OptMode::Enumerate,
        Some("ignore") => OptMode::Ignore,
        _ => return Err("expected opt, optN, enum or ignore".into()),
    };
    let bound: Result<Vec<i64>, _> = parts.map(str::parse).collect();
    Ok(Optimisation {
        mode,
        bound: bound.map_err(|_| "expected whole numbers as bounds, such as enum,10,5")?,
    })
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 20 or 0.5".into())
}

pub fn frequency(text: &str) -> Result<f64, String> {
    let frequency = if text == "no" { Some(0.0) } else { text.parse().ok() };
    frequency.filter(|part| (0.0..=1.0).contains(part)).ok_or_else(|| "expected a number from 0 to 1".into())
}

pub fn tolerance(text: &str) -> Result<f64, String> {
    let tolerance = text.parse().ok().filter(|&tolerance: &f64| tolerance > 0.0 && tolerance.is_finite());
    tolerance.ok_or_else(|| "expected a number above 0, such as 0.1".into())
}

pub fn confidence(text: &str) -> Result<f64, String> {
    let confidence = text.parse().ok().filter(|&confidence| confidence > 0.0 && confidence < 1.0);
    confidence.ok_or_else(|| "expected a number between 0 and 1, such as 0.95".into())
}

pub fn part(text: &str) -> Result<(u64, u64), String> {
    let numbers =
        text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse::<u32>().ok()));
    let part =
        numbers.map(|(number, of)| (number, u64::from(of))).filter(|(number, of)| (1..=*of).contains(number));
    part.ok_or_else(|| "expected I/N, where I is from 1 to N".into())
}

pub fn threads(text: &str) -> Result<u16, String> {
    let (count, mode) = text.split_once(',').unwrap_or((text, "compete"));
    let count = count.parse().ok().filter(|count| (1..=1024).contains(count));
    count
        .filter(|_| ["compete", "split"].contains(&&*mode.to_ascii_lowercase()))
        .ok_or_else(|| "expected a number from 1 to 1024, which `,compete` or `,split` may follow".into())
}

pub fn quiet(text: &str) -> Result<Quiet, String> {
    let which = |level: &str| match level {
        "0" => Some(Which::All),
        "1" => Some(Which::Last),
        "2" => Some(Which::None),
        _ => None,
    };
    match text.split(',').map(which).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[answers]) => Ok(Quiet { answers, costs: answers, calls: Which::None }),
        Some(&[answers, costs]) => Ok(Quiet { answers, costs, calls: Which::None }),
        Some(&[answers, costs, calls]) => Ok(Quiet { answers, costs, calls }),
        _ => {
            Err("expected 0 (all), 1 (the last) or 2 (none) for the answers, and perhaps the costs: 1,0"
                .into())
        }
    }
}

/// The text before and after a symbol.
pub fn atom_format(text: &str) -> Result<[String; 2], String> {
    let parts = text.split_once("%s").or(text.split_once("%0"));
    let (before, after) = parts.ok_or("expected text around %s, such as %s.")?;
    Ok([before, after].map(|part| part.replace("%%", "%")))
}

pub fn separator(text: &str) -> Result<String, String> {
    Ok(text.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b"))
}
