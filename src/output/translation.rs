//! What `compile` and `explain` write, from a program.

use std::io::{self, BufWriter, Write};

use super::{dot, explain as formulas};
use crate::analysis::Purpose;
use crate::cnf::{self, Candidates, Cnf, TightProgram};
use crate::completion::Completion;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;

const OUTPUT: &str = "the output";

/// What a program can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a SAT solver or a counter. It keeps the weights.
    Dimacs,
    /// For a MaxSAT solver. It keeps the objective. If there is none, the weights become one, whose optimum is the
    /// [most probable](crate::most_probable) answer set.
    Wcnf,
    /// For a QBF solver. It takes head cycles of any size.
    Qdimacs,
    /// A tight program. It keeps the objective.
    Aspif,
}

/// A program that is ready to be written. [`translate`] makes one.
#[derive(Debug)]
pub struct Translation {
    compiled: Compiled,
    monitor: Monitor,
}

#[derive(Debug)]
enum Compiled {
    Dimacs(Cnf),
    Wcnf(Cnf),
    Qdimacs(Candidates),
    Aspif(TightProgram),
}

/// Compiles a program for a format. What that cannot hold is left out, with a warning to the monitor.
///
/// ```
/// use tocsat::{Format, Monitor, Options, Reader};
///
/// let program = Reader::new().read_bytes("example", b"a; b. a :- b. b :- a.")?;
/// let mut file = Vec::new();
/// tocsat::translate(program, Format::Qdimacs, &Options::default(), &Monitor::new())?.write(&mut file)?;
/// assert!(String::from_utf8(file).unwrap().contains("\na "));
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// Those of [`compile`](crate::compile).
pub fn translate(
    mut program: Program,
    format: Format,
    options: &Options,
    monitor: &Monitor,
) -> Result<Translation> {
    if options.project && matches!(format, Format::Wcnf | Format::Qdimacs) {
        return Err(Error::Usage(
            "`Options::project` does not go with `Format::Wcnf` or `Format::Qdimacs`".into(),
        ));
    }
    if matches!(format, Format::Dimacs | Format::Qdimacs) {
        monitor.warn(program.leave_out_objective("`Format::Wcnf` keeps it"));
    }
    let is_most_probable =
        format == Format::Wcnf && program.objective.is_empty() && program.weights.is_some();
    if is_most_probable {
        program.choose_only_in_turn();
    } else if format != Format::Dimacs {
        monitor.warn(program.leave_out_weights("`Format::Dimacs` keeps their weights"));
    }
    let compiled = match format {
        Format::Dimacs => Compiled::Dimacs(cnf::compile_with(program, options, monitor)?),
        Format::Wcnf => {
            let mut cnf = cnf::compile_with(program, options, monitor)?;
            if is_most_probable {
                cnf.formula_mut().weights_to_costs();
            }
            Compiled::Wcnf(cnf)
        }
        Format::Qdimacs => {
            Compiled::Qdimacs(cnf::complete(program, options, Purpose::Candidates, monitor, Candidates::new)?)
        }
        Format::Aspif => {
            Compiled::Aspif(cnf::complete(program, options, Purpose::OneCnf, monitor, TightProgram::new)?)
        }
    };
    Ok(Translation { compiled, monitor: monitor.clone() })
}

impl Translation {
    /// Writes the file.
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.monitor.stage("write", "writing")?;
        match &self.compiled {
            Compiled::Dimacs(cnf) => cnf.write_dimacs(out).map_err(Error::write(OUTPUT)),
            Compiled::Wcnf(cnf) => cnf.write_wcnf(out),
            Compiled::Qdimacs(candidates) => candidates.write_qdimacs(out).map_err(Error::write(OUTPUT)),
            Compiled::Aspif(program) => program.write_aspif(out).map_err(Error::write(OUTPUT)),
        }
    }
}

/// Writes a program's components and their formulas, for people to read.
pub fn explain(program: Program, options: &Options, monitor: &Monitor, out: impl Write) -> Result<()> {
    describe(program, options, monitor, out, |completion, out| {
        formulas::write(completion, options.unique, out)
    })
}

/// Writes a program's positive dependency graph, for Graphviz.
pub fn draw(program: Program, options: &Options, monitor: &Monitor, out: impl Write) -> Result<()> {
    let edges = dot::of_head_cycles(&program);
    describe(program, options, monitor, out, |completion, out| dot::write(completion, edges, out))
}

fn describe<W: Write>(
    mut program: Program,
    options: &Options,
    monitor: &Monitor,
    out: W,
    write: impl FnOnce(&Completion<'_>, &mut BufWriter<W>) -> io::Result<()>,
) -> Result<()> {
    monitor.warn(program.leave_out_objective("it is no part of the completion"));
    cnf::complete(program, options, Purpose::Candidates, monitor, |completion, monitor| {
        monitor.stage("write", "writing")?;
        let mut out = BufWriter::new(out);
        write(completion, &mut out).and_then(|()| out.flush()).map_err(Error::write(OUTPUT))
    })
}
