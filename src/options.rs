//! The options of a compilation.

use tocsat_encodings::bounds::BoundEncoding;

/// How the atoms of a cyclic component are kept from supporting each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// Picks for each component, from its structure.
    #[default]
    Auto,
    /// Ranks in the order encoding.
    Unary,
    /// Ranks in binary.
    Binary,
    /// Vertex elimination, with ranks or unrolling only on what it leaves.
    Elimination,
}

/// What an elimination encodes when the CNF need not be unique.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EliminationForm {
    /// Picks for each component, from its structure.
    #[default]
    Auto,
    /// A circuit that derives each atom. Atoms in rules with several recursive atoms get ranks.
    Circuit,
    /// Acyclicity of the supports that are in use.
    Acyclic,
}

/// What [`Options::project`] projects on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// The `#project` atoms, or if there is no such statement the shown symbols.
    #[default]
    Auto,
    /// The shown symbols.
    Shown,
    /// The `#project` atoms, even if there are none.
    Declared,
}

/// How a program is compiled. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Gives the CNF exactly one model per answer set, over all its variables.
    pub unique: bool,
    /// The encoding of cyclic components.
    pub ranking: Ranking,
    /// The form of an elimination. With `unique`, it is always the circuit.
    pub elimination_form: EliminationForm,
    /// How many gates elimination and unrolling may add to a component before the rest gets ranks.
    /// By default this follows from the component's size.
    pub max_fill: Option<u64>,
    /// The encoding of bounds on sums.
    pub bounds: BoundEncoding,
    /// Fixes and merges atoms first, keeping answer sets one to one.
    pub simplify: bool,
    /// Tells answer sets apart only by the projected atoms, or else by the shown symbols that do not start
    /// with `_`.
    pub project: bool,
    /// Picks one of those two.
    pub projection: Projection,
    /// Makes each answer set carry the level of its recursive atoms, for the program as written.
    ///
    /// This implies `unique` and no simplification, and rules out [`Ranking::Elimination`].
    pub levels: bool,
    /// Refuses a program whose CNF is estimated to have more clauses than this.
    pub max_clauses: u64,
    /// Keeps the program as it is, and makes each search check its answer sets against that, and its
    /// refutations by a proof.
    pub verify: bool,
}

impl Options {
    /// The default of [`Options::max_clauses`]. So many clauses take about 3 GB.
    pub const DEFAULT_MAX_CLAUSES: u64 = 150_000_000;
}

impl Default for Options {
    fn default() -> Options {
        Options {
            unique: false,
            ranking: Ranking::Auto,
            elimination_form: EliminationForm::Auto,
            max_fill: None,
            bounds: BoundEncoding::Auto,
            simplify: true,
            project: false,
            projection: Projection::Auto,
            levels: false,
            max_clauses: Options::DEFAULT_MAX_CLAUSES,
            verify: false,
        }
    }
}
