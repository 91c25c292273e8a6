//! What the grounder cannot decide, it shows as a *request*. The answers are facts for its next run.
//!
//! So floats, large integers and errors in arithmetic are as in ProbLog. The negation of a goal that is ground on
//! demand is a request too, since a magic-set rewriting does not keep a program stratified. Such requests are
//! answered for the lowest stratum first, when no other is open (Tekle and Liu 2019).

use rustc_hash::FxHashMap;

use super::parser::{Place, Sentence};
use super::spelling::Spelling;
use super::term::Term;
use super::{Fault, arithmetic, builtins, goals};
use crate::error::Result;
use crate::input::annotations::Respelling;
use crate::program::Program;

/// Its arguments are the number of the site and the values of the site's inputs.
pub(super) const REQUEST: &str = "__tocsat_request";
/// With the number of the site. Its arguments are those values and the answer.
pub(super) const ANSWER: &str = "__tocsat_answer";

/// A goal at which requests can arise.
pub(super) struct Site {
    pub need: Need,
    pub inputs: Vec<usize>,
    pub place: Place,
}

pub(super) enum Need {
    /// 1 or 0 for a test, or the value of the argument of `is/1`. With the goal as it is written.
    Builtin(Term, String),
    /// 1, once it is sure that a goal of this stratum, which has not been derived, never will be.
    Absence(usize),
    /// That this query or evidence be added to the program.
    Question(Term),
    /// Nothing will do: to get here is an error.
    Refusal(Fault),
}

/// What is known from the runs so far.
#[derive(Default)]
pub(super) struct Answers {
    /// As facts.
    pub text: String,
    /// The requests that have been dealt with, and the faults that came of some.
    seen: FxHashMap<String, Option<Fault>>,
}

/// What a run of the grounder comes to.
pub(super) enum Outcome {
    /// There are new answers.
    Again,
    /// The program is whole, but for these queries and evidence.
    Whole(Vec<Sentence>),
}

impl Answers {
    pub fn take_requests(
        &mut self,
        program: &Program,
        sites: &[Site],
        spelling: &mut Spelling,
    ) -> Result<Outcome> {
        let (known, mut absent, mut questions, mut first_fault) =
            (self.text.len(), Vec::new(), Vec::new(), None);
        let symbols = program.outputs.iter().map(|output| program.symbol(output.symbol));
        for symbol in symbols.filter(|symbol| symbol.starts_with(REQUEST)) {
            let request = spelling.value(symbol)?;
            let [Term::Integer(number), values @ ..] = request.arguments() else { continue };
            let (number, Site { need, inputs, place }) = (*number as usize, &sites[*number as usize]);
            let mut value = |variable| values[inputs.partition_point(|&input| input < variable)].clone();
            let fault = match (need, self.seen.get(symbol)) {
                (_, Some(fault)) => fault.clone(),
                (Need::Refusal(fault), _) => Some(fault.clone()),
                (Need::Question(question), _) => {
                    let term = question.substituted(&mut value);
                    questions.push(Sentence { term, variables: Vec::new(), place: place.clone() });
                    None
                }
                (Need::Absence(stratum), _) => {
                    absent.push((*stratum, symbol, number, values.to_vec()));
                    None
                }
                (Need::Builtin(goal, written), _) => {
                    let answer = decide(&goal.substituted(&mut value));
                    let fault = answer.map(|answer| self.add(number, values, answer, spelling)).err();
                    let fault = fault.map(|fault| fault.in_goal(written));
                    self.seen.insert(symbol.to_owned(), fault.clone());
                    fault
                }
            };
            first_fault = first_fault.or(fault.map(|fault| (fault, place)));
        }
        let lowest = absent.iter().map(|request| request.0).min().filter(|_| self.text.len() == known);
        for (_, symbol, number, values) in absent.into_iter().filter(|request| Some(request.0) == lowest) {
            self.add(number, &values, Term::Integer(1), spelling);
            self.seen.insert(symbol.to_owned(), None);
        }
        // Until all answers are in, the grounder may get past a negation that will turn out to fail.
        match first_fault {
            _ if self.text.len() > known => Ok(Outcome::Again),
            Some((fault, place)) => Err(fault.at(place)),
            None => Ok(Outcome::Whole(questions)),
        }
    }

    fn add(&mut self, site: usize, values: &[Term], answer: Term, spelling: &mut Spelling) {
        self.text += &spelling.atom(&format!("{ANSWER}{site}"), &[values, &[answer]].concat());
        self.text += ".\n";
    }
}

fn decide(goal: &Term) -> std::result::Result<Term, Fault> {
    match goal.parts() {
        ("is", [expression]) => goals::groundable(&arithmetic::value(expression)?).cloned(),
        _ => Ok(Term::Integer(builtins::holds(goal)?.into())),
    }
}
