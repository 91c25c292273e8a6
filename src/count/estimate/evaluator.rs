//! Checks hundreds of guesses at an answer set at once, one in each bit of a word.
//!
//! A guess gives values to the chosen atoms, and to those that a cycle reads under `not`. That fixes the reduct. Its least
//! model is worked out component by component, and is an answer set if it agrees with the guess and meets the
//! constraints. So each answer set comes from exactly one guess.

use crate::error::Result;
use crate::monitor::Stop;
use crate::program::{Atom, Literal, Program, Truth};
use crate::support::graph::{component_numbers, cyclic_components, post_order, reachable};

pub(super) const WORDS: usize = 8;
/// One bit for each guess.
pub(super) type Lanes = [u64; WORDS];
pub(super) const LANES: usize = 64 * WORDS;
const NONE: Lanes = [0; WORDS];
const ALL: Lanes = [u64::MAX; WORDS];

#[inline(always)]
pub(super) fn combine(mut a: Lanes, b: Lanes, operation: impl Fn(u64, u64) -> u64) -> Lanes {
    for word in 0..WORDS {
        a[word] = operation(a[word], b[word]);
    }
    a
}

/// The value of a gate, or its negation.
#[derive(Clone, Copy)]
struct Wire {
    gate: u32,
    is_negated: bool,
}

/// Atom `a` has the gate `2 a` for what is derived, and `2 a + 1` for what is guessed. Gate 0 is true.
#[derive(Clone, Default)]
enum Gate {
    #[default]
    Input,
    /// The bodies of its rules.
    Rules(Vec<Vec<Wire>>),
    Sum(Vec<(Wire, u32)>, u64),
}

pub(super) struct Evaluator {
    /// The atoms that a guess gives values to.
    pub guessed: Vec<Atom>,
    gates: Vec<Gate>,
    /// The components of the gates that matter, each after those that it reads, and with whether it has a cycle.
    order: Vec<(Vec<u32>, bool)>,
    constraints: Vec<Vec<Wire>>,
    /// The well-founded model.
    pub truths: Vec<Truth>,
    /// The wires that one check reads, as a measure of its work.
    pub size: usize,
}

/// The values of all gates.
pub(super) struct Values(Vec<Lanes>);

fn derived(atom: Atom) -> usize {
    2 * atom.index()
}

impl Gate {
    fn wires(&self) -> Vec<Wire> {
        match self {
            Gate::Input => Vec::new(),
            Gate::Rules(bodies) => bodies.concat(),
            Gate::Sum(terms, _) => terms.iter().map(|&(wire, _)| wire).collect(),
        }
    }
}

impl Evaluator {
    /// The program has only normal rules, choice rules, constraints and sums. The `observed` literals can be read after
    /// a check, and the atoms of `also_guessed` are part of a guess, unless they have one value in all answer sets.
    pub fn new(program: &Program, observed: &[Literal], also_guessed: &[Atom]) -> Evaluator {
        let truths = program.well_founded_model();
        let components = components(program, &truths);
        let is_cyclic = |user: Atom, literal: Literal| {
            components[user.index()].is_some()
                && components[user.index()] == components[literal.atom().index()]
        };
        let (guessed, order, constraints) = Default::default();
        let gates = vec![Gate::Input; 2 * program.atom_count()];
        let mut this = Evaluator { guessed, gates, order, constraints, truths, size: 0 };
        for atom in program.atoms().filter(|atom| this.truths[atom.index()] == Truth::Open) {
            let Some(sum) = program.sum(atom) else {
                this.gates[derived(atom)] = Gate::Rules(Vec::new());
                continue;
            };
            // A sum is never guessed. Its value in the guess follows from those of its terms.
            for is_in_guess in [false, true] {
                let terms = program.terms(sum).iter().map(|term| {
                    let reads_guess =
                        is_cyclic(atom, term.literal) && (is_in_guess || term.literal.is_negative());
                    (wire(&this.truths, term.literal, reads_guess), term.weight)
                });
                this.gates[derived(atom) + usize::from(is_in_guess)] = Gate::Sum(terms.collect(), sum.bound);
            }
        }
        for rule in &program.rules {
            let body = program.literals(rule.body).iter().copied();
            if body.clone().any(|literal| Truth::of(literal, &this.truths) == Truth::False) {
                continue;
            }
            let open = body.filter(|&literal| Truth::of(literal, &this.truths) == Truth::Open);
            let Some(head) = rule.head() else {
                this.constraints.push(open.map(|literal| wire(&this.truths, literal, false)).collect());
                continue;
            };
            let wires = open.map(|literal| {
                wire(&this.truths, literal, literal.is_negative() && is_cyclic(head, literal))
            });
            let choice = rule.is_choice().then(|| wire(&this.truths, head.positive(), true));
            let wires = wires.chain(choice).collect();
            if let Gate::Rules(bodies) = &mut this.gates[derived(head)] {
                bodies.push(wires);
            }
        }
        this.arrange(program, observed, also_guessed);
        this
    }

