//! Working out the tables of a plan, from the leaves up, with independent subtrees in parallel.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::join::{Join, Sink};
use super::network::{Factor, Network};
use super::plan::JoinTree;
use super::table::Table;
use crate::analysis::Implications;
use crate::error::{Attempt, Failure};
use crate::monitor::Monitor;
use crate::shortcut::Shortcuts;
use crate::support::number::megabytes;

const NO_PARENT: u32 = u32::MAX;

/// What is worked out along with the tables.
pub(super) trait Task: Sync {
    /// What goes with each table.
    type Payload: Send + Sync;
    type Sink<'a>: Sink
    where
        Self: 'a;

    fn leaf(&self, factor: &Factor, table: &Table) -> Self::Payload;

    fn sink<'a>(&'a self, sides: [&'a Self::Payload; 2]) -> Self::Sink<'a>;

    /// The payload of a join's table. `look` is as for [`Join::run`].
    fn finish(
        &self,
        sides: [&Self::Payload; 2],
        sink: Self::Sink<'_>,
        look: Look<'_>,
    ) -> Attempt<Self::Payload>;

    /// Gets a table that has been joined, by its number. Returns the bytes of it that stay in use.
    fn retire(&self, _number: u32, _done: Done<Self::Payload>) -> u64 {
        0
    }

    fn bytes(payload: &Self::Payload) -> u64;
}

/// Fails if the job is to stop, or if so many bytes more would pass the memory limit.
pub(super) type Look<'a> = &'a (dyn Fn(u64) -> Attempt<()> + Sync);

pub(super) struct Done<P> {
    pub table: Table,
    pub payload: P,
    /// What it is charged with.
    bytes: u64,
}

/// What all runs on one network share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub network: &'a Network,
    pub implications: Option<&'a Implications>,
    /// In bytes.
    pub memory: u64,
    pub monitor: &'a Monitor,
    pub shares_cores: bool,
}

/// What a run has done so far.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub pairs: u64,
    pub most_rows: usize,
    pub shortcuts: Shortcuts,
}

pub(super) struct Run<'a, T: Task> {
    setting: Setting<'a>,
    pub plan: JoinTree,
    pub task: T,
    pub record: Record,
    parents: Vec<u32>,
    /// For each table, the checks of its whole tree, and one more if that has a probe.
    all_checks: Vec<u32>,
    /// The tables that wait to be joined. Those of factors are made when they are needed.
    tables: Vec<Option<Box<Done<T::Payload>>>>,
    /// The joins whose parts are ready, with those parts if they have been looked at.
    ready: Vec<PendingJoin<T::Payload>>,
    used: AtomicU64,
    /// The estimated cost of the joins that are done.
    cost_done: f64,
}

struct PendingJoin<P> {
    table: u32,
    parts: [Option<Box<Done<P>>>; 2],
}

enum Outcome<P> {
    Done(u32, Box<Done<P>>, Box<Record>),
    /// It has this many pairs, which is more than are allowed.
    Put(PendingJoin<P>, u64),
}

