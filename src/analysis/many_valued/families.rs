//! Which heads are likely to be the values of one variable, by the form of their rules. No result rests on this.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::sets::Sets;
use crate::program::{Atom, Program, Rule};
use crate::support::flat::Groups;
use crate::support::graph::post_order;

/// The heads that are linked by private choices. A choice is private if just one rule needs it to be true.
pub(super) struct Families {
    /// By atom and sum, the first of its family.
    pub leaders: Vec<u32>,
    /// By leader.
    pub members: Groups,
    /// By atom: whether it only says that no earlier head of an annotated disjunction was taken.
    pub is_link: Vec<bool>,
    /// By atom, the bodies and sums that read it.
    pub reads: Vec<u32>,
    /// By atom, the places of the rules and constraints that need it to be true.
    pub readers: Groups,
}

impl Families {
    /// `None` if there is nothing to start from. Dead rules count too, so a probability of zero hides no link.
    pub fn new(program: &Program, sets: &Sets) -> Option<Families> {
        let count = program.atom_count();
        let (mut reads, mut needs, mut is_private) =
            (vec![0u32; count], vec![0u32; count], vec![false; count]);
        for rule in &program.rules {
            for literal in program.literals(rule.body) {
                reads[literal.atom().index()] += 1;
                // A constraint that demands a choice ties it to the rest of the program.
                needs[literal.atom().index()] += match (rule.head(), literal.is_negative()) {
                    (Some(_), false) => 1,
                    (None, true) if rule.body.len() > 1 && sets.of(literal.atom()).is_none() => 2,
                    _ => 0,
                };
            }
        }
        for term in &program.terms {
            reads[term.literal.atom().index()] += 1;
        }
        for head in program.rules.iter().filter(|rule| rule.is_choice()).filter_map(Rule::head) {
            is_private[head.index()] = needs[head.index()] == 1;
        }
        let is_link = links(program, &is_private, &reads);
        let (mut linked, mut first_readers) = (UnionFind::<u32>::new(count), FxHashMap::default());
        let mut has_family = false;
        for (head, rule) in normal_rules(program) {
            for atom in program.literals(rule.body).iter().map(|literal| literal.atom()) {
                if is_link[atom.index()] {
                    linked.union(head.0, atom.0);
                } else if is_private[atom.index()] {
                    has_family |=
                        linked.union(head.0, *first_readers.entry(sets.field(atom)).or_insert(head.0));
                }
            }
        }
        (has_family || !sets.all.is_empty()).then(|| {
            let leaders = linked.into_labeling();
            let members =
                Groups::new(count, (0..).zip(&leaders).map(|(atom, &leader)| (leader as usize, atom)));
            let needed = |(id, rule): (u32, &Rule)| {
                program.literals(rule.body).iter().filter_map(move |l| Some((l.positive_atom()?.index(), id)))
            };
            let readers = Groups::new(count, (0..).zip(&program.rules).flat_map(needed));
            Families { leaders, members, is_link, reads, readers }
        })
    }

    /// The leaders, each after those that its family reads, as far as there is no circle. The search starts from
    /// the readers, so the values of one variable come close together.
    pub fn parents_first(&self, program: &Program) -> Vec<Atom> {
        let in_rules =
            program.rules.iter().filter_map(|rule| Some((rule.head()?, program.literals(rule.body))));
        let in_rules =
            in_rules.flat_map(|(head, body)| body.iter().map(move |literal| (head, literal.atom())));
        let in_sums = (program.sums.iter())
            .flat_map(|sum| program.terms(sum).iter().map(|term| (sum.atom, term.literal.atom())));
        let leader = |atom: Atom| self.leaders[atom.index()];
        let edges = in_rules.chain(in_sums).map(|(user, used)| (leader(user), leader(used)));
        post_order(self.leaders.len(), edges).into_iter().map(Atom).collect()
    }
}

fn normal_rules(program: &Program) -> impl Iterator<Item = (Atom, &Rule)> {
    program.rules.iter().filter(|rule| !rule.is_choice()).filter_map(|rule| Some((rule.head()?, rule)))
}

/// A link has one rule, which declines a private choice and takes none, and few readers.
fn links(program: &Program, is_private: &[bool], reads: &[u32]) -> Vec<bool> {
    let (mut is_link, mut has_rule) = (vec![false; reads.len()], vec![false; reads.len()]);
    for (head, rule) in normal_rules(program) {
        let mut choices =
            program.literals(rule.body).iter().filter(|literal| is_private[literal.atom().index()]);
        let declines_one =
            choices.next().is_some_and(|choice| choice.is_negative()) && choices.next().is_none();
        let is_first = !std::mem::replace(&mut has_rule[head.index()], true);
        is_link[head.index()] = is_first && declines_one && reads[head.index()] > 0;
    }
    // Its readers must go on to one next choice, and to nothing else.
    let mut next_choices = FxHashMap::default();
    for (_, rule) in normal_rules(program) {
        let body = program.literals(rule.body);
        let choice = body.iter().map(|literal| literal.atom()).find(|atom| is_private[atom.index()]);
        for atom in body.iter().map(|literal| literal.atom()) {
            if is_link[atom.index()] && choice.is_some() {
                is_link[atom.index()] =
                    body.len() == 2 && *next_choices.entry(atom).or_insert(choice) == choice;
            }
        }
    }
    for (atom, is_link) in program.atoms().zip(&mut is_link) {
        *is_link = *is_link && next_choices.contains_key(&atom);
    }
    is_link
}
