//! Boxes round strides, in 16-bit integers so that many are tested at once.
//!
//! **Statement.** If two tracks come within reach of each other, then in some slice of time the
//! boxes of their strides meet.
//!
//! **Why.** Each stride takes a share of the reach, and the two shares add up to one. Its box in a
//! slice holds the stride over that slice, lengthened by its share of the reach in time, and is
//! padded by its error and its share of the reach in space. So both boxes hold the point that
//! divides the gap between the tracks in the ratio of the shares. The conversion to integers never
//! reverses the order of two numbers, so boxes that meet still meet after it.

use fearless_simd::prelude::*;
use fearless_simd::{i16x32, mask16x32};

use crate::minima::LEVEL_TOLERANCE_FT;
use crate::reach::Reach;
use crate::stride::Stride;

/// Eighths of a mile span the Earth. Further out in a plane the values saturate, which only lets
/// more pairs through.
const UNITS_PER_NM: f64 = 8.0;
/// Five feet divide flight levels and the steps of altimeters, so that flights exactly one minimum
/// apart have boxes that do not meet.
const UNITS_PER_FOOT: f64 = 0.2;

/// A closed box in the three ground coordinates and altitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub low: [i16; 4],
    pub high: [i16; 4],
}

impl Bounds {
    const EMPTY: Self = Self { low: [i16::MAX; 4], high: [i16::MIN; 4] };

    pub fn union(self, other: Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }
}

/// A stride's box in one slice of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SliceBox {
    pub slice: i64,
    pub bounds: Bounds,
}

/// Rounds down and saturates.
#[inline]
fn unit(value: f64) -> i16 {
    let clamped = if value > -32_768.0 { value } else { -32_768.0 };
    let clamped = if clamped < 32_767.0 { clamped } else { 32_767.0 };
    // Adding 1.5 × 2²⁰ leaves the value in the low bits, in fixed point with 32 of fraction. It is
    // several times faster than a conversion, and vectorises.
    ((clamped + 1_572_864.0).to_bits() >> 32) as i16
}

/// The number of the slice of `length` seconds that holds `time`.
#[inline]
pub(crate) fn slice_of(time: f64, length: f64) -> i64 {
    let ratio = time / length;
    let whole = ratio as i64;
    whole - i64::from((whole as f64) > ratio)
}

/// The slices that `stride` touches, from the first to the last given, with its box in each. Where
/// two flights come within `reach`, their boxes in some slice meet if the two `share`s of the reach
/// add up to one.
#[inline]
pub(crate) fn boxes_by_slice(
    stride: &Stride,
    [first_slice, last_slice]: [i64; 2],
    length: f64,
    reach: Reach,
    share: f64,
) -> impl Iterator<Item = SliceBox> {
    let lag = share * reach.time_s;
    let first = slice_of(stride.time[0] - lag, length).max(first_slice);
    let last = slice_of(stride.time[1] + lag, length).min(last_slice);
    let in_units = |end: usize| {
        let [x, y, z] = stride.end(end).0;
        [x * UNITS_PER_NM, y * UNITS_PER_NM, z * UNITS_PER_NM, stride.feet[end] * UNITS_PER_FOOT]
    };
    let from = in_units(0);
    let to = in_units(1);
    let [start, end] = stride.time;
    let pad_nm = (f64::from(stride.error_nm) + share * reach.horizontal_nm) * UNITS_PER_NM;
    // The upper minimum holds only between two upper strides, and then both boxes have their share.
    let reach_ft = reach.height_ft(stride.may_be_upper());
    // Less half the tolerance in all, so that exactly one minimum apart falls between two units.
    let pad_ft = f64::from(stride.error_ft) + share * reach_ft - LEVEL_TOLERANCE_FT / 4.0;
    let pad = [pad_nm, pad_nm, pad_nm, pad_ft * UNITS_PER_FOOT];
    let rate = 1.0 / (end - start);
    (first..last + 1).map(move |slice| {
        let opens = slice as f64 * length - lag - start;
        // The part of the stride that lies in the lengthened slice.
        let first_share = (opens * rate).max(0.0);
        let last_share = ((opens + length + 2.0 * lag) * rate).min(1.0);
        let mut bounds = Bounds::EMPTY;
        for axis in 0..4 {
            let a = from[axis] + (to[axis] - from[axis]) * first_share;
            let b = from[axis] + (to[axis] - from[axis]) * last_share;
            let least = if a < b { a } else { b };
            let most = if a < b { b } else { a };
            bounds.low[axis] = unit(least - pad[axis]);
            bounds.high[axis] = unit(most + pad[axis]);
        }
        SliceBox { slice, bounds }
    })
}

