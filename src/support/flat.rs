//! Lists of lists in flat arrays.

use std::ops::Range;

/// A run of items in a flat array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The run from `start` to `end`. Inputs are limited to 4 GiB, so that these fit.
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: u32::try_from(end).expect("a flat array has under 2^32 items") }
    }

    /// Appends `items` to `store`, and returns where they are.
    #[inline]
    pub fn append<T>(store: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Span {
        let start = store.len();
        store.extend(items);
        Span::new(start, store.len())
    }

    /// Appends `text` to `store`, and returns where it is.
    #[inline]
    pub fn append_text(store: &mut String, text: &str) -> Span {
        store.push_str(text);
        Span::new(store.len() - text.len(), store.len())
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// Items grouped by a dense key, each group in the order given.
#[derive(Clone, Debug, Default)]
pub struct Groups<T = u32> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups `(key, item)` pairs, walking them twice.
    pub fn new(key_count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Groups<T> {
        let mut ends = vec![0u32; key_count + 1];
        // The pairs often come from nested iterators, on which `for_each` compiles to tighter loops than `for`.
        pairs.clone().for_each(|(key, _)| ends[key + 1] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![T::default(); total as usize];
        pairs.for_each(|(key, item)| {
            items[ends[key + 1] as usize] = item;
            ends[key + 1] += 1;
        });
        Groups { ends, items }
    }

    /// The items of a key. A key past the count has none.
    #[inline]
    pub fn of(&self, key: usize) -> &[T] {
        &self.items[self.places(key)]
    }

    /// The items of all keys.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where the items of a key are among those.
    #[inline]
    pub fn places(&self, key: usize) -> Range<usize> {
        match self.ends.get(key..key + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }
}
