//! Finding directives in text of any kind, with no need to understand the rules around them.

use super::lexer::{Lexer, Token};

/// A statement that decides how a text must be grounded.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::input) enum Directive {
    /// `#include "path".`
    File(String),
    /// `#include <incmode>.`
    Incremental,
    /// `#program name(parameters).`, with the number of those.
    Part(String, usize),
    /// `#parts`, by which clingo 6 is told what to ground.
    Parts,
    Script(Script),
}

/// `#script (language) ... #end.`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) struct Script {
    pub is_lua: bool,
    /// Whether it defines a function `main`, and whether it calls a method that solves.
    pub has_main: bool,
    pub solves: bool,
    /// Whether it names the solver's configuration.
    pub configures: bool,
}

impl Script {
    fn of(is_lua: bool, code: &[u8]) -> Script {
        let code = String::from_utf8_lossy(code);
        let lines =
            || code.lines().map(|line| line.split(if is_lua { "--" } else { "#" }).next().unwrap_or(""));
        let defines_main = |line: &str| {
            // An indented function of Python is no global one.
            let (line, keyword) = if is_lua { (line.trim_start(), "function ") } else { (line, "def ") };
            let (rest, next) =
                line.strip_prefix(keyword).map_or((line, '='), |rest| (rest.trim_start(), '('));
            rest.strip_prefix("main").is_some_and(|rest| rest.trim_start().starts_with(next))
        };
        let calls = [
            ".solve(",
            ":solve(",
            ":solve{",
            "_solve(",
            "solve_async(",
            "solve_iter(",
            "register_propagator(",
        ];
        let solves = lines().any(|line| calls.iter().any(|call| line.contains(call)));
        let configures = lines().any(|line| line.contains(".configuration"));
        Script { is_lua, has_main: lines().any(defines_main), solves, configures }
    }
}

/// The directives outside comments, strings and scripts, each with its line.
pub(in crate::input) fn directives(bytes: &[u8]) -> Vec<(usize, Directive)> {
    let (mut lexer, mut found) = (Lexer::new(bytes), Vec::new());
    loop {
        match lexer.next() {
            Token::End => return found,
            Token::Mark("#script") => {
                let (line, start, mut ahead) = (lexer.line, lexer.position, lexer.clone());
                let is_lua = [ahead.next(), ahead.next()][1] == Token::Name("lua");
                lexer.skip_script();
                let code =
                    bytes[start..lexer.position].splitn(2, |&byte| byte == b')').nth(1).unwrap_or_default();
                found.push((line, Directive::Script(Script::of(is_lua, code.trim_ascii_start()))));
            }
            Token::Mark("#program") => found.extend(part(lexer.clone()).map(|part| (lexer.line, part))),
            Token::Mark("#parts") => found.push((lexer.line, Directive::Parts)),
            Token::Mark("#include") => {
                if let Some(directive) = included(lexer.clone()) {
                    found.push((lexer.line, directive));
                }
            }
            _ => {}
        }
    }
}

fn included(mut lexer: Lexer<'_>) -> Option<Directive> {
    match [lexer.next(), lexer.next(), lexer.next()] {
        [Token::Text(path), ..] => Some(Directive::File(unquoted(path))),
        [Token::Mark("<"), Token::Name("incmode"), Token::Mark(">")] => Some(Directive::Incremental),
        _ => None,
    }
}

fn part(mut lexer: Lexer<'_>) -> Option<Directive> {
    let Token::Name(name) = lexer.next() else { return None };
    let rest = std::iter::repeat_with(|| lexer.next())
        .take_while(|token| !matches!(token, Token::Mark(".") | Token::End));
    Some(Directive::Part(name.to_owned(), rest.filter(|token| matches!(token, Token::Name(_))).count()))
}

fn unquoted(string: &str) -> String {
    let pieces = string[1..string.len() - 1].split("\\\\");
    pieces.map(|piece| piece.replace("\\n", "\n").replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}
