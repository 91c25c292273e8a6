//! Random ProbLog programs, from a grammar of all that is taken. Terms have types, so that few are errors.

use tocsat_testkit::Dice;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Symbol,
}

use Type::{Integer, Symbol};

const SYMBOLS: [&str; 12] =
    ["a", "b", "a", "b", "'Ann Lee'", "1-2", "f(a)", "f(1-2)", "[a,b]", "\"text\"", "(a,b)", "2.5"];

/// The variables that are bound so far.
type Bound = Vec<(String, Type)>;

struct Generator<'a, 'd> {
    dice: &'a mut Dice<'d>,
    /// Each can be called with any arguments. A clause calls only earlier ones, so negation is stratified.
    predicates: Vec<(String, Vec<Type>)>,
    variables: usize,
    /// Whether to keep to what clingo's language takes too.
    is_plain: bool,
}

pub fn program(dice: &mut Dice<'_>) -> String {
    let is_plain = dice.one_in(4);
    let mut generator = Generator { dice, predicates: Vec::new(), variables: 0, is_plain };
    let mut text = generator.base();
    for number in 0..generator.dice.within(1..=4) {
        text += &generator.predicate(format!("d{number}"));
    }
    text + &generator.questions()
}

impl Generator<'_, '_> {
    fn base(&mut self) -> String {
        let mut text = String::new();
        for (name, types, is_uncertain) in [
            ("n", vec![Integer], false),
            ("s", vec![Symbol], false),
            ("p", vec![Integer], true),
            ("q", vec![Symbol], true),
            ("e", vec![Integer, Integer], true),
        ] {
            for _ in 0..self.dice.within(2..=3) {
                let chance =
                    if is_uncertain && !self.dice.one_in(5) { self.probability() } else { String::new() };
                let arguments: Vec<String> = types.iter().map(|&kind| self.constant(kind)).collect();
                text += &format!("{chance}{name}({}).\n", arguments.join(","));
            }
            self.predicates.push((name.into(), types));
        }
        text += "reach(X,Y) :- e(X,Y).\nreach(X,Z) :- e(X,Y), reach(Y,Z).\n";
        text += "rate(a,0.9). rate(b,0.25).\nP::up(X) :- rate(X,P).\n";
        self.predicates.extend([("reach".into(), vec![Integer, Integer]), ("up".into(), vec![Symbol])]);
        if !self.is_plain {
            text += ":- use_module(library(lists)).\n/* These need\nan argument. */ 0.4::coin(X).\n";
            text += "alive(0).\nP::alive(T) :- T > 0, T < 5, S is T-1, P is 1/(T+1), alive(S).\n";
            text += "walk(X,X,_).\nwalk(X,Z,Seen) :- e(X,Y), \\+ member(Y,Seen), walk(Y,Z,[Y|Seen]).\n";
            text += "even(0).\neven(N) :- N > 0, N < 6, M is N-1, \\+ even(M).\nlow(N) :- N*N < 3.\n";
        }
        text
    }

    fn probability(&mut self) -> String {
        format!("{}::", self.dice.pick(&["0.1", "0.25", "0.3", "0.45", "1/3", "2e-1", ".4"]))
    }

    fn constant(&mut self, kind: Type) -> String {
        match kind {
            Integer => self.dice.within(-2..=3).to_string(),
            Symbol if self.is_plain => self.dice.pick(&["a", "b", "f(a)"]).into(),
            Symbol => self.dice.pick(&SYMBOLS).into(),
        }
    }

    fn value(&mut self, kind: Type, bound: &Bound) -> String {
        let fitting: Vec<&String> =
            bound.iter().filter(|other| other.1 == kind).map(|other| &other.0).collect();
        if fitting.is_empty() || self.dice.one_in(4) {
            self.constant(kind)
        } else {
            self.dice.pick(&fitting).clone()
        }
    }

    fn fresh(&mut self, kind: Type, bound: &mut Bound) -> String {
        self.variables += 1;
        bound.push((format!("V{}", self.variables), kind));
        format!("V{}", self.variables)
    }

    fn expression(&mut self, bound: &Bound, depth: usize) -> String {
        if depth == 0 || self.dice.one_in(3) {
            return format!("({})", self.value(Integer, bound));
        }
        let (a, b) = (self.expression(bound, depth - 1), self.expression(bound, depth - 1));
        let divisor = self.dice.pick(&["2", "3", "(-2)"]);
        match self.dice.below(if self.is_plain { 5 } else { 12 }) {
            0..=2 => format!("({a} {} {b})", self.dice.pick(&["+", "-", "*"])),
            3 => format!("{}({a},{b})", self.dice.pick(&["min", "max"])),
            4 => format!("{}({a})", self.dice.pick(&["abs", "-"])),
            5 | 6 => format!("({a} {} {divisor})", self.dice.pick(&["//", "mod", "rem", "div"])),
            7 => format!(
                "{}({a} / {divisor})",
                self.dice.pick(&["round", "floor", "ceiling", "truncate", "sign"])
            ),
            8 => format!("({a} {} 2)", self.dice.pick(&["**", "^", "<<", ">>"])),
            9 => format!("({a} {} {b})", self.dice.pick(&["/\\", "\\/", "xor"])),
            10 => format!("({a} * 100000 * 100000 mod 7)"),
            _ => format!("({a} - {b} * 2 + 1)"),
        }
    }

