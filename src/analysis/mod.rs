//! From a program to what the completion needs: live rules, cyclic components, and a literal per atom.
//!
//! Simplification never rewrites an atom away. It gives the atom a constant or another atom's literal,
//! marks rules as dead, and shrinks components. Each step follows from the program's completion or its
//! well-founded model, so answer sets stay one to one.

mod bodies;
mod components;
mod equivalence;
mod exclusion;
mod founded;
mod head_cycles;
mod independent;
mod linear_order;
mod lower;
mod many_valued;
mod parameters;
mod pigeonhole;
mod propagate;
mod uses;
mod weights;

use std::sync::Arc;

use tocsat_encodings::{Direction, Lit, Var, bounds};

pub(crate) use components::Components;
use equivalence::Classes;
pub(crate) use exclusion::{Implications, Prober};
use head_cycles::Checking;
pub(crate) use head_cycles::{HeadCycle, Memo, Reduct};
pub(crate) use linear_order::LinearOrder;
use many_valued::Structure;
use propagate::Propagator;
pub(crate) use uses::{Reading, sorted_distinct};
pub(crate) use weights::Weights;

use crate::check::Semantics;
use crate::error::Result;
use crate::monitor::Stop;
use crate::options::{Options, Ranking};
use crate::program::{Atom, Literal, Program, Rule, Sum};
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::flat::Groups;
use parameters::{MOST_EXPANDED_FOR_ANY_COUNT, MOST_ROUNDS};

/// What an analysis must be good for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The CNF that the options ask for.
    OneCnf,
    /// The same, but with the checks for head cycles left out.
    Candidates,
    /// The default CNF, the unique one, and counting with neither.
    Counting,
    /// The same, but large checks for head cycles are left out, which only enumeration can make up for.
    CountingOrListing,
    /// Counting by enumeration, which makes all those checks itself.
    Listing,
}

impl Purpose {
    fn is_counting(self) -> bool {
        matches!(self, Purpose::Counting | Purpose::CountingOrListing | Purpose::Listing)
    }

    fn checking(self, max_clauses: u64) -> Checking {
        match self {
            Purpose::OneCnf | Purpose::Counting => Checking::Expanded(max_clauses),
            Purpose::Candidates | Purpose::Listing => Checking::Later,
            Purpose::CountingOrListing => {
                Checking::ExpandedIfSmall(max_clauses.min(MOST_EXPANDED_FOR_ANY_COUNT.get()))
            }
        }
    }
}

/// A program with only normal rules, choice rules, constraints and sums, ready to be completed.
pub(crate) struct Analysis {
    pub program: Program,
    pub components: Components,
    /// Unless all their checks are expanded, the program has more answer sets than the one that was read.
    pub head_cycles: Vec<HeadCycle>,
    /// The literals that projection tells answer sets apart by, if it is asked for.
    pub projection: Option<Vec<Literal>>,
    /// No two answer sets agree on all these atoms.
    pub deciding: Vec<Atom>,
    /// For each sum, the implications that its literal needs. `None` if nothing reads the literal.
    pub sum_directions: Vec<Option<Direction>>,
    /// The highest variable that stands for an atom or sum. None has variable 1, which files need for the constants.
    pub var_count: u32,
    /// Whether simplification found that there is no answer set. Nothing is left of the program then.
    pub refuted: bool,
    /// Only for the rankings that pick by structure; the others keep to the formulas as they are written.
    pub implications: Option<Implications>,
    /// Clauses that hold in every answer set and that solvers would not find by themselves.
    pub implied_clauses: Vec<Vec<Lit>>,
    /// The many-valued variables. They are looked for only for a count, or for a unique CNF.
    pub structure: Structure,
    pub shortcuts: Shortcuts,
    /// The program as it was read, if answer sets are to be checked against it. All its atoms are then read.
    pub definition: Option<Arc<Semantics>>,
    rules: Rules,
    lits: Vec<Lit>,
}

/// The rules by head, and which of them can never fire.
struct Rules {
    /// Constraints are filed under atom 0.
    by_head: Groups,
    dead: Vec<bool>,
}

impl Rules {
    fn new(program: &Program) -> Rules {
        let heads = (0..).zip(&program.rules).map(|(id, rule)| (rule.head().map_or(0, Atom::index), id));
        Rules { by_head: Groups::new(program.atom_count(), heads), dead: vec![false; program.rules.len()] }
    }