    /// Finds the guessed atoms, and the order of the gates.
    fn arrange(&mut self, program: &Program, observed: &[Literal], also_guessed: &[Atom]) {
        let reads = |(gate, kind): (usize, &Gate)| {
            kind.wires().into_iter().map(move |wire| (gate, wire.gate as usize))
        };
        let edges = Vec::from_iter(self.gates.iter().enumerate().flat_map(reads));
        let count = self.gates.len();
        // Any guess that is read must be checked, even where nothing else depends on it: it tells answer sets apart.
        let guesses = also_guessed.iter().map(|&atom| derived(atom) + 1);
        let is_read = reachable(count, edges.iter().copied(), (0..count).step_by(2).chain(guesses));
        let is_open = |atom: &Atom| self.truths[atom.index()] == Truth::Open && program.sum(*atom).is_none();
        self.guessed = program.atoms().filter(is_open).filter(|&atom| is_read[derived(atom) + 1]).collect();

        let checked = self.constraints.iter().flatten().map(|wire| wire.gate as usize);
        let roots =
            observed.iter().map(|literal| literal.atom()).chain(self.guessed.iter().copied()).map(derived);
        let matters = reachable(count, edges.iter().copied(), roots.chain(checked));
        let edges =
            edges.into_iter().filter(|&(gate, _)| matters[gate]).map(|(from, to)| (from as u32, to as u32));
        let edges = Vec::from_iter(edges);
        self.size = edges.len() + self.guessed.len() + self.constraints.iter().map(Vec::len).sum::<usize>();
        let (mut leaders, mut is_cyclic) = (Vec::from_iter(0..count as u32), vec![false; count]);
        for component in cyclic_components(count, edges.clone()) {
            is_cyclic[component[0] as usize] = true;
            for &member in &component {
                leaders[member as usize] = component[0];
            }
        }
        let mut members = vec![Vec::new(); count];
        for gate in post_order(count, edges.iter().copied()) {
            if matters[gate as usize] && !matches!(self.gates[gate as usize], Gate::Input) {
                members[leaders[gate as usize] as usize].push(gate);
            }
        }
        let between = edges.iter().map(|&(from, to)| (leaders[from as usize], leaders[to as usize]));
        for leader in post_order(count, between).into_iter().map(|leader| leader as usize) {
            if !members[leader].is_empty() {
                self.order.push((std::mem::take(&mut members[leader]), is_cyclic[leader]));
            }
        }
    }

    pub fn values(&self) -> Values {
        let mut values = vec![NONE; self.gates.len()];
        values[0] = ALL;
        Values(values)
    }

    /// The guesses that are those of answer sets. `guess` gives the values of the guessed atom at each place.
    pub fn check(&self, values: &mut Values, guess: impl Fn(usize) -> Lanes, stop: &Stop) -> Result<Lanes> {
        for (place, &atom) in self.guessed.iter().enumerate() {
            values.0[derived(atom) + 1] = guess(place);
        }
        for (members, is_cyclic) in &self.order {
            if *is_cyclic {
                self.least_fixpoint(members, values, stop)?;
            } else {
                self.update(members[0], values);
            }
        }
        let wrong = self
            .guessed
            .iter()
            .map(|&atom| combine(values.0[derived(atom)], values.0[derived(atom) + 1], |a, b| a ^ b));
        let faults = self.constraints.iter().map(|body| values.all(body)).chain(wrong);
        Ok(faults.fold(ALL, |good, fault| combine(good, fault, |good, fault| good & !fault)))
    }

