//! A lower bound on the shifts, which becomes the optimum where conflicts are sparse.
//!
//! The relaxed problem has only some of the conflicts. Each flight in it has a *range* r: it takes
//! a shift of up to r steps, or else *escapes*, which costs r + 1 and frees it from all conflicts.
//!
//! **Statement.** No plan has fewer steps of shift than the relaxed optimum. If that optimum has no
//! escape and no conflict, it is an optimal plan.
//!
//! **Why.** Any plan gives a relaxed solution that costs no more: let the flights escape that are
//! beyond their range. The relaxed problem falls into groups that share no conflict, and each is
//! [solved exactly](super::elimination). Each conflict in it is confirmed by the exact test.
//!
//! It starts with no conflict, and adds those that its optimum has (lazy constraints). A flight
//! that escapes gets a wider range. A conflict is put off while its group would take too much work.

use atm_types::Run;
use rustc_hash::{FxHashMap, FxHashSet};

use super::elimination::{FORBIDDEN, Factor, Failure, minimise, order};
use super::table::Table;
use crate::numbering::FlightPair;

/// The work that one group may take at first, its growth whenever no conflict fits, and its limit.
const FIRST_GROUP_WORK: u64 = 1000;
const GROUP_WORK_GROWTH: u64 = 3;
const MOST_GROUP_WORK: u64 = 50_000_000;
/// The work that each flight and each exact test count for.
const WORK_PER_FLIGHT: u64 = 200;
const WORK_PER_TEST: u64 = 2000;
/// Of equally cheap shifts, a group prefers those with fewer conflicts with other groups. Up to so
/// many count for each flight, and a step of shift outweighs all of them in the largest group.
const MOST_TIES: u32 = 3;
const LARGEST_GROUP: usize = 1000;
const STEP: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proof {
    Optimal,
    Infeasible,
    Unfinished,
}

/// Why a conflict was not added.
enum Refusal {
    TooMuchWork,
    Infeasible,
}

/// Flights that the relaxed problem links, and the pairs that do.
#[derive(Clone, Default)]
struct Group {
    flights: Vec<u32>,
    pairs: Vec<FlightPair>,
}

pub(super) struct Relaxation {
    /// The relaxed optimum. It has no escape.
    shifts: Vec<i32>,
    ranges: Vec<i32>,
    /// Each flight's group, which is kept at the number of one of its flights.
    group_of: Vec<u32>,
    groups: Vec<Group>,
    /// What the exact test has said of a pair at a difference.
    tested: FxHashMap<(FlightPair, i32), bool>,
    group_work: u64,
    work: u64,
}

impl Relaxation {
    pub fn new(flights: usize) -> Self {
        let alone = |flight| Group { flights: vec![flight], pairs: Vec::new() };
        Self {
            shifts: vec![0; flights],
            ranges: vec![0; flights],
            group_of: (0..flights as u32).collect(),
            groups: (0..flights as u32).map(alone).collect(),
            tested: FxHashMap::default(),
            group_work: FIRST_GROUP_WORK,
            work: 0,
        }
    }

    pub fn shifts(&self) -> &[i32] {
        &self.shifts
    }

    /// The lower bound.
    pub fn steps(&self) -> u64 {
        self.shifts.iter().map(|shift| u64::from(shift.unsigned_abs())).sum()
    }

