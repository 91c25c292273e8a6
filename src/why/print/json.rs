//! The JSON for tools. Nothing is left out of it.

use serde_json::{Map, Value, json};

use crate::input::trace::{Citation, Kind};
use crate::why::Explanation;
use crate::why::graph::{Node, Role};

impl Explanation {
    /// The object that `tocsat why --outf=2` prints, without `Solver` and `Input`. `docs/why.md` lists its keys.
    pub fn to_json(&self) -> String {
        let list = |citations: &[Citation]| Value::from_iter(citations.iter().map(cited));
        let mut object = match &self.answer_set {
            Some(symbols) => json!({ "Result": "SATISFIABLE", "Value": symbols }),
            None => {
                json!({ "Result": "UNSATISFIABLE", "Minimal": self.is_minimal(), "Loop": list(&self.odd_loop) })
            }
        };
        object["Conflict"] = list(self.conflict());
        object["Rules"] = list(&self.rules);
        object["Facts"] = list(&self.facts);
        object["Reasons"] = self.nodes.iter().map(reason).collect();
        format!("{object:#}")
    }
}

fn cited(citation: &Citation) -> Map<String, Value> {
    let mut object = Map::new();
    if let Some((file, line)) = citation.place() {
        object.insert("File".into(), json!(*file));
        object.insert("Line".into(), json!(line));
        object.insert("Statement".into(), json!(citation.statement()));
    }
    object.insert("Instance".into(), json!(citation.instance));
    object
}

fn reason(node: &Node) -> Map<String, Value> {
    let kind = match (node.role, node.citation.as_ref().map(|citation| citation.kind)) {
        (Role::Constraint, _) => "constraint",
        (Role::Present(_), Some(Kind::Definition)) => "condition",
        (Role::Present(_), Some(Kind::Fact)) => "fact",
        (Role::Present(_), Some(Kind::Choice | Kind::Chance | Kind::Disjunction)) => "chosen",
        (Role::Present(_), _) => "derived",
        (Role::Absent, _) => "absent",
        (Role::Open, _) => "open",
        (Role::Rule, _) => "rule",
        (Role::Aggregate, _) => "condition",
        (Role::Failure, _) => "failure",
        (Role::Unfounded, _) => "unfounded loop",
    };
    let mut object = Map::from_iter([("Kind".into(), json!(kind)), ("Text".into(), json!(node.label))]);
    if let Role::Present(level) = node.role
        && kind != "condition"
    {
        object.insert("Level".into(), json!(level));
    }
    if let Some(citation) = &node.citation {
        object.extend(cited(citation));
        let values = citation.values.iter().map(|(name, value)| (name.clone(), json!(value)));
        object.insert("Values".into(), Value::Object(values.collect()));
    }
    if !node.remark.is_empty() {
        object.insert("Remark".into(), json!(node.remark));
    }
    object.insert("Because".into(), json!(node.children));
    object
}
