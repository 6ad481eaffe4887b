//! The exact minimum of a sum of tables, by variable elimination (R. Dechter, "Bucket elimination:
//! a unifying framework for reasoning", Artificial Intelligence 113, 1999).
//!
//! **Statement.** [`minimise`] gives values of the variables at which the sum is least.
//!
//! **Why.** The tables that depend on a variable x can be replaced by one table over their other
//! variables, which holds the least of their sum over x. That leaves the minimum as it is. Once all
//! variables are gone, the choices are read off in the opposite order.
//!
//! The work is the product of the sizes of the variables that meet in one step, so it is small
//! where the tables link the variables nearly as a tree.

use std::collections::BTreeSet;

use atm_types::Run;

/// The limits are checked once in so many entries of a table.
const BETWEEN_CHECKS: usize = 4096;

/// Why there is no minimum.
pub(super) enum Failure {
    /// Every choice of values is forbidden.
    Forbidden,
    /// The run has reached a limit.
    Stopped,
}

/// The cost of what is forbidden. Sums saturate at it.
pub(super) const FORBIDDEN: u32 = u32::MAX;

/// A cost for each combination of some variables. The last variable's value changes fastest.
#[derive(Clone)]
pub(super) struct Factor {
    pub variables: Vec<usize>,
    pub costs: Vec<u32>,
}

/// An order of elimination, and the number of table entries that it takes.
pub(super) struct Order {
    variables: Vec<usize>,
    pub work: u64,
}

/// Always takes the variable with the smallest table next. `None` if that takes over `most_work`.
pub(super) fn order(sizes: &[usize], links: &[[usize; 2]], most_work: u64) -> Option<Order> {
    let mut neighbours = vec![Vec::new(); sizes.len()];
    let link = |neighbours: &mut [Vec<usize>], a: usize, b: usize| {
        if a != b && !neighbours[a].contains(&b) {
            neighbours[a].push(b);
        }
    };
    for &[a, b] in links {
        link(&mut neighbours, a, b);
        link(&mut neighbours, b, a);
    }
    let entries = |variable: usize, others: &[usize]| {
        others
            .iter()
            .fold(sizes[variable] as u64, |all, &other| all.saturating_mul(sizes[other] as u64))
    };
    let mut queue =
        BTreeSet::from_iter((0..sizes.len()).map(|one| (entries(one, &neighbours[one]), one)));
    let mut order = Order { variables: Vec::new(), work: 0 };
    while let Some((work, variable)) = queue.pop_first() {
        order.work = order.work.saturating_add(work);
        if order.work > most_work {
            return None;
        }
        order.variables.push(variable);
        // The new table links all its neighbours with each other.
        let around = std::mem::take(&mut neighbours[variable]);
        for &one in &around {
            queue.remove(&(entries(one, &neighbours[one]), one));
            neighbours[one].retain(|&other| other != variable);
            around.iter().for_each(|&other| link(&mut neighbours, one, other));
            queue.insert((entries(one, &neighbours[one]), one));
        }
    }
    Some(order)
}

/// The value of each variable at the minimum.
pub(super) fn minimise(
    sizes: &[usize],
    factors: Vec<Factor>,
    order: &Order,
    run: &Run,
) -> Result<Vec<usize>, Failure> {
    let mut turn = vec![0; sizes.len()];
    for (place, &variable) in order.variables.iter().enumerate() {
        turn[variable] = place;
    }
    // A table waits in the bucket of the first of its variables to go.
    let first_turn = |factor: &Factor| factor.variables.iter().map(|&one| turn[one]).min();
    let mut buckets = vec![Vec::new(); sizes.len()];
    for factor in factors {
        buckets[first_turn(&factor).ok_or(Failure::Forbidden)?].push(factor);
    }
    for (place, &variable) in order.variables.iter().enumerate() {
        let rest = eliminate(sizes, &buckets[place], variable, &turn, run)?;
        match first_turn(&rest) {
            Some(later) => buckets[later].push(rest),
            None if rest.costs[0] == FORBIDDEN => return Err(Failure::Forbidden),
            None => {}
        }
    }

    let mut values = vec![0; sizes.len()];
    for (bucket, &variable) in buckets.iter().zip(&order.variables).rev() {
        let cost_at = |value: &usize| {
            let value_of = |one: usize| if one == variable { *value } else { values[one] };
            bucket.iter().fold(0_u32, |sum, factor| {
                let entry =
                    factor.variables.iter().fold(0, |at, &one| at * sizes[one] + value_of(one));
                sum.saturating_add(factor.costs[entry])
            })
        };
        values[variable] = (0..sizes[variable]).min_by_key(cost_at).ok_or(Failure::Forbidden)?;
    }
    Ok(values)
}

/// The least sum of `bucket` over `variable`, for each combination of its other variables. These
/// are ordered so that the next to go changes fastest.
fn eliminate(
    sizes: &[usize],
    bucket: &[Factor],
    variable: usize,
    turn: &[usize],
    run: &Run,
) -> Result<Factor, Failure> {
    let others = bucket.iter().flat_map(|factor| &factor.variables).copied();
    let mut variables = Vec::from_iter(others.filter(|&one| one != variable));
    variables.sort_unstable_by_key(|&one| std::cmp::Reverse(turn[one]));
    variables.dedup();

    // How far a step of a variable moves in a table.
    let stride =
        |factor: &Factor, of: usize| match factor.variables.iter().position(|&one| one == of) {
            Some(place) => factor.variables[place + 1..].iter().map(|&one| sizes[one]).product(),
            None => 0,
        };
    let strides_of = |of: usize| Vec::from_iter(bucket.iter().map(|factor| stride(factor, of)));
    let own_strides: Vec<usize> = strides_of(variable);
    let strides = Vec::from_iter(variables.iter().map(|&one| strides_of(one)));

    let count = variables.iter().map(|&one| sizes[one]).product();
    let mut costs = Vec::with_capacity(count);
    let mut values = vec![0; variables.len()];
    let mut starts = vec![0; bucket.len()];
    let mut sums = vec![0_u32; sizes[variable]];
    for entry in 1..=count {
        if usize::is_multiple_of(entry, BETWEEN_CHECKS) && run.limit_reached().is_some() {
            return Err(Failure::Stopped);
        }
        sums.fill(0);
        for ((factor, &start), &stride) in bucket.iter().zip(&starts).zip(&own_strides) {
            for (value, sum) in sums.iter_mut().enumerate() {
                *sum = sum.saturating_add(factor.costs[start + value * stride]);
            }
        }
        costs.push(sums.iter().copied().min().unwrap_or(FORBIDDEN));

        // The next combination, as an odometer counts.
        for place in (0..variables.len()).rev() {
            let size = sizes[variables[place]];
            values[place] += 1;
            starts.iter_mut().zip(&strides[place]).for_each(|(start, stride)| *start += stride);
            if values[place] < size {
                break;
            }
            values[place] = 0;
            starts
                .iter_mut()
                .zip(&strides[place])
                .for_each(|(start, stride)| *start -= size * stride);
        }
    }
    Ok(Factor { variables, costs })
}
