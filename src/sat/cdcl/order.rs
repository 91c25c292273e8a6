//! The order of decisions: variables that have been in a conflict, in a heap by activity (VSIDS), and then the
//! others in a fixed row. In a large program, most variables never are in one.
//!
//! A domain heuristic adds levels, which count before activities. The row stands at level 0 and activity 0.

use super::parameters::MOST_LEAD;

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Order {
    activities: Vec<f64>,
    /// By variable. It is empty until one is set.
    biases: Vec<Bias>,
    heap: Vec<u32>,
    row: Vec<u32>,
    /// By variable.
    places: Vec<Places>,
    /// Each variable in the row before this place has a value, or is in the heap.
    next_in_row: u32,
    increment: f64,
    shuffler: Option<fastrand::Rng>,
}

#[derive(Clone, Copy)]
struct Places {
    heap: u32,
    /// [`ABSENT`] once it has been in a conflict.
    row: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Bias {
    pub level: i16,
    /// What each bump is multiplied by.
    pub factor: i16,
}

impl Bias {
    const NONE: Bias = Bias { level: 0, factor: 1 };
}

impl Order {
    pub fn new(seed: u64) -> Order {
        Order {
            activities: vec![0.0],
            biases: Vec::new(),
            heap: Vec::new(),
            row: Vec::new(),
            places: vec![Places { heap: ABSENT, row: ABSENT }],
            next_in_row: 0,
            increment: 1.0,
            shuffler: (seed != 0).then(|| fastrand::Rng::with_seed(seed)),
        }
    }

    /// Adds a variable. Low numbers go first, roughly so with a seed.
    pub fn add(&mut self) {
        let (var, last) = (self.places.len() as u32, self.row.len() as u32);
        let place = self.shuffler.as_mut().map_or(last, |rng| rng.u32(last / 2..=last));
        self.activities.push(0.0);
        if !self.biases.is_empty() {
            self.biases.push(Bias::NONE);
        }
        self.places.push(Places { heap: ABSENT, row: place });
        self.row.push(var);
        self.row.swap(place as usize, last as usize);
        let moved = &mut self.places[self.row[last as usize] as usize];
        if moved.row != ABSENT {
            moved.row = last;
        }
        self.next_in_row = self.next_in_row.min(place);
    }

    /// Makes a variable that has lost its value a candidate again.
    #[inline]
    pub fn insert(&mut self, var: u32) {
        let Places { heap, row } = self.places[var as usize];
        if row != ABSENT {
            self.next_in_row = self.next_in_row.min(row);
        } else if heap == ABSENT {
            self.heap.push(var);
            self.raise(var, self.heap.len() - 1);
        }
    }

    /// Raises the activity of a variable, which leaves the row for the heap at its next [`Order::insert`].
    pub fn bump(&mut self, var: u32) {
        if let Some(bias) = self.biases.get(var as usize).filter(|bias| bias.factor != 1) {
            return self.add_activity(var, f64::from(bias.factor) * self.increment);
        }
        self.activities[var as usize] += self.increment;
        self.places[var as usize].row = ABSENT;
        if self.places[var as usize].heap != ABSENT {
            self.raise(var, self.places[var as usize].heap as usize);
        }
    }

    /// The amount may be below zero.
    pub fn add_activity(&mut self, var: u32, amount: f64) {
        self.activities[var as usize] += amount;
        self.move_in_heap(var);
    }

    /// Gives these variables the greatest activity.
    pub fn move_to_front(&mut self, vars: impl Iterator<Item = u32>) {
        let greatest = self.activities.iter().copied().fold(0.0, f64::max) + self.increment;
        for var in vars {
            self.activities[var as usize] = greatest;
            self.move_in_heap(var);
        }
        // Else many calls with no conflict between them would outweigh many conflicts.
        self.increment = self.increment.max(greatest / MOST_LEAD);
        self.decay(1.0);
    }

    pub fn set_bias(&mut self, var: u32, bias: Bias) {
        self.biases.resize(self.activities.len(), Bias::NONE);
        if std::mem::replace(&mut self.biases[var as usize], bias).level != bias.level {
            self.move_in_heap(var);
        }
    }

    /// Puts a variable where it now belongs in the heap, whether it was in there or not.
    fn move_in_heap(&mut self, var: u32) {
        self.places[var as usize].row = ABSENT;
        self.insert(var);
        self.raise(var, self.places[var as usize].heap as usize);
        self.sink(var, self.places[var as usize].heap as usize);
    }

    /// Makes all earlier bumps count less, by this factor.
    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_AT {
            for activity in &mut self.activities {
                *activity /= RESCALE_AT;
            }
            self.increment /= RESCALE_AT;
        }
    }

    #[inline]
    fn key(&self, var: u32) -> (i16, f64) {
        (self.biases.get(var as usize).map_or(0, |bias| bias.level), self.activities[var as usize])
    }

    #[inline]
    pub fn is_before(&self, a: u32, b: u32) -> bool {
        if self.biases.is_empty() {
            return self.activities[a as usize] > self.activities[b as usize];
        }
        self.key(a) > self.key(b)
    }

    /// The first variable that is open. It adds the work of finding it to `ticks`.
    #[inline]
    pub fn first(&mut self, is_open: impl Fn(u32) -> bool, ticks: &mut u64) -> Option<u32> {
        while self.heap.first().is_some_and(|&var| !is_open(var)) {
            self.pop();
            *ticks += 2;
        }
        let (top, is_late) = (self.heap.first().copied(), |var: u32| self.key(var) < (0, 0.0));
        if top.is_some_and(|var| !is_late(var)) {
            return top;
        }
        // With nothing in the heap, no open variable is late.
        let rest = &self.row[self.next_in_row as usize..];
        let passed = rest.iter().position(|&var| is_open(var) && (top.is_none() || !is_late(var)));
        let passed = passed.unwrap_or(rest.len());
        self.next_in_row += passed as u32;
        *ticks += passed as u64 / 16;
        self.row.get(self.next_in_row as usize).copied().or(top)
    }

    fn pop(&mut self) {
        self.places[self.heap.swap_remove(0) as usize].heap = ABSENT;
        if let Some(&var) = self.heap.first() {
            self.sink(var, 0);
        }
    }

    fn sink(&mut self, var: u32, mut place: usize) {
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let is_right = |&right: &u32| self.is_before(right, self.heap[left]);
            let child = left + usize::from(self.heap.get(left + 1).is_some_and(is_right));
            if !self.is_before(self.heap[child], var) {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(var, place);
    }

    fn raise(&mut self, var: u32, mut place: usize) {
        while place > 0 && self.is_before(var, self.heap[(place - 1) / 2]) {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(var, place);
    }

    #[inline]
    fn put(&mut self, var: u32, place: usize) {
        self.heap[place] = var;
        self.places[var as usize].heap = place as u32;
    }
}
