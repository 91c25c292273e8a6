//! Relations alone against brute force: random Horn programs are joined along random trees.

use super::*;

const NODES: usize = 6;
const ALL: u64 = (1 << NODES) - 1;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Head {
    Node(usize),
    /// The body must not be derived.
    Constraint,
    /// One node of the body must be derived.
    Goal,
}

#[derive(Clone, Copy, Debug)]
struct Rule {
    head: Head,
    body: u64,
    /// Whether its guard holds.
    fires: bool,
}

#[derive(Debug)]
struct Case {
    rules: Vec<Rule>,
    must: u64,
    /// All nodes or none.
    acyclic: u64,
}

fn heads(rules: &[Rule]) -> u64 {
    rules.iter().fold(0, |mask, rule| if let Head::Node(node) = rule.head { mask | 1 << node } else { mask })
}

fn reads(rules: &[Rule]) -> u64 {
    rules.iter().fold(0, |mask, rule| mask | rule.body)
}

/// The least set that has the `given` nodes and is closed under the rules, among all sets.
fn least_model(rules: &[Rule], given: u64) -> u64 {
    let is_closed = |set: &u64| {
        rules.iter().all(|rule| !rule.fires || rule.body & !set != 0 || heads(&[*rule]) & !set == 0)
    };
    (0..=ALL).filter(|set| given & !set == 0).filter(is_closed).fold(ALL, |least, set| least & set)
}

impl Case {
    fn random(rng: &mut fastrand::Rng) -> Case {
        let (is_graph, has_checks) = (rng.u8(..5) == 0, rng.u8(..4) > 0);
        let rule = |number: usize| {
            // As in a network, each node has a rule.
            let head = match rng.usize(..10) {
                _ if number < NODES => Head::Node(number),
                0 if has_checks && !is_graph => Head::Constraint,
                1 if has_checks && !is_graph => Head::Goal,
                _ => Head::Node(rng.usize(..NODES)),
            };
            let length = if is_graph { 1 } else { [0, 1, 1, 1, 2, 2, 3][rng.usize(..7)] };
            let body = (0..length).fold(0, |body, _| body | 1 << rng.usize(..NODES));
            let own = if let Head::Node(node) = head { 1 << node } else { 0 };
            Rule { head, body: body & !own, fires: rng.u8(..8) > 0 && !(is_graph && body == own) }
        };
        let mut rules: Vec<Rule> = (0..if is_graph { 8 } else { 14 }).map(rule).collect();
        rng.shuffle(&mut rules);
        let must =
            if has_checks && !is_graph { rng.u64(..=ALL) & rng.u64(..=ALL) & rng.u64(..=ALL) } else { 0 };
        Case { rules, must, acyclic: if is_graph { ALL } else { 0 } }
    }

    fn is_check(&self, rule: &Rule) -> bool {
        !matches!(rule.head, Head::Node(_)) || (heads(&[*rule]) | rule.body) & (self.must | self.acyclic) != 0
    }

    fn is_accepted(&self) -> bool {
        let (model, firing) = (least_model(&self.rules, 0), self.rules.iter().filter(|rule| rule.fires));
        // A graph has a cycle exactly if, in some set of nodes, each has an arc from the set.
        let is_cycle = |set: u64| {
            set & !heads(&Vec::from_iter(firing.clone().copied().filter(|rule| rule.body & set != 0))) == 0
        };
        let is_met = |rule: &Rule| match rule.head {
            Head::Node(_) => true,
            Head::Constraint => rule.body & !model != 0,
            Head::Goal => rule.body & model != 0,
        };
        self.must & !model == 0 && firing.clone().all(is_met) && !(1..=self.acyclic).any(is_cycle)
    }

    /// The frame of the rules from `start` to `end`. Each node keeps its own bit.
    fn frame(&self, start: usize, end: usize) -> Frame {
        let (part, rest) = (&self.rules[start..end], [&self.rules[..start], &self.rules[end..]].concat());
        let (used, open) = (heads(part) | reads(part), heads(&rest));
        Frame {
            count: NODES,
            shared: 0,
            closing: used & !open,
            acyclic: self.acyclic,
            open: used & open,
            inputs: reads(part) & open,
            outputs: heads(part) & (reads(&rest) | open & self.must),
            has_last_word: end - start > 1 && !rest.iter().any(|rule| self.is_check(rule)),
        }
    }

    /// The relation of those rules, or `None` if it is rejected.
    fn relation(&self, start: usize, end: usize, rng: &mut fastrand::Rng) -> Option<Relation> {
        let (mut frame, part) = (self.frame(start, end), &self.rules[start..end]);
        let mut relation = Relation::empty(&frame);
        if let [Rule { head, body, fires }] = *part {
            relation.must = if head == Head::Goal { 0 } else { (heads(part) | body) & self.must };
            match head {
                _ if !fires => {}
                Head::Node(node) => relation.add_way(node, body),
                Head::Constraint => relation.add_way(NODES, body),
                Head::Goal => relation.rows.push(body),
            }
        } else {
            let middle = rng.usize(start + 1..end);
            relation.unite(&self.relation(start, middle, rng)?, &self.relation(middle, end, rng)?, &frame);
            let used = |rules: &[Rule]| heads(rules) | reads(rules);
            frame.shared = used(&self.rules[start..middle]) & used(&self.rules[middle..end]);
        }
        let mut words = Vec::new();
        relation.finish(&frame, &mut words).unwrap().then_some(())?;
        let relation = Relation::decode(&words, frame.outputs, &[0, 1, 2, 3, 4, 5], &frame);
        // With no check to simplify by, it derives just what the rules do, from any inputs.
        if !frame.has_last_word && !part.iter().any(|rule| self.is_check(rule)) {
            for given in (0..=ALL).filter(|given| given & !frame.inputs == 0) {
                let [found, expected] = [relation.closure(given, &frame), least_model(part, given)];
                assert_eq!(
                    found & frame.outputs,
                    expected & frame.outputs,
                    "{start}..{end}, {given:b}: {self:?}"
                );
            }
        }
        Some(relation)
    }
}

#[test]
fn a_program_is_accepted_along_any_tree_exactly_if_its_least_model_is() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(0), 0);
    for _ in 0..20_000 {
        let case = Case::random(&mut rng);
        assert_eq!(case.relation(0, case.rules.len(), &mut rng).is_some(), case.is_accepted(), "{case:?}");
        accepted += usize::from(case.is_accepted());
    }
    assert!((5000..15_000).contains(&accepted), "{accepted}");
}

#[test]
fn the_example_leaves_a_debt_on_its_input() {
    let [a, b, c, d] = [1, 2, 4, 8];
    let rule = |node: u64, body: u64| Rule { head: Head::Node(node.ilog2() as usize), body, fires: true };
    let rest = [rule(a, 0), Rule { head: Head::Goal, body: d, fires: true }];
    let part = [rule(b, a), rule(d, b | c), rule(c, b), rule(b, c)];
    let case = Case { rules: [&part[..], &rest].concat(), must: c, acyclic: 0 };
    let relation = case.relation(0, 4, &mut fastrand::Rng::with_seed(0)).unwrap();
    assert_eq!((relation.rows, relation.sets), (vec![0, 0, 0, a, 0, 0, 0, a], Vec::new()));
}
