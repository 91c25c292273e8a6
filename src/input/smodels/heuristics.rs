//! `#heuristic` in the smodels format: an atom with a name like `_heuristic(a,sign,1,0)`, which is the condition.

use crate::program::Modifier;

/// The name of the atom, the modifier, the bias and the priority.
pub(super) type Named<'a> = (&'a str, Modifier, [i32; 2]);

/// The priority may be left out, and is then the size of the bias, as in clasp.
pub(super) fn parse(arguments: &str) -> Option<Named<'_>> {
    let (rest, last) = arguments.rsplit_once(',')?;
    let (last, (rest, middle)): (i32, _) = (last.parse().ok()?, rest.rsplit_once(',')?);
    let ((atom, modifier), values) = match middle.parse() {
        Ok(bias) => (rest.rsplit_once(',')?, [bias, last]),
        Err(_) => ((rest, middle), [last, last.saturating_abs()]),
    };
    Some((atom, Modifier::ALL.iter().find(|known| known.0 == modifier)?.1, values))
}
