//! The order of decisions: variables that have been in a conflict, in a heap by activity (VSIDS), and then the
//! others in a fixed row. In a large program, most variables never are in one.

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Order {
    activities: Vec<f64>,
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

impl Order {
    pub fn new(seed: u64) -> Order {
        Order {
            activities: vec![0.0],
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
        self.activities[var as usize] += self.increment;
        self.places[var as usize].row = ABSENT;
        if self.places[var as usize].heap != ABSENT {
            self.raise(var, self.places[var as usize].heap as usize);
        }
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

    pub fn activity(&self, var: u32) -> f64 {
        self.activities[var as usize]
    }

    /// The first variable that is open. It adds the work of finding it to `ticks`.
    #[inline]
    pub fn first(&mut self, is_open: impl Fn(u32) -> bool, ticks: &mut u64) -> Option<u32> {
        while let Some(&var) = self.heap.first() {
            if is_open(var) {
                return Some(var);
            }
            self.pop();
            *ticks += 2;
        }
        let passed = self.row[self.next_in_row as usize..].iter().position(|&var| is_open(var))?;
        self.next_in_row += passed as u32;
        *ticks += passed as u64 / 16;
        Some(self.row[self.next_in_row as usize])
    }

    fn pop(&mut self) {
        self.places[self.heap.swap_remove(0) as usize].heap = ABSENT;
        let Some(&var) = self.heap.first() else { return };
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let is_right = |&right: &u32| self.activity(right) > self.activity(self.heap[left]);
            let child = left + usize::from(self.heap.get(left + 1).is_some_and(is_right));
            if self.activity(self.heap[child]) <= self.activity(var) {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(var, place);
    }

    fn raise(&mut self, var: u32, mut place: usize) {
        while place > 0 && self.activity(self.heap[(place - 1) / 2]) < self.activity(var) {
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
