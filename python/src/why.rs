//! `tocsat.why`.

use pyo3::prelude::*;

use crate::job::{self, Watch};
use crate::settings::{Methods, Question, Search, Source};

/// The explanation as text, as JSON and as a picture.
#[pyfunction]
pub fn why(
    py: Python<'_>,
    source: Source,
    question: Question,
    atom: Option<String>,
    methods: Methods,
    search: Search,
    watch: Py<Watch>,
) -> PyResult<(String, String, String)> {
    let (options, solving, reader) = (methods.options()?, search.solving()?, source.reader()?);
    job::run(py, watch, move |monitor| {
        let reader = source.set_up(reader.with_conditions(question.conditions()?));
        let explanation =
            tocsat::why(&reader, &source.inputs(), atom.as_deref(), &options, &solving, monitor)?;
        Ok((explanation.to_string(), explanation.to_json(), explanation.to_dot()))
    })
}
