//! Boxes round strides, in 16-bit integers so that many are tested at once.

use crate::stride::{Reach, Stride};
use crate::track::LEVEL_TOLERANCE_FT;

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
    /// The box of `stride` within `window`. Where two flights come within `reach`, their boxes meet
    /// if the two `share`s of the reach add up to one.
    #[inline]
    pub fn new(stride: &Stride, window: [f64; 2], reach: Reach, share: f64) -> Self {
        let (from, from_ft) = stride.at(window[0].max(stride.time[0]));
        let (to, to_ft) = stride.at(window[1].min(stride.time[1]));
        let pad_nm = f64::from(stride.error_nm) + share * reach.horizontal_nm;
        let pad_ft = f64::from(stride.error_ft) + share * reach.vertical_ft;
        let mut bounds = Self { low: [0; 4], high: [0; 4] };
        for axis in 0..3 {
            bounds.low[axis] = unit((from.0[axis].min(to.0[axis]) - pad_nm) * UNITS_PER_NM);
            bounds.high[axis] = unit((from.0[axis].max(to.0[axis]) + pad_nm) * UNITS_PER_NM);
        }
        // Just under the tolerance in all, so that exactly one minimum apart falls between two units.
        let trim = LEVEL_TOLERANCE_FT / 4.0;
        bounds.low[3] = unit((from_ft.min(to_ft) - pad_ft + trim) * UNITS_PER_FOOT);
        bounds.high[3] = unit((from_ft.max(to_ft) + pad_ft - trim) * UNITS_PER_FOOT);
        bounds
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }
}

/// Rounds down and saturates.
#[inline]
fn unit(value: f64) -> i16 {
    ((value + 32_768.0) as u16 ^ 0x8000) as i16
}

/// The number of the slice of `length` seconds that holds `time`.
#[inline]
pub(crate) fn slice_of(time: f64, length: f64) -> i64 {
    let ratio = time / length;
    let whole = ratio as i64;
    whole - i64::from((whole as f64) > ratio)
}

/// The slices that `stride` touches when it is `lag` longer at each end, with its box in each.
#[inline]
pub(crate) fn boxes_by_slice(
    stride: &Stride,
    slices: [i64; 2],
    length: f64,
    reach: Reach,
    share: f64,
) -> impl Iterator<Item = (i64, Bounds)> {
    let lag = share * reach.time_s;
    let first = slice_of(stride.time[0] - lag, length).max(slices[0]);
    let last = slice_of(stride.time[1] + lag, length).min(slices[1]);
    (first..last + 1).map(move |slice| {
        let start = slice as f64 * length;
        (slice, Bounds::new(stride, [start - lag, start + length + lag], reach, share))
    })
}

/// How many boxes one pass of [`Columns::meeting`] tests.
const LANES: usize = 32;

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
        self.set(self.len, Bounds { low: [i16::MAX; 4], high: [i16::MIN; 4] });
        self.blocks.truncate(self.len.div_ceil(LANES));
    }

    #[inline]
    fn get(&self, index: usize) -> Bounds {
        let (block, lane) = (&self.blocks[index / LANES], index % LANES);
        Bounds {
            low: std::array::from_fn(|axis| block.low[axis][lane]),
            high: std::array::from_fn(|axis| block.high[axis][lane]),
        }
    }

    #[inline]
    fn set(&mut self, index: usize, bounds: Bounds) {
        let (block, lane) = (&mut self.blocks[index / LANES], index % LANES);
        for axis in 0..4 {
            (block.low[axis][lane], block.high[axis][lane]) = (bounds.low[axis], bounds.high[axis]);
        }
    }

    /// Calls `found` with each box from index `first` on that meets `query`. If the boxes are in order
    /// of their low end along `sorted_axis`, the scan ends where they pass the query.
    ///
    /// Always inlined, so that it takes the instruction set of its caller.
    #[inline(always)]
    pub fn meeting(&self, query: Bounds, first: usize, sorted_axis: Option<usize>, mut found: impl FnMut(usize)) {
        for (number, block) in self.blocks.iter().enumerate().skip(first / LANES) {
            if sorted_axis.is_some_and(|axis| block.low[axis][0] > query.high[axis]) {
                break;
            }
            let mut meets = [1_u8; LANES];
            for (lane, meets) in meets.iter_mut().enumerate() {
                for axis in 0..4 {
                    *meets &= u8::from(block.low[axis][lane] <= query.high[axis])
                        & u8::from(block.high[axis][lane] >= query.low[axis]);
                }
            }
            // The product gathers the lowest bit of each of eight bytes into the top byte.
            let mut mask = 0;
            for (word, bytes) in meets.as_chunks::<8>().0.iter().enumerate() {
                mask |= (u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * word);
            }
            while mask != 0 {
                let index = number * LANES + mask.trailing_zeros() as usize;
                mask &= mask - 1;
                if index >= first && index < self.len {
                    found(index);
                }
            }
        }
    }
}
