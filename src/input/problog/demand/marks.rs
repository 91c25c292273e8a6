//! For `why`: the first layer shows how far each body is met, goal by goal.

use rustc_hash::FxHashMap;

use super::Rewriting;
use crate::error::Result;
use crate::input::annotations::Respelling;
use crate::input::problog::term::Term;
use crate::program::Program;

/// Its arguments are the number of a [`Mark`], and the values of the clause's variables before and after the goal.
pub(super) const MARK: &str = "__tocsat_mark";
/// The name of the atom that stands for an unbound variable. No program can have it.
pub(in crate::input::problog) const UNBOUND: &str = "_";

/// What a body belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::input::problog) enum Owner {
    /// A clause, and the place of the head that is called.
    Head(usize, usize),
    Question(usize),
}

/// A point in a body. If some goals are done, the mark before it is that of one goal fewer.
pub(in crate::input::problog) struct Mark {
    pub(super) owner: Owner,
    pub(super) done: usize,
}

/// Values for which the first goals of a body can hold.
pub(in crate::input::problog) struct Prefix {
    pub owner: Owner,
    pub done: usize,
    /// By variable.
    pub values: Vec<Term>,
    /// The places of those that take it one goal further.
    pub further: Vec<usize>,
}

impl Rewriting<'_> {
    /// Those that the grounder has shown, in the order of the marks.
    pub fn prefixes(&self, ground: &Program) -> Result<Vec<Prefix>> {
        let symbols = ground.outputs.iter().map(|output| ground.symbol(output.symbol));
        let mut shown = Vec::new();
        for symbol in symbols.filter(|symbol| symbol.starts_with(MARK)) {
            if let [Term::Integer(number), before, after] = self.spelling.value(symbol)?.arguments() {
                shown.push((*number as usize, symbol, before.clone(), after.clone()));
            }
        }
        shown.sort_unstable_by_key(|&(number, symbol, ..)| (number, symbol.len(), symbol));
        let (mut prefixes, mut places) = (Vec::<Prefix>::new(), FxHashMap::default());
        let marks = self.marks.as_deref().unwrap_or_default();
        for (number, _, before, after) in shown {
            let Mark { owner, done } = marks[number];
            let place = *places.entry((number, after.clone())).or_insert(prefixes.len());
            if place == prefixes.len() {
                prefixes.push(Prefix {
                    owner,
                    done,
                    values: after.arguments().to_vec(),
                    further: Vec::new(),
                });
            }
            if done > 0
                && let Some(&earlier) = places.get(&(number - 1, before))
            {
                prefixes[earlier].further.push(place);
            }
        }
        Ok(prefixes)
    }

    /// The whole bodies of the clauses and questions that need no grounder, and so have no marks.
    pub fn unmarked(&self) -> impl Iterator<Item = Prefix> {
        let heads =
            self.included.iter().flat_map(|&predicate| &self.clauses.predicates[predicate].definition);
        let eager = heads.filter(|&&(number, _)| self.is_eager(&self.clauses.clauses[number]));
        let eager =
            eager.map(|&(number, head)| (Owner::Head(number, head), self.clauses.clauses[number].body.len()));
        let questions = self
            .clauses
            .questions
            .iter()
            .enumerate()
            .filter(|(_, question)| question.clause.is_ground_fact());
        let all = eager.chain(questions.map(|(number, _)| (Owner::Question(number), 0)));
        all.map(|(owner, done)| Prefix { owner, done, values: Vec::new(), further: Vec::new() })
    }
}
