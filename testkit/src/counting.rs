//! Comparing each way to count, on its own, with the known answer sets: counts, marginals, samples and ranks.

use std::collections::BTreeSet;

use tocsat::testing::{self, Shortcuts, Way};
use tocsat::{AnswerSet, BigRational, Counting, Method, Monitor, Options, Program};

use crate::Dice;
use crate::check::{Case, one_for_each_projection};

/// A symbol, and its weights when true and when false as fractions.
type Weight<'a> = (&'a str, [(i64, i64); 2]);

/// A program with random weights and evidence on symbols that some answer set shows.
struct Question<'a> {
    program: Program,
    options: &'a Options,
    only_optimal: bool,
    /// The answer sets that meet the evidence, or the optimal ones of those, with their weights.
    answers: Vec<(&'a AnswerSet, BigRational)>,
    context: String,
}

/// Checks the count by each method, at times by sampling and in parts, and unless it is projected the marginals, some samples and the first ranks.
///
/// # Panics
/// If a result is wrong.
pub fn check(case: &Case, dice: &mut Dice<'_>, options: &Options, shortcuts: &mut Shortcuts) {
    let question = Question::new(case, dice, options);
    let random_tree = Way(Method::Tables, Some(dice.below(256) as u64));
    let slow = [Way(Method::DPLL, None), Way(Method::Enumeration, None)];
    for way in [Way(Method::Tables, None), random_tree, slow[0], slow[1]] {
        question.check_count(way, shortcuts);
    }
    if dice.one_in(4) {
        question.check_intervals(!options.project && dice.one_in(3), dice.below(256) as u64, shortcuts);
    }
    if !question.only_optimal && dice.one_in(8) {
        question.check_parts(2 + dice.below(4) as u64);
    }
    if !options.project {
        for way in [Way(Method::Tables, None), random_tree] {
            question.check_marginals(way, shortcuts);
        }
        // These count once for each symbol, or list all over again.
        if dice.one_in(8) {
            question.check_marginals(dice.pick(&slow), shortcuts);
        }
        if dice.one_in(4) {
            question.check_samples();
        }
        if dice.one_in(4) {
            question.check_ranks(dice.pick(&[Method::Tables, Method::DPLL, Method::Enumeration]));
        }
    }
}

