//! `tocsat why`.

use tocsat::{Input, Reader, Result, Solving};

use super::arguments::{QueryForm, Why};
use super::printer::json;
use super::{destination, pipeline, status, stop};

pub(super) fn why(arguments: &Why) -> Result<u8> {
    let Why { shared, .. } = arguments;
    let monitor = pipeline::start(shared)?;
    stop::wind_down(monitor.stop(), arguments.time_limit, "an explanation was found");
    let mut solving = Solving::default();
    solving.set_solver(&arguments.solver)?;
    let reader = arguments.given.iter().fold(Reader::new(), |reader, literal| reader.given(literal));
    let (reader, files) = pipeline::set_up(reader, shared)?;
    let inputs = Vec::from_iter(files.iter().map(|file| Input::File(file)));
    let explanation =
        tocsat::why(&reader, &inputs, arguments.atom.as_deref(), &shared.options(), &solving, &monitor)?;
    stop::claim_ending();
    pipeline::print_statistics();
    destination::print(&match arguments.outf {
        _ if arguments.dot => explanation.to_dot(),
        QueryForm::Text => explanation.to_string(),
        QueryForm::Json => {
            format!("{},{}\n", json::opening(&pipeline::input_names(shared)), &explanation.to_json()[1..])
        }
    })?;
    Ok(if explanation.answer_set().is_some() { status::SATISFIABLE } else { status::EXHAUSTED })
}
