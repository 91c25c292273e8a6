//! What model counters print.
//!
//! | dialect | from | result |
//! | --- | --- | --- |
//! | Model Counting Competition, since 2021 | Ganak, d4, sharpSAT-TD | `c s exact arb int 8` |
//! | the same, with the exact value in a comment | Ganak 2.4 | `c o exact arb 19/10` |
//! | the competition of 2020 | older Ganak, ApproxMC | `s mc 8` |
//! | bare | d4 | `s 8` |
//! | plain | tididi | `model count: 8` |
//! | sharpSAT | sharpSAT | `# solutions`, then `8` |

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::support::number;

const PLAIN_LABELS: [(&str, &str); 4] =
    [("model", "mc"), ("weighted", "wmc"), ("projected model", "pmc"), ("projected weighted", "pwmc")];

#[derive(Debug, PartialEq)]
pub(crate) struct Reply {
    pub value: BigRational,
    /// How far the counter's own number can be from the printed one.
    pub error: BigRational,
    pub arithmetic: Arithmetic,
    pub is_approximate: bool,
    /// The task that the counter says it did, where its word can be taken.
    pub task: Option<String>,
}

/// The numbers that a counter computed with, as far as its output shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arithmetic {
    Integers,
    Fractions,
    Doubles,
    /// Floating point that is as precise as doubles or more, and may have a wider range.
    Floats,
}

/// A count as it stands on a line. A single number is both ends of an interval.
struct Printed<'a> {
    line: usize,
    ends: [&'a str; 2],
    arithmetic: Arithmetic,
}

/// What the lines of an output say.
#[derive(Default)]
struct Statements<'a> {
    task: Option<&'a str>,
    is_approximate: bool,
    labelled: Vec<Printed<'a>>,
    /// These only add digits to a labelled count.
    in_comments: Vec<Printed<'a>>,
    /// These stand only if there is no labelled count.
    bare: Vec<Printed<'a>>,
}

/// Reads a counter's output. The error says what is wrong with it.
pub(crate) fn read(output: &str) -> Result<Reply, String> {
    let (mut statements, mut previous) = (Statements::default(), Vec::new());
    for (line, text) in (1..).zip(output.lines()) {
        let words: Vec<&str> = text.split_whitespace().collect();
        statements.add(line, &words, &previous)?;
        previous = words;
    }
    let Statements { task, mut is_approximate, labelled: mut counts, in_comments, bare } = statements;
    if counts.is_empty() {
        is_approximate |= output.to_lowercase().contains("approx");
        counts = bare;
    } else {
        counts.extend(in_comments);
    }
    let (value, error, arithmetic) = most_precise(&counts)?;
    Ok(Reply { value, error, arithmetic, is_approximate, task: task.map(str::to_owned) })
}

impl<'a> Statements<'a> {
    fn add(&mut self, line: usize, words: &[&'a str], previous: &[&str]) -> Result<(), String> {
        let single = |value, arithmetic| Printed { line, ends: [value; 2], arithmetic };
        match *words {
            ["s", "UNKNOWN"] => return Err("it gave up".into()),
            ["c", "s", "type", name] => self.task = Some(name),
            ["c", "s", "pac", "guarantees", "epsilon:", epsilon, ..] => {
                self.is_approximate |= epsilon.parse() != Ok(0.0)
            }
            ["c", "s", "exact", .., "[", low, high, "]"] => {
                self.labelled.push(Printed { line, ends: [low, high], arithmetic: Arithmetic::Floats })
            }
            ["c", "s", "exact", precision @ ("half" | "single"), ..] => {
                return Err(format!("it counted in {precision} precision, in which no digit is certain"));
            }
            ["c", "s", kind @ ("exact" | "approx" | "heuristic"), precision, notation, value]
                if notation != "log10" =>
            {
                self.is_approximate |= kind != "exact";
                let arithmetic = match (precision, notation) {
                    ("arb", "int") => Arithmetic::Integers,
                    ("arb", "frac") => Arithmetic::Fractions,
                    ("double", _) => Arithmetic::Doubles,
                    _ => Arithmetic::Floats,
                };
                self.labelled.push(single(value, arithmetic));
            }
            ["c", "o", "exact", "arb", value] | ["c", "o", "exact", "arb", "rational", value] => {
                self.in_comments.push(single(value, Arithmetic::Fractions))
            }
            ["s", "mc" | "pmc" | "wmc" | "pwmc", value] => {
                self.bare.push(single(value, Arithmetic::Integers))
            }
            ["s", value] if !value.ends_with("SATISFIABLE") => {
                self.bare.push(single(value, Arithmetic::Integers))
            }
            [ref label @ .., "count:", value] => {
                if let Some(&(_, task)) = PLAIN_LABELS.iter().find(|(words, _)| *words == label.join(" ")) {
                    self.task = Some(task);
                    self.labelled.push(single(value, Arithmetic::Integers));
                }
            }
            [value] if previous == ["#", "solutions"] => self.bare.push(single(value, Arithmetic::Integers)),
            _ => {}
        }
        Ok(())
    }
}

/// A value, how far off it can be, and what it was computed with.
type Figure = (BigRational, BigRational, Arithmetic);

impl Printed<'_> {
    fn read(&self) -> Option<Figure> {
        let [low, high] = self.ends.map(|text| number::parse(text).filter(|end| !end.is_negative()));
        let (low, high, text) = (low?, high?, self.ends[1]);
        let arithmetic = match self.arithmetic {
            Arithmetic::Integers | Arithmetic::Fractions if text.contains(['.', 'e', 'E']) => {
                Arithmetic::Floats
            }
            Arithmetic::Integers if text.contains('/') => Arithmetic::Fractions,
            stated => stated,
        };
        let mut width = (&high - &low).abs();
        if matches!(arithmetic, Arithmetic::Doubles | Arithmetic::Floats) {
            width += number::last_place(text)?;
        }
        Some(((low + high) / BigInt::from(2), width / BigInt::from(2), arithmetic))
    }
}

