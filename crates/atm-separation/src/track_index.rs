//! A 4D hash grid of tracks in numbered slots.
//!
//! A cell is a cube of space in one slice of time. It holds the box of each stride that touches it.
//! The stored boxes take none of the reach and a query's boxes take all of it, so by the statement
//! of [`bounds`](crate::bounds) a query finds every stride that is within reach.

use atm_types::Traffic;
use atm_types::parallel::*;
use fearless_simd::{Level, Simd, dispatch};
use rustc_hash::FxHashMap;

use crate::bounds::{Bounds, Columns, SliceBox, boxes_by_slice, slice_of};
use crate::encounter::Encounter;
use crate::loss::Loss;
use crate::reach::Reach;
use crate::rule::SeparationRule;
use crate::stride::Stride;
use crate::track::Track;
use crate::windows;

const SLICE_S: f64 = 480.0;
/// Cells are 2¹¹ units of [`Bounds`] wide, which is 256 NM: large, as a cell's boxes are scanned
/// far faster than cells are looked up.
const CELL_SHIFT: u32 = 11;
const ALL_SLICES: [i64; 2] = [i64::MIN, i64::MAX - 1];
const NO_REACH: Reach =
    Reach { horizontal_nm: 0.0, vertical_ft: 0.0, upper_vertical_ft: 0.0, time_s: 0.0 };

/// Names one stride of one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StrideId {
    pub slot: u32,
    pub stride: u32,
}

impl StrideId {
    /// Sorts by slot and then by stride, in one comparison.
    #[inline]
    fn sort_key(self) -> u64 {
        (u64::from(self.slot) << 32) | u64::from(self.stride)
    }

    #[inline]
    fn of_sort_key(key: u64) -> Self {
        Self { slot: (key >> 32) as u32, stride: key as u32 }
    }
}

/// A cell's slice and its three coordinates, packed into one number that is quick to hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct CellKey(u64);

impl CellKey {
    #[inline]
    fn new(slice: i64, [x, y, z]: [u8; 3]) -> Self {
        Self(((slice as u64) << 24) | u64::from(u32::from_le_bytes([x, y, z, 0])))
    }
}

#[derive(Clone, Debug, Default)]
struct Cell {
    boxes: Columns,
    /// The stride of each box, as its [key](StrideId::sort_key).
    owners: Vec<u64>,
}

/// The cells of every so many slices, so that threads can share an update.
type Shard = FxHashMap<CellKey, Cell>;
const SHARDS: usize = 4;

fn shard_of(slice: i64) -> usize {
    slice.rem_euclid(SHARDS as i64) as usize
}

/// Tracks of one frame, each in every cell that one of its strides touches.
#[derive(Clone, Debug, Default)]
pub struct TrackIndex {
    tracks: Vec<Option<Track>>,
    shards: [Shard; SHARDS],
}

impl TrackIndex {
    /// Each flight of `traffic` in the slot of its index.
    pub fn of(traffic: &Traffic, rule: &SeparationRule) -> Self {
        let flights = traffic.flights().par_iter().enumerate();
        let tracks = flights.map(|(slot, flight)| (slot as u32, Some(Track::new(flight, rule))));
        let mut index = Self::default();
        index.set(tracks.collect());
        index
    }

    pub fn get(&self, slot: u32) -> Option<&Track> {
        self.tracks.get(slot as usize)?.as_ref()
    }

    /// Puts each track in its slot, or empties the slot. No slot may come twice.
    pub fn set(&mut self, changes: Vec<(u32, Option<Track>)>) {
        let slots =
            changes.iter().map(|&(slot, _)| slot as usize + 1).fold(self.tracks.len(), usize::max);
        self.tracks.resize_with(slots, || None);
        let update = |(number, shard): (usize, &mut Shard)| {
            for (slot, track) in &changes {
                each_placement(self.tracks[*slot as usize].as_ref(), number, |key, stride, _| {
                    remove(shard, key, StrideId { slot: *slot, stride }.sort_key())
                });
                each_placement(track.as_ref(), number, |key, stride, bounds| {
                    let cell = shard.entry(key).or_default();
                    cell.owners.push(StrideId { slot: *slot, stride }.sort_key());
                    cell.boxes.push(bounds);
                });
            }
        };
        if changes.len() < 4 {
            self.shards.iter_mut().enumerate().for_each(update);
        } else {
            self.shards.par_iter_mut().enumerate().for_each(update);
        }
        for (slot, track) in changes {
            self.tracks[slot as usize] = track;
        }
    }

