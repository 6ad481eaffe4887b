//! The cells and moves that agents have reserved, and the quickest path among them.
//!
//! A set of cells is a bit for each, row by row. The cells that an agent can reach at one step
//! follow from those of the step before by four shifts, less what is reserved. So this
//! breadth-first search in space and time handles 64 cells at once.

use atm_types::Size;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::grid::{Cell, Grid, Path, cell_at};

const WORD: usize = u64::BITS as usize;

/// What is reserved of one word's cells, at one step.
/// The first word has the cells. Then, for each [`Side`], come the cells that an agent has just
/// left that way: to come in from that side would be a swap. It is an array because zeros in
/// that form take no time to allocate.
type Reserved = [u64; 5];

#[derive(Clone, Copy)]
enum Side {
    West,
    East,
    North,
    South,
}

pub(super) struct Reservations<'a> {
    grid: &'a Grid,
    /// The words of a row. Its last bit is never open, so no shift wraps round.
    row_words: usize,
    /// The open cells, with an empty row before and after the map.
    open: Vec<u64>,
    /// No agent arrives after this step.
    horizon: usize,
    /// For each step and word.
    reserved: Vec<Reserved>,
    reached: Vec<u64>,
    /// The words looked at.
    pub work: u64,
}

impl<'a> Reservations<'a> {
    /// `None` if it would be past the limit on the size of graphs.
    pub fn new(grid: &'a Grid, horizon: usize) -> Option<Self> {
        let columns = grid.places.iter().map(|place| usize::from(place.x) + 1).max()?;
        let rows = usize::from(grid.places.last()?.y) + 1;
        let row_words = (columns + 1).div_ceil(WORD);
        let words = (rows + 2) * row_words;
        let size = words.saturating_mul(horizon + 1);
        // A word takes about the room of two arcs.
        if size > Size::Graph.limit() / 2 {
            return None;
        }
        let mut table = Self {
            grid,
            row_words,
            open: vec![0; words],
            horizon,
            reserved: vec![[0; 5]; size],
            reached: Vec::new(),
            work: 0,
        };
        for cell in 0..grid.cells() as Cell {
            let (word, bit) = table.locate(0, cell);
            table.open[word] |= bit;
        }
        Some(table)
    }

    /// The place of a cell's word at a step, and its bit there.
    #[inline]
    fn locate(&self, step: usize, cell: Cell) -> (usize, u64) {
        let place = self.grid.places[cell as usize];
        let column = usize::from(place.x);
        let word = (usize::from(place.y) + 1) * self.row_words + column / WORD;
        (step * self.open.len() + word, 1 << (column % WORD))
    }

    /// The side of a cell on which another lies; `None` for the cell itself.
    #[inline]
    fn side(&self, of: Cell, other: Cell) -> Option<Side> {
        let same_row = self.grid.places[of as usize].y == self.grid.places[other as usize].y;
        (of != other).then_some(match (same_row, other < of) {
            (true, true) => Side::West,
            (true, false) => Side::East,
            (false, true) => Side::North,
            (false, false) => Side::South,
        })
    }

    /// Reserves a path that has no conflict, or frees one that is reserved.
    pub fn toggle(&mut self, path: &Path) {
        debug_assert!(path.len() <= self.horizon + 1);
        for step in 0..=self.horizon {
            let (word, bit) = self.locate(step, cell_at(path, step));
            self.reserved[word][0] ^= bit;
        }
        for (step, ends) in (1..).zip(path.windows(2)) {
            if let Some(side) = self.side(ends[0], ends[1]) {
                let (word, bit) = self.locate(step, ends[0]);
                self.reserved[word][1 + side as usize] ^= bit;
            }
        }
        self.work += self.horizon as u64;
    }

