//! The times and altitudes of a scope's stretches, laid out to be tested many at once.
//!
//! Most strides that the index finds are near only one stretch or two. A search for these would
//! guess a branch wrong at nearly every step.

use super::scope::Stretch;

const LANES: usize = 16;

/// Consecutive stretches. A lane without one starts after all times.
struct Block {
    start_s: [f32; LANES],
    end_s: [f32; LANES],
    lowest_ft: [f32; LANES],
    highest_ft: [f32; LANES],
}

/// A span of time and of altitude.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub start_s: f32,
    pub end_s: f32,
    pub lowest_ft: f32,
    pub highest_ft: f32,
}

pub(super) struct Extents(Vec<Block>);

impl Extents {
    /// From stretches in order of time. Each counts as lasting `width_s` longer.
    #[inline(always)]
    pub fn new(stretches: &[Stretch], width_s: f32) -> Self {
        let block = |stretches: &[Stretch]| {
            let column = |of: &dyn Fn(&Stretch) -> f32| {
                std::array::from_fn(|lane| stretches.get(lane).map_or(f32::INFINITY, of))
            };
            Block {
                start_s: column(&|stretch| stretch.start_s),
                end_s: column(&|stretch| stretch.end_s + width_s),
                lowest_ft: column(&|stretch| stretch.lowest_ft),
                highest_ft: column(&|stretch| stretch.highest_ft),
            }
        };
        Self(stretches.chunks(LANES).map(block).collect())
    }

    /// Visits the place of each stretch that meets an extent, in order.
    #[inline(always)]
    pub fn each_meeting(&self, extent: Extent, mut visit: impl FnMut(usize)) {
        let first = self.0.partition_point(|block| block.end_s[LANES - 1] < extent.start_s);
        for (number, block) in self.0.iter().enumerate().skip(first) {
            if block.start_s[0] > extent.end_s {
                break;
            }
            let mut bits = [0_u32; LANES];
            for (lane, bit) in bits.iter_mut().enumerate() {
                let meets = (block.start_s[lane] <= extent.end_s)
                    & (block.end_s[lane] >= extent.start_s)
                    & (block.lowest_ft[lane] <= extent.highest_ft)
                    & (block.highest_ft[lane] >= extent.lowest_ft);
                *bit = u32::from(meets) << lane;
            }
            let mut meeting = bits.iter().fold(0, |set, bit| set | bit);
            while meeting != 0 {
                visit(number * LANES + meeting.trailing_zeros() as usize);
                // This clears the lowest bit that is set.
                meeting &= meeting - 1;
            }
        }
    }
}
