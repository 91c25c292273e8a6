//! What can go wrong, and where.

use std::{fmt, io};

pub(crate) const HEAD_CYCLE_ADVICE: &str = "Head cycles can state problems that are harder than SAT (on the second \
    level of the polynomial hierarchy), so no small CNF is to be expected. `tocsat::solve` takes the program as it \
    is, and `Format::Qdimacs` writes it for a QBF solver.";

/// The words by which an [`Error::Limit`] is known to be about the memory that the system allows.
pub(crate) const OUT_OF_MEMORY: &str = "out of memory";

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The result of one of several ways to do something.
pub(crate) type Attempt<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// This way would take too much, for this reason. Another may do.
    GaveUp(String),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

impl Failure {
    /// The error, where there is no other way.
    pub fn into_error(self) -> Error {
        match self {
            Failure::GaveUp(reason) => Error::Limit(reason),
            Failure::Error(error) => error,
        }
    }

    /// Rewords the reason for giving up.
    pub fn map_reason(self, reword: impl FnOnce(String) -> String) -> Failure {
        if let Failure::GaveUp(reason) = self { Failure::GaveUp(reword(reason)) } else { self }
    }
}

/// `None` if the attempt gave up.
pub(crate) fn unless_given_up<T>(attempt: Attempt<T>) -> Result<Option<T>> {
    match attempt {
        Ok(result) => Ok(Some(result)),
        Err(Failure::GaveUp(_)) => Ok(None),
        Err(Failure::Error(error)) => Err(error),
    }
}

/// A place in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file or stream.
    pub source: String,
    /// The line, from 1, if the fault is on one.
    pub line: Option<usize>,
}

impl Location {
    pub(crate) fn line(source: &str, line: usize) -> Location {
        Location { source: source.to_owned(), line: Some(line) }
    }

    pub(crate) fn whole(source: &str) -> Location {
        Location { source: source.to_owned(), line: None }
    }

    pub(crate) fn malformed(self, cause: impl Into<String>) -> Error {
        Error::Malformed { location: self, cause: cause.into() }
    }

    pub(crate) fn unsupported(self, what: impl Into<String>) -> Error {
        Error::Unsupported { location: self, what: what.into() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// Why a program could not be read, compiled, solved or decoded.
///
/// Its text, like that of a note, names a setting as this crate does and in backticks, as in `Options::max_clauses`.
/// A front end can put its own names in their place.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened or read.
    #[error("{name}: cannot be read: {cause}")]
    Read {
        /// The name of the file or stream.
        name: String,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// An input breaks its format.
    #[error("{location}: {cause}")]
    Malformed {
        /// Where.
        location: Location,
        /// What is wrong there.
        cause: String,
    },
    /// An input holds something that tocsat does not translate.
    #[error("{location}: not supported: {what}")]
    Unsupported {
        /// Where.
        location: Location,
        /// The kind of statement.
        what: String,
    },
    /// Text goes beyond what the built-in reader takes, and no grounder can be used.
    #[error(
        "{location}: {reason}: this line needs a grounder, and none was found\n\
         Install one with `apt install gringo`, `brew install clingo` or `pip install clingo`."
    )]
    NeedsGrounder {
        /// The first such place.
        location: Location,
        /// What stands there.
        reason: String,
    },
    /// The grounder refused the program.
    #[error("{command} could not ground the program:\n{messages}")]
    Grounder {
        /// The grounder.
        command: String,
        /// What it printed.
        messages: String,
    },
    /// Atoms of one disjunctive head depend positively on each other, and the CNF cannot hold their check within
    /// [`Options::max_clauses`](crate::Options::max_clauses).
    #[error(
        "{location}: head cycle: {} depend positively on each other, through a disjunctive head or an aggregate \
         that is not convex, and the check that this needs is too large to expand within `Options::max_clauses`\n\
         {HEAD_CYCLE_ADVICE}",
        atoms.join(" and ")
    )]
    HeadCycle {
        /// The rule.
        location: Location,
        /// The names of the atoms.
        atoms: Vec<String>,
    },
    /// An aggregate holds on two sets and not on one between them. The sets are positions of its literals.
    #[error("the aggregate is not convex: it holds on {below:?} and {above:?}, but not on {between:?}")]
    NotConvex {
        /// A satisfying set.
        below: Vec<usize>,
        /// A superset of `below` that is not satisfying.
        between: Vec<usize>,
        /// A satisfying superset of `between`.
        above: Vec<usize>,
    },
    /// A stated limit would be passed.
    #[error("{0}")]
    Limit(String),
    /// The options or arguments do not fit each other or the program.
    #[error("{0}")]
    Usage(String),
    /// A solver or counter failed, or gave an answer that cannot be used.
    #[error("{command}: {cause}")]
    Tool {
        /// The solver or counter.
        command: String,
        /// What happened.
        cause: String,
    },
    /// A result did not pass [`Options::verify`](crate::Options::verify): tocsat or the solver has a fault.
    #[error("verification failed: {0}")]
    Verification(String),
    /// A probability was asked for where no answer set has any weight.
    #[error("{0}")]
    NoAnswerSet(String),
    /// [`Stop::request`](crate::Stop::request) ended the job.
    #[error("interrupted")]
    Stopped,
    /// The time that [`Stop::after`](crate::Stop::after) allowed has passed.
    #[error("the time limit was reached")]
    TimeLimit,
    /// An output could not be written.
    #[error("{name}: cannot be written: {cause}")]
    Write {
        /// The name of the file or stream.
        name: String,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
}

impl Error {
    /// The place in an input that it is about. For a grounder, that is the place of its first error.
    pub fn location(&self) -> Option<Location> {
        match self {
            Error::Malformed { location, .. }
            | Error::Unsupported { location, .. }
            | Error::NeedsGrounder { location, .. }
            | Error::HeadCycle { location, .. } => Some(location.clone()),
            Error::Read { name, .. } => Some(Location::whole(name)),
            Error::Grounder { messages, .. } => messages.lines().find_map(|line| {
                // `file:line:column-column`, where the end may have a line and a file too.
                let place = line.split_once(": error")?.0;
                place.match_indices(':').find_map(|(at, _)| {
                    Some(Location::line(&place[..at], place[at + 1..].split_once(':')?.0.parse().ok()?))
                })
            }),
            _ => None,
        }
    }

    /// Whether the job, or its grounder, needs more memory than the system allows this process.
    pub fn is_out_of_memory(&self) -> bool {
        match self {
            Error::Limit(message) => message.contains(OUT_OF_MEMORY),
            Error::Grounder { messages, .. } => {
                messages.contains("bad_alloc") || messages.contains("MemoryError")
            }
            Error::Read { cause, .. } => cause.kind() == io::ErrorKind::OutOfMemory,
            _ => false,
        }
    }

    pub(crate) fn read(name: impl fmt::Display) -> impl Fn(io::Error) -> Error {
        move |cause| Error::Read { name: name.to_string(), cause }
    }

    pub(crate) fn write(name: impl fmt::Display) -> impl Fn(io::Error) -> Error {
        move |cause| Error::Write { name: name.to_string(), cause }
    }

    pub(crate) fn tool(command: impl fmt::Display, cause: impl fmt::Display) -> Error {
        Error::Tool { command: command.to_string(), cause: cause.to_string() }
    }
}