    /// After a check, where an observed literal holds.
    pub fn holds(&self, literal: Literal, values: &Values) -> Lanes {
        values.of(wire(&self.truths, literal, false))
    }

    /// Sweeps go forth and back, so that a path in either direction takes few of them.
    fn least_fixpoint(&self, members: &[u32], values: &mut Values, stop: &Stop) -> Result<()> {
        for &gate in members {
            values.0[gate as usize] = NONE;
        }
        for sweep in 1.. {
            let update = |has_grown: bool, gate: &u32| self.update(*gate, values) | has_grown;
            let has_grown = if sweep % 2 == 1 {
                members.iter().fold(false, update)
            } else {
                members.iter().rfold(false, update)
            };
            if !has_grown {
                break;
            } else if sweep % 64 == 0 {
                stop.check()?;
            }
        }
        Ok(())
    }

    /// Returns whether the value has changed.
    #[inline]
    fn update(&self, gate: u32, values: &mut Values) -> bool {
        let value = match &self.gates[gate as usize] {
            Gate::Input => return false,
            Gate::Rules(bodies) => {
                bodies.iter().fold(NONE, |any, body| combine(any, values.all(body), |a, b| a | b))
            }
            Gate::Sum(terms, bound) => values.reach(terms, *bound),
        };
        let before = std::mem::replace(&mut values.0[gate as usize], value);
        combine(before, value, |a, b| a ^ b).iter().fold(0, |any, word| any | word) != 0
    }
}

fn wire(truths: &[Truth], literal: Literal, reads_guess: bool) -> Wire {
    match Truth::of(literal, truths) {
        Truth::Open => Wire {
            gate: (derived(literal.atom()) + usize::from(reads_guess)) as u32,
            is_negated: literal.is_negative(),
        },
        truth => Wire { gate: 0, is_negated: truth == Truth::False },
    }
}

/// By atom, its cyclic component in the graph of all dependencies among the open atoms.
fn components(program: &Program, truths: &[Truth]) -> Vec<Option<usize>> {
    let uses = program.uses().into_iter().filter(|&(_, literal)| Truth::of(literal, truths) == Truth::Open);
    let edges = uses.map(|(user, literal)| (user.index() as u32, literal.atom().index() as u32));
    component_numbers(program.atom_count(), edges.collect())
}

impl Values {
    #[inline]
    fn of(&self, wire: Wire) -> Lanes {
        let flip = if wire.is_negated { u64::MAX } else { 0 };
        combine(self.0[wire.gate as usize], [flip; WORDS], |a, b| a ^ b)
    }

    #[inline]
    fn all(&self, wires: &[Wire]) -> Lanes {
        wires.iter().fold(ALL, |all, &wire| combine(all, self.of(wire), |a, b| a & b))
    }

    /// Where the weights of the true terms reach a bound above zero.
    ///
    /// Each lane has a binary counter, one bit in each of some planes. It starts so far below a power of two that it
    /// overflows exactly at the bound.
    fn reach(&self, terms: &[(Wire, u32)], bound: u64) -> Lanes {
        let width = (u64::BITS - (bound - 1).leading_zeros()) as usize;
        let start = ((1u128 << width) - u128::from(bound)) as u64;
        let mut planes = Vec::from_iter((0..width).map(|bit| if start >> bit & 1 == 1 { ALL } else { NONE }));
        let mut reached = NONE;
        for &(wire, weight) in terms {
            let (term, weight) = (self.of(wire), u64::from(weight));
            let mut carry = if weight >= bound { term } else { NONE };
            for (bit, plane) in planes.iter_mut().enumerate().filter(|_| weight < bound) {
                let added = if weight >> bit & 1 == 1 { term } else { NONE };
                let half = combine(*plane, added, |a, b| a ^ b);
                let next = combine(
                    combine(*plane, added, |a, b| a & b),
                    combine(half, carry, |a, b| a & b),
                    |a, b| a | b,
                );
                (*plane, carry) = (combine(half, carry, |a, b| a ^ b), next);
            }
            reached = combine(reached, carry, |a, b| a | b);
        }
        reached
    }
}
