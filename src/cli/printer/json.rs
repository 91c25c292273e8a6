//! clingo's JSON. The document is printed in pieces, so that answers appear as they are found.

use serde_json::{Value, json};

use super::{Clock, Ending, Form, Summary, Witness};

#[derive(Default)]
pub(super) struct Json {
    /// Whether this call has printed one.
    has_witness: bool,
}

/// The start of a document, up to the end of its first two fields.
pub fn opening(inputs: &[String]) -> String {
    let solver = json!(concat!("tocsat version ", env!("CARGO_PKG_VERSION")));
    format!("{{\n  \"Solver\": {solver},\n  \"Input\": {}", json!(inputs))
}

fn time(seconds: f64) -> Value {
    json!((seconds * 1000.0).round() / 1000.0)
}

impl Form for Json {
    fn open(&mut self, out: &mut String, inputs: &[String]) {
        *out += &(opening(inputs) + ",\n  \"Call\": [");
    }

    fn begin_call(&mut self, out: &mut String, seconds: f64, summary: &Summary) {
        let comma = if summary.calls > 1 { "," } else { "" };
        *out += &format!("{comma}\n    {{\n      \"Start\": {}", time(seconds));
    }

    fn separate(&mut self, out: &mut String) {
        let is_later = std::mem::replace(&mut self.has_witness, true);
        *out += if is_later { "," } else { ",\n      \"Witnesses\": [" };
    }

    fn witness(&self, out: &mut String, witness: &Witness<'_>) {
        let (answer, mut fields) = (witness.answer, json!({ "Time": time(witness.seconds) }));
        if witness.with_symbols {
            fields["Value"] = json!(answer.symbols);
        }
        if let Some([least, most]) = answer.consequences.filter(|_| witness.with_costs) {
            fields["Consequences"] = json!({ "True": least, "Open": most - least });
        }
        if witness.with_costs && !answer.costs.is_empty() {
            fields["Costs"] = json!(answer.costs);
        }
        if witness.with_symbols && witness.with_ranks {
            fields["Ranks"] = answer.levels.iter().cloned().collect();
        }
        *out += &format!("\n        {fields}");
        // It is written as it is, since a double cannot hold the smallest.
        if let Some(probability) = witness.probability {
            out.insert_str(out.len() - 1, &format!(",\"Probability\":{probability}"));
        }
    }

    fn end_call(&mut self, out: &mut String, seconds: f64) {
        if std::mem::take(&mut self.has_witness) {
            *out += "\n      ]";
        }
        *out += &format!(",\n      \"Stop\": {}\n    }}", time(seconds));
    }

    fn close(&self, out: &mut String, summary: &Summary, ending: Ending, clock: &Clock) {
        let times = json!({
            "Total": time(clock.now()),
            "Solve": time(clock.solving),
            "Model": time(clock.until_first_answer),
            "Unsat": time(clock.refuting),
            "CPU": time(Clock::processor()),
        });
        *out += "\n  ]";
        for (name, value) in
            summary.json(ending).into_iter().chain([("Calls", json!(summary.calls)), ("Time", times)])
        {
            *out += &format!(",\n  \"{name}\": {value}");
        }
        *out += "\n}\n";
    }
}
