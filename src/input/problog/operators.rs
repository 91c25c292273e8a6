//! The operators of ProbLog 2.3. It has no `op/3`, and `^` binds less tightly than in Prolog.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Associativity {
    /// `yfx`
    Left,
    /// `xfy`
    Right,
    /// `xfx`
    None,
}

/// The priority of an operator between two terms. The higher it is, the less tightly it binds.
pub(super) fn infix(name: &str) -> Option<(u32, Associativity)> {
    use Associativity::{Left, None, Right};
    Some(match name {
        ":-" | "<-" | "-->" => (1200, None),
        ";" | "|" => (1100, Right),
        "->" | "*->" => (1050, Right),
        "," | "&" => (1000, Right),
        "::" | "~" => (1000, None),
        "=" | "\\=" | "==" | "\\==" | "is" | "as" | "=.." | "=@=" | "\\=@=" => (700, None),
        "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "@<" | "@>" | "@=<" | "@>=" => (700, None),
        "=>" => (700, Left),
        ":" => (600, Right),
        "+" | "-" | "#" | "/\\" | "\\/" | "xor" | "><" => (500, Left),
        "*" | "/" | "//" | "<<" | ">>" | "mod" | "rem" | "div" | "rdiv" => (400, Left),
        "^" => (400, Right),
        "**" => (200, None),
        _ => return Option::None,
    })
}

/// The priority of an operator before a term.
pub(super) fn prefix(name: &str) -> Option<u32> {
    match name {
        ":-" => Some(1200),
        "\\+" | "not" => Some(900),
        "-" | "+" | "\\" => Some(200),
        _ => None,
    }
}