    /// Adds conflicts until none is left, or until it has done `most_work` in all.
    pub fn tighten(&mut self, table: &mut Table, most_work: u64, run: &Run) -> Proof {
        // The groups that were too much work together. They can only have grown since.
        let mut refused = FxHashSet::default();
        loop {
            let mut is_valid = true;
            let mut has_added = false;
            for pair in self.banned_pairs(table) {
                if self.work > most_work || run.limit_reached().is_some() {
                    return Proof::Unfinished;
                }
                let [a, b] = pair.both().map(|flight| self.shifts[flight as usize]);
                if !self.is_conflict(table, pair, a - b) {
                    continue;
                }
                is_valid = false;
                if refused.contains(&pair) {
                    continue;
                }
                match self.add(table, pair, run) {
                    Ok(()) => has_added = true,
                    Err(Refusal::TooMuchWork) => drop(refused.insert(pair)),
                    Err(Refusal::Infeasible) => return Proof::Infeasible,
                }
            }
            if is_valid {
                return Proof::Optimal;
            } else if !has_added && self.group_work >= MOST_GROUP_WORK {
                return Proof::Unfinished;
            } else if !has_added {
                self.group_work = (self.group_work * GROUP_WORK_GROWTH).min(MOST_GROUP_WORK);
                refused.clear();
            }
        }
    }

    /// The pairs that the table bans at their present shifts. Those that need the largest shift to
    /// part come first, as they add most to the bound.
    fn banned_pairs(&mut self, table: &Table) -> Vec<FlightPair> {
        let mut banned = Vec::new();
        for (flight, bans) in (0..).zip(&table.bans) {
            self.work += bans.len() as u64;
            for ban in bans.iter().filter(|ban| ban.other > flight) {
                let difference = self.shifts[flight as usize] - self.shifts[ban.other as usize];
                if ban.holds(difference) {
                    let depth =
                        (difference - i32::from(ban.from)).min(i32::from(ban.to) - difference);
                    banned.push((-depth, FlightPair::of(flight, ban.other)));
                }
            }
        }
        banned.sort_unstable();
        banned.into_iter().map(|(_, pair)| pair).collect()
    }

    fn is_conflict(&mut self, table: &Table, pair: FlightPair, difference: i32) -> bool {
        let mut bans = table.bans[pair.first as usize].iter();
        bans.any(|ban| ban.other == pair.second && ban.holds(difference))
            && self.is_confirmed(table, pair, difference)
    }

    fn is_confirmed(&mut self, table: &Table, pair: FlightPair, difference: i32) -> bool {
        *self.tested.entry((pair, difference)).or_insert_with(|| {
            self.work += WORK_PER_TEST;
            table.is_conflict(pair.first, pair.second, difference)
        })
    }

    /// Joins the groups of a pair, and solves the result. After a refusal the optimum is as it was.
    fn add(&mut self, table: &mut Table, pair: FlightPair, run: &Run) -> Result<(), Refusal> {
        let [kept, dissolved] = pair.both().map(|flight| self.group_of[flight as usize] as usize);
        let mut group = self.groups[kept].clone();
        if dissolved != kept {
            group.flights.extend(&self.groups[dissolved].flights);
            group.pairs.extend(&self.groups[dissolved].pairs);
        }
        group.pairs.push(pair);
        if group.flights.len() > LARGEST_GROUP {
            return Err(Refusal::TooMuchWork);
        }
        group.flights.sort_unstable();

        let mut ranges =
            Vec::from_iter(group.flights.iter().map(|&one| self.ranges[one as usize].max(1)));
        let shifts = loop {
            let choices = self.solve(table, &group, &ranges, run)?;
            if let Some(shifts) = choices.iter().copied().collect::<Option<Vec<i32>>>() {
                break shifts;
            }
            for (range, _) in ranges.iter_mut().zip(choices).filter(|(_, choice)| choice.is_none())
            {
                *range += 1 + *range / 2;
            }
        };
        for ((&flight, shift), range) in group.flights.iter().zip(shifts).zip(ranges) {
            self.shifts[flight as usize] = shift;
            self.ranges[flight as usize] = range;
            self.group_of[flight as usize] = kept as u32;
        }
        self.groups[dissolved] = Group::default();
        self.groups[kept] = group;
        Ok(())
    }

