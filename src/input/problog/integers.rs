//! The arithmetic that the grounder can do itself: that on integers which are so small that nothing overflows.

use super::builtins::{self, INTEGERS};
use super::term::Term;

/// How the grounder decides a goal where all its variables are integers from `-limit` to `limit`.
pub(super) struct Recipe {
    pub limit: i64,
    /// They define the variables `T0`, `T1`, ... for the subterms.
    pub equations: Vec<String>,
    /// Each answer with any condition for it. That to a test is 1 or 0.
    pub answers: Vec<(String, Option<String>)>,
}

impl Recipe {
    /// `goal` is a test, or `is/1` of an expression. `None` if the grounder cannot help.
    pub fn of(goal: &Term) -> Option<Recipe> {
        (0..=30).rev().find_map(|bits| Recipe::within(goal, 1 << bits))
    }

    fn within(goal: &Term, limit: i64) -> Option<Recipe> {
        let mut recipe = Recipe { limit, equations: Vec::new(), answers: Vec::new() };
        let operands = goal.arguments().iter().map(|operand| Some(recipe.expression(operand)?.0));
        recipe.answers = match (goal.parts().0, &operands.collect::<Option<Vec<_>>>()?[..]) {
            ("is", [value]) => vec![(value.clone(), None)],
            (INTEGERS | "integer" | "number" | "atomic", _) if goal.depth() == 1 => vec![("1".into(), None)],
            ("atom" | "compound" | "float", _) if goal.depth() == 1 => vec![("0".into(), None)],
            (name, [left, right]) => {
                let comparison = format!("{left} {} {right}", builtins::relation(name)?.0);
                vec![("0".into(), Some(format!("not {comparison}"))), ("1".into(), Some(comparison))]
            }
            _ => return None,
        };
        Some(recipe)
    }

    /// A variable or number for the value, and a bound on its magnitude. `None` if that passes 32 bits on the way.
    fn expression(&mut self, term: &Term) -> Option<(String, i64)> {
        let fitting = |bound: i64| Some(bound).filter(|&bound| bound <= i32::MAX.into());
        let (text, bound) = match (term, term.parts()) {
            (Term::Variable(variable), _) => return Some((format!("V{variable}"), self.limit)),
            (Term::Integer(number), _) => {
                return Some((format!("({number})"), fitting(number.checked_abs()?)?));
            }
            (_, (name, [operand])) => {
                let (a, bound) = self.expression(operand)?;
                match name {
                    "-" => (format!("0-{a}"), bound),
                    "abs" => (format!("|{a}|"), bound),
                    _ => return None,
                }
            }
            (_, (name, [left, right])) => {
                let ((a, for_a), (b, for_b)) = (self.expression(left)?, self.expression(right)?);
                // clingo's remainder has the sign of the dividend, and ProbLog's that of the divisor.
                let modulo = format!("((({a}\\{b})+{b})\\{b})");
                let larger = for_a.max(for_b);
                match name {
                    "+" | "-" => (format!("{a}{name}{b}"), for_a + for_b),
                    "*" => (format!("{a}*{b}"), for_a * for_b),
                    "mod" | "rem" => fitting(2 * for_b).map(|_| (modulo, for_b))?,
                    "//" | "div" => fitting(2 * larger).map(|_| (format!("({a}-{modulo})/{b}"), for_a))?,
                    "min" => fitting(4 * larger).map(|_| (format!("({a}+{b}-|{a}-{b}|)/2"), larger))?,
                    "max" => fitting(4 * larger).map(|_| (format!("({a}+{b}+|{a}-{b}|)/2"), larger))?,
                    _ => return None,
                }
            }
            _ => return None,
        };
        let variable = format!("T{}", self.equations.len());
        self.equations.push(format!("{variable} = {text}"));
        Some((variable, fitting(bound)?))
    }
}
