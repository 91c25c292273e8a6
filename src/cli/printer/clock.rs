//! The times that clingo reports, in seconds. Those of a search add up over the calls.

use std::time::Instant;

pub(super) struct Clock {
    /// `None` if no time is printed. To read the clock would then only slow a long listing.
    start: Option<Instant>,
    pub call_start: f64,
    /// When the running search began, and when it gave its latest answer.
    search: Option<(f64, Option<f64>)>,
    pub solving: f64,
    pub until_first_answer: f64,
    /// From the last answer to the proof that there is no other.
    pub refuting: f64,
}

impl Clock {
    pub fn new(is_read: bool) -> Clock {
        let start = is_read.then(Instant::now);
        Clock { start, call_start: 0.0, search: None, solving: 0.0, until_first_answer: 0.0, refuting: 0.0 }
    }

    pub fn now(&self) -> f64 {
        self.start.map_or(0.0, |start| start.elapsed().as_secs_f64())
    }

    /// That of the grounder and of outside solvers too, once they have ended.
    #[cfg(unix)]
    pub fn processor() -> f64 {
        let of = |who: libc::c_int| {
            // SAFETY: all zeros is a valid `rusage`, and the call only fills it in.
            let usage = unsafe {
                let mut usage: libc::rusage = std::mem::zeroed();
                libc::getrusage(who, &raw mut usage);
                usage
            };
            [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
        };
        [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].into_iter().flat_map(of).sum()
    }

    #[cfg(not(unix))]
    pub fn processor() -> f64 {
        0.0
    }

    pub fn begin_search(&mut self) {
        self.search = self.search.or(Some((self.now(), None)));
    }

    /// Returns the time.
    pub fn answer(&mut self) -> f64 {
        let now = self.now();
        if let Some((began, latest)) = &mut self.search
            && latest.replace(now).is_none()
        {
            self.until_first_answer += now - *began;
        }
        now
    }

    /// Returns the time.
    pub fn end_call(&mut self, is_exhausted: bool) -> f64 {
        let now = self.now();
        if let Some((began, latest)) = self.search.take() {
            self.solving += now - began;
            if is_exhausted {
                self.refuting += now - latest.unwrap_or(began);
            }
        }
        self.call_start = now;
        now
    }
}