    fn all_live<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = &'a Rule> {
        program.rules.iter().zip(&self.dead).filter(|&(_, dead)| !dead).map(|(rule, _)| rule)
    }

    #[inline]
    fn live(&self, head: Atom) -> impl Iterator<Item = usize> + Clone {
        self.by_head.of(head.index()).iter().map(|&id| id as usize).filter(|&id| !self.dead[id])
    }
}

impl Analysis {
    pub fn new(mut program: Program, options: &Options, purpose: Purpose, stop: &Stop) -> Result<Analysis> {
        let definition = options.verify.then(|| Arc::new(Semantics::new(program.clone())));
        let projection = options.project.then(|| lower::projection(&program));
        let mut shortcuts = Shortcuts::default();
        let shifted = lower::to_normal_rules(&mut program, &mut shortcuts);
        if !options.levels {
            lower::name_shared_sums(&mut program, &mut shortcuts);
        }
        stop.check()?;
        let (mut components, mut propagator) = start(&program, options);
        stop.check()?;
        let mut head_cycles = Vec::new();
        if components.has_head_cycle(&program, &shifted.disjunctions) {
            shifted.undo(&mut program);
            let checking = purpose.checking(options.max_clauses);
            head_cycles = head_cycles::lower(&mut program, checking, stop, &mut shortcuts)?;
            (components, propagator) = start(&program, options);
        }
        let mut structure = Structure::default();
        if options.simplify {
            let settled = settle(&mut propagator, &components, &mut shortcuts);
            if !propagator.conflict && (options.unique || purpose.is_counting()) {
                structure = many_valued::find(&mut propagator, &components, &mut shortcuts);
            }
            if !propagator.conflict {
                components.split(&propagator, &settled);
            }
        }
        let (rules, values, refuted) = propagator.finish();
        if refuted {
            return Analysis::refutation(program, shortcuts, options);
        }
        stop.check()?;
        let mut classes =
            Classes::new(&values, structure.variables.iter().flat_map(|variable| &variable.values));
        let merge = || {
            if options.simplify {
                equivalence::merge(&program, &rules, &mut classes);
            }
        };
        let (deciding, ()) = rayon::join(|| uses::deciding_atoms(&program, &rules), merge);
        stop.check()?;
        if options.simplify {
            let shared = bodies::share(&mut program, &rules, &components, &mut classes);
            shortcuts.add(Shortcut::SharedBody, shared);
            components.grow(program.atom_count());
        }

        let mut analysis = Analysis {
            program,
            components,
            head_cycles,
            projection,
            deciding,
            sum_directions: Vec::new(),
            var_count: 1,
            refuted,
            implications: None,
            implied_clauses: Vec::new(),
            structure,
            shortcuts,
            definition,
            rules,
            lits: Vec::new(),
        };
        analysis.sum_directions = uses::sum_directions(&analysis, &classes, options.unique, purpose);
        analysis.number_variables(&mut classes);
        stop.check()?;
        if options.simplify && matches!(options.ranking, Ranking::Auto | Ranking::Elimination) {
            return analysis.with_implications(options);
        }
        Ok(analysis)
    }

    /// Adds the binary implications between atoms, and what the counting argument makes of them.
    fn with_implications(mut self, options: &Options) -> Result<Analysis> {
        let implications = Implications::new(&self);
        self.implied_clauses = pigeonhole::implied_clauses(&self, &implications);
        if self.implied_clauses.iter().any(Vec::is_empty) {
            self.shortcuts.add(Shortcut::CountingRefutation, 1);
            return Analysis::refutation(self.program, self.shortcuts, options);
        }
        self.shortcuts.add(Shortcut::CountingClause, self.implied_clauses.len());
        Ok(Analysis { implications: Some(implications), ..self })
    }

    /// The analysis of `:- .` that keeps the kind of question that `program` asks.
    fn refutation(program: Program, shortcuts: Shortcuts, options: &Options) -> Result<Analysis> {
        let mut empty = Program::new();
        empty.constraint(&[]);
        empty.objective = program.objective.into_keys().map(|priority| (priority, Vec::new())).collect();
        empty.weights = program.weights.map(|_| Vec::new());
        let options = Options { simplify: false, ..options.clone() };
        let analysis = Analysis::new(empty, &options, Purpose::OneCnf, &Stop::new())?;
        Ok(Analysis { refuted: true, shortcuts, ..analysis })
    }

