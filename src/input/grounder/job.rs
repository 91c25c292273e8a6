//! What a program's directives ask of a grounder, and the files that are added to get it.

use std::collections::BTreeSet;

use serde_json::json;

use crate::error::{Location, Result};
use crate::input::includes::Directives;
use crate::input::text::{Directive, Script};
use crate::input::{Signature, wanted};

const DRIVE: &str = include_str!("drive.py");
const QUIET_LUA: &str = "#script (lua)
if main ~= nil then error('tocsat does not take a `main` script in Lua') end
io.stdout = io.stderr
io.output(io.stderr)
function print(...)
    local words = table.pack(...)
    for place = 1, words.n do words[place] = tostring(words[place]) end
    io.write(table.concat(words, '\\t'), '\\n')
end
#end.
";
/// The start of the terms that the added files show.
pub(super) const MARK: &str = "__tocsat_job(";
const BOUNDS: &str = "#show __tocsat_job(1,imin). #show __tocsat_job(2,imax). #show __tocsat_job(3,istop).\n";
const CHECK: &str = "#program check(__tocsat_step).\n";
const FOR_DRIVEN_STEPS: &str = "#program check(__tocsat_step). #external query(__tocsat_step).
#program __tocsat_ask(__tocsat_step). #external query(__tocsat_step). [true]
#program __tocsat_release(__tocsat_step). #external query(__tocsat_step-1). [release]
";
const FOR_MAIN: &str = "#program __tocsat_end. #show __tocsat_job(0,0).\n";

/// Who decides when the next step of an incremental program is ground.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// tocsat, through a script.
    Driven,
    /// The grounder's own loop, which only a full pipe holds back. It is for a grounder that has no Python.
    Own,
}

#[derive(Clone, Default)]
pub(in crate::input) struct Job {
    /// The place of `#include <incmode>.`
    pub incremental: Option<Location>,
    /// That of a script with a `main` function.
    pub(super) main: Option<Location>,
    scripts: Vec<(Script, Location)>,
    pub notes: Vec<String>,
}

impl Job {
    pub fn of(directives: &Directives) -> Result<Job> {
        let mut job = Job::default();
        for (directive, location) in directives.all() {
            match directive {
                Directive::Incremental if job.incremental.is_none() => {
                    job.incremental = Some(location.clone())
                }
                Directive::Script(script) => job.scripts.push((*script, location.clone())),
                _ => {}
            }
        }
        if let Some((main, location)) = job.scripts.iter().find(|(script, _)| script.has_main) {
            if main.is_lua || job.scripts.iter().any(|(script, _)| script.solves) {
                return Err(solving_main(location));
            }
            // As in clingo, it goes before the built-in loop.
            (job.main, job.incremental) = (Some(location.clone()), None);
            if job.scripts.iter().any(|(script, _)| script.configures) {
                job.notes.push(format!(
                    "note: {location}: what `main` sets in the solver's configuration has no effect"
                ));
            }
        }
        job.note_unused_parts(directives);
        Ok(job)
    }

    /// That of a text which has the same scripts, and one step.
    pub fn for_other_text(&self) -> Job {
        Job { incremental: None, notes: Vec::new(), ..self.clone() }
    }

    /// The directive for a part that is ground once, whatever a `main` script does.
    pub fn last_part(&self) -> &'static str {
        if self.main.is_some() { "#program __tocsat_end.\n" } else { "#program base.\n" }
    }

    fn note_unused_parts(&mut self, directives: &Directives) {
        let is_chosen =
            self.main.is_some() || directives.all().any(|(directive, _)| *directive == Directive::Parts);
        let mut seen = BTreeSet::from([("base", 0)]);
        if self.incremental.is_some() {
            seen.extend([("step", 1), ("check", 1)]);
        }
        for (directive, location) in directives.all() {
            let Directive::Part(name, arity) = directive else { continue };
            let fate = match (is_chosen, name.as_str(), arity) {
                (true, ..) => "is ground only if `main` or `#parts` asks for it",
                (_, "step" | "check", 1) => {
                    "is not ground; `#include <incmode>.` would ground it step by step"
                }
                _ => "is not ground",
            };
            if seen.insert((name, *arity)) {
                self.notes.push(format!("note: {location}: the part `#program {name}/{arity}` {fate}"));
            }
        }
    }

    pub(super) fn paces(&self) -> &'static [Pace] {
        if self.incremental.is_some() && !self.has_python() {
            &[Pace::Driven, Pace::Own]
        } else {
            &[Pace::Driven]
        }
    }

    pub(super) fn has_lua(&self) -> bool {
        self.scripts.iter().any(|(script, _)| script.is_lua)
    }

    pub(super) fn has_python(&self) -> bool {
        self.scripts.iter().any(|(script, _)| !script.is_lua)
    }

    /// The place of its first script.
    pub(super) fn script(&self) -> Option<&Location> {
        self.main.as_ref().or(self.scripts.first().map(|(_, location)| location))
    }

    /// The scripts that go both before and after the program's files, since grounders differ in the order of those.
    pub(super) fn scripts(&self, pace: Pace) -> String {
        let mut text = if self.has_lua() { QUIET_LUA.to_owned() } else { String::new() };
        let is_driven = self.incremental.is_some() && pace == Pace::Driven;
        if is_driven || self.has_python() {
            // The program's scripts may have given any name, such as `globals`, another meaning.
            let code = json!(format!("{DRIVE}{}(scope)", if is_driven { "drive" } else { "finish" }));
            let builtins = "__import__('builtins')";
            text += &format!(
                "#script (python)\n{builtins}.exec({code}, {{'scope': {builtins}.globals()}})\n#end.\n"
            );
        }
        text
    }

    /// The statements that go after the program's files. They name the atoms of the `signatures`, too.
    pub(super) fn statements(&self, pace: Pace, signatures: &BTreeSet<Signature>) -> String {
        let names = wanted::request(signatures);
        match (&self.incremental, pace) {
            (Some(_), Pace::Driven) => {
                format!("#program __tocsat_bounds. {BOUNDS}{FOR_DRIVEN_STEPS}{CHECK}{names}")
            }
            (Some(_), Pace::Own) => format!("{CHECK}{BOUNDS}{names}"),
            (None, _) if self.main.is_some() => format!("{FOR_MAIN}{names}"),
            (None, _) => names,
        }
    }
}

pub(super) fn solving_main(location: &Location) -> crate::Error {
    location.clone().unsupported(
        "a `main` script that calls the solver itself, or has a propagator; to solve step by step, use `#include <incmode>.` \
         (a `main` in Python that only grounds is taken)",
    )
}
