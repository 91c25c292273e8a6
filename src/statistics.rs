//! Sizes, choices and times of a run, as `--stats` prints them.

use std::fmt;
use std::time::Instant;

use serde_json::{Map, Value, json};

/// Sections of named figures. `Display` gives them as lines of text. Which there are may change.
#[derive(Clone, Debug)]
pub struct Statistics {
    sections: Map<String, Value>,
    seconds: Map<String, Value>,
    start: Instant,
    stage: Option<(&'static str, Instant)>,
}

impl Statistics {
    pub(crate) fn new() -> Statistics {
        Statistics { sections: Map::new(), seconds: Map::new(), start: Instant::now(), stage: None }
    }

    pub(crate) fn set(&mut self, section: &str, fields: Value) {
        self.sections.insert(section.to_owned(), fields);
    }

    pub(crate) fn start_stage(&mut self, name: &'static str) {
        if let Some((last, began)) = self.stage.replace((name, Instant::now())) {
            let earlier = self.seconds.get(last).and_then(Value::as_f64).unwrap_or(0.0);
            self.seconds.insert(last.to_owned(), json!(earlier + seconds_since(began)));
        }
    }

    /// A copy with the times as its last section.
    pub(crate) fn until_now(&self) -> Statistics {
        let mut copy = self.clone();
        copy.start_stage("");
        copy.seconds.insert("total".to_owned(), json!(seconds_since(self.start)));
        copy.set("seconds", Value::Object(copy.seconds.clone()));
        copy
    }

    /// One line of JSON, with an object for each section.
    pub fn to_json(&self) -> String {
        Value::Object(self.sections.clone()).to_string()
    }
}

fn seconds_since(start: Instant) -> f64 {
    start.elapsed().as_micros() as f64 / 1e6
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for (name, fields) in &self.sections {
            add_lines(&mut lines, name, fields);
        }
        f.write_str(&lines.join("\n"))
    }
}

/// Adds one line of `name value` pairs, and one more for each entry of a list.
fn add_lines(lines: &mut Vec<String>, title: &str, fields: &Value) {
    let fields = || fields.as_object().into_iter().flatten();
    let pair = |(name, value): (&String, &Value)| {
        let value = match value {
            Value::Array(_) => return None,
            // Most shortcuts are not taken in any one run.
            _ if title == "shortcuts" && value == 0 => return None,
            Value::String(text) => text.clone(),
            Value::Number(number) if number.is_f64() => format!("{:.4}", number.as_f64()?),
            other => other.to_string(),
        };
        Some(format!("{} {value}", name.replace('_', " ")))
    };
    lines.push(format!("{title:<11} {}", fields().filter_map(pair).collect::<Vec<_>>().join(", ")));
    for entry in fields().filter_map(|(_, value)| value.as_array()).flatten() {
        add_lines(lines, "", entry);
    }
}