    /// A path with the earliest last arrival, if that is no later than the step `latest`.
    pub fn quickest(&mut self, agent: usize, latest: usize, rng: &mut ChaCha8Rng) -> Option<Path> {
        let start = self.grid.starts[agent];
        let goal = self.grid.goals[agent];
        let latest = latest.min(self.horizon);
        let last_visit = (0..=self.horizon).rev().find(|&step| {
            let (word, bit) = self.locate(step, goal);
            self.reserved[word][0] & bit != 0
        });
        let free_from = last_visit.map_or(0, |step| step + 1);
        if free_from > latest {
            return None;
        }

        self.reached.clear();
        self.reached.resize(self.open.len(), 0);
        let (word, bit) = self.locate(0, start);
        self.reached[word] = bit;
        let row_of = |cell: Cell| usize::from(self.grid.places[cell as usize].y);
        let start_row = row_of(start);
        let goal_row = row_of(goal);
        let last_row = self.open.len() / self.row_words - 3;
        let mut step = 0;
        while step < free_from || !self.is_reached(step, goal) {
            step += 1;
            // Only rows that are near enough to both ends matter.
            let left = latest.checked_sub(step)?;
            let first = start_row.saturating_sub(step).max(goal_row.saturating_sub(left));
            let last = (start_row + step).min(goal_row + left).min(last_row);
            if first > last || !self.spread(step, first, last) {
                return None;
            }
        }
        Some(self.path_to(agent, step, rng))
    }

    #[inline]
    fn is_reached(&self, step: usize, cell: Cell) -> bool {
        let (word, bit) = self.locate(step, cell);
        self.reached[word] & bit != 0
    }

    /// Finds the cells of some rows that can be reached at a step, and says whether there are any.
    fn spread(&mut self, step: usize, first_row: usize, last_row: usize) -> bool {
        let words = self.open.len();
        let first = (first_row + 1) * self.row_words;
        let count = (last_row + 1 - first_row) * self.row_words;
        self.reached.resize((step + 1) * words, 0);
        let (before, now) = self.reached[(step - 1) * words..].split_at_mut(words);
        let now = &mut now[first..][..count];
        let from = |word: usize| &before[word..][..count];
        let same = from(first);
        let west = from(first - 1);
        let east = from(first + 1);
        let north = from(first - self.row_words);
        let south = from(first + self.row_words);
        let open = &self.open[first..][..count];
        let reserved = &self.reserved[step * words + first..][..count];
        let mut any = 0;
        for word in 0..count {
            let [cells, left_by @ ..] = reserved[word];
            let from_west = same[word] << 1 | west[word] >> (WORD - 1);
            let from_east = same[word] >> 1 | east[word] << (WORD - 1);
            let entered = from_west & !left_by[Side::West as usize]
                | from_east & !left_by[Side::East as usize]
                | north[word] & !left_by[Side::North as usize]
                | south[word] & !left_by[Side::South as usize];
            now[word] = (same[word] | entered) & open[word] & !cells;
            any |= now[word];
        }
        self.work += (count + words / 8) as u64;
        any != 0
    }

    /// One of the paths that reach the goal at a step, read backwards.
    fn path_to(&mut self, agent: usize, arrival: usize, rng: &mut ChaCha8Rng) -> Path {
        let mut path = vec![self.grid.goals[agent]; arrival + 1];
        for step in (1..=arrival).rev() {
            let cell = path[step];
            let (word, bit) = self.locate(step, cell);
            let [_, left_by @ ..] = self.reserved[word];
            let leads_here = |&from: &Cell| {
                self.is_reached(step - 1, from)
                    && self.side(cell, from).is_none_or(|side| left_by[side as usize] & bit == 0)
            };
            let mut ties: u32 = rng.random();
            let from = self.grid.moves(cell).filter(leads_here).min_by_key(|_| {
                ties = ties.rotate_left(6);
                ties
            });
            debug_assert!(from.is_some(), "a cell is reached from one that was");
            path[step - 1] = from.unwrap_or(cell);
        }
        self.work += 10 * arrival as u64;
        path
    }
}
