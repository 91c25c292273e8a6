//! The variables in a heap by activity (VSIDS).

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Order {
    activities: Vec<f64>,
    heap: Vec<u32>,
    /// By variable, its place in the heap.
    places: Vec<u32>,
    increment: f64,
    shuffler: Option<fastrand::Rng>,
}

impl Order {
    pub fn new(seed: u64) -> Order {
        let shuffler = (seed != 0).then(|| fastrand::Rng::with_seed(seed));
        Order { activities: vec![0.0], heap: Vec::new(), places: vec![ABSENT], increment: 1.0, shuffler }
    }

    /// Adds a variable, and returns its number. Until there are conflicts, low numbers go first.
    pub fn add(&mut self) -> u32 {
        let var = self.places.len() as u32;
        let factor = self.shuffler.as_mut().map_or(1.0, |rng| 0.5 + rng.f64());
        self.activities.push(1e-3 * factor / f64::from(var));
        self.places.push(ABSENT);
        self.insert(var);
        var
    }

    #[inline]
    pub fn insert(&mut self, var: u32) {
        if self.places[var as usize] == ABSENT {
            self.heap.push(var);
            self.raise(var, self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, var: u32) {
        self.activities[var as usize] += self.increment;
        if self.places[var as usize] != ABSENT {
            self.raise(var, self.places[var as usize] as usize);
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

    pub fn top(&self) -> Option<u32> {
        self.heap.first().copied()
    }

    pub fn pop(&mut self) {
        self.places[self.heap.swap_remove(0) as usize] = ABSENT;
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
        self.places[var as usize] = place as u32;
    }
}
