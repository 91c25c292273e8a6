//! The result of a search as clingo gives it: the closing lines, their JSON fields, and the exit status.

use serde_json::{Value, json};

use super::status;
use super::stop::Reason;
use crate::solve::{Answer, Consequences};

/// Why no more answers come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// There are no more, or no better ones.
    Exhausted,
    /// No more were asked for, or an outside solver gave no more.
    Enough,
    Stopped(Reason),
}

impl Ending {
    fn label(self) -> Option<&'static str> {
        match self {
            Ending::Stopped(Reason::TimeLimit) => Some("TIME LIMIT"),
            Ending::Stopped(Reason::Signal) => Some("INTERRUPTED"),
            Ending::Exhausted | Ending::Enough => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Summary {
    pub kind: Option<Consequences>,
    /// Whether costs only come with the answers, and are no result.
    pub is_enumerating: bool,
    /// Whether an answer stands for others, which may cost less.
    pub is_projected: bool,
    pub count: u64,
    /// The answers since the optimum was proved, if it was.
    pub optimal: Option<u64>,
    /// The proved lower bound.
    pub floor: Vec<i64>,
    /// Of the last answer.
    costs: Vec<i64>,
    consequences: Option<[usize; 2]>,
}

pub(super) fn joined(costs: &[i64]) -> String {
    costs.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
}

fn yes_or_unknown(is_known: bool) -> &'static str {
    if is_known { "yes" } else { "unknown" }
}

impl Summary {
    /// Counts an answer, and returns its number. The optimal ones are numbered anew.
    pub fn add(&mut self, answer: &Answer<'_>) -> u64 {
        self.count += 1;
        self.optimal = self.optimal.map(|optimal| optimal + 1);
        self.costs.clone_from(&answer.costs);
        self.consequences = answer.consequences;
        self.optimal.unwrap_or(self.count)
    }

    pub fn status(&self, ending: Ending) -> u8 {
        u8::from(self.count > 0) * status::SATISFIABLE
            + u8::from(ending == Ending::Exhausted) * status::EXHAUSTED
            + u8::from(ending.label().is_some()) * status::STOPPED
    }

    fn is_optimum(&self, ending: Ending) -> bool {
        let skips_answer_sets = self.is_enumerating && (self.is_projected || self.kind.is_some());
        let has_seen_all = ending == Ending::Exhausted && !skips_answer_sets;
        !self.costs.is_empty() && (self.optimal.is_some() || has_seen_all)
    }

    fn result(&self, ending: Ending) -> &'static str {
        match (self.count > 0, ending == Ending::Exhausted) {
            _ if self.is_optimum(ending) => "OPTIMUM FOUND",
            (true, _) => "SATISFIABLE",
            (false, true) => "UNSATISFIABLE",
            (false, false) => "UNKNOWN",
        }
    }

    /// The kind of the consequences, and how many are sure.
    fn consequences(&self, ending: Ending) -> Option<(&'static str, usize)> {
        let [least, most] = self.consequences?;
        Some(match self.kind? {
            Consequences::Brave => ("Brave", least),
            Consequences::Cautious => ("Cautious", if ending == Ending::Exhausted { most } else { least }),
        })
    }

    fn has_bounds(&self, ending: Ending) -> bool {
        !self.floor.is_empty() && ending.label().is_some() && !self.is_optimum(ending)
    }

    pub fn text(&self, ending: Ending) -> String {
        let mut text = format!("{}\n\n", self.result(ending));
        let mut row = |label: &str, value: &str| text += &format!("{label:<13}: {value}\n");
        let is_exhausted = ending == Ending::Exhausted;
        let more = if is_exhausted { "" } else { "+" };
        if let Some(label) = ending.label() {
            row(label, "1");
        }
        row("Models", &format!("{}{more}", self.count));
        if let Some((kind, _)) = self.consequences(ending) {
            row(&format!("  {kind}"), yes_or_unknown(is_exhausted));
        }
        if !self.costs.is_empty() {
            row("  Optimum", yes_or_unknown(self.is_optimum(ending)));
        }
        if let Some(optimal) = self.optimal.filter(|&optimal| optimal > 1) {
            row("  Optimal", &optimal.to_string());
        }
        if !self.costs.is_empty() && !self.is_enumerating {
            row("Optimization", &joined(&self.costs));
        }
        if let Some((_, count)) = self.consequences(ending) {
            row("Consequences", &format!("{count}{more}"));
        }
        if self.has_bounds(ending) {
            let range = |(level, cost): (usize, &i64)| match self.floor.get(level) {
                Some(floor) if floor != cost => format!("[{floor};{cost}]"),
                _ => cost.to_string(),
            };
            row("Bounds", &self.costs.iter().enumerate().map(range).collect::<Vec<_>>().join(" "));
        }
        text
    }

    pub fn json(&self, ending: Ending) -> Vec<(&'static str, Value)> {
        let is_exhausted = ending == Ending::Exhausted;
        let mut models = json!({ "Number": self.count, "More": if is_exhausted { "no" } else { "yes" } });
        if let Some((kind, count)) = self.consequences(ending) {
            models[kind] = json!(yes_or_unknown(is_exhausted));
            models["Consequences"] = json!(count);
        }
        if !self.costs.is_empty() && !self.is_enumerating {
            models["Optimum"] = json!(yes_or_unknown(self.is_optimum(ending)));
            models["Optimal"] = json!(self.optimal.unwrap_or(0).max(self.is_optimum(ending).into()));
            models["Costs"] = json!(self.costs);
        }
        let mut fields = vec![("Result", json!(self.result(ending)))];
        fields.extend(ending.label().map(|label| (label, json!(1))));
        fields.push(("Models", models));
        if self.has_bounds(ending) {
            fields.push(("Bounds", json!({ "Lower": self.floor, "Upper": self.costs })));
        }
        fields
    }
}
