//! tocsat's errors as Python's exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyTimeoutError};
use pyo3::prelude::*;
use tocsat::Error;

pyo3::import_exception!(tocsat._errors, InputError);
pyo3::import_exception!(tocsat._errors, LimitError);
pyo3::import_exception!(tocsat._errors, NoAnswerSetError);
pyo3::import_exception!(tocsat._errors, ToolError);

/// The library's names for its settings, and this package's. The rest are those of the `tocsat` command.
const KEYWORDS: &[(&str, &str)] = &[
    ("`BoundEncoding::Adder`", "pb='adder'"),
    ("`BoundEncoding::Auto`", "pb='auto'"),
    ("`Conditions::given`", "`evidence`"),
    ("`Counting::approximation`", "approximate=True"),
    ("`Counting::max_memory`", "`max_memory`"),
    ("`Counting::method`", "`method`"),
    ("`Counting::only_optimal`", "opt_mode=\"optN\""),
    ("`Format::Qdimacs`", "`tocsat compile --format qdimacs`"),
    ("`Language::ProbLog`", "language='problog'"),
    ("`OptMode::AllOptimal`", "opt_mode='optN'"),
    ("`Options::max_clauses`", "`max_clauses`"),
    ("`Options::project`", "project=True"),
    ("`Options::simplify = false`", "`tocsat solve --verify --no-simplify`"),
    ("`Preference::Heuristic`", "enum_mode='domRec'"),
    ("`Preference::Maximal`", "maximal=True"),
    ("`Preference::Minimal`", "minimal=True"),
    ("`Ranking::Auto`", "ranking='auto'"),
    ("`Ranking::Binary`", "ranking='binary'"),
    ("`Reader::constant(imax, N)`", "constants={'imax': N}"),
    ("`Reader::constant`", "`constants`"),
    ("`Reader::grounder`", "`grounder`"),
    ("`Solving::domain`", "heuristic='Domain'"),
    ("`tocsat::", "`tocsat."),
];

pub fn with_keywords(message: &str) -> String {
    KEYWORDS.iter().fold(message.to_owned(), |message, (setting, keyword)| message.replace(setting, keyword))
}

pub fn raise(error: Error) -> PyErr {
    let message = with_keywords(&error.to_string());
    match &error {
        _ if error.is_out_of_memory() => LimitError::new_err(message),
        Error::TimeLimit => PyTimeoutError::new_err(message),
        Error::Stopped => PyKeyboardInterrupt::new_err(()),
        // With a number, this becomes `FileNotFoundError` and the like.
        Error::Read { name, cause } | Error::Write { name, cause } => match cause.raw_os_error() {
            Some(number) => PyOSError::new_err((number, cause.kind().to_string(), name.clone())),
            None => PyOSError::new_err(message),
        },
        Error::Limit(_) | Error::HeadCycle { .. } => LimitError::new_err(message),
        Error::NoAnswerSet(_) => NoAnswerSetError::new_err(message),
        Error::Tool { .. } | Error::Verification(_) => ToolError::new_err(message),
        _ => {
            let location = error.location();
            let line = location.as_ref().and_then(|location| location.line);
            InputError::new_err((message, location.map(|location| location.source), line))
        }
    }
}
