//! Disjoint trajectories and their special cases, through the public API.

mod agreement;
mod checker;
mod exhaustive;
mod flyability;
mod free_flight;
mod sampling;
mod special_cases;
mod vectoring;
