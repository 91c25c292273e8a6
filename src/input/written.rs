//! A statement as its file has it.

use std::sync::Arc;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Written {
    pub file: Arc<str>,
    /// Where it starts.
    pub line: usize,
    /// On one line, without comments.
    pub text: String,
}
