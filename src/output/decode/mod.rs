//! From a CNF file and a solver's reply to answer sets.

mod file;
mod quantified;

use std::fs::File;
use std::path::Path;

use file::CnfFile;

use crate::check;
use crate::cnf::{AnswerSet, Level};
use crate::error::{Error, Location, Result};
use crate::input::Source;
use crate::sat::reply::{Reply, Verdict};

/// A decoded reply.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// What the solver says. Only a model can be checked.
    pub verdict: Verdict,
    /// The answer set of each model in the reply; usually there is one.
    pub answer_sets: Vec<AnswerSet>,
}

/// Decodes a SAT or MaxSAT solver's `reply` to a file that [`Cnf::write_dimacs`](crate::Cnf::write_dimacs)
/// or [`Cnf::write_wcnf`](crate::Cnf::write_wcnf) wrote, or a QBF solver's to a QDIMACS file of tocsat's.
///
/// ```
/// let program = tocsat::Reader::new().read_bytes("example", b"{a}.")?;
/// let mut file = Vec::new();
/// tocsat::compile(program, &tocsat::Options::default())?.write_dimacs(&mut file).unwrap();
///
/// let decoded = tocsat::decode(&file, b"s SATISFIABLE\nv 1 2 0\n")?;
/// assert_eq!(decoded.answer_sets[0].symbols, ["a"]);
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::Malformed`](crate::Error::Malformed) if either is damaged, or a model does not satisfy the file.
pub fn decode(file: &[u8], reply: &[u8]) -> Result<Decoded> {
    let file = Source::from_bytes("the CNF", file.to_vec())?;
    decode_sources(&file, &Source::from_bytes("the solver's reply", reply.to_vec())?, None)
}

/// Decodes as [`decode`] does, from files of any size. The path `-` is standard input.
///
/// With the path of a DRAT `proof`, "unsatisfiable" is checked by that, and "optimal" is refused.
pub fn decode_files(file: &Path, reply: &Path, proof: Option<&Path>) -> Result<Decoded> {
    if file == reply {
        return Err(Error::Usage("the CNF and the solver's output must come from different places".into()));
    }
    decode_sources(&Source::open_large(file)?, &Source::open_large(reply)?, proof)
}

fn decode_sources(file: &Source, reply: &Source, proof: Option<&Path>) -> Result<Decoded> {
    let cnf = CnfFile::read(&file.bytes).map_err(|fault| fault.into_error(&file.name, 0))?;
    match (&cnf.quantified, proof) {
        (Some(_), Some(_)) => return Err(Error::Usage("a DRAT proof cannot refute a QDIMACS file".into())),
        (Some(blocks), None) => return quantified::decode(&cnf, blocks, &file.name, reply),
        (None, _) => {}
    }
    let Reply { verdict, models } = Reply::read(&reply.bytes, cnf.var_count, cnf.is_wcnf)
        .map_err(|fault| fault.into_error(&reply.name, 0))?;
    let mut answer_sets = Vec::new();
    for model in models {
        let mismatch =
            |cause| Location::line(&reply.name, model.line).malformed(format!("{cause} of {}", file.name));
        model.check(cnf.clauses.clauses()).map_err(mismatch)?;
        let mut costly = cnf.legend.objective.iter().flat_map(Level::penalties);
        if let Some((lit, _)) = costly.find(|&(lit, _)| model.value(lit).is_none()) {
            return Err(mismatch(format!(
                "the model is cut short: it has no value for variable {}",
                lit.var_number()
            )));
        }
        answer_sets.push(cnf.legend.read(|lit| model.holds(lit)));
    }
    match (proof, verdict) {
        (Some(path), Verdict::Unsatisfiable) => {
            let name = path.display().to_string();
            check::refutes(cnf.clauses.clauses(), &name, File::open(path).map_err(Error::read(&name))?)?;
        }
        (Some(_), Verdict::Optimal) => {
            return Err(Error::Usage(
                "a DRAT proof cannot show an optimum; `tocsat::solve` with `Options::verify` checks one"
                    .into(),
            ));
        }
        _ => {}
    }
    Ok(Decoded { verdict, answer_sets })
}