    /// Gives each class of atoms a variable, in the order and with the sign of its first member.
    fn number_variables(&mut self, classes: &mut Classes) {
        let mut of_root: Vec<Option<Lit>> = vec![None; self.program.atom_count()];
        of_root[0] = Some(Lit::TRUE);
        let lit_of = |atom: Atom| {
            let sum_place = self.program.sum_place(atom);
            if sum_place.is_some_and(|place| self.sum_directions[place].is_none()) {
                return Lit::FALSE;
            }
            let root = classes.find(atom.positive());
            match of_root[root.atom().index()] {
                Some(Lit::TRUE) if sum_place.is_none() => self.shortcuts.add(Shortcut::FixedAtom, 1),
                Some(_) if sum_place.is_none() => self.shortcuts.add(Shortcut::MergedAtom, 1),
                _ => {}
            }
            let lit = of_root[root.atom().index()].get_or_insert_with(|| {
                self.var_count += 1;
                Var::new(self.var_count).positive().negated_if(root.is_negative())
            });
            lit.negated_if(root.is_negative())
        };
        self.lits = self.program.atoms().map(lit_of).collect();
    }

    /// The head cycles whose checks are not in the program.
    pub fn unchecked(&self) -> impl Iterator<Item = &HeadCycle> {
        self.head_cycles.iter().filter(|cycle| cycle.expanded.is_none())
    }

    /// The CNF literal of a program literal.
    #[inline]
    pub fn lit(&self, literal: impl Into<Literal>) -> Lit {
        let literal = literal.into();
        self.lits[literal.atom().index()].negated_if(literal.is_negative())
    }

    /// The live rules of an atom that is not a sum.
    #[inline]
    pub fn rules_of(&self, head: Atom) -> impl Iterator<Item = &Rule> + Clone {
        self.rules.live(head).map(|id| &self.program.rules[id])
    }

    /// The number of rules of an atom, dead ones included.
    #[inline]
    pub fn rule_count(&self, head: Atom) -> usize {
        self.rules.by_head.of(head.index()).len()
    }

    /// The live ones among the constraints at these places.
    pub fn constraints(&self, places: std::ops::Range<usize>) -> impl Iterator<Item = &Rule> {
        let ids = self.rules.by_head.of(0)[places].iter().map(|&id| id as usize);
        ids.filter(|&id| !self.rules.dead[id]).map(|id| &self.program.rules[id])
    }

    pub fn constraint_count(&self) -> usize {
        self.rule_count(Atom(0))
    }

    /// All live rules and constraints.
    pub fn live_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.all_live(&self.program)
    }

    /// A rule's body, on the real truth values.
    #[inline]
    pub fn body(&self, rule: &Rule) -> impl Iterator<Item = Lit> {
        self.program.literals(rule.body).iter().map(|&literal| self.lit(literal))
    }

    /// A sum's terms, on the real truth values.
    pub fn terms(&self, sum: &Sum) -> Vec<bounds::Term> {
        self.each_term(sum).collect()
    }

    #[inline]
    pub fn each_term(&self, sum: &Sum) -> impl Iterator<Item = bounds::Term> {
        let terms = self.program.terms(sum).iter();
        terms.map(|term| bounds::Term { lit: self.lit(term.literal), weight: term.weight.into() })
    }
}

fn start<'a>(program: &'a Program, options: &Options) -> (Components, Propagator<'a>) {
    let propagate = || {
        let mut propagator = Propagator::new(program, options.simplify);
        propagator.propagate();
        propagator
    };
    rayon::join(|| Components::new(program), propagate)
}

/// Alternates well-founded reasoning and propagation. Returns, by atom, whether it is always derived.
fn settle(propagator: &mut Propagator<'_>, components: &Components, shortcuts: &mut Shortcuts) -> Vec<bool> {
    let mut settled = vec![false; propagator.program.atom_count()];
    for _ in 0..MOST_ROUNDS.get() {
        if components.is_empty()
            || propagator.conflict
            || !founded::settle(propagator, components, &mut settled, shortcuts)
        {
            break;
        }
    }
    if !propagator.conflict {
        let atoms = components.members.iter().flatten();
        shortcuts.add(Shortcut::SettledAtom, atoms.filter(|atom| settled[atom.index()]).count());
    }
    settled
}
