//! A cost as a piecewise linear function of a time in whole seconds.
//!
//! The work on a curve depends on its number of pieces, and not on the length of any window.

use super::job::Job;

/// Every curve is flat long before this time, and long before its negative.
const FAR: i64 = 1 << 60;

/// A line through `value` at the time `at`. That is the cheaper end of its piece, so that no cost
/// is the small difference of two large ones.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    at: i64,
    value: f64,
    slope: f64,
}

impl Line {
    const ZERO: Self = Self::flat(0.0);
    const FORBIDDEN: Self = Self::flat(f64::INFINITY);

    const fn flat(value: f64) -> Self {
        Self { at: 0, value, slope: 0.0 }
    }

    #[inline]
    fn value_at(self, time: i64) -> f64 {
        self.value + self.slope * (time - self.at) as f64
    }
}

/// The seconds from `first` to `last`, with both.
#[derive(Clone, Copy)]
struct Span {
    first: i64,
    last: i64,
}

/// It starts a second after the piece before it.
#[derive(Clone, Copy)]
struct Piece {
    last: i64,
    line: Line,
}

/// It is infinite at the times that are forbidden.
#[derive(Clone)]
pub(super) struct Curve(Vec<Piece>);

impl Curve {
    pub fn zero() -> Self {
        Self(vec![Piece { last: FAR, line: Line::ZERO }])
    }

    pub fn forbidden() -> Self {
        Self(vec![Piece { last: FAR, line: Line::FORBIDDEN }])
    }

    /// The least that a job costs if it lands at the time or earlier.
    pub fn of_earliness(job: &Job) -> Self {
        let target = job.target.into();
        let mut curve = Self(Vec::new());
        curve.push(i64::from(job.earliest) - 1, Line::FORBIDDEN);
        curve.push(target - 1, Line { at: target, value: 0.0, slope: -job.early });
        curve.push(FAR, Line::ZERO);
        curve
    }

    /// The least that a job costs if it lands at the time or later.
    pub fn of_lateness(job: &Job) -> Self {
        let target = job.target.into();
        let mut curve = Self(Vec::new());
        curve.push(target, Line::ZERO);
        curve.push(job.latest.into(), Line { at: target, value: 0.0, slope: job.late });
        curve.push(FAR, Line::FORBIDDEN);
        curve
    }

    pub fn pieces(&self) -> u64 {
        self.0.len() as u64
    }

    pub fn is_forbidden(&self) -> bool {
        self.0.iter().all(|piece| piece.line.value == f64::INFINITY)
    }

    /// `t ↦ self(t) + other(t + lead)`.
    pub fn plus(&self, other: &Self, lead: i64) -> Self {
        let mut sum = Self(Vec::with_capacity(self.0.len() + other.0.len()));
        self.beside(other, lead, |span, a, b| {
            let slope = a.slope + b.slope;
            let at = if slope < 0.0 { span.last } else { span.first };
            let value = a.value_at(at) + b.value_at(at);
            let is_flat = slope == 0.0 || value == f64::INFINITY;
            sum.push(
                span.last,
                if is_flat { Line::flat(value) } else { Line { at, value, slope } },
            );
        });
        sum
    }

    /// `t ↦ min(self(t), other(t + lead))`.
    pub fn min(&self, other: &Self, lead: i64) -> Self {
        self.envelope(other, lead, |own, other| own <= other)
    }

    /// `t ↦ max(self(t), other(t + lead))`.
    pub fn max(&self, other: &Self, lead: i64) -> Self {
        self.envelope(other, lead, |own, other| own >= other)
    }

    /// `t ↦ self(−t)`.
    pub fn mirrored(&self) -> Self {
        let pieces = self.spans().rev().map(|(span, line)| Piece {
            last: -span.first,
            line: Line { at: -line.at, slope: -line.slope, ..line },
        });
        Self(pieces.collect())
    }

    /// The least value of [`plus`](Self::plus) with no lead.
    pub fn least_sum(&self, other: &Self) -> f64 {
        let mut least = f64::INFINITY;
        self.beside(other, 0, |span, a, b| {
            let at = if a.slope + b.slope < 0.0 { span.last } else { span.first };
            least = least.min(a.value_at(at) + b.value_at(at));
        });
        least
    }

    /// `t ↦ min of self(u) over u ≥ t`, which never falls. Where that is above `cutoff`, it may be
    /// infinite instead.
    pub fn with_waiting(&self, cutoff: f64) -> Self {
        let mut backwards = Vec::with_capacity(self.0.len() + 2);
        // The least value after the piece.
        let mut later = f64::INFINITY;
        for (span, line) in self.spans().rev() {
            let cheapest = line.value_at(if line.slope < 0.0 { span.last } else { span.first });
            if cheapest >= later.min(cutoff) {
                backwards.push(Piece { last: span.last, line: Line::flat(later) });
                continue;
            }
            if line.slope > 0.0 {
                // Rounding may keep the line a second too long, where the two are equal.
                let rising = ((later - cheapest) / line.slope).min((span.last - span.first) as f64);
                backwards.push(Piece { last: span.last, line: Line::flat(later) });
                backwards.push(Piece { last: span.first + rising as i64, line });
            } else {
                backwards.push(Piece { last: span.last, line: Line::flat(cheapest) });
            }
            later = cheapest;
        }
        let mut curve = Self(Vec::with_capacity(backwards.len()));
        for piece in backwards.into_iter().rev() {
            curve.push(piece.last, piece.line);
        }
        curve
    }

