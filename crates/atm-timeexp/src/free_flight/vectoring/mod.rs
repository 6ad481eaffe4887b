//! Planning off the grid, as an approach controller vectors aircraft.
//!
//! A lattice has few headings and few speeds. Under limits on bank, acceleration and the approach
//! it often has no plan, and what it has is a zigzag. Here each aircraft gets a *clearance*
//! instead: a few waypoints, one descent with at most one level-off, and speeds that only fall. Its
//! trajectory keeps those limits by construction. Local search then chooses the clearances, so that
//! all are separated at a low cost. It is a heuristic, and proves nothing.
//!
//! | part | modules, in the order to read them |
//! | --- | --- |
//! | The parts of a clearance | [`clearance`], [`ground_track`], [`descent`], [`airspeeds`] |
//! | Its trajectory | [`pilot`] |
//! | What is wrong with it, and what it costs | [`track`], [`score`] |
//! | One aircraft among the others | [`variation`], [`local_search`] |
//! | All aircraft | [`sequence`] |

mod airspeeds;
mod clearance;
mod descent;
mod ground_track;
mod local_search;
mod pilot;
mod score;
mod sequence;
mod track;
mod variation;

pub(super) use sequence::{Vectored, plan};