    /// The optimum of a group with these ranges. A flight that escapes has `None`.
    fn solve(
        &mut self,
        table: &mut Table,
        group: &Group,
        ranges: &[i32],
        run: &Run,
    ) -> Result<Vec<Option<i32>>, Refusal> {
        self.work += WORK_PER_FLIGHT * group.flights.len() as u64;
        let choices_of = |(&flight, &range): (&u32, &i32)| {
            let allowed = table.allowed(flight);
            let within = (-range..=range).filter(|shift| allowed.contains(shift));
            let can_escape = allowed.contains(&(range + 1)) || allowed.contains(&(-range - 1));
            Vec::from_iter(within.map(Some).chain(can_escape.then_some(None)))
        };
        let choices = Vec::from_iter(group.flights.iter().zip(ranges).map(choices_of));
        let sizes = Vec::from_iter(choices.iter().map(Vec::len));
        let place_of = |flight: u32| group.flights.partition_point(|&other| other < flight);
        let links = Vec::from_iter(group.pairs.iter().map(|pair| pair.both().map(place_of)));
        let order = order(&sizes, &links, self.group_work).ok_or(Refusal::TooMuchWork)?;
        self.work += order.work;

        let mut factors = Vec::new();
        for (place, &flight) in group.flights.iter().enumerate() {
            while choices[place]
                .iter()
                .flatten()
                .any(|shift| !table.covered(flight).contains(shift))
            {
                table.widen(&[flight]);
            }
            let costs = self.own_costs(table, group, flight, &choices[place], ranges[place]);
            factors.push(Factor { variables: vec![place], costs });
        }
        for (&pair, &[a, b]) in group.pairs.iter().zip(&links) {
            let costs = self.pair_costs(table, pair, [&choices[a], &choices[b]]);
            factors.push(Factor { variables: vec![a, b], costs });
        }
        let values = minimise(&sizes, factors, &order, run).map_err(|failure| match failure {
            Failure::Forbidden => Refusal::Infeasible,
            Failure::Stopped => Refusal::TooMuchWork,
        })?;
        Ok(choices.iter().zip(values).map(|(choices, value)| choices[value]).collect())
    }

    fn own_costs(
        &self,
        table: &Table,
        group: &Group,
        flight: u32,
        choices: &[Option<i32>],
        range: i32,
    ) -> Vec<u32> {
        let mut ties = vec![0; 2 * range as usize + 1];
        for ban in &table.bans[flight as usize] {
            let theirs = self.shifts[ban.other as usize];
            let banned = (theirs + i32::from(ban.from)).max(-range)
                ..=(theirs + i32::from(ban.to)).min(range);
            if !banned.is_empty() && group.flights.binary_search(&ban.other).is_err() {
                banned.for_each(|shift| ties[(shift + range) as usize] += 1);
            }
        }
        let cost = |choice: &Option<i32>| match *choice {
            Some(shift) => {
                STEP * shift.unsigned_abs() + MOST_TIES.min(ties[(shift + range) as usize])
            }
            None => STEP * (range as u32 + 1) + MOST_TIES + 1,
        };
        choices.iter().map(cost).collect()
    }

    fn pair_costs(
        &mut self,
        table: &Table,
        pair: FlightPair,
        [of_a, of_b]: [&[Option<i32>]; 2],
    ) -> Vec<u32> {
        let widest =
            |choices: &[Option<i32>]| choices.iter().flatten().map(|shift| shift.abs()).max();
        let widest = widest(of_a).unwrap_or(0) + widest(of_b).unwrap_or(0);
        let mut costs = vec![0; 2 * widest as usize + 1];
        for ban in table.bans[pair.first as usize].iter().filter(|ban| ban.other == pair.second) {
            for difference in i32::from(ban.from).max(-widest)..=i32::from(ban.to).min(widest) {
                if self.is_confirmed(table, pair, difference) {
                    costs[(difference + widest) as usize] = FORBIDDEN;
                }
            }
        }
        let costs = &costs;
        let row = |a: &Option<i32>| {
            let a = *a;
            of_b.iter().map(move |&b| a.zip(b).map_or(0, |(a, b)| costs[(a - b + widest) as usize]))
        };
        of_a.iter().flat_map(row).collect()
    }
}
