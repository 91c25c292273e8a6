//! Several ways to one result, each on a thread. The first to finish wins, and the others are stopped.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Attempt, Failure, Result};
use crate::monitor::Stop;

/// The start of an entrant that runs only once all before it have given up.
pub const IN_TURN: Duration = Duration::MAX;
/// The most time between two calls of [`Race::watch`].
const GLANCE: Duration = Duration::from_millis(250);

pub struct Race<'a, 'w, E, T> {
    /// Each with the time of its start, the earliest first. The next one starts at once whenever none is running.
    pub entrants: &'a [(E, Duration)],
    pub run: &'a (dyn Fn(E, &Stop) -> Attempt<T> + Sync),
    /// Until what time a result waits for that of the first entrant, which would be the same in every run.
    pub hold: fn(&T) -> Duration,
    pub watch: &'a mut Watch<'w, E>,
}

/// Gets the time, the entrants that are running, and the reasons of those that have given up.
pub type Watch<'a, E> = dyn FnMut(Duration, &[E], &[String]) + 'a;

pub enum Finish<T> {
    Won(T),
    /// The reason of each, in the order in which they gave up.
    AllGaveUp(Vec<String>),
}

type Report<E, T> = (E, thread::Result<Attempt<T>>);

impl<E: Copy + PartialEq + Send, T: Send> Race<'_, '_, E, T> {
    /// An error or a panic of any entrant ends the race. All threads have ended when this returns.
    pub fn run(mut self, stop: &Stop) -> Result<Finish<T>> {
        let ((sender, reports), stop, run) = (mpsc::channel(), &stop.child(), self.run);
        let finish = thread::scope(|scope| {
            let start = |entrant: E| {
                let (sender, run) = (sender.clone(), AssertUnwindSafe(move || run(entrant, stop)));
                scope.spawn(move || drop(sender.send((entrant, panic::catch_unwind(run)))));
            };
            let finish = self.referee(start, &reports);
            stop.request();
            finish
        });
        finish.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    fn referee(
        &mut self,
        start: impl Fn(E),
        reports: &Receiver<Report<E, T>>,
    ) -> thread::Result<Result<Finish<T>>> {
        let (began, mut waiting, mut running) = (Instant::now(), self.entrants, Vec::new());
        let (mut reasons, mut held) = (Vec::new(), None);
        loop {
            while let [(entrant, time), later @ ..] = waiting
                && (running.is_empty() || *time <= began.elapsed())
            {
                start(*entrant);
                running.push(*entrant);
                waiting = later;
            }
            if running.is_empty() {
                return Ok(Ok(Finish::AllGaveUp(reasons)));
            }
            (self.watch)(began.elapsed(), &running, &reasons);
            let next = waiting
                .first()
                .map_or(Duration::MAX, |next| next.1)
                .min(held.as_ref().map_or(Duration::MAX, self.hold));
            if let Ok((entrant, report)) =
                reports.recv_timeout(next.saturating_sub(began.elapsed()).min(GLANCE))
            {
                running.retain(|&other| other != entrant);
                match report? {
                    Ok(result) if held.is_none() || entrant == self.entrants[0].0 => held = Some(result),
                    Ok(_) => {}
                    Err(Failure::GaveUp(reason)) => reasons.push(reason),
                    Err(Failure::Error(error)) => return Ok(held.map(Finish::Won).ok_or(error)),
                }
            }
            let is_due = |result: &mut T| {
                !running.contains(&self.entrants[0].0) || (self.hold)(result) <= began.elapsed()
            };
            if let Some(result) = held.take_if(is_due) {
                return Ok(Ok(Finish::Won(result)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    const NOW: Duration = Duration::ZERO;

    /// An entrant is its name: `late` finishes after `quick`, `endless` when it is stopped, and the others at once.
    fn race(entrants: &[(&'static str, Duration)], hold: fn(&&str) -> Duration) -> Result<Vec<String>> {
        let has_finished = Stop::new();
        let wait_for =
            |token: &Stop| std::iter::repeat_with(thread::yield_now).find(|()| token.check().is_err());
        let run = |name: &'static str, stop: &Stop| match name {
            "quick" => Ok(name).inspect(|_| has_finished.request()),
            "late" => Ok(name).inspect(|_| _ = wait_for(&has_finished)),
            "endless" => Err(Error::Stopped.into()).inspect_err(|_| _ = wait_for(stop)),
            "faulty" => Err(Error::Usage(name.into()).into()),
            _ => Err(Failure::GaveUp(name.into())),
        };
        Ok(match (Race { entrants, run: &run, hold, watch: &mut |_, _, _| {} }).run(&Stop::new())? {
            Finish::Won(name) => vec![name.to_owned()],
            Finish::AllGaveUp(reasons) => reasons,
        })
    }

    #[test]
    fn the_first_result_or_error_stops_the_rest_and_giving_up_does_not() {
        assert_eq!(race(&[("endless", NOW), ("weak", NOW), ("quick", NOW)], |_| NOW).unwrap(), ["quick"]);
        assert!(matches!(race(&[("endless", NOW), ("faulty", NOW)], |_| NOW), Err(Error::Usage(_))));
    }

    #[test]
    fn turns_come_in_order_and_only_while_needed() {
        assert_eq!(race(&[("weak", IN_TURN), ("weaker", IN_TURN)], |_| NOW).unwrap(), ["weak", "weaker"]);
        assert_eq!(
            race(&[("weak", IN_TURN), ("quick", IN_TURN), ("faulty", IN_TURN)], |_| NOW).unwrap(),
            ["quick"]
        );
    }

    #[test]
    fn a_held_result_yields_to_the_first_entrant_while_that_runs() {
        assert_eq!(race(&[("late", NOW), ("quick", NOW)], |_| Duration::MAX).unwrap(), ["late"]);
        assert_eq!(race(&[("weak", NOW), ("quick", NOW)], |_| Duration::MAX).unwrap(), ["quick"]);
        assert_eq!(
            race(&[("endless", NOW), ("quick", NOW)], |_| Duration::from_millis(1)).unwrap(),
            ["quick"]
        );
    }
}
