//! Runs of words of clingo's language, with as much knowledge of terms as it takes to move them into other rules.

use std::fmt;
use std::ops::Range;

use crate::input::Signature;
use crate::input::text::lexer::Token;
use crate::input::text::words::{Statement, statements};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    Name,
    Variable,
    Mark,
    /// A number, a string, or `_`.
    Other,
}

#[derive(Clone, Debug)]
struct Word {
    text: String,
    class: Class,
    follows_space: bool,
    /// What the source has in the place of a generated variable.
    original: Option<String>,
}

impl Word {
    fn is(&self, mark: &str) -> bool {
        self.class == Class::Mark && self.text == mark
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Phrase(Vec<Word>);

impl Phrase {
    /// A name that is spelt as a variable becomes one.
    pub fn of(statement: &Statement<'_>, places: Range<usize>) -> Phrase {
        let mut words = Vec::<Word>::new();
        let mut follows_space = false;
        for place in places.clone() {
            let word = &statement.words[place];
            follows_space |= place > places.start && statement.words[place - 1].span.end < word.span.start;
            let text = String::from_utf8_lossy(statement.spelling(place)).into_owned();
            let is_variable =
                text.trim_start_matches('_').starts_with(|first: char| first.is_ascii_uppercase());
            let class = match word.token {
                Token::Name(_) | Token::Variable(_) if is_variable => Class::Variable,
                Token::Name(_) => Class::Name,
                Token::Mark("#inf" | "#sup" | "#infimum" | "#supremum") => Class::Other,
                Token::Mark(_) => Class::Mark,
                _ => Class::Other,
            };
            if !text.is_empty() {
                words.push(Word {
                    text,
                    class,
                    follows_space: std::mem::take(&mut follows_space),
                    original: None,
                });
            }
        }
        Phrase(words)
    }

    fn word(text: &str, class: Class) -> Word {
        Word { text: text.to_owned(), class, follows_space: false, original: None }
    }

    pub fn parse(text: &str) -> Phrase {
        let whole = |statement: Statement<'_>| Phrase::of(&statement, 0..statement.words.len());
        statements(text.as_bytes()).next().map(whole).unwrap_or_default()
    }

    pub fn is_one_word(&self) -> bool {
        self.0.len() == 1
    }

    pub fn number(digits: &str) -> Phrase {
        Phrase(vec![Phrase::word(digits, Class::Other)])
    }

    /// A name with some variables for its arguments.
    pub fn atom(name: &str, arguments: &[String]) -> Phrase {
        let mut words = vec![Phrase::word(name, Class::Name)];
        for (place, argument) in arguments.iter().enumerate() {
            words.push(Phrase::word(if place == 0 { "(" } else { "," }, Class::Mark));
            words.push(Phrase::word(argument, Class::Variable));
        }
        if !arguments.is_empty() {
            words.push(Phrase::word(")", Class::Mark));
        }
        Phrase(words)
    }

    /// `variable = self`
    fn assigned_to(&self, variable: &str) -> Phrase {
        let mut words = vec![Phrase::word(variable, Class::Variable), Phrase::word("=", Class::Mark)];
        words.extend(self.0.iter().cloned());
        for word in &mut words[1..3] {
            word.follows_space = true;
        }
        Phrase(words)
    }

    fn part(&self, places: Range<usize>) -> Phrase {
        Phrase(self.0[places].to_vec())
    }

    /// With a text for each variable that has one. A generated variable with none is shown as what it stands for.
    pub fn with<'a>(&self, value: &impl Fn(&str) -> Option<&'a str>) -> String {
        let mut text = String::new();
        let is_operator = |place: usize| {
            self.0
                .get(place)
                .is_some_and(|word| word.class == Class::Mark && "+-*/\\^&?~".contains(&word.text))
        };
        for (place, word) in self.0.iter().enumerate() {
            if word.follows_space && place > 0 {
                text.push(' ');
            }
            match (word.class == Class::Variable).then(|| value(&word.text)).flatten() {
                Some(value) if value.starts_with('-') && is_operator(place.wrapping_sub(1)) => {
                    text.extend(["(", value, ")"])
                }
                Some(value) => text += value,
                None => text += word.original.as_ref().unwrap_or(&word.text),
            }
        }
        text
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|word| word.class == Class::Variable).map(|word| word.text.as_str())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|word| word.class == Class::Name).map(|word| word.text.as_str())
    }

    pub fn has(&self, mark: &str) -> bool {
        self.0.iter().any(|word| word.is(mark))
    }

    pub fn has_anonymous(&self) -> bool {
        self.0.iter().any(|word| word.text == "_")
    }

    /// Gives each `_` a name.
    pub fn name_anonymous(&mut self, mut fresh: impl FnMut() -> String) {
        for word in self.0.iter_mut().filter(|word| word.text == "_") {
            (word.text, word.class, word.original) = (fresh(), Class::Variable, Some("_".into()));
        }
    }

    pub fn rename(&mut self, new_name: impl Fn(&str) -> Option<String>) {
        for word in self.0.iter_mut().filter(|word| word.class == Class::Variable) {
            if let Some(name) = new_name(&word.text) {
                word.text = name;
            }
        }
    }

    /// The innermost part that has a certain place, and that stands between parentheses or some of the `separators`.
    fn around(&self, place: usize, separators: &[&str]) -> Range<usize> {
        let reach = |mut places: &mut dyn Iterator<Item = usize>, [inward, outward]: [&str; 2]| {
            let mut depth = 0;
            Iterator::find(&mut places, |&other| {
                let word = &self.0[other];
                depth += i32::from(word.is(inward)) - i32::from(word.is(outward));
                depth < 0 || depth == 0 && separators.iter().any(|mark| word.is(mark))
            })
        };
        let start = reach(&mut (0..place).rev(), [")", "("]).map_or(0, |before| before + 1);
        start..reach(&mut (place + 1..self.0.len()), ["(", ")"]).unwrap_or(self.0.len())
    }

    /// The places of the parts that the `marks` separate outside parentheses.
    fn split(&self, places: Range<usize>, marks: &[&str]) -> Vec<Range<usize>> {
        let (mut parts, mut start, mut depth) = (Vec::new(), places.start, 0);
        for place in places.clone() {
            let word = &self.0[place];
            depth += i32::from(word.is("(")) - i32::from(word.is(")"));
            if depth == 0 && marks.iter().any(|mark| word.is(mark)) {
                parts.push(std::mem::replace(&mut start, place + 1)..place);
            }
        }
        parts.push(start..places.end);
        parts
    }

    /// The atoms or terms that its pools stand for.
    pub fn unpooled(&self) -> Vec<Phrase> {
        let (mut open, mut done) = (vec![self.clone()], Vec::new());
        while let Some(phrase) = open.pop() {
            let Some(place) = phrase.0.iter().position(|word| word.is(";")) else {
                done.push(phrase);
                continue;
            };
            let pool = phrase.around(place, &[]);
            for alternative in phrase.split(pool.clone(), &[";"]).into_iter().rev() {
                open.push(Phrase(
                    [&phrase.0[..pool.start], &phrase.0[alternative], &phrase.0[pool.end..]].concat(),
                ));
            }
        }
        done
    }

    /// Puts a variable for a part, and returns the equation for it.
    fn lift(&mut self, places: Range<usize>, variable: String) -> Phrase {
        let part = self.part(places.clone());
        let (follows_space, original) = (part.0[0].follows_space, Some(part.with(&|_| None)));
        self.0.splice(places, [Word { follows_space, original, ..Phrase::word(&variable, Class::Variable) }]);
        part.assigned_to(&variable)
    }

    /// Of an atom with no pool: puts a variable for each term with several values, which an interval and a script's
    /// function may have. Returns the equations.
    pub fn lift_intervals(&mut self, mut fresh: impl FnMut() -> String) -> Vec<Phrase> {
        let mut equations = Vec::new();
        while let Some(place) = self.0.iter().position(|word| word.is("..") || word.is("@")) {
            equations.push(self.lift(self.around(place, &[","]), fresh()));
        }
        equations
    }

    /// Of such an atom: puts a variable for each term with a variable under an operator. All of it can then be matched.
    pub fn lift_operations(&mut self, mut fresh: impl FnMut() -> String) -> Vec<Phrase> {
        let is_open = |phrase: &Phrase, places: &Range<usize>| {
            phrase.is_operation(places.clone()) && phrase.part(places.clone()).variables().next().is_some()
        };
        let mut equations = Vec::new();
        while let Some(places) = self.subterm_places().into_iter().find(|places| is_open(self, places)) {
            equations.push(self.lift(places, fresh()));
        }
        equations
    }

    /// If these places are a name with arguments or a tuple, the places of the arguments.
    fn argument_places(&self, places: Range<usize>) -> Option<Vec<Range<usize>>> {
        let open = places.start + usize::from(self.0[places.clone()].first()?.class == Class::Name);
        if open + 1 >= places.end || !self.0[open].is("(") || !self.0[places.end - 1].is(")") {
            return None;
        }
        let inside = open + 1..places.end - 1;
        let mut depth = 0;
        let closes_early = self.0[inside.clone()].iter().any(|word| {
            depth += i32::from(word.is("(")) - i32::from(word.is(")"));
            depth < 0
        });
        (!closes_early)
            .then(|| self.split(inside, &[","]).into_iter().filter(|part| !part.is_empty()).collect())
    }

    fn is_operation(&self, places: Range<usize>) -> bool {
        places.len() > 1 && self.argument_places(places).is_none()
    }

    /// Those of itself and of all that is in it under no operator, the outer ones first.
    fn subterm_places(&self) -> Vec<Range<usize>> {
        let (mut all, mut next) = (vec![Range { start: 0, end: self.0.len() }], 0);
        while let Some(places) = all.get(next).cloned() {
            all.extend(self.argument_places(places).unwrap_or_default());
            next += 1;
        }
        all
    }

    pub fn subterms(&self) -> Vec<Phrase> {
        self.subterm_places().into_iter().map(|places| self.part(places)).collect()
    }

    pub fn as_variable(&self) -> Option<&str> {
        self.variables().next().filter(|_| self.0.len() == 1)
    }

    /// The variables that get values when it is matched: those under no operator, and one that only has something added.
    pub fn matched(&self) -> Vec<&str> {
        let mut matched = Vec::new();
        for words in self.subterm_places().into_iter().map(|places| &self.0[places]) {
            let mut variables = words.iter().filter(|word| word.class == Class::Variable);
            let is_linear =
                words.iter().all(|word| word.class != Class::Mark || word.is("+") || word.is("-"));
            if let (Some(only), None, true) = (variables.next(), variables.next(), is_linear) {
                matched.push(only.text.as_str());
            }
        }
        matched
    }

    /// The two sides, if it is one equation.
    pub fn as_equation(&self) -> Option<[Phrase; 2]> {
        let whole = 0..self.0.len();
        let is_chain = self.split(whole.clone(), &["<", ">", "<=", ">=", "!=", "<>"]).len() > 1;
        match &self.split(whole, &["=", "=="])[..] {
            [left, right] if !is_chain => Some([self.part(left.clone()), self.part(right.clone())]),
            _ => None,
        }
    }

    /// Of an atom with no pool.
    pub fn arguments(&self) -> Vec<Phrase> {
        self.argument_places(0..self.0.len()).into_iter().flatten().map(|places| self.part(places)).collect()
    }

    /// The same atom with other arguments.
    pub fn with_arguments(&self, arguments: &[Phrase]) -> Phrase {
        let mut words = vec![self.0[0].clone()];
        for (place, argument) in arguments.iter().enumerate() {
            words.push(Phrase::word(if place == 0 { "(" } else { "," }, Class::Mark));
            words.extend(argument.0.iter().cloned());
        }
        if !arguments.is_empty() {
            words.push(Phrase::word(")", Class::Mark));
        }
        Phrase(words)
    }

    /// Of an atom with no pool.
    pub fn signature(&self) -> Signature {
        Signature {
            name: self.0[0].text.clone(),
            arity: self.argument_places(0..self.0.len()).map_or(0, |all| all.len()),
        }
    }

    /// Such an atom as a term. A bare name could be taken for a constant, and so is a string.
    pub fn as_term(&self) -> String {
        if self.signature().arity == 0 { format!("\"{}\"", self.0[0].text) } else { self.to_string() }
    }

    /// The same for two that differ only in their spaces.
    pub fn key(&self) -> String {
        self.0.iter().map(|word| word.text.as_str()).collect()
    }
}

/// For the grounder.
impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, word) in self.0.iter().enumerate() {
            write!(f, "{}{}", if word.follows_space && place > 0 { " " } else { "" }, word.text)?;
        }
        Ok(())
    }
}