/// How many boxes one pass of [`Columns::meeting`] tests.
const LANES: usize = 32;

/// Some of the lanes of a block, as one bit for each. It gives them lowest first.
struct LaneSet(u32);

impl LaneSet {
    #[inline(always)]
    fn all_except(lanes: u32) -> Self {
        Self(!lanes)
    }

    #[inline(always)]
    fn without_those_below(self, lane: usize) -> Self {
        Self(self.0 & (u32::MAX << lane))
    }
}

impl Iterator for LaneSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lowest = self.0.trailing_zeros() as usize;
        // This clears the lowest bit that is set.
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

/// Boxes by coordinate, in blocks that fill wide registers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    blocks: Vec<Block>,
    len: usize,
}

#[derive(Clone, Debug)]
#[repr(align(64))]
struct Block {
    low: [[i16; LANES]; 4],
    high: [[i16; LANES]; 4],
}

impl Columns {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.len = 0;
    }

    #[inline]
    pub fn push(&mut self, bounds: Bounds) {
        if self.len == self.blocks.len() * LANES {
            self.blocks.push(Block { low: [[i16::MAX; LANES]; 4], high: [[i16::MIN; LANES]; 4] });
        }
        self.set(self.len, bounds);
        self.len += 1;
    }

    /// As `Vec::swap_remove`.
    pub fn swap_remove(&mut self, index: usize) {
        self.len -= 1;
        self.set(index, self.get(self.len));
        self.set(self.len, Bounds::EMPTY);
        self.blocks.truncate(self.len.div_ceil(LANES));
    }

    #[inline]
    pub fn get(&self, index: usize) -> Bounds {
        let block = &self.blocks[index / LANES];
        let lane = index % LANES;
        let mut bounds = Bounds::EMPTY;
        for axis in 0..4 {
            bounds.low[axis] = block.low[axis][lane];
            bounds.high[axis] = block.high[axis][lane];
        }
        bounds
    }

    #[inline]
    fn set(&mut self, index: usize, bounds: Bounds) {
        let block = &mut self.blocks[index / LANES];
        let lane = index % LANES;
        for axis in 0..4 {
            block.low[axis][lane] = bounds.low[axis];
            block.high[axis][lane] = bounds.high[axis];
        }
    }

    /// Reads from each block, so that the cache misses of several scans overlap.
    #[inline(always)]
    pub fn prefetch(&self) {
        let read = self.blocks.iter().fold(0, |read, block| read | block.low[0][0]);
        std::hint::black_box(read);
    }

    /// Calls `found` with each box from index `first` on that meets `query`. If the boxes are in
    /// order of their low end along `sorted_axis`, the scan ends where they pass the query.
    ///
    /// Always inlined, so that it takes the instruction set of its caller.
    #[inline(always)]
    pub fn meeting<S: Simd>(
        &self,
        simd: S,
        query: Bounds,
        first: usize,
        sorted_axis: Option<usize>,
        mut found: impl FnMut(usize),
    ) {
        for (number, block) in self.blocks.iter().enumerate().skip(first / LANES) {
            if sorted_axis.is_some_and(|axis| block.low[axis][0] > query.high[axis]) {
                break;
            }
            let mut apart = mask16x32::splat(simd, false);
            for axis in 0..4 {
                apart = apart
                    | i16x32::from_slice(simd, &block.low[axis]).simd_gt(query.high[axis])
                    | i16x32::from_slice(simd, &block.high[axis]).simd_lt(query.low[axis]);
            }
            let meeting = LaneSet::all_except(apart.to_bitmask() as u32);
            for lane in meeting.without_those_below(first.saturating_sub(number * LANES)) {
                let index = number * LANES + lane;
                if index < self.len {
                    found(index);
                }
            }
        }
    }
}