    fn call(&mut self, bound: &mut Bound) -> String {
        let latest = self.predicates.len() - 1;
        let (name, types) =
            self.predicates[if self.dice.one_in(3) { latest } else { self.dice.below(latest) }].clone();
        let before = bound.clone();
        let arguments = types.iter().map(|&kind| match self.dice.below(7) {
            0..=2 => self.value(kind, &before),
            3 => "_".into(),
            4 if kind == Symbol && self.dice.one_in(2) => format!("f({})", self.fresh(kind, bound)),
            _ => self.fresh(kind, bound),
        });
        atom(&name, &Vec::from_iter(arguments))
    }

    fn goal(&mut self, bound: &mut Bound, depth: usize) -> String {
        let (kind, before) = (self.dice.pick(&[Integer, Symbol]), bound.clone());
        let (a, b, number) = (self.value(kind, bound), self.value(kind, bound), self.value(Integer, bound));
        match self.dice.below(if self.is_plain { 9 } else { 20 }) {
            4 | 5 => format!("{} {}", self.dice.pick(&["\\+", "not"]), self.call(&mut bound.clone())),
            6 => {
                let relations = ["<", ">", ">=", "=<", "=:=", "=\\="];
                let relation = self.dice.pick(&relations[..if self.is_plain { 3 } else { 6 }]);
                format!("{} {relation} {}", self.expression(bound, 1), self.expression(bound, 2))
            }
            7 => format!(
                "{a} {} {b}",
                self.dice.pick(&["=", "==", "\\=", "\\=="][..if self.is_plain { 2 } else { 4 }])
            ),
            8 => format!("f({}) = f({a})", self.fresh(kind, bound)),
            9 if depth > 0 => format!("\\+ ({})", self.body(&mut bound.clone(), depth - 1)),
            10 if depth > 0 => {
                format!(
                    "({} ; {})",
                    self.body(&mut bound.clone(), depth - 1),
                    self.body(&mut bound.clone(), depth - 1)
                )
            }
            11 => format!("(p({0}) ; {0} = {number})", self.fresh(Integer, bound)),
            12 => format!("{} is {}", self.fresh(Integer, bound), self.expression(&before, 2)),
            13 => format!(
                "between({}, 2, {})",
                self.constant(Integer),
                if self.dice.one_in(3) { number } else { self.fresh(Integer, bound) }
            ),
            14 => format!("member({}, [{a}, {b}])", self.fresh(kind, bound)),
            15 => format!("\\+ member({a}, [{b}, {}])", self.constant(kind)),
            16 => format!(
                "{}{}({number})",
                self.dice.pick(&["", "\\+ "]),
                self.dice.pick(&["coin", "alive", "even", "low"])
            ),
            17 => format!("walk({number}, {}, [{number}])", self.fresh(Integer, bound)),
            18 => match self.dice.below(5) {
                0 => format!(
                    "{}({a})",
                    self.dice.pick(&["atom", "atomic", "number", "integer", "float", "compound"])
                ),
                1 => format!("{number} / 2 > 0.4"),
                2 => format!("length([{a}, {b}], {})", self.fresh(Integer, bound)),
                3 => format!("append(_, [{} | _], [{a}, {b}])", self.fresh(kind, bound)),
                _ => format!("{a} \\= f(_)"),
            },
            19 => self.dice.pick(&["true", "true", "\\+ fail", "fail"]).into(),
            _ => self.call(bound),
        }
    }

    fn body(&mut self, bound: &mut Bound, depth: usize) -> String {
        let mut goals = vec![self.call(bound)];
        for _ in 0..self.dice.within(0..=2) {
            goals.push(self.goal(bound, depth));
        }
        goals.join(", ")
    }

    fn predicate(&mut self, name: String) -> String {
        let (types, mut text) = (self.dice.list(0..=2, |dice| dice.pick(&[Integer, Symbol])), String::new());
        for number in 0..self.dice.within(1..=3) {
            let mut bound = Vec::new();
            let body = self.body(&mut bound, 1);
            let mut head =
                || atom(&name, &Vec::from_iter(types.iter().map(|&kind| self.value(kind, &bound))));
            let (one, other) = (head(), head());
            let head = match self.dice.below(7) {
                0 | 1 => format!("{}{one}", self.probability()),
                2 => format!("{}{one}; {}{other}", self.probability(), self.probability()),
                3 if number > 0 && !self.is_plain => format!("{}\\+{one}", self.probability()),
                _ => one,
            };
            text += &format!(
                "{head} {} {body}.\n",
                if !self.is_plain && self.dice.one_in(6) { "<-" } else { ":-" }
            );
        }
        self.predicates.push((name, types));
        text
    }

    fn questions(&mut self) -> String {
        let mut text = String::new();
        for (name, types) in self.predicates.clone().into_iter().skip(5) {
            let ground = atom(&name, &Vec::from_iter(types.iter().map(|&kind| self.constant(kind))));
            text += &match self.dice.below(12) {
                0 => format!("query(\\+{ground}).\n"),
                1 => format!("query({ground}).\n"),
                2 => format!(
                    "evidence({}).\n",
                    self.dice.pick(&["\\+@", "@, false", "\\+@, true"]).replace('@', &ground)
                ),
                3 if types == [Integer] => format!("query({name}(X)) :- n(X).\n"),
                4 => format!("asked({ground}).\nquery(Goal) :- asked(Goal).\n"),
                _ => format!("query({}).\n", atom(&name, &vec!["_".to_owned(); types.len()])),
            };
        }
        text + self.dice.pick(&["query(p(0)).\n", "evidence(up(b)). query(up(a)).\n"])
    }
}

fn atom(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(",")) }
}