    /// At each time, the line of `self` if it `wins`, and else that of the other curve.
    #[inline]
    fn envelope(&self, other: &Self, lead: i64, wins: impl Fn(f64, f64) -> bool) -> Self {
        let mut envelope = Self(Vec::with_capacity(self.0.len() + other.0.len()));
        self.beside(other, lead, |span, own, other| {
            let own_start = own.value_at(span.first);
            let other_start = other.value_at(span.first);
            let wins_at_start = wins(own_start, other_start);
            let wins_at_end = wins(own.value_at(span.last), other.value_at(span.last));
            if wins_at_start != wins_at_end {
                let seconds = (other_start - own_start) / (own.slope - other.slope);
                let crossing = span.first + (seconds as i64).clamp(0, span.last - span.first - 1);
                envelope.push(crossing, if wins_at_start { own } else { other });
            }
            envelope.push(span.last, if wins_at_end { own } else { other });
        });
        envelope
    }

    /// Visits the spans in which both `self(t)` and `other(t + lead)` are lines, in order of time.
    #[inline]
    fn beside(&self, other: &Self, lead: i64, mut visit: impl FnMut(Span, Line, Line)) {
        let mut own_place = 0;
        let mut other_place = 0;
        let mut first = -FAR;
        while first <= FAR {
            let own = self.0[own_place];
            let Piece { last: other_last, line } = other.0[other_place];
            let other_last = if other_last == FAR { FAR } else { other_last - lead };
            let last = own.last.min(other_last);
            visit(Span { first, last }, own.line, Line { at: line.at - lead, ..line });
            own_place += usize::from(own.last == last);
            other_place += usize::from(other_last == last);
            first = last + 1;
        }
    }

    fn spans(&self) -> impl DoubleEndedIterator<Item = (Span, Line)> {
        self.0.iter().enumerate().map(|(place, piece)| {
            let first = if place == 0 { -FAR } else { self.0[place - 1].last + 1 };
            (Span { first, last: piece.last }, piece.line)
        })
    }

    /// Goes on with a line up to `last`, unless the curve is that long already.
    #[inline]
    fn push(&mut self, last: i64, line: Line) {
        match self.0.last_mut() {
            Some(before) if before.last >= last => {}
            Some(before)
                if before.line.slope == line.slope
                    && before.line.value_at(line.at) == line.value =>
            {
                before.last = last;
            }
            _ => self.0.push(Piece { last, line }),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn value_at(curve: &Curve, time: i64) -> f64 {
        curve.0.iter().find(|piece| piece.last >= time).unwrap().line.value_at(time)
    }

    fn random_cost(rng: &mut ChaCha8Rng) -> Curve {
        let target = rng.random_range(-5..5);
        let job = Job {
            index: 0,
            earliest: target - rng.random_range(0..20),
            target,
            latest: target + rng.random_range(0..20),
            early: rng.random_range(0..4).into(),
            late: rng.random_range(0..4).into(),
            class: 0,
        };
        let cost = Curve::of_earliness(&job).plus(&Curve::of_lateness(&job), 0);
        for time in -30..30 {
            let is_allowed = (job.earliest..=job.latest).contains(&time);
            let expected = if is_allowed { job.cost(time) } else { f64::INFINITY };
            assert_eq!(value_at(&cost, time.into()), expected);
        }
        cost
    }

    #[test]
    fn each_operation_agrees_with_its_definition_at_every_second() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..300 {
            let a = random_cost(&mut rng).min(&random_cost(&mut rng), rng.random_range(-9..9));
            let b = random_cost(&mut rng).plus(&random_cost(&mut rng).with_waiting(f64::MAX), 3);
            let lead = rng.random_range(-9..9);
            let least_from = |curve: &Curve, first: i64| {
                (first..50).map(|time| value_at(curve, time)).fold(f64::INFINITY, f64::min)
            };
            assert_eq!(a.least_sum(&b), least_from(&a.plus(&b, 0), -50));
            for time in -45..45 {
                let own = value_at(&a, time);
                let other = value_at(&b, time + lead);
                assert_eq!(value_at(&a.plus(&b, lead), time), own + other);
                assert_eq!(value_at(&a.min(&b, lead), time), own.min(other));
                assert_eq!(value_at(&a.max(&b, lead), time), own.max(other));
                assert_eq!(value_at(&a.mirrored(), -time), own);
                assert_eq!(value_at(&a.with_waiting(10.0), time).min(10.0), {
                    least_from(&a, time).min(10.0)
                });
            }
        }
    }
}