/// Some counters give one result in two notations. These must agree.
fn most_precise(counts: &[Printed<'_>]) -> Result<Figure, String> {
    let mut readings = Vec::new();
    for count in counts {
        let no_count = || format!("line {} of its output has no count: `{}`", count.line, count.ends[0]);
        readings.push(count.read().ok_or_else(no_count)?);
    }
    let best = readings.iter().min_by_key(|(_, error, _)| error).ok_or("it printed no count")?;
    for (value, error, _) in &readings {
        // Ganak rounds its short form down, which doubles the error.
        let tolerance = if *error == best.1 { BigRational::zero() } else { error + error };
        if (value - &best.0).abs() > tolerance {
            return Err("it printed different counts".into());
        }
    }
    Ok(best.clone())
}

#[cfg(test)]
mod tests {
    use super::Arithmetic::{Doubles, Floats, Fractions, Integers};
    use super::*;

    #[test]
    fn each_dialect_is_read() {
        let huge = "123456789012345678901234567890";
        let of_huge = format!("c o ApproxMC 4\ns SATISFIABLE\nc s type mc\nc s exact arb int {huge}\n");
        let cases = [
            (&*of_huge, huge, "0", Integers, Some("mc")),
            ("c s type wmc\r\nc s exact arb frac 41/100\r\n", "0.41", "0", Fractions, Some("wmc")),
            ("c s type wmc\nc s exact arb float 4\n", "4", "0.5", Floats, Some("wmc")),
            ("c s exact double prec-sci 2.5e-3", "0.0025", "0.00005", Doubles, None),
            ("c s exact quadruple float interval [ 0.25 0.27 ]", "0.26", "0.015", Floats, None),
            ("c s exact arb frac [ 0.25 0.25 ]", "0.25", "0.005", Floats, None),
            ("c s exact double prec-sci 0.33\nc s exact arb frac 1/3", "1/3", "0", Fractions, None),
            ("c s exact arb float 1.8999e+00\nc o exact arb 19/10", "1.9", "0", Fractions, None),
            ("c s exact arb float 2.00E+00\nc o exact arb rational 2", "2", "0", Fractions, None),
            ("c s exact arb int 9\nc s pac guarantees epsilon: 0 delta: 0", "9", "0", Integers, None),
            ("c \ns 8\n", "8", "0", Integers, None),
            ("s 0.00120", "0.0012", "0.000005", Floats, None),
            ("s UNSATISFIABLE\ns mc 0", "0", "0", Integers, None),
            ("projected model count: 5598861\n", "5598861", "0", Integers, Some("pmc")),
            ("projected weighted count: 45/1\n", "45", "0", Fractions, Some("pwmc")),
            ("weighted count: 3.99e0\n", "3.99", "0.005", Floats, Some("wmc")),
            ("# solutions \n12\n# END\n", "12", "0", Integers, None),
        ];
        for (output, value, error, arithmetic, task) in cases {
            let [value, error] = [value, error].map(|text| number::parse(text).unwrap());
            let expected =
                Reply { value, error, arithmetic, is_approximate: false, task: task.map(str::to_owned) };
            assert_eq!(read(output), Ok(expected), "{output}");
        }
    }

    #[test]
    fn an_approximate_count_is_known_as_one() {
        for output in [
            "c s approx arb int 96\nc o exact arb 96",
            "c s exact arb int 9\nc s pac guarantees epsilon: 0.8 delta: 0.2",
            "c ApproxMC version 4\ns SATISFIABLE\ns mc 64",
        ] {
            assert!(read(output).unwrap().is_approximate, "{output}");
        }
    }

    #[test]
    fn nothing_doubtful_gives_a_number() {
        let outputs = [
            "",
            "s SATISFIABLE\nv 1 2 0",
            "c s log10-estimate 3.2",
            "c s exact arb log10 3.2",
            "s UNKNOWN\nc s exact arb int 0",
            "c s exact arb int",
            "c s exact double float inf",
            "s mc -1",
            "s 3\ns 4",
            "s 0.3\ns 0.4",
            "c s exact arb float 1.8998e+00\nc o exact arb 19/10",
            "c o exact arb 1",
            "c s exact single float 1.89999998e+00",
            "c variable count: 17",
        ];
        for output in outputs {
            assert!(read(output).is_err(), "{output}");
        }
    }
}
