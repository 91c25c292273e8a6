//! Rules, literals and `#show`.

use super::Parser;
use super::lexer::Token;
use crate::error::Result;
use crate::program::{Atom, Literal, Origin};

impl Parser<'_, '_> {
    pub(super) fn statement(&mut self) -> Result<()> {
        if self.cursor.eat("#show") {
            return self.show();
        }
        if self.cursor.at("{") || self.cursor.at_integer() {
            return self.choice_rule();
        }
        let origin = Origin { source: self.source, line: Some(self.cursor.line() as u32) };
        let mut heads = Vec::new();
        if !self.cursor.at(":-") && !self.cursor.eat("#false") {
            heads.push(self.head()?);
            while self.cursor.eat(";") || self.cursor.eat("|") {
                heads.push(self.head()?);
            }
        }
        let body = self.body_after(":-")?;
        self.program.disjunction_at(&heads, &body, Some(origin));
        Ok(())
    }

    /// Reads `l {a : condition; ...} u :- body.` The bounds become a constraint.
    fn choice_rule(&mut self) -> Result<()> {
        let mut range = self.left_bound()?;
        let elements = self.braces(|parser| Ok((parser.head()?, parser.condition()?)))?;
        self.right_bound(&mut range)?;
        let mut body = self.body_after(":-")?;
        if elements.len() > 1 {
            body = vec![self.program.all(&body)];
        }
        for (atom, condition) in &elements {
            self.program.choice(&[*atom], &[&body[..], condition].concat());
        }
        if range.is_bounded() {
            let counted = elements.into_iter().map(|(atom, condition)| ((0, atom.positive()), condition));
            let within = self.count_literals(counted.collect(), range);
            body.push(within.complement());
            self.program.constraint(&body);
        }
        Ok(())
    }

    fn show(&mut self) -> Result<()> {
        let sign = usize::from(self.cursor.at("-"));
        match [0, 1, 2, 3].map(|distance| self.cursor.ahead(sign + distance)) {
            [Token::Mark("."), ..] if sign == 0 => {
                self.atoms.shown.get_or_insert_default();
                self.cursor.advance();
            }
            [Token::Name(name), Token::Mark("/"), Token::Number(arity), Token::Mark(".")] => {
                let signature = ("-".repeat(sign) + name, arity as usize);
                self.atoms.shows.push((signature.clone(), (self.source, self.cursor.line() as u32)));
                self.atoms.shown.get_or_insert_default().insert(signature);
                for _ in 0..sign + 4 {
                    self.cursor.advance();
                }
            }
            _ => {
                let mut term = String::new();
                self.cursor.term(&mut term)?;
                let condition = self.body_after(":")?;
                self.program.show(&term, &condition);
            }
        }
        Ok(())
    }

    /// Reads the end of a statement: `neck` and a body, if there is one, and the full stop.
    fn body_after(&mut self, neck: &str) -> Result<Vec<Literal>> {
        let mut body = Vec::new();
        if self.cursor.eat(neck) && (neck == ":" || !self.cursor.at(".")) {
            while body.is_empty() || self.cursor.eat(",") || self.cursor.eat(";") {
                let negations = self.negations();
                let literal = if self.at_aggregate() { self.aggregate()? } else { self.plain_atom()? };
                body.push(self.negate(literal, negations));
            }
        }
        self.cursor.expect(".")?;
        Ok(body)
    }

    /// Reads `: literal, ...`, if it is there.
    pub(super) fn condition(&mut self) -> Result<Vec<Literal>> {
        let mut condition = Vec::new();
        if self.cursor.eat(":") && !self.cursor.at(";") && !self.cursor.at("}") {
            while condition.is_empty() || self.cursor.eat(",") {
                let (negations, atom) = (self.negations(), self.plain_atom()?);
                condition.push(self.negate(atom, negations));
            }
        }
        Ok(condition)
    }

    /// Reads up to two `not`.
    pub(super) fn negations(&mut self) -> u8 {
        (0..2).take_while(|_| self.cursor.eat("not")).count() as u8
    }

    pub(super) fn negate(&mut self, literal: Literal, negations: u8) -> Literal {
        (0..negations).fold(literal, |literal, _| self.program.not(literal))
    }

    fn plain_atom(&mut self) -> Result<Literal> {
        if self.cursor.eat("#true") {
            Ok(Literal::TRUE)
        } else if self.cursor.eat("#false") {
            Ok(Literal::FALSE)
        } else {
            Ok(self.atom()?.into())
        }
    }

    fn head(&mut self) -> Result<Atom> {
        self.intern(None)
    }

    /// One that is read, in a body or a condition.
    pub(super) fn atom(&mut self) -> Result<Atom> {
        self.intern(Some((self.source, self.cursor.line() as u32)))
    }

    fn intern(&mut self, read_at: Option<(u32, u32)>) -> Result<Atom> {
        let mut text = String::new();
        let signature = self.cursor.atom(&mut text)?;
        Ok(self.atoms.intern(self.program, &text, signature, read_at))
    }
}
