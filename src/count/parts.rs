//! Splitting a count into disjoint parts, which can go to different machines.
//!
//! The parts are the leaves of a balanced tree of decisions, so they add up to the whole whatever is decided on. A part
//! needs only the decisions on its own path. Each takes the atom that weighs most in a min-degree elimination of what
//! simplification has left, since to fix that one halves the largest tables.
//!
//! The planner of the tables would find better trees. But it computes in floating point, and all machines must make the
//! same decisions. So everything here is in integers, and depends on the ground program alone.

use std::collections::BTreeSet;

use tocsat_encodings::Var;

use super::Counting;
use super::parameters::WIDEST_SPLIT;
use crate::analysis::{Analysis, Purpose};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::{Literal, Program};

/// One of the parts of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The program, with constraints that keep only the answer sets of this part.
    pub program: Program,
    /// A hash of the ground program and its projection. Parts fit together only if they have the same.
    pub fingerprint: u64,
}

/// Part `number` of a program, from 1 to `of`. The counts of all parts add up to that of the program.
///
/// The split depends on the ground program and its projection, and on nothing else.
///
/// ```
/// use tocsat::{BigRational, Counting, Monitor, Options, Reader};
///
/// let program = Reader::new().read_bytes("example", b"1 {a; b; c}.")?;
/// let (options, counting, monitor) = (Options::default(), Counting::default(), Monitor::new());
/// let mut sum = BigRational::default();
/// for number in 1..=3 {
///     let part = tocsat::part(program.clone(), (number, 3), &options, &counting, &monitor)?;
///     sum += tocsat::count(part.program, &options, &counting, &monitor)?.value;
/// }
/// assert_eq!(sum.to_string(), "7");
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::Usage`] if there is no such part, or if only the optimal answer sets are to count.
pub fn part(
    mut program: Program,
    (number, of): (u64, u64),
    options: &Options,
    counting: &Counting,
    monitor: &Monitor,
) -> Result<Part> {
    if !(1..=of).contains(&number) {
        return Err(Error::Usage(format!("there is no part {number} of {of}; they are numbered from 1")));
    } else if counting.only_optimal && !program.objective.is_empty() {
        return Err(Error::Usage(
            "with `Counting::only_optimal` there are no parts, since each would have an optimum of its own"
                .into(),
        ));
    }
    monitor.stage("split", "splitting")?;
    let fingerprint = fingerprint(&program, options);
    let options = Options { project: options.project, projection: options.projection, ..Options::default() };
    let mut parts = 1..of + 1;
    while parts.end - parts.start > 1 {
        let Some(literal) = decision(&program, &options, &monitor.stop)? else {
            // Nothing is left to decide on, so the first of these parts has it all.
            if number != parts.start {
                program.constraint(&[]);
            }
            break;
        };
        let middle = parts.start + (parts.end - parts.start) / 2;
        program.assume(literal.complemented_if(number < middle));
        parts = if number < middle { parts.start..middle } else { middle..parts.end };
    }
    monitor.record(
        "part",
        || serde_json::json!({ "number": number, "of": of, "fingerprint": format!("{fingerprint:016x}") }),
    );
    Ok(Part { program, fingerprint })
}

/// FNV-1a, over the rules, the sums, the symbols, the weights, and all else that the split depends on.
fn fingerprint(program: &Program, options: &Options) -> u64 {
    let heads = program
        .rules
        .iter()
        .map(|rule| 2 * rule.head().map_or(0, |head| head.index()) + usize::from(rule.is_choice()));
    let lengths = program.rules.iter().map(|rule| rule.body.range().len());
    let literals = program.literals.iter().map(|literal| literal.index());
    let terms = program.terms.iter().flat_map(|term| [term.literal.index(), term.weight as usize]);
    let numbers = heads.chain(lengths).chain(literals).chain(terms).map(|number| number as u64);
    let bytes = numbers.chain(program.sums.iter().map(|sum| sum.bound)).flat_map(u64::to_le_bytes);
    let weights = program
        .weights
        .iter()
        .flatten()
        .flat_map(|(literal, [a, b])| format!("{} {a} {b} ", literal.index()).into_bytes());
    let symbols = program.outputs.iter().flat_map(|output| program.symbol(output.symbol).bytes());
    let projection = options.project.then(|| {
        let declared =
            program.projection.as_ref().map(|atoms| Vec::from_iter(atoms.iter().map(|atom| atom.index())));
        (
            options.projection,
            declared,
            Vec::from_iter(program.outputs.iter().map(|output| output.condition.index())),
        )
    });
    bytes
        .chain(weights)
        .chain(symbols)
        .chain(format!("{} {projection:?}", env!("CARGO_PKG_VERSION")).into_bytes())
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// The literal to split on. With a projection it is a projected one, or else two parts could have the same answer.
fn decision(program: &Program, options: &Options, stop: &Stop) -> Result<Option<Literal>> {
    let mut copy = program.clone();
    copy.choose_projection(options.projection);
    copy.objective.clear();
    let analysis = Analysis::new(copy, options, Purpose::Candidates, stop)?;
    if analysis.refuted {
        return Ok(None);
    }
    let scores = scores(&analysis, stop)?;
    let plain = || program.atoms().filter(|&atom| program.sum(atom).is_none()).map(Literal::from).collect();
    let candidates: Vec<Literal> = analysis.projection.clone().unwrap_or_else(plain);
    let own = candidates.into_iter().filter(|literal| literal.atom().index() < program.atom_count());
    let scored = own.filter_map(|literal| {
        // A recursive atom that is made true must still be derived, so the tables keep it.
        let is_plain = analysis.components.of(literal.atom()).is_none();
        Some(((is_plain, scores[analysis.lit(literal).var()?.number() as usize]), literal))
    });
    Ok(scored.max_by_key(|&(score, _)| score).map(|(_, literal)| literal))
}

/// By variable, about the rows of all tables that have it.
fn scores(analysis: &Analysis, stop: &Stop) -> Result<Vec<u128>> {
    let program = &analysis.program;
    let number = |literal: Literal| analysis.lit(literal).var().map(Var::number);
    let mut neighbours = vec![BTreeSet::new(); analysis.var_count as usize + 1];
    // Each rule and each sum is a node beside its variables, as in an incidence graph. A short one goes first, and leaves
    // a clique.
    let rules = analysis.live_rules().map(|rule| {
        Vec::from_iter(program.literals(rule.body).iter().copied().chain(rule.head().map(Literal::from)))
    });
    let sums = program.sums.iter().map(|sum| {
        Vec::from_iter(program.terms(sum).iter().map(|term| term.literal).chain([sum.atom.into()]))
    });
    for literals in rules.chain(sums) {
        let (node, vars) =
            (neighbours.len() as u32, BTreeSet::from_iter(literals.into_iter().filter_map(number)));
        for &var in &vars {
            neighbours[var as usize].insert(node);
        }
        neighbours.push(vars);
    }
    let mut scores = eliminate(neighbours, stop)?;
    // What guards a recursive rule is in no large table itself. But to fix it cuts or merges two atoms that are.
    let before = scores.clone();
    for rule in analysis.live_rules() {
        let Some(head) = rule.head() else { continue };
        let (recursive, guards): (Vec<Literal>, Vec<Literal>) = program
            .literals(rule.body)
            .iter()
            .partition(|&&literal| analysis.components.is_recursive(head, literal));
        // One that is known to hold has no variable, and counts as the largest.
        let score =
            |literal: &Literal| number(*literal).map_or(1 << WIDEST_SPLIT, |var| before[var as usize]);
        if let Some(least) = recursive.iter().map(score).min() {
            for var in guards.into_iter().filter_map(number) {
                scores[var as usize] += least.min(score(&head.into())) / 4;
            }
        }
    }
    Ok(scores)
}

/// Eliminates the nodes, each time the first of the least degree. Returns for each the rows of the tables that have it.
fn eliminate(mut neighbours: Vec<BTreeSet<u32>>, stop: &Stop) -> Result<Vec<u128>> {
    let mut queue = BTreeSet::from_iter(neighbours.iter().map(BTreeSet::len).zip(0u32..));
    let mut scores = vec![0; neighbours.len()];
    while let Some((degree, node)) = queue.pop_first() {
        stop.check_at_times(queue.len())?;
        if degree >= WIDEST_SPLIT {
            // What is left is too wide to tell apart but by degree.
            scores[node as usize] += (degree as u128) << WIDEST_SPLIT;
            continue;
        }
        let around = std::mem::take(&mut neighbours[node as usize]);
        scores[node as usize] += 1 << degree;
        for &other in &around {
            let own = &mut neighbours[other as usize];
            queue.remove(&(own.len(), other));
            own.extend(around.iter().filter(|&&next| next != other));
            own.remove(&node);
            queue.insert((own.len(), other));
            scores[other as usize] += 1 << degree;
        }
    }
    Ok(scores)
}
