//! Conflict detection, through the public API.

mod known_answers;
mod properties;
mod sampled_twin;
