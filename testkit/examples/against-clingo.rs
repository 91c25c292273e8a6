//! Runs random programs against clingo for a given time, and shrinks each disagreement to a small file.
//!
//! Arguments: the seconds, and optionally the first seed.

use std::process::ExitCode;
use std::time::{Duration, Instant, SystemTime};

use tocsat_testkit::clingo::{self, Outcome};

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|argument| argument.parse()).collect();
    let (seconds, first_seed) = match numbers.as_deref() {
        Ok(&[seconds]) => {
            (seconds, SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64))
        }
        Ok(&[seconds, seed]) => (seconds, seed),
        _ => {
            eprintln!("usage: against-clingo SECONDS [FIRST_SEED]");
            return ExitCode::from(2);
        }
    };
    let (start, mut agreed, mut overruled, mut disagreed) = (Instant::now(), 0, 0, 0);
    for seed in (first_seed..).take_while(|_| start.elapsed() < Duration::from_secs(seconds)) {
        let (script, options) = clingo::case(seed);
        let disagreement = |script: &_| match clingo::compare(script, &options) {
            Outcome::Disagree(how) => Some(how),
            _ => None,
        };
        match clingo::compare(&script, &options) {
            Outcome::Agree => agreed += 1,
            Outcome::ClaspErrs => {
                println!("seed {seed}: the definition is against clasp");
                overruled += 1;
            }
            Outcome::Disagree(_) => {
                let small = clingo::shrink(script, |script| disagreement(script).is_some());
                let name = format!("disagreement-{seed}.{}", if small.is_aspif { "aspif" } else { "lp" });
                println!("{}\n{options:?}\n{}", small.source(), disagreement(&small).unwrap_or_default());
                match std::fs::write(&name, small.source()) {
                    Ok(()) => println!("seed {seed} disagrees; the program is in {name}"),
                    Err(error) => println!("seed {seed} disagrees; {name} cannot be written: {error}"),
                }
                disagreed += 1;
            }
        }
    }
    println!(
        "from seed {first_seed}: {agreed} programs agree, {disagreed} disagree, \
         and on {overruled} the definition is against clasp"
    );
    if disagreed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
