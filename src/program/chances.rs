//! What a ground program keeps of the probabilistic rules of its source.

use crate::support::flat::Span;

/// The choice of one head of one instance of a probabilistic rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chance {
    /// The number of the rule among the probabilistic ones.
    pub rule: usize,
    /// Whether that has no other head.
    pub is_alone: bool,
    /// The text of the ground head.
    pub head: Span,
}

/// The head of a probabilistic rule as it is written. It is known even if the grounder leaves no instance.
#[derive(Clone, Debug)]
pub(crate) struct HeadPattern {
    pub name: String,
    /// The text of each argument that has just one value.
    pub arguments: Vec<Option<String>>,
}

impl HeadPattern {
    pub fn matches(&self, name: &str, arguments: &[String]) -> bool {
        self.name == name
            && self.arguments.len() == arguments.len()
            && self
                .arguments
                .iter()
                .zip(arguments)
                .all(|(own, other)| own.as_ref().is_none_or(|own| own == other))
    }
}