impl<'a> Question<'a> {
    fn new(case: &'a Case, dice: &mut Dice<'_>, options: &'a Options) -> Question<'a> {
        let symbols = case.all.iter().flat_map(|answer| &answer.symbols).map(String::as_str);
        let symbols: BTreeSet<&str> = symbols.filter(|symbol| !symbol.starts_with('_')).collect();
        // Only projected atoms can have weights, and `#project` may name others than the shown ones.
        let is_free = !options.project || !testing::has_projection(&case.program);
        let symbols: Vec<&str> = symbols.into_iter().filter(|_| is_free).collect();
        // The symbols do not tell the projections apart if one has several conditions.
        let is_told = !options.project || !testing::shows_twice(&case.program);
        let weights = random_weights(if is_told { &symbols } else { &[] }, dice);
        let lengths = if symbols.is_empty() || !dice.one_in(3) { 0..=0 } else { 1..=2 };
        let given = dice.list(lengths, |dice| (dice.pick(&symbols), dice.one_in(2)));

        let line = |(name, [(a, b), (c, d)]): &Weight<'_>| format!("{name} {a}/{b} {c}/{d}\n");
        let file: String = weights.iter().map(line).collect();
        let has_costs = case.all.iter().any(|answer| !answer.costs.is_empty());
        let only_optimal = has_costs && is_told && !(options.project && case.has_levels) && !dice.one_in(3);
        let context = format!("{options:?}\n{given:?}, optimal: {only_optimal}\n{file}{}", case.description);
        let mut program = case.program.clone();
        if !weights.is_empty() {
            testing::weigh(&mut program, file.as_bytes())
                .unwrap_or_else(|error| panic!("{error}\n{context}"));
        }
        for (symbol, holds) in &given {
            let literal = format!("{}{symbol}", if *holds { "" } else { "not " });
            testing::give(&mut program, &literal).unwrap_or_else(|error| panic!("{error}\n{context}"));
        }
        let answers = if options.project && !only_optimal { &case.projected } else { &case.all };
        let is_met =
            |answer: &&AnswerSet| given.iter().all(|&(symbol, holds)| shows(answer, symbol) == holds);
        let mut met: Vec<&AnswerSet> = answers.iter().filter(is_met).collect();
        if only_optimal {
            let least = met.iter().map(|answer| &answer.costs).min();
            met.retain(|answer| Some(&answer.costs) == least);
            met = if options.project { one_for_each_projection(met) } else { met };
        }
        let answers = met.into_iter().map(|answer| (answer, weight(answer, &weights))).collect();
        Question { program, options, only_optimal, answers, context }
    }

    fn counting(&self, method: Method) -> Counting {
        let mut counting = Counting::default();
        (counting.method, counting.max_memory, counting.only_optimal) =
            (Some(method), 1 << 20, self.only_optimal);
        counting
    }

    fn check_intervals(&self, of_marginals: bool, seed: u64, shortcuts: &mut Shortcuts) {
        let (total, asked) = (self.weight_where(|_| true), (self.only_optimal, of_marginals));
        let intervals = testing::intervals(self.program.clone(), self.options, asked, seed, shortcuts);
        for (symbol, interval) in intervals.unwrap_or_else(|error| panic!("{error}\n{}", self.context)) {
            let value = match of_marginals {
                false => total.clone(),
                true if total == BigRational::default() => continue,
                true => self.weight_where(|answer| shows(answer, &symbol)) / &total,
            };
            assert!(
                interval.low <= value && value <= interval.high,
                "{symbol} {value}: {interval}\n{}",
                self.context
            );
        }
    }

    fn check_parts(&self, of: u64) {
        let (counting, monitor) = (self.counting(Method::Enumeration), Monitor::new());
        let count = |number: u64| {
            let part = tocsat::part(self.program.clone(), (number, of), self.options, &counting, &monitor)?;
            Ok(tocsat::count(part.program, self.options, &counting, &monitor)?.value)
        };
        let sum: tocsat::Result<BigRational> = (1..=of).map(count).sum();
        assert_eq!(sum.ok(), Some(self.weight_where(|_| true)), "{of} parts\n{}", self.context);
    }

    fn weight_where(&self, holds: impl Fn(&AnswerSet) -> bool) -> BigRational {
        self.answers.iter().filter(|(answer, _)| holds(answer)).map(|(_, weight)| weight).sum()
    }

    fn unwrap<T>(&self, way: Way, result: tocsat::Result<T>) -> T {
        result.unwrap_or_else(|error| panic!("{way:?}: {error}\n{}", self.context))
    }

    /// A method may give up within the small limits of a test. The shortcuts show that each often does not.
    fn check_count(&self, way: Way, shortcuts: &mut Shortcuts) {
        if let Some(count) =
            self.unwrap(way, way.count(self.program.clone(), self.options, self.only_optimal, shortcuts))
        {
            assert_eq!(count, self.weight_where(|_| true), "{way:?}\n{}", self.context);
        }
    }

    fn check_marginals(&self, way: Way, shortcuts: &mut Shortcuts) {
        let Some(marginals) =
            self.unwrap(way, way.marginals(self.program.clone(), self.options, self.only_optimal, shortcuts))
        else {
            return;
        };
        let (total, zero) = (self.weight_where(|_| true), BigRational::default());
        if total == zero {
            return assert_eq!(marginals, [], "{way:?}\n{}", self.context);
        }
        for symbol in self.answers.iter().flat_map(|(answer, _)| &answer.symbols) {
            assert!(
                marginals.iter().any(|marginal| marginal.0 == *symbol),
                "{way:?}: no {symbol}\n{}",
                self.context
            );
        }
        let tolerance = BigRational::new(1.into(), 10u64.pow(18).into());
        for (symbol, marginal) in marginals {
            let expected = self.weight_where(|answer| shows(answer, &symbol)) / &total;
            let allowed = &expected * &tolerance;
            let is_close = marginal <= &expected + &allowed && marginal >= &expected - &allowed;
            assert!(is_close, "{way:?}: {symbol} has {marginal}, not {expected}\n{}", self.context);
        }
    }

    fn check_samples(&self) {
        let (way, counting) = (Way(Method::Tables, None), self.counting(Method::Tables));
        let samples = match tocsat::sample(self.program.clone(), self.options, &counting, 1, &Monitor::new())
        {
            Err(tocsat::Error::Limit(_)) => return,
            samples => self.unwrap(way, samples),
        };
        let (mut drawn, zero) = (0, BigRational::default());
        for sample in samples.take(16) {
            let mut symbols = self.unwrap(way, sample).symbols;
            symbols.sort();
            assert!(
                self.weight_where(|answer| answer.symbols == symbols) > zero,
                "{symbols:?}\n{}",
                self.context
            );
            drawn += 1;
        }
        assert_eq!(drawn, if self.weight_where(|_| true) > zero { 16 } else { 0 }, "{}", self.context);
    }

    /// Each answer set that comes must be one of the heaviest that have not come yet.
    fn check_ranks(&self, method: Method) {
        let (way, counting) = (Way(method, None), self.counting(method));
        let mut ranked =
            match tocsat::most_probable(self.program.clone(), self.options, &counting, &Monitor::new()) {
                Err(tocsat::Error::Limit(_)) => return,
                ranked => self.unwrap(way, ranked),
            };
        let mut left: Vec<_> =
            self.answers.iter().filter(|(_, weight)| *weight > BigRational::default()).collect();
        for _ in 0..12 {
            let Some(most) = left.iter().map(|(_, weight)| weight).max() else {
                return assert!(ranked.next().is_none(), "{way:?}: one too many\n{}", self.context);
            };
            let next = ranked.next().unwrap_or_else(|| panic!("{way:?}: one too few\n{}", self.context));
            let mut next = self.unwrap(way, next);
            next.answer.symbols.sort();
            let allowed = most * BigRational::new(1.into(), 10u64.pow(12).into());
            let is_close = next.probability <= most + &allowed && next.probability >= most - &allowed;
            let place = left
                .iter()
                .position(|(answer, weight)| answer.symbols == next.answer.symbols && weight == most);
            assert!(is_close && place.is_some(), "{way:?}: {next:?}, not one of {most}\n{}", self.context);
            left.swap_remove(place.expect("it was found"));
        }
    }
}

fn shows(answer: &AnswerSet, symbol: &str) -> bool {
    answer.symbols.iter().any(|shown| shown == symbol)
}

fn random_weights<'a>(symbols: &[&'a str], dice: &mut Dice<'_>) -> Vec<Weight<'a>> {
    let (rarity, mut weights) = (dice.pick(&[256, 256, 256, 8, 8, 2]), Vec::new());
    for &symbol in symbols {
        if dice.one_in(rarity) && weights.len() < 8 {
            let when_true = dice.pick(&[(3, 7), (2, 1), (1, 10), (9, 10), (1, 1), (5, 3), (0, 1)]);
            weights.push((symbol, [when_true, dice.pick(&[(2, 1), (1, 10), (4, 7)])]));
        }
    }
    weights
}

fn weight(answer: &AnswerSet, weights: &[Weight<'_>]) -> BigRational {
    let factors = weights.iter().map(|(name, pair)| pair[usize::from(!shows(answer, name))]);
    let (numerator, denominator) = factors.fold((1, 1), |(a, b), (c, d)| (a * c, b * d));
    BigRational::new(numerator.into(), denominator.into())
}
