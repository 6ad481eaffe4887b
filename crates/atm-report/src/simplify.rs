//! Douglas and Peucker's simplification of a line, with a limit on its points.

use std::collections::BinaryHeap;

use crate::chart::Point;

/// The part of a line between two points that are kept, and its point of largest error.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stretch {
    /// The bits of positive numbers sort as the numbers do.
    error_bits: u64,
    worst: usize,
    first: usize,
    last: usize,
}

/// Keeps the ends, the points at the indices `pinned`, and up to `most_added` others, the worst
/// first. `error(first, last, point)` is measured so that up to 1 is good enough.
pub fn simplify<T: Copy>(
    points: &[T],
    pinned: &[usize],
    most_added: usize,
    error: impl Fn(&T, &T, &T) -> f64,
) -> Vec<T> {
    let Some(end) = points.len().checked_sub(1) else { return Vec::new() };
    let stretch = |first: usize, last: usize| {
        let mut largest = 1.0;
        let mut worst = None;
        for at in first + 1..last {
            let error = error(&points[first], &points[last], &points[at]);
            if error > largest {
                largest = error;
                worst = Some(at);
            }
        }
        worst.map(|worst| Stretch { error_bits: largest.to_bits(), worst, first, last })
    };
    let mut kept = [&[0, end], pinned].concat();
    kept.sort_unstable();
    kept.dedup();
    let mut open = BinaryHeap::from_iter(kept.windows(2).filter_map(|at| stretch(at[0], at[1])));
    for _ in 0..most_added {
        let Some(Stretch { worst, first, last, .. }) = open.pop() else { break };
        kept.push(worst);
        open.extend(stretch(first, worst));
        open.extend(stretch(worst, last));
    }
    kept.sort_unstable();
    kept.into_iter().map(|at| points[at]).collect()
}

/// A line within `tolerance` of the given one, if `most_added` points between its ends allow that.
pub fn simplify_line(line: &[Point], tolerance: f64, most_added: usize) -> Vec<Point> {
    simplify(line, &[], most_added, |first, last, point| {
        let along = [last[0] - first[0], last[1] - first[1]];
        let offset = [point[0] - first[0], point[1] - first[1]];
        let squared_length = (along[0] * along[0] + along[1] * along[1]).max(f64::MIN_POSITIVE);
        let share = (offset[0] * along[0] + offset[1] * along[1]) / squared_length;
        let share = share.clamp(0.0, 1.0);
        (offset[0] - share * along[0]).hypot(offset[1] - share * along[1]) / tolerance
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_corners_stay() {
        let line = [[0.0, 0.0], [1.0, 2.5], [2.0, 5.0], [3.0, 0.0], [4.0, 0.0]];
        assert_eq!(simplify_line(&line, 0.1, 9), [line[0], line[2], line[3], line[4]]);
        assert_eq!(simplify_line(&line, 0.1, 1), [line[0], line[2], line[4]]);
        assert_eq!(simplify(&line, &[1], 9, |_, _, _| 0.0), [line[0], line[1], line[4]]);
    }
}
