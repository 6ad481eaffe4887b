//! With which shapes a walk from one entry can reach each edge.
//!
//! Let `D(e, k)` be the set of the numbers of diagonals in the walks that have `k` edges before the
//! edge `e`. Then
//!
//! ```text
//! D(e, 0) = {0} if a route may start with e, and else it is empty
//! D(e, k) = union over the edges b before e:  D(b, k − 1), plus one if b is a diagonal
//! ```
//!
//! Each pair `(e, k)` is a *cell* of the table, and holds its set as bits.

use std::collections::VecDeque;
use std::f64::consts::SQRT_2;
use std::ops::Range;

use atm_types::{InvalidInput, Size};

use crate::route_graph::Edge;

const BITS: usize = u64::BITS as usize;

/// How many edges a route has, and how many of them are diagonals. That settles its length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub edges: u16,
    pub diagonals: u16,
}

impl Shape {
    /// The length in cells.
    #[inline]
    pub fn cells(self) -> f64 {
        f64::from(self.edges - self.diagonals) + SQRT_2 * f64::from(self.diagonals)
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self { edges: self.edges + other.edges, diagonals: self.diagonals + other.diagonals }
    }

    /// What is left without `part`, if that fits in it.
    #[inline]
    pub fn minus(self, part: Self) -> Option<Self> {
        let edges = self.edges.checked_sub(part.edges)?;
        let diagonals = self.diagonals.checked_sub(part.diagonals)?;
        (diagonals <= edges).then_some(Self { edges, diagonals })
    }
}

/// The cells of one edge.
#[derive(Debug)]
struct Row {
    first_cell: usize,
    /// The numbers of edges before it that leave enough edges to reach the runway.
    counts: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Reach {
    rows: Vec<Row>,
    words_per_cell: usize,
    words: Vec<u64>,
}

impl Reach {
    /// `starts` has, for each entry, the edges on which its routes may start. Fails if the tables
    /// are too large.
    pub fn of_entries(
        edges: &[Edge],
        starts: &[Vec<usize>],
        most_edges: usize,
    ) -> Result<Vec<Self>, InvalidInput> {
        let mut after = vec![Vec::new(); edges.len()];
        for (number, edge) in edges.iter().enumerate() {
            edge.before.iter().for_each(|&before| after[before as usize].push(number));
        }
        let words_per_cell = most_edges.div_ceil(BITS);
        let mut size = 0;
        let mut tables = Vec::new();
        for starts in starts {
            let rows = rows(edges, &after, starts, most_edges);
            let mut table = Self { rows, words_per_cell, words: Vec::new() };
            size += edges.len() + table.cell_count() * words_per_cell;
            Size::Graph.check(size as f64, &format!("allow fewer edges than {most_edges}"))?;
            table.fill(edges);
            tables.push(table);
        }
        Ok(tables)
    }

    fn fill(&mut self, edges: &[Edge]) {
        self.words = vec![0; self.cell_count() * self.words_per_cell];
        for (edge, count) in self.in_order_of_count() {
            let Some(cell) = self.cell(edge, count) else { continue };
            if count == 0 {
                self.words[cell * self.words_per_cell] = 1;
                continue;
            }
            for &before in &edges[edge as usize].before {
                if let Some(source) = self.cell(before, count - 1) {
                    self.add(cell, source, edges[before as usize].shape().diagonals == 1);
                }
            }
        }
    }

    /// Adds the set of cell `source` to that of `cell`, with one diagonal more if `plus_one`.
    fn add(&mut self, cell: usize, source: usize, plus_one: bool) {
        let mut carry = 0;
        for word in 0..self.words_per_cell {
            let bits = self.words[source * self.words_per_cell + word];
            let moved = if plus_one { bits << 1 | carry } else { bits };
            self.words[cell * self.words_per_cell + word] |= moved;
            carry = bits >> (BITS - 1);
        }
    }

    pub fn cell_count(&self) -> usize {
        self.rows.last().map_or(0, |row| row.first_cell + row.counts.len())
    }

    /// Each edge with each number of edges before it, so that a cell comes after those it needs.
    pub fn in_order_of_count(&self) -> impl Iterator<Item = (u32, usize)> + use<> {
        let rows = (0..).zip(self.rows.iter().map(|row| row.counts.clone()));
        let rows = Vec::from_iter(rows.filter(|(_, counts)| !counts.is_empty()));
        let end = rows.iter().map(|(_, counts)| counts.end).max().unwrap_or(0);
        (0..end).flat_map(move |count| {
            let reached = rows.iter().filter(|(_, counts)| counts.contains(&count));
            Vec::from_iter(reached.map(|&(edge, _)| (edge, count)))
        })
    }

    #[inline]
    pub fn cell(&self, edge: u32, edges_before: usize) -> Option<usize> {
        let Row { first_cell, counts } = &self.rows[edge as usize];
        counts.contains(&edges_before).then(|| first_cell + edges_before - counts.start)
    }

    /// Whether some walk from the entry to the runway may use this edge.
    pub fn reaches(&self, edge: u32) -> bool {
        !self.rows[edge as usize].counts.is_empty()
    }

    /// Whether a walk has the shape `before` when it comes to `edge`.
    #[inline]
    pub fn has(&self, edge: u32, before: Shape) -> bool {
        let diagonals = usize::from(before.diagonals);
        self.cell(edge, before.edges.into()).is_some_and(|cell| {
            let word = self.words[cell * self.words_per_cell + diagonals / BITS];
            word >> (diagonals % BITS) & 1 == 1
        })
    }

    /// Whether a walk has so many edges when it comes to `edge`.
    pub fn has_any(&self, edge: u32, edges_before: usize) -> bool {
        self.cell(edge, edges_before).is_some_and(|cell| {
            let words = &self.words[cell * self.words_per_cell..][..self.words_per_cell];
            words.iter().any(|&word| word != 0)
        })
    }

    /// The shapes with which walks come to `edge`, by their edges and then by their diagonals.
    pub fn shapes_before(&self, edge: u32) -> impl Iterator<Item = Shape> {
        let counts = self.rows[edge as usize].counts.clone().map(|count| count as u16);
        let all =
            counts.flat_map(|edges| (0..=edges).map(move |diagonals| Shape { edges, diagonals }));
        all.filter(move |&shape| self.has(edge, shape))
    }
}

/// A breadth-first search from the entry finds the fewest edges before each edge.
fn rows(edges: &[Edge], after: &[Vec<usize>], starts: &[usize], most_edges: usize) -> Vec<Row> {
    let mut fewest = vec![None; edges.len()];
    starts.iter().for_each(|&edge| fewest[edge] = Some(0));
    let mut queue = VecDeque::from_iter(starts.iter().map(|&edge| (edge, 0)));
    while let Some((edge, count)) = queue.pop_front() {
        for &next in &after[edge] {
            if fewest[next].is_none() {
                fewest[next] = Some(count + 1);
                queue.push_back((next, count + 1));
            }
        }
    }

    let mut cells = 0;
    let rows = edges.iter().zip(fewest).map(|(edge, fewest)| {
        let most = most_edges - edge.fewest_to_runway;
        let row = Row { first_cell: cells, counts: fewest.map_or(0..0, |fewest| fewest..most + 1) };
        cells += row.counts.len();
        row
    });
    rows.collect()
}
