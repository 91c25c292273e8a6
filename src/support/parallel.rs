//! Cutting work into pieces by size, and running the pieces in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Cuts items with these `sizes` into runs of about `target` each. The thread count plays no part.
pub fn cut(sizes: impl Iterator<Item = u64>, target: u64) -> Vec<Range<usize>> {
    let (mut runs, mut start, mut end, mut filled) = (Vec::new(), 0, 0, 0u64);
    for size in sizes {
        end += 1;
        filled = filled.saturating_add(size);
        if filled >= target {
            runs.push(start..end);
            (start, filled) = (end, 0);
        }
    }
    if start < end {
        runs.push(start..end);
    }
    runs
}

/// How many results for each thread may wait to be consumed.
const LOOKAHEAD: usize = 16;

/// Maps `items` in parallel and hands the results to `consume` in order, on the calling thread.
///
/// That thread also produces whenever the next result is not ready, so it never depends on the others.
pub fn pipeline<I: Sync, T: Send, E>(
    items: &[I],
    produce: impl Fn(&I) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let threads = rayon::current_num_threads().min(items.len());
    let state = State { results: VecDeque::new(), consumed: 0, waiting: 0, closed: false };
    let belt = Belt { state: Mutex::new(state), changed: Condvar::new() };
    // Produces the next item that nobody has taken, or else waits for a change.
    let work = |mut state: MutexGuard<'_, State<T>>| {
        let next = state.consumed + state.results.len();
        if next == items.len() || state.results.len() >= LOOKAHEAD * threads {
            state.waiting += 1;
            belt.changed.wait(state).unwrap_or_else(PoisonError::into_inner).waiting -= 1;
            return;
        }
        state.results.push_back(None);
        drop(state);
        let result = produce(&items[next]);
        belt.change(|state| state.results[next - state.consumed] = Some(result));
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| {
                let _guard = CloseOnPanic(&belt);
                let has_work = |state: &MutexGuard<'_, State<T>>| {
                    !state.closed && state.consumed + state.results.len() < items.len()
                };
                while let Some(state) = Some(belt.lock()).filter(has_work) {
                    work(state);
                }
            });
        }
        let _guard = CloseOnPanic(&belt);
        let mut outcome = Ok(());
        while let Some(state) =
            Some(belt.lock()).filter(|state| !state.closed && state.consumed < items.len())
        {
            if !matches!(state.results.front(), Some(Some(_))) {
                work(state);
                continue;
            }
            drop(state);
            let result = belt.change(|state| {
                state.consumed += 1;
                state.results.pop_front().flatten()
            });
            outcome = result.map_or(Ok(()), &mut consume);
            if outcome.is_err() {
                break;
            }
        }
        belt.change(|state| state.closed = true);
        outcome
    })
}

struct Belt<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

struct State<T> {
    /// One slot for each item that is taken and not yet consumed.
    results: VecDeque<Option<T>>,
    consumed: usize,
    waiting: usize,
    closed: bool,
}

impl<T> Belt<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change<R>(&self, change: impl FnOnce(&mut State<T>) -> R) -> R {
        let mut state = self.lock();
        if state.waiting > 0 {
            self.changed.notify_all();
        }
        change(&mut state)
    }
}

/// Releases the other threads, so that a panic reaches the caller instead of leaving them waiting.
struct CloseOnPanic<'a, T>(&'a Belt<T>);

impl<T> Drop for CloseOnPanic<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.change(|state| state.closed = true);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_until_the_first_error() {
        let items: Vec<u32> = (0..5000).collect();
        for (threads, stop) in [(1, 9999), (2, 9999), (7, 9999), (7, 1234)] {
            let mut seen = Vec::new();
            let consume = |square| (square != stop * stop).then(|| seen.push(square)).ok_or(());
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let outcome = pool.install(|| pipeline(&items, |item| item * item, consume));
            assert_eq!(outcome.is_err(), stop < 5000);
            assert!(seen.into_iter().eq((0..stop.min(5000)).map(|item| item * item)));
        }
    }
}
