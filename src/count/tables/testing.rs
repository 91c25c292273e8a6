//! For the tests: the tables along a random tree.

use super::Tables;
use super::plan::JoinTree;
use super::run::{Run, Setting, Task};
use super::turns::Strategy;
use crate::count::method::CountingMethod;
use crate::error::{Attempt, Failure};

struct RandomTree {
    seed: u64,
    most_pairs: u64,
}

pub(in crate::count) fn along_random_tree(seed: u64, most_pairs: u64) -> impl CountingMethod {
    Tables(RandomTree { seed, most_pairs })
}

impl Strategy for RandomTree {
    fn join_all<'a, T: Task>(
        &mut self,
        setting: Setting<'a>,
        _: f64,
        task: impl Fn(&JoinTree) -> T,
    ) -> Attempt<Run<'a, T>> {
        let mut run = Run::new(setting, JoinTree::random(setting.network, self.seed)?, task);
        match run.advance(self.most_pairs)? {
            None => Ok(run),
            Some(_) => Err(Failure::GaveUp("a join is too large".into())),
        }
    }
}
