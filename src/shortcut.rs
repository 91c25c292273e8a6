//! The simplifications and special cases that a run can take, and how often each was taken.
//!
//! `--stats` prints these, and the tests fail if their programs never reach one.

use std::ops::AddAssign;

macro_rules! shortcuts {
    ($($(#[$meaning:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Shortcut {
            $($(#[$meaning])* $variant,)*
        }

        const NAMES: &[&str] = &[$($name,)*];
    };
}

shortcuts! {
    /// A disjunction became a choice and a count.
    WideDisjunction = "wide_disjunctions",
    /// A disjunction was shifted but for the heads that share a component.
    SplitDisjunction = "split_disjunctions",
    /// A head of a disjunction with no body needs no other derivation in a candidate.
    FreeHead = "free_heads",
    /// The check of a head cycle was expanded for the sets that a search found.
    NeededSets = "expansions_by_search",
    /// It was expanded for all sets.
    AllSets = "expansions_in_full",
    /// It was expanded over a cover of the disjunctions, for the sets that a search found.
    NeededSetsOfCover = "cover_expansions_by_search",
    /// The same, for all sets.
    AllSetsOfCover = "cover_expansions_in_full",
    /// Enumeration checks each candidate, since that is less work than a large expansion.
    ListedUnexpanded = "listings_without_expansion",
    /// It was left to the search.
    DeferredCheck = "deferred_checks",
    /// A candidate had a smaller model, and a clause ruled out all that have it.
    Refinement = "refinements",
    /// A long sum that many rules share got an atom.
    NamedSum = "named_sums",
    /// An atom has the same value in every answer set.
    FixedAtom = "fixed_atoms",
    /// A recursive atom can never be derived.
    UnfoundedAtom = "unfounded_atoms",
    /// A recursive atom is always derived.
    SettledAtom = "settled_atoms",
    /// An atom shares its variable.
    MergedAtom = "merged_atoms",
    /// Several rules share one literal for their body.
    SharedBody = "shared_bodies",
    /// Some atoms are the values of one variable, by a bound or by constraints.
    BoundedVariable = "variables_by_bounds",
    /// They are, since their bodies exclude each other.
    InducedVariable = "variables_by_induction",
    /// One of such atoms always holds.
    ExhaustiveVariable = "exhaustive_variables",
    /// One is false, since another is known to hold.
    ExcludedValue = "excluded_values",
    /// In a unique CNF, one needs no gates for its bodies.
    SupportByGaps = "supports_by_gaps",
    /// A clause follows by counting.
    CountingClause = "counting_clauses",
    /// Counting shows that there is no answer set.
    CountingRefutation = "counting_refutations",
    /// All bodies of an atom have selectors.
    Selectors = "selectors",
    /// Some of them do.
    PartialSelectors = "partial_selectors",
    /// A `dep` serves as the `int` of its only rule.
    OwnDependency = "own_dependencies",
    /// A long clause became a chain.
    LongClauseChain = "long_clause_chains",
    /// A recursive atom only follows from its rules.
    ClosedAtom = "closed_atoms",
    /// A recursive atom got no gates.
    UnreadAtom = "unread_atoms",
    /// A component was eliminated as a circuit.
    CircuitElimination = "circuit_eliminations",
    /// That circuit was built subtree by subtree.
    SubtreeCircuit = "circuits_by_subtrees",
    /// A component was eliminated by the acyclicity of its supports.
    AcyclicElimination = "acyclic_eliminations",
    /// A component was eliminated as the graph of `#edge`.
    EdgeElimination = "edge_eliminations",
    /// What an elimination left was unrolled.
    UnrolledCore = "unrolled_cores",
    /// What an elimination left got ranks.
    RankedCore = "ranked_cores",
    /// A job made the ranks of a part of a component.
    ModuleSlice = "module_slices",
    /// A lazy encoding left a bound on a sum to a propagator.
    DeferredSum = "deferred_sums",
    /// It left the loops of a recursive atom to one.
    DeferredAtom = "deferred_atoms",
    /// The engine found a set of atoms that only support each other.
    UnfoundedSet = "unfounded_sets",
    /// Such a set had a sum in it.
    UnfoundedSum = "unfounded_sums",
    /// A sum got other inputs for its source, and nothing that relies on it had to look for a new one.
    MendedSource = "mended_sources",
    /// After costly unfounded sets, the engine decided the sources of the true atoms.
    DecidedSources = "decided_sources",
    /// Enumeration split its search space in two.
    EnumerationSplit = "enumeration_splits",
    /// After a conflict, the engine went back one level and not many.
    ChronologicalBacktrack = "chronological_backtracks",
    /// The engine forgot clauses.
    Reduction = "clause_reductions",
    /// A core raised the lower bound.
    Core = "cores",
    /// One was found along with others, with no new start.
    HarvestedCore = "harvested_cores",
    /// A core was made smaller.
    ShrunkCore = "shrunk_cores",
    /// At most one of some penalties can be avoided.
    ExclusivePenalties = "exclusive_penalties",
    /// No better model can afford a penalty.
    HardenedPenalty = "hardened_penalties",
    /// A better model was found in a neighbourhood of the best one.
    NearbyImprovement = "nearby_improvements",
    /// A component of the CNF was counted apart from the others.
    IndependentPart = "independent_parts",
    /// A solver found that a literal holds in all models.
    Backbone = "backbone_literals",
    /// A clause lost a literal.
    StrengthenedClause = "strengthened_clauses",
    /// A variable that others define was eliminated by resolution.
    DefinedEliminated = "eliminated_definitions",
    /// So was one that is not counted.
    HiddenEliminated = "eliminated_hidden_variables",
    /// Such a variable is counted after all, since counted ones define it.
    CountedGate = "counted_gates",
    /// DPLL went along a path through a program with loops.
    SearchAlongPath = "searches_along_a_path",
    /// It planned again, and started over with its cache kept.
    NewTurn = "search_turns",
    /// DPLL took the candidates that have a smaller model away from all candidates.
    UnstableCandidates = "counts_by_subtraction",
    /// A CNF got the costs of the optimal answer sets as a bound.
    BoundAtOptimum = "bounds_at_the_optimum",
    /// DPLL found a component in its cache.
    CachedFormula = "remembered_formulas",
    /// The tables leave out an atom or sum that nothing reads.
    DroppedDefinition = "dropped_definitions",
    /// They leave out a recursive atom that reaches no constraint and no question.
    DroppedDerivation = "dropped_derivations",
    /// They derive an atom with no guess at its value.
    UnguessedAtom = "unguessed_atoms",
    /// They guess a recursive atom, since its value is read.
    GuessedAtom = "guessed_atoms",
    /// They add up a sum, a long body or the rules of an atom in one field.
    Tally = "tallies",
    /// They have one field for the atoms of a many-valued variable.
    ManyValuedField = "many_valued_fields",
    /// Those atoms share one tally for their rules.
    SharedSupport = "shared_supports",
    /// They join many pieces that hang on the same few fields along a trie.
    Block = "blocks",
    /// They have one field for which of several bodies holds.
    Pick = "picks",
    /// They have a variable for a long body.
    NamedGuard = "named_guards",
    /// They string a recursive sum or a long recursive body into a chain.
    RecursiveChain = "recursive_chains",
    /// They take a component as a graph that must be acyclic.
    AcyclicGraph = "acyclic_graphs",
    /// They tell the value of an atom that they do not guess.
    Probe = "probes",
    /// A join rejects rows by an implication.
    ImplicationFilter = "implication_filters",
    /// A join drops what is derived after all constraints are met.
    LastWord = "last_words",
    /// The tables leave out a rule that needs the only atom that is asked for.
    RuleAfterGoal = "rules_after_the_goal",
    /// A join runs in pieces.
    ParallelJoin = "parallel_joins",
    /// The tables start over with a better plan.
    NewPlan = "new_plans",
    /// Long exact weights are worked out by the Chinese remainder theorem.
    Residues = "counts_by_residues",
    /// A recursive atom that equals a guard of its only rule gets no check.
    EchoAtom = "echo_atoms",
    /// The tables project, by sets of rows.
    SetsOfRows = "projections_by_sets",
    /// A d-DNNF keeps only the links of the answer sets that are optimal at one priority.
    OptimalLinks = "optimal_links",
    /// Sampling checks its trials side by side, in the bits of words.
    TrialsInBits = "trials_in_bits",
    /// It asks a solver about each.
    TrialsBySolver = "trials_by_solver",
    /// It draws them from a relaxed program.
    TrialsFromRelaxation = "trials_from_relaxation",
}

/// How often each shortcut was taken.
#[derive(Clone, Debug)]
pub struct Shortcuts([u64; NAMES.len()]);

impl Default for Shortcuts {
    fn default() -> Shortcuts {
        Shortcuts([0; NAMES.len()])
    }
}

impl Shortcuts {
    #[inline]
    pub(crate) fn add(&mut self, shortcut: Shortcut, times: usize) {
        self.0[shortcut as usize] += times as u64;
    }

    /// Each shortcut's name and count.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, u64)> {
        NAMES.iter().copied().zip(self.0)
    }
}

impl AddAssign<&Shortcuts> for Shortcuts {
    fn add_assign(&mut self, other: &Shortcuts) {
        for (count, more) in self.0.iter_mut().zip(other.0) {
            *count += more;
        }
    }
}
