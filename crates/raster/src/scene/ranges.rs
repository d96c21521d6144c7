//! A set of byte ranges.

use std::ops::Range;

/// Sorted ranges, of which no two overlap or touch.
#[derive(Debug, Default)]
pub struct Ranges(Vec<Range<usize>>);

impl Ranges {
    #[inline]
    pub fn insert(&mut self, new: Range<usize>) {
        if new.is_empty() {
            return;
        }
        // Most draws read what the last one did, or what follows it.
        if let Some(last) = self.0.last_mut()
            && (last.start..=last.end).contains(&new.start)
        {
            last.end = last.end.max(new.end);
            return;
        }
        let first = self.0.partition_point(|range| range.end < new.start);
        let after = self.0.partition_point(|range| range.start <= new.end);
        let joined =
            self.0[first..after].iter().fold(new, |all, range| all.start.min(range.start)..all.end.max(range.end));
        self.0.splice(first..after, [joined]);
    }

    pub fn overlaps(&self, other: &Range<usize>) -> bool {
        let first = self.0.partition_point(|range| range.end <= other.start);
        !other.is_empty() && self.0.get(first).is_some_and(|range| range.start < other.end)
    }

    pub fn as_slice(&self) -> &[Range<usize>] {
        &self.0
    }

    /// The bytes in all the ranges.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_join_where_they_touch_and_keep_their_gaps() {
        let mut ranges = Ranges::default();
        for range in [10..20, 40..50, 0..4, 20..24, 30..32, 31..40, 7..7] {
            ranges.insert(range);
        }
        assert_eq!(ranges.as_slice(), [0..4, 10..24, 30..50]);
        let probes = [4..10, 3..5, 24..30, 49..99, 12..12, 50..60];
        assert_eq!(probes.map(|probe| ranges.overlaps(&probe)), [false, true, false, true, false, false]);
    }
}
