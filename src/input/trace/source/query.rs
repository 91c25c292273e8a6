//! A program that asks the grounder for rows of terms, and the rows that it gives.

use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::clause::Fresh;
use super::names::tuple;
use crate::input::Signature;
use crate::input::text::split_term;
use crate::program::Program;

/// Its arguments are the number of a table, a key, and the terms of a row.
const ROW: &str = "__tocsat_row";

/// The number of a table, which has rows under keys.
#[derive(Clone, Copy)]
pub(super) struct Table(usize);

/// An atom that is made up, over some variables.
#[derive(Clone)]
pub(super) struct Selection {
    pub atom: String,
    pub variables: Vec<String>,
}

#[derive(Default)]
pub(super) struct Query {
    pub text: String,
    pub fresh: Fresh,
    /// The predicates of the program that it reads, and those whose instances it asks for.
    pub read: indexmap::IndexSet<Signature>,
    pub demanded: indexmap::IndexSet<Signature>,
    tables: usize,
    selections: usize,
}

impl Query {
    pub fn rule(&mut self, head: &str, body: &str) {
        let _ = writeln!(self.text, "{head} :- {body}.");
    }

    /// A new atom that holds wherever the body can.
    pub fn select(&mut self, variables: &[String], body: &str) -> Selection {
        let selection = self.selection(variables);
        self.rule(&selection.atom, body);
        selection
    }

    /// One with no rule yet.
    pub fn selection(&mut self, variables: &[String]) -> Selection {
        self.selections += 1;
        Selection {
            atom: format!("__tocsat_s{}({})", self.selections, variables.join(",")),
            variables: variables.to_vec(),
        }
    }

    /// A new table with a row wherever the body can hold. The values of the variables are its key.
    pub fn table(&mut self, key: &[String], terms: &[String], body: &str) -> Table {
        let row = String::from_iter(terms.iter().map(|term| format!(",{term}")));
        let _ = writeln!(self.text, "#show {ROW}({},{}{row}) : {body}.", self.tables, tuple(key));
        self.tables += 1;
        Table(self.tables - 1)
    }

    pub fn rows<'a>(&self, ground: &'a Program) -> Rows<'a> {
        let mut tables = vec![Keyed::default(); self.tables];
        for output in &ground.outputs {
            let Some((ROW, arguments)) = split_term(ground.symbol(output.symbol)) else { continue };
            let table = arguments[0].parse().ok().and_then(|table: usize| tables.get_mut(table));
            if let (Some(table), Some((_, key))) = (table, split_term(arguments[1])) {
                table.entry(key).or_default().push(arguments[2..].to_vec());
            }
        }
        // The grounders differ in their order, and one may repeat a row.
        for table in &mut tables {
            table.sort_unstable_by(|key, _, other, _| in_order(key, other));
            for rows in table.values_mut() {
                rows.sort_unstable_by(|row, other| in_order(row, other));
                rows.dedup();
            }
        }
        Rows(tables)
    }
}

/// The shorter term goes first, so that numbers are in their order.
fn in_order(row: &[&str], other: &[&str]) -> std::cmp::Ordering {
    row.iter().map(|term| (term.len(), term)).cmp(other.iter().map(|term| (term.len(), term)))
}

pub(super) type Row<'a> = Vec<&'a str>;
type Keyed<'a> = IndexMap<Row<'a>, Vec<Row<'a>>, FxBuildHasher>;

pub(super) struct Rows<'a>(Vec<Keyed<'a>>);

impl<'a> Rows<'a> {
    pub fn under(&self, table: Table, key: &[&'a str]) -> &[Row<'a>] {
        self.0[table.0].get(key).map_or(&[], Vec::as_slice)
    }

    pub fn keys(&self, table: Table) -> impl Iterator<Item = &Row<'a>> {
        self.0[table.0].keys()
    }
}
