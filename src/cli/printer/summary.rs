//! The result of a search as clingo gives it: the closing lines, their JSON fields, and the exit status.

use serde_json::{Value, json};

use crate::cli::status;
use crate::cli::stop::Reason;
use tocsat::{Answer, Consequences};

/// Why no more answers come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cli) enum Ending {
    /// There are no more, or no better ones.
    Exhausted,
    /// No more were asked for, or an outside solver gave no more.
    Enough,
    Stopped(Reason),
    Failed,
}

impl Ending {
    pub fn is_early(self) -> bool {
        matches!(self, Ending::Stopped(_) | Ending::Failed)
    }

    fn label(self) -> Option<&'static str> {
        match self {
            Ending::Stopped(Reason::TimeLimit) => Some("TIME LIMIT"),
            Ending::Stopped(Reason::Signal | Reason::Memory) => Some("INTERRUPTED"),
            Ending::Exhausted | Ending::Enough | Ending::Failed => None,
        }
    }
}

#[derive(Default)]
pub(in crate::cli) struct Summary {
    pub kind: Option<Consequences>,
    /// Whether costs only come with the answers, and are no result.
    pub is_enumerating: bool,
    /// Whether an answer stands for others, which may cost less.
    pub is_projected: bool,
    pub is_incremental: bool,
    pub calls: u64,
    /// Whether the last call ended before its program was there.
    pub is_unground: bool,
    /// The answers of the earlier calls, and the optimal ones among them. All that follows is of the last call.
    earlier: [u64; 2],
    pub count: u64,
    /// The answers since the optimum was proved, if it was.
    pub optimal: Option<u64>,
    /// The proved lower bound.
    pub lower_bound: Vec<i64>,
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
    pub fn begin_call(&mut self) {
        self.calls += 1;
        self.earlier = [self.total(), self.earlier[1] + self.optimal.unwrap_or(0)];
        (self.count, self.optimal, self.consequences) = (0, None, None);
        self.lower_bound.clear();
        self.costs.clear();
    }

    fn total(&self) -> u64 {
        self.earlier[0] + self.count
    }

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
        !self.costs.is_empty() && ending != Ending::Failed && (self.optimal.is_some() || has_seen_all)
    }

    pub fn result(&self, ending: Ending) -> &'static str {
        match (self.count > 0, ending == Ending::Exhausted) {
            _ if ending == Ending::Failed => "UNKNOWN",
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
        !self.lower_bound.is_empty() && ending.label().is_some() && !self.is_optimum(ending)
    }

    /// The closing lines, each with a label and a value.
    pub fn rows(&self, ending: Ending) -> Vec<(String, String)> {
        let mut rows = Vec::new();
        let mut row = |label: &str, value: &str| rows.push((label.to_owned(), value.to_owned()));
        let is_exhausted = ending == Ending::Exhausted;
        let more = if is_exhausted { "" } else { "+" };
        if let Some(label) = ending.label() {
            row(label, "1");
        }
        row("Models", &format!("{}{more}", self.total()));
        if let Some((kind, _)) = self.consequences(ending) {
            row(&format!("  {kind}"), yes_or_unknown(is_exhausted));
        }
        if !self.costs.is_empty() {
            row("  Optimum", yes_or_unknown(self.is_optimum(ending)));
        }
        if let Some(optimal) = self.optimal.map(|last| self.earlier[1] + last).filter(|&optimal| optimal > 1)
        {
            row("  Optimal", &optimal.to_string());
        }
        if !self.costs.is_empty() && !self.is_enumerating {
            row("Optimization", &joined(&self.costs));
        }
        if let Some((_, count)) = self.consequences(ending) {
            row("Consequences", &format!("{count}{more}"));
        }
        if self.has_bounds(ending) {
            let range = |(level, cost): (usize, &i64)| match self.lower_bound.get(level) {
                Some(lower_bound) if lower_bound != cost => format!("[{lower_bound};{cost}]"),
                _ => cost.to_string(),
            };
            row("Bounds", &self.costs.iter().enumerate().map(range).collect::<Vec<_>>().join(" "));
        }
        rows
    }

    pub fn json(&self, ending: Ending) -> Vec<(&'static str, Value)> {
        let is_exhausted = ending == Ending::Exhausted;
        let mut models = json!({ "Number": self.total(), "More": if is_exhausted { "no" } else { "yes" } });
        if let Some((kind, count)) = self.consequences(ending) {
            models[kind] = json!(yes_or_unknown(is_exhausted));
            let most =
                self.consequences.filter(|_| ending != Ending::Exhausted).map_or(count, |[_, most]| most);
            models["Consequences"] = json!({ "True": count, "Open": most - count });
        }
        if !self.costs.is_empty() && !self.is_enumerating {
            models["Optimum"] = json!(yes_or_unknown(self.is_optimum(ending)));
            models["Optimal"] =
                json!(self.earlier[1] + self.optimal.unwrap_or(0).max(self.is_optimum(ending).into()));
            models["Costs"] = json!(self.costs);
        }
        let mut fields = vec![("Result", json!(self.result(ending)))];
        fields.extend(ending.label().map(|label| (label, json!(1))));
        fields.push(("Models", models));
        if self.has_bounds(ending) {
            fields.push(("Bounds", json!({ "Lower": self.lower_bound, "Upper": self.costs })));
        }
        fields
    }
}
