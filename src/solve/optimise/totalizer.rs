//! A totalizer whose outputs are made one at a time (Martins, Joshi, Manquinho and Lynce 2014).

use tocsat_encodings::{ClauseSink, Lit};

#[derive(Clone)]
pub(super) struct Totalizer {
    input_count: usize,
    /// Output `k - 1` holds if `k` inputs do.
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    /// There is at least one input.
    pub fn new(inputs: &[Lit]) -> Totalizer {
        if inputs.len() == 1 {
            return Totalizer { input_count: 1, outputs: inputs.to_vec(), halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let halves = Some(Box::new([Totalizer::new(left), Totalizer::new(right)]));
        Totalizer { input_count: inputs.len(), outputs: Vec::new(), halves }
    }

    /// A literal that holds if at least `count` inputs do.
    pub fn at_least(&mut self, sink: &mut impl ClauseSink, count: usize) -> Lit {
        if count == 0 || count > self.input_count {
            return Lit::constant(count == 0);
        }
        while let Some([left, right]) = self.halves.as_deref_mut().filter(|_| self.outputs.len() < count) {
            let (sum, output) = (self.outputs.len() + 1, sink.new_lit());
            for part in sum.saturating_sub(right.input_count)..=sum.min(left.input_count) {
                let clause = [!left.at_least(sink, part), !right.at_least(sink, sum - part), output];
                sink.clause(&clause);
            }
            self.outputs.push(output);
        }
        self.outputs[count - 1]
    }
}
