//! clingo's `--dom-mod`: one modifier for a whole kind of atoms.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::program::Modifier;

/// A heuristic modifier for all atoms of some kinds that have no `#heuristic` of their own. The default is none.
///
/// [`FromStr`] reads it as clingo's `--dom-mod` does, such as `false,show` or `5,16`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DomMod {
    /// With the sign that it gives, or 0.
    pub(super) modifier: Option<(Modifier, i16)>,
    /// The bits of the [`Kind`]s. None means all atoms.
    kinds: u8,
}

/// With clasp's bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Recursive = 1,
    InHeadCycle = 2,
    Disjunctive = 4,
    Costly = 8,
    Shown = 16,
}

/// In the order of their numbers, from 1.
const MODIFIERS: [(&str, (Modifier, i16)); 7] = [
    ("level", (Modifier::Level, 0)),
    ("pos", (Modifier::Sign, 1)),
    ("true", (Modifier::True, 1)),
    ("neg", (Modifier::Sign, -1)),
    ("false", (Modifier::False, -1)),
    ("init", (Modifier::Init, 0)),
    ("factor", (Modifier::Factor, 0)),
];
/// In the order of their bits.
const KINDS: [&str; 5] = ["scc", "hcc", "disj", "opt", "show"];

impl DomMod {
    pub(super) fn picks(self, kind: Kind) -> bool {
        self.kinds & kind as u8 != 0
    }

    pub(super) fn picks_all(self) -> bool {
        self.kinds == 0
    }

    fn parse(text: &str) -> Option<DomMod> {
        let mut words = text.split(',').map(str::trim);
        let first = words.next()?;
        if ["no", "off", "0"].contains(&first) {
            return words.next().is_none().then(DomMod::default);
        }
        let is_named = |(number, (name, _)): &(u8, (&str, _))| *name == first || first.parse() == Ok(*number);
        let (_, (_, modifier)) = (1..).zip(MODIFIERS).find(is_named)?;
        let bits = |word: &str| match KINDS.iter().position(|&name| name == word) {
            Some(place) => Some(1 << place),
            None if word == "all" => Some(0),
            None => word.parse().ok().filter(|&bits| bits < 1 << KINDS.len()),
        };
        Some(DomMod {
            modifier: Some(modifier),
            kinds: words.try_fold(0, |all, word| Some(all | bits(word)?))?,
        })
    }
}

impl FromStr for DomMod {
    type Err = Error;

    fn from_str(text: &str) -> Result<DomMod> {
        DomMod::parse(&text.to_ascii_lowercase()).ok_or_else(|| {
            let (modifiers, kinds) = (MODIFIERS.map(|modifier| modifier.0).join(", "), KINDS.join(", "));
            Error::Usage(format!("`{text}` is not one of {modifiers}, followed by any of all, {kinds}"))
        })
    }
}
