//! Bayesian networks in three forms, against the sum over their joint distribution.

use num_bigint::BigInt;
use tocsat::{BigRational, Counting, Method, Monitor, Options, Program, testing};
use tocsat_testkit::Dice;

use crate::read;

/// A variable with its parents, and its probabilities in tenths for each of their assignments.
struct Node {
    size: usize,
    parents: Vec<usize>,
    rows: Vec<(Vec<usize>, Vec<i64>)>,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    /// An annotated disjunction for each row.
    Disjunctions,
    /// `{ v } = 1`, and a weighted atom that each entry derives.
    Entries,
    /// A choice of one weighted atom in each row, which derives the value.
    Picks,
}

fn assignments(sizes: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    sizes.fold(vec![Vec::new()], |shorter, size| {
        shorter.iter().flat_map(|start| (0..size).map(move |value| [&start[..], &[value]].concat())).collect()
    })
}

fn network(dice: &mut Dice<'_>, length: usize) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    for place in 0..length {
        let size = dice.within(2..=4) as usize;
        let parents: Vec<usize> = (place.saturating_sub(3)..place).filter(|_| !dice.one_in(3)).collect();
        let row = |values| {
            let mut tenths = vec![0; size];
            (0..5).for_each(|_| tenths[dice.below(size)] += 2);
            (values, tenths)
        };
        let rows =
            assignments(parents.iter().map(|&parent| nodes[parent].size)).into_iter().map(row).collect();
        nodes.push(Node { size, parents, rows });
    }
    nodes
}

/// With the evidence that the last variable has the value 0.
fn program(nodes: &[Node], form: Form) -> Program {
    let (mut text, mut weights) =
        (format!(":- not v({},0).\n#show v/2. #show e/3.\n", nodes.len() - 1), String::new());
    for (x, node) in nodes.iter().enumerate() {
        let all = |atom: &dyn Fn(usize) -> String| Vec::from_iter((0..node.size).map(atom)).join("; ");
        if let Form::Entries = form {
            text += &format!("1 {{ {} }} 1.\n", all(&|k| format!("v({x},{k})")));
        }
        for (r, (values, tenths)) in node.rows.iter().enumerate() {
            let body: String =
                node.parents.iter().zip(values).map(|(p, k)| format!(", v({p},{k})")).collect();
            let entries = 0..node.size;
            match form {
                Form::Disjunctions => {
                    text += &format!("{} :- yes{body}.\n", all(&|k| format!("{}/10::v({x},{k})", tenths[k])));
                    continue;
                }
                Form::Entries => {
                    text.extend(entries.map(|k| format!("e({x},{r},{k}) :- v({x},{k}){body}.\n")))
                }
                Form::Picks => {
                    text += &format!("1 {{ {} }} 1 :- yes{body}.\n", all(&|k| format!("e({x},{r},{k})")));
                    text.extend(entries.map(|k| format!("v({x},{k}) :- e({x},{r},{k}).\n")));
                }
            }
            weights.extend(
                tenths.iter().enumerate().map(|(k, tenths)| format!("e({x},{r},{k}) {tenths}/10 1\n")),
            );
        }
    }
    let mut program = read(text + "yes.").unwrap();
    if !weights.is_empty() {
        testing::weigh(&mut program, weights.as_bytes()).unwrap();
    }
    program
}

/// The assignments that meet the evidence and have some probability, the most probable first.
fn joint(nodes: &[Node]) -> Vec<(BigRational, Vec<usize>)> {
    let mut all = Vec::new();
    for values in assignments(nodes.iter().map(|node| node.size)) {
        let entry = |(node, &value): (&Node, &usize)| {
            let is_met = |row: &&(Vec<usize>, _)| node.parents.iter().map(|&p| &values[p]).eq(&row.0);
            node.rows.iter().find(is_met).unwrap().1[value]
        };
        let product: i64 = nodes.iter().zip(&values).map(entry).product();
        if product > 0 && values.last() == Some(&0) {
            all.push((BigRational::new(product.into(), BigInt::from(10).pow(nodes.len() as u32)), values));
        }
    }
    all.sort_by(|a, b| b.cmp(a));
    all
}

fn only(method: Method) -> Counting {
    let mut counting = Counting::default();
    counting.method = Some(method);
    counting
}

#[test]
fn counts_marginals_and_explanations_are_those_of_the_joint_distribution() {
    let (options, monitor) = (Options::default(), Monitor::new());
    for seed in 0..12 {
        let nodes = network(&mut Dice::seeded(seed), 5);
        let joint = joint(&nodes);
        let total: BigRational = joint.iter().map(|(weight, _)| weight).sum();
        let forms = [Form::Disjunctions, Form::Entries, Form::Picks];
        for (form, method) in
            forms.into_iter().flat_map(|form| [(form, Method::Tables), (form, Method::DPLL)])
        {
            let (program, counting) = (program(&nodes, form), only(method));
            let context = format!("seed {seed}, {form:?}, {method:?}");
            let count = tocsat::count(program.clone(), &options, &counting, &monitor).unwrap();
            assert_eq!(count.value, total, "{context}");
            let ranked = tocsat::most_probable(program.clone(), &options, &counting, &monitor).unwrap();
            let weights = Vec::from_iter(ranked.map(|next| next.unwrap().probability));
            assert!(weights.iter().eq(joint.iter().map(|(weight, _)| weight)), "{context}");
            if joint.is_empty() {
                continue;
            }
            let marginals = tocsat::query(program, &options, &counting, &monitor).unwrap();
            for (x, k) in nodes.iter().enumerate().flat_map(|(x, node)| (0..node.size).map(move |k| (x, k))) {
                let part: BigRational =
                    joint.iter().filter(|(_, values)| values[x] == k).map(|(w, _)| w).sum();
                let found = marginals.iter().find(|marginal| marginal.symbol == format!("v({x},{k})"));
                let found: f64 = found.map_or(0.0, |marginal| marginal.to_string().parse().unwrap());
                let expected = num_traits::ToPrimitive::to_f64(&(part / &total)).unwrap();
                assert!(
                    (found - expected).abs() < 1e-12,
                    "{context}: v({x},{k}) has {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_long_network_has_tables_of_the_size_of_its_own_in_each_form() {
    let nodes = network(&mut Dice::seeded(1), 60);
    let counts = [Form::Disjunctions, Form::Entries, Form::Picks].map(|form| {
        let monitor = Monitor::new().with_statistics();
        let count =
            tocsat::count(program(&nodes, form), &Options::default(), &only(Method::Tables), &monitor);
        let statistics: serde_json::Value =
            serde_json::from_str(&monitor.statistics().unwrap().to_json()).unwrap();
        // Four variables of four values have 256 assignments.
        assert!(statistics["tables"]["largest_table"].as_u64() <= Some(4 * 256), "{form:?}: {statistics}");
        assert!(statistics["shortcuts"]["blocks"].as_u64() > Some(0), "{form:?}: {statistics}");
        count.unwrap().value
    });
    assert!(
        counts[0] > BigRational::default() && counts[0] == counts[1] && counts[0] == counts[2],
        "{counts:?}"
    );
}
