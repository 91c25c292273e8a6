//! Clauses of three literals or more, in one array. Each has a header in the literals' own type.

use tocsat_encodings::Lit;

/// The length, the grade, and where the last search for a watch ended.
const HEADER: usize = 3;
/// The glue of a clause that was not learnt.
const GIVEN: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(u32);

impl ClauseRef {
    pub const BINARY: ClauseRef = ClauseRef(u32::MAX);
    pub const FIRST: ClauseRef = ClauseRef(0);
}

/// How much a learnt clause is worth.
#[derive(Clone, Copy)]
pub(super) struct Grade {
    /// The fewest decision levels that it was seen to span.
    pub glue: u32,
    /// How many more reductions it is safe from, up to 3.
    pub lives: u32,
}

#[derive(Clone, Default)]
pub(super) struct Arena {
    words: Vec<Lit>,
    /// The clauses before this place are seldom looked at by a reduction.
    settled: u32,
}

impl Arena {
    pub fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let place = self.end();
        self.words.extend([lits.len() as u32, GIVEN, 2].map(Lit::from_index));
        self.words.extend_from_slice(lits);
        assert!(self.words.len() < u32::MAX as usize, "the solver holds under 2^32 literals");
        if let Some(glue) = glue {
            self.set_grade(place, Grade { glue: glue.max(1), lives: 1 });
        }
        place
    }

    pub fn settle(&mut self) {
        self.settled = self.end().0;
    }

    pub fn first_unsettled(&self) -> ClauseRef {
        ClauseRef(self.settled)
    }

    pub fn unsettled_words(&self) -> usize {
        self.words.len() - self.settled as usize
    }

    fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start].index()]
    }

    /// The literals, and the index where the last search for a watch ended.
    #[inline]
    pub fn for_watching(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut Lit) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        (&mut rest[..header[0].index()], &mut header[2])
    }

    /// `None` for a clause that was not learnt.
    #[inline]
    pub fn grade(&self, clause: ClauseRef) -> Option<Grade> {
        let word = self.words[clause.0 as usize + 1].index() as u32;
        (word != GIVEN).then_some(Grade { glue: word >> 2, lives: word & 3 })
    }

    #[inline]
    pub fn set_grade(&mut self, clause: ClauseRef, Grade { glue, lives }: Grade) {
        self.words[clause.0 as usize + 1] = Lit::from_index(glue.min(1 << 20) << 2 | lives);
    }

    /// The clauses from this one on.
    pub fn starting_at(&self, first: ClauseRef) -> Vec<ClauseRef> {
        let (mut clauses, mut next) = (Vec::new(), first);
        while next < self.end() {
            clauses.push(next);
            next.0 += (HEADER + self.lits(next).len()) as u32;
        }
        clauses
    }

    /// From `first` on, keeps only these clauses, which are in order. Returns their new places.
    pub fn compact(&mut self, first: ClauseRef, kept: &[ClauseRef]) -> Vec<ClauseRef> {
        let (mut end, mut places) = (first.0 as usize, Vec::with_capacity(kept.len()));
        let settled = std::mem::replace(&mut self.settled, first.0);
        for &clause in kept {
            let (start, length) = (clause.0 as usize, HEADER + self.lits(clause).len());
            self.words.copy_within(start..start + length, end);
            places.push(ClauseRef(end as u32));
            end += length;
            if clause.0 < settled {
                self.settled = end as u32;
            }
        }
        self.words.truncate(end);
        places
    }
}
