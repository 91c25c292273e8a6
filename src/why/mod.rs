//! Says why a program has no answer set, or why a literal holds in one, in the terms of its source.
//!
//! For a program with no answer set, [`conflict`] finds a minimal set of constraints, [`support`] the ground rules that
//! those need, and [`blame`] the statements behind both. For an answer set, [`levels`] finds a derivation. Either way
//! [`reasons`] makes a [`graph`] of them, which [`print`](mod@print) shows.

mod aggregates;
mod blame;
mod conflict;
mod excerpt;
mod explanation;
mod graph;
mod inquiry;
mod levels;
mod predicates;
mod print;
mod reasons;
mod shrink;
mod support;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::error::{Error, Result};
use crate::input::questions::parse_literal;
use crate::input::trace::{Citation, Kind, Questions, Subject};
use crate::input::{Conditions, Input, Reader};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Literal, Truth};
use crate::solve::{Solving, any_answer_set};
use conflict::Conflict;
use excerpt::Whole;
pub use explanation::Explanation;
use reasons::Reasons;
use shrink::Means;

/// Says why there is no answer set that has the literals which the reader was [given](Reader::given). If there is one,
/// it is the result, together with the reasons of `literal`, such as `a(1)` or `not a(1)`, which counts as given too.
///
/// Weights and an objective play no part, so a probabilistic fact is a choice. If the monitor stops the job once a conflict
/// is known, the result has the smallest one so far.
///
/// ```
/// use tocsat::{Input, Monitor, Options, Reader, Solving};
///
/// let text = b"{a; b}.\n:- not a.\n:- b.\n:- a, c.\nc.";
/// let inputs = [Input::Bytes("example.lp", text)];
/// let (options, solving) = (Options::default(), Solving::default());
/// let explanation = tocsat::why(&Reader::new(), &inputs, None, &options, &solving, &Monitor::new())?;
///
/// let instances: Vec<&str> = explanation.conflict().iter().map(|citation| citation.instance()).collect();
/// assert_eq!(instances, [":- not a.", ":- a, c."]);
/// assert_eq!(explanation.facts()[0].instance(), "c.");
/// # Ok::<(), tocsat::Error>(())
/// ```
pub fn why(
    reader: &Reader,
    inputs: &[Input<'_>],
    literal: Option<&str>,
    options: &Options,
    solving: &Solving,
    monitor: &Monitor,
) -> Result<Explanation> {
    let literals = Vec::from_iter(reader.given_literals().chain(literal).map(parse_literal));
    let atoms = Vec::from_iter(literals.iter().map(|&(atom, _)| atom));
    let mut subject = reader
        .clone()
        .with_conditions(Conditions::new())
        .with_monitor(monitor)
        .read_subject(inputs, &atoms)?;
    if subject.has_objective {
        monitor.note(
            "note: the objective plays no part, so the answer set of an explanation need not be optimal",
        );
    }
    let (mut explanation, mut last) = (Explanation::default(), None);
    for (atom, value) in literals {
        let place = subject.place_of(atom)?;
        let text =
            format!("{}{}", if value { "" } else { "not " }, subject.tracer.for_user(subject.name(place)));
        if !explanation.literals.contains(&text) {
            subject.forbid(Citation::bare(Kind::Given, text.clone()), vec![(value.into(), place)]);
            explanation.literals.push(text);
        }
        last = Some((place, value));
    }
    let (means, asked) = (Means { options, solving, monitor }, last.filter(|_| literal.is_some()));
    // Whoever asks about an atom expects an answer set, and anyone else a conflict. What is expected is tried first.
    let mut truths = if asked.is_some() { answer_set(&subject, means)? } else { None };
    if truths.is_none() {
        let whole = Whole::new(&subject);
        match conflict::find(&whole, asked.is_some(), means)? {
            Some(conflict) => return explanation.of_conflict(&whole, &conflict, means),
            None => truths = answer_set(&subject, means)?,
        }
    }
    let truths = truths.ok_or_else(|| {
        Error::Verification("two searches disagree on whether there is an answer set".into())
    })?;
    // In rare corners the grounder's result depends on the very constraints that were set apart.
    if explanation.literals.is_empty()
        && let Some(ground) = subject.tracer.as_ground()?
        && answer_set(&ground, means)?.is_none()
    {
        monitor.note("warning: the conflict is there only as the grounder simplifies the program, so it is in ground rules");
        let whole = Whole::new(&ground);
        if let Some(conflict) = conflict::find(&whole, true, means)? {
            return explanation.of_conflict(&whole, &conflict, means);
        }
    }
    explanation.of_answer_set(&subject, &truths, asked, monitor)
}

/// By atom, its value in some answer set.
fn answer_set(subject: &Subject, means: Means<'_>) -> Result<Option<Vec<Truth>>> {
    let mut program = subject.program.without_directives();
    for constraint in &subject.constraints {
        match constraint.edge {
            Some((from, to)) => program.edge(from, to, &[constraint.body]),
            None => program.constraint(&[constraint.body]),
        }
    }
    let Some(values) = any_answer_set(program, means.options, means.solving, means.monitor)? else {
        return Ok(None);
    };
    let (program, mut truths) = (&subject.program, Vec::from_iter(values.into_iter().map(Truth::from)));
    truths.truncate(program.atom_count());
    // A sum comes after the sums among its terms.
    for sum in &program.sums {
        let counting =
            program.terms(sum).iter().filter(|term| Truth::of(term.literal, &truths) == Truth::True);
        truths[sum.atom.index()] =
            (counting.map(|term| u64::from(term.weight)).sum::<u64>() >= sum.bound).into();
    }
    Ok(Some(truths))
}

impl Explanation {
    fn of_conflict(
        mut self,
        whole: &Whole<'_>,
        conflict: &Conflict,
        means: Means<'_>,
    ) -> Result<Explanation> {
        let constraints = &conflict.constraints;
        self.may_shrink = !conflict.is_minimal;
        let blame = support::find(whole, constraints, means).and_then(|support| {
            means.monitor.stage("trace", "following the conflict back to the source")?;
            blame::find(whole, constraints, &support)
        });
        match blame {
            Ok((nodes, blame)) => self.set_blame(nodes, blame),
            Err(Error::Stopped | Error::TimeLimit) => {
                self.constraints = constraints.iter().map(|&place| whole.subject.cite(place)).collect();
                self.is_cut_short = true;
            }
            Err(error) => return Err(error),
        }
        Ok(self)
    }

    /// `asked` is the place of a name, with its value.
    fn of_answer_set(
        mut self,
        subject: &Subject,
        truths: &[Truth],
        asked: Option<(usize, bool)>,
        monitor: &Monitor,
    ) -> Result<Explanation> {
        let holds = |literal: Literal| Truth::of(literal, truths) == Truth::True;
        let shown = subject.program.outputs.iter().filter(|output| holds(output.condition));
        let shown =
            shown.map(|output| subject.tracer.for_user(subject.program.symbol(output.symbol)).into_owned());
        self.answer_set = Some(IndexSet::<String, FxBuildHasher>::from_iter(shown).into_iter().collect());
        let Some((place, value)) = asked else { return Ok(self) };
        monitor.stage("trace", "following the atom back to the source")?;
        let (name, mut questions) = (subject.name(place), Questions::default());
        (if value { &mut questions.present } else { &mut questions.absent }).push(name.to_owned());
        let atom = subject.tracer.for_user(name);
        let (nodes, root) = inquiry::inquire(subject, truths, questions, |trace| {
            let mut reasons = Reasons::new(trace, &subject.predicates, None);
            let root = reasons.atom(&atom, value.into());
            (std::mem::take(reasons.expand()), root)
        })?;
        self.set_graph(nodes, vec![root]);
        Ok(self)
    }
}