    /// At least every stride within `reach` of `strides`, in order of slot and stride. `strides`
    /// must be in order of time.
    pub fn near(&self, strides: &[Stride], reach: Reach) -> Vec<StrideId> {
        let mut queries: Vec<SliceBox> = Vec::with_capacity(2 * strides.len());
        for stride in strides {
            for new in boxes_by_slice(stride, ALL_SLICES, SLICE_S, reach, 1.0) {
                // The boxes of one slice are joined into one query.
                let mut recent =
                    queries.iter_mut().rev().take_while(|query| query.slice >= new.slice);
                match recent.find(|query| query.slice == new.slice) {
                    Some(query) => query.bounds = query.bounds.union(new.bounds),
                    None => queries.push(new),
                }
            }
        }
        let mut owners = Vec::with_capacity(512);
        dispatch!(Level::new(), simd => scan(simd, &self.shards, &queries, &mut owners));
        // The owners are read in a loop of their own, so that the cache misses overlap.
        let mut keys = Vec::from_iter(owners.into_iter().copied());
        keys.sort_unstable();
        keys.dedup();
        keys.into_iter().map(StrideId::of_sort_key).collect()
    }

    /// Calls `found` with each slot but `except` whose track conflicts with `track`, in order, and
    /// with their losses.
    pub fn conflicts(
        &self,
        encounter: &mut Encounter,
        track: &Track,
        except: Option<u32>,
        mut found: impl FnMut(u32, &[Loss]),
    ) {
        let reach = encounter.reach();
        for group in self.near(&track.strides, reach).chunk_by(|x, y| x.slot == y.slot) {
            let slot = group[0].slot;
            let Some(other) = self.get(slot).filter(|_| Some(slot) != except) else { continue };
            let strides = group.iter().map(|id| &other.strides[id.stride as usize]);
            let windows = strides.flat_map(|stride| windows::near(track, stride, reach));
            let losses = encounter.losses_within(track, other, windows);
            if !losses.is_empty() {
                found(slot, losses);
            }
        }
    }
}

/// Looks up all cells first and scans them afterwards, so that the cache misses overlap.
#[inline(always)]
fn scan<'a>(
    simd: impl Simd,
    shards: &'a [Shard; SHARDS],
    queries: &[SliceBox],
    found: &mut Vec<&'a u64>,
) {
    let mut touched = Vec::with_capacity(4 * queries.len());
    for &SliceBox { slice, bounds } in queries {
        each_cell(slice, bounds, |key| {
            touched.extend(shards[shard_of(slice)].get(&key).map(|cell| (cell, bounds)))
        });
    }
    for (cell, _) in &touched {
        cell.boxes.prefetch();
    }
    for (cell, bounds) in touched {
        cell.boxes.meeting(simd, bounds, 0, None, |index| found.push(&cell.owners[index]));
    }
}

fn remove(shard: &mut Shard, key: CellKey, owner: u64) {
    if let Some(cell) = shard.get_mut(&key)
        && let Some(index) = position(&cell.owners, owner)
    {
        cell.owners.swap_remove(index);
        cell.boxes.swap_remove(index);
        if cell.owners.is_empty() {
            shard.remove(&key);
        }
    }
}

/// As `Iterator::position`, but with one branch for each cache line.
#[inline]
fn position(owners: &[u64], owner: u64) -> Option<usize> {
    const LINE: usize = 8;
    let holds = |line: &[u64]| line.iter().fold(false, |found, &other| found | (other == owner));
    let first = LINE * owners.chunks(LINE).position(holds)?;
    Some(first + owners[first..].iter().position(|&other| other == owner)?)
}

/// Calls `visit` with each cell of one shard that the track touches, and the stride's number and
/// box.
fn each_placement(
    track: Option<&Track>,
    shard: usize,
    mut visit: impl FnMut(CellKey, u32, Bounds),
) {
    for (stride, number) in track.into_iter().flat_map(|track| &track.strides).zip(0..) {
        let [first, last] = stride.time.map(|time| slice_of(time, SLICE_S));
        let first_of_shard = first + shard_of(shard as i64 - first) as i64;
        for slice in (first_of_shard..last + 1).step_by(SHARDS) {
            for found in boxes_by_slice(stride, [slice, slice], SLICE_S, NO_REACH, 0.0) {
                each_cell(slice, found.bounds, |key| visit(key, number, found.bounds));
            }
        }
    }
}

#[inline]
fn each_cell(slice: i64, bounds: Bounds, mut visit: impl FnMut(CellKey)) {
    let cells = |axis: usize| {
        let first = bounds.low[axis] >> CELL_SHIFT;
        let last = bounds.high[axis] >> CELL_SHIFT;
        (first..last + 1).map(|cell| cell as u8)
    };
    for x in cells(0) {
        for y in cells(1) {
            for z in cells(2) {
                visit(CellKey::new(slice, [x, y, z]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_owner_is_found_where_a_plain_search_finds_it() {
        let owners = Vec::from_iter((0..30).map(|place| place * 7 % 23));
        for owner in 0..25 {
            assert_eq!(position(&owners, owner), owners.iter().position(|&other| other == owner));
        }
    }
}
