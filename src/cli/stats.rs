//! `--stats`: sizes, the encodings chosen, and the time per stage.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::time::Instant;

use serde_json::{Map, Value, json};

use super::arguments::StatsForm;
use super::terminal;
use crate::cnf::Cnf;
use crate::completion::Completion;
use crate::program::{Names, Program};
use crate::shortcut::Shortcuts;

/// How many of the largest components are listed.
const LISTED: usize = 5;

/// What to print if the run is stopped, and the stage that it is in.
static KEPT: OnceLock<(Stats, &str)> = OnceLock::new();

/// Prints what was kept for a stop, if anything was.
pub(super) fn print_kept() {
    KEPT.get().into_iter().for_each(|(stats, stage)| stats.clone().print(stage));
}

/// Collects nothing unless statistics were asked for.
#[derive(Clone)]
pub(super) struct Stats {
    form: Option<StatsForm>,
    sections: Map<String, Value>,
    seconds: Map<String, Value>,
    start: Instant,
    lap_start: Instant,
}

impl Stats {
    pub fn new(form: Option<StatsForm>) -> Stats {
        Stats {
            form,
            sections: Map::new(),
            seconds: Map::new(),
            start: Instant::now(),
            lap_start: Instant::now(),
        }
    }

    pub fn record(&mut self, section: &str, value: impl FnOnce() -> Value) {
        if self.form.is_some() {
            self.sections.insert(section.to_owned(), value());
        }
    }

    /// Ends a stage.
    pub fn lap(&mut self, stage: &str) {
        let began = std::mem::replace(&mut self.lap_start, Instant::now());
        self.seconds.insert(stage.to_owned(), seconds_since(began));
    }

    pub fn program(&mut self, program: &Program) {
        self.record("program", || {
            json!({
                "atoms": program.atom_count() - program.sums.len(),
                "rules": program.rules.len() + program.disjunctions.len(),
                "choices": program.rules.iter().filter(|rule| rule.is_choice()).count(),
                "constraints": program.rules.iter().filter(|rule| rule.head().is_none()).count(),
                "disjunctions": program.disjunctions.len(),
                "aggregates": program.sums.len() - 1,
            })
        });
    }

    pub fn completion(&mut self, completion: &Completion<'_>) {
        let analysis = completion.analysis;
        self.record(
            "simplified",
            || json!({ "variables": analysis.var_count - 1, "rules": analysis.live_rules().count() }),
        );
        self.record("components", || {
            let (modules, names) = (&completion.modules, Names::new(&analysis.program));
            let mut order: Vec<usize> = (0..modules.len()).collect();
            order.sort_by_key(|&index| Reverse(modules[index].size.atoms));
            let describe = |&index: &usize| {
                json!({
                    "atoms": modules[index].size.atoms,
                    "rules": modules[index].size.rules,
                    "first_atom": names.of(analysis.components.members[index][0]),
                    "encoding": modules[index].describe(),
                })
            };
            json!({
                "cyclic": modules.len(),
                "recursive_atoms": modules.iter().map(|module| module.size.atoms).sum::<u64>(),
                "largest": order.iter().take(LISTED).map(describe).collect::<Value>(),
            })
        });
    }

    pub fn cnf(&mut self, cnf: &Cnf) {
        self.record("cnf", || json!({ "variables": cnf.var_count(), "clauses": cnf.clause_count() }));
        let (ranks, bounds) = (cnf.counts.ranks, cnf.counts.bounds);
        self.record(
            "clauses",
            || json!({ "completion": cnf.clause_count() - ranks - bounds, "ranks": ranks, "bounds": bounds }),
        );
        self.shortcuts(&cnf.shortcuts);
    }

    /// Replaces the counts of shortcuts. The text leaves out those that were not taken.
    pub fn shortcuts(&mut self, shortcuts: &Shortcuts) {
        let with_zeros = self.form == Some(StatsForm::Json);
        self.record("shortcuts", || {
            shortcuts.counts().filter(|&(_, count)| with_zeros || count > 0).collect()
        });
    }

    /// Keeps the statistics so far, in case the last stage is stopped.
    pub fn keep_for_a_stop(&self, last_stage: &'static str) {
        KEPT.get_or_init(|| (self.clone(), last_stage));
    }

    /// Ends the last stage and prints everything.
    pub fn print(mut self, last_stage: &str) {
        self.lap(last_stage);
        self.seconds.insert("total".to_owned(), seconds_since(self.start));
        self.sections.insert("seconds".to_owned(), Value::Object(self.seconds));
        match self.form {
            Some(StatsForm::Json) => terminal::say(Value::Object(self.sections)),
            Some(StatsForm::Text) => {
                self.sections.iter().for_each(|(name, fields)| print_fields(name, fields))
            }
            None => {}
        }
    }
}

fn seconds_since(start: Instant) -> Value {
    json!(start.elapsed().as_micros() as f64 / 1e6)
}

/// Prints one line of `name value` pairs, and one more for each entry of a list.
fn print_fields(title: &str, fields: &Value) {
    let fields = || fields.as_object().into_iter().flatten();
    let pair = |(name, value): (&String, &Value)| {
        let value = match value {
            Value::Array(_) => return None,
            Value::String(text) => text.clone(),
            Value::Number(number) if number.is_f64() => format!("{:.4}", number.as_f64()?),
            other => other.to_string(),
        };
        Some(format!("{} {value}", name.replace('_', " ")))
    };
    terminal::say(format_args!("{title:<12}{}", fields().filter_map(pair).collect::<Vec<_>>().join(", ")));
    fields().filter_map(|(_, value)| value.as_array()).flatten().for_each(|entry| print_fields("", entry));
}