impl<'a, T: Task> Run<'a, T> {
    pub fn new(setting: Setting<'a>, plan: JoinTree, task: impl Fn(&JoinTree) -> T) -> Run<'a, T> {
        let task = task(&plan);
        let factors = &setting.network.factors;
        let mut parents = vec![NO_PARENT; factors.len() + plan.joins.len()];
        let is_counted = |factor| setting.network.is_check(factor) || matches!(factor, &Factor::Probe(_));
        let mut all_checks: Vec<u32> = factors.iter().map(|factor| is_counted(factor).into()).collect();
        let mut ready = Vec::new();
        for (table, parts) in (factors.len() as u32..).zip(&plan.joins) {
            all_checks.push(all_checks[parts[0] as usize] + all_checks[parts[1] as usize]);
            for part in parts {
                parents[*part as usize] = table;
            }
            if parts.iter().all(|&part| (part as usize) < factors.len()) {
                ready.push(PendingJoin { table, parts: [None, None] });
            }
        }
        for (table, &parent) in parents.iter().enumerate().rev().filter(|&(_, &parent)| parent != NO_PARENT) {
            all_checks[table] = all_checks[parent as usize];
        }
        let (tables, record) = (parents.iter().map(|_| None).collect(), Record::default());
        Run {
            setting,
            plan,
            task,
            record,
            parents,
            all_checks,
            tables,
            ready,
            used: AtomicU64::new(0),
            cost_done: 0.0,
        }
    }

    /// Makes every join of at most `allowed` pairs that can be made. Returns the pairs of the largest join
    /// that it had to leave, or `None` once all are made.
    pub fn advance(&mut self, allowed: u64) -> Attempt<Option<u64>> {
        let (mut left, mut largest, total) = (Vec::new(), None, self.plan.cost());
        let mut percent = None;
        while !self.ready.is_empty() {
            let now = (100.0 * self.cost_done / total) as u32;
            if percent.replace(now) != Some(now) {
                let (width, rows) = (self.plan.width, self.record.most_rows);
                self.setting
                    .monitor
                    .progress(format_args!("tables of width {width}: {now}%, the largest has {rows} rows"));
            }
            let joins = std::mem::take(&mut self.ready);
            let outcomes: Attempt<Vec<_>> =
                joins.into_par_iter().map(|pending| self.join(pending, allowed)).collect();
            for outcome in outcomes? {
                match outcome {
                    Outcome::Done(table, done, record) => self.file(table, done, &record),
                    Outcome::Put(pending, pairs) => {
                        largest = largest.max(Some(pairs));
                        left.push(pending);
                    }
                }
            }
        }
        self.ready = left;
        Ok(largest)
    }

    /// The last table of each independent part, once all joins are made. It has one row, or none.
    pub fn take_roots(&mut self) -> Attempt<Vec<Done<T::Payload>>> {
        let made: Vec<_> =
            self.plan.roots.iter().map(|&root| (root, self.tables[root as usize].take())).collect();
        made.into_iter().map(|(root, done)| Ok(*self.or_leaf(root, done)?)).collect()
    }

    fn file(&mut self, table: u32, done: Box<Done<T::Payload>>, record: &Record) {
        let first_join = self.setting.network.factors.len();
        self.cost_done += self.plan.costs[table as usize - first_join];
        self.record.pairs += record.pairs;
        self.record.most_rows = self.record.most_rows.max(record.most_rows);
        self.record.shortcuts += &record.shortcuts;
        self.tables[table as usize] = Some(done);
        let parent = self.parents[table as usize];
        if parent != NO_PARENT {
            let parts = self.plan.joins[parent as usize - first_join].map(|part| part as usize);
            if parts.iter().all(|&part| part < first_join || self.tables[part].is_some()) {
                self.ready
                    .push(PendingJoin { table: parent, parts: parts.map(|part| self.tables[part].take()) });
            }
        }
    }

    fn or_leaf(&self, table: u32, done: Option<Box<Done<T::Payload>>>) -> Attempt<Box<Done<T::Payload>>> {
        if let Some(done) = done {
            return Ok(done);
        }
        let factor = &self.setting.network.factors[table as usize];
        let table = Table::of(self.setting.network, factor)?;
        Ok(Box::new(Done { payload: self.task.leaf(factor, &table), table, bytes: 0 }))
    }

    fn join(
        &self,
        PendingJoin { table: number, parts: [a, b] }: PendingJoin<T::Payload>,
        allowed: u64,
    ) -> Attempt<Outcome<T::Payload>> {
        let Setting { network, implications, memory, monitor, .. } = self.setting;
        let parts = self.plan.joins[number as usize - network.factors.len()];
        let (a, b) = (self.or_leaf(parts[0], a)?, self.or_leaf(parts[1], b)?);
        let join = Join::new(network, [&a.table, &b.table]);
        if join.pairs > allowed {
            let pairs = join.pairs;
            return Ok(Outcome::Put(PendingJoin { table: number, parts: [Some(a), Some(b)] }, pairs));
        }
        // While they are joined, the two tables are there a second time, unpacked.
        let unpacked = a.table.states.bytes() + b.table.states.bytes();
        let look = |more: u64| match self.used.load(Ordering::Relaxed) + unpacked + more > memory {
            true => Err(Failure::GaveUp(format!("they need more than {}", megabytes(memory)))),
            false => Ok(monitor.stop.check()?),
        };
        look(0)?;
        let (sides, mut shortcuts) = ([&a.payload, &b.payload], Shortcuts::default());
        let all_checks = self.all_checks[number as usize];
        let (table, sink) =
            join.run(implications, all_checks, || self.task.sink(sides), &look, &mut shortcuts)?;
        let payload = self.task.finish(sides, sink, &look)?;
        let record = Record { pairs: join.pairs, most_rows: table.len(), shortcuts };
        let bytes = table.states.bytes() + T::bytes(&payload);
        self.used.fetch_add(bytes, Ordering::Relaxed);
        for (part, done) in parts.into_iter().zip([a, b]) {
            let freed = done.bytes;
            self.used.fetch_add(self.task.retire(part, *done), Ordering::Relaxed);
            self.used.fetch_sub(freed, Ordering::Relaxed);
        }
        Ok(Outcome::Done(number, Box::new(Done { table, payload, bytes }), Box::new(record)))
    }
}
