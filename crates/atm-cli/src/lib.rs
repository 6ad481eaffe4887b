//! The commands of the program `atm`: from arguments to calls of `atm-opt`.
//!
//! The program and the Python package both run them from here, so the two cannot differ. It is no
//! API for others; Rust programs use `atm-opt`.

mod area;
mod arguments;
mod arrivals;
mod arrivals_descents;
mod arrivals_input;
mod arrivals_separation;
mod backend;
mod capacities;
mod changes;
mod compare;
mod context;
mod day;
mod deconflict;
mod descent;
mod descent_input;
mod detect;
#[doc(hidden)]
pub mod embedded;
mod ending;
mod errors;
mod export;
mod failure;
mod fleet;
mod flow_rules;
mod free_flight;
mod generate;
mod in_file;
mod input;
mod interrupt;
mod landing;
mod layout;
mod loads;
mod output;
mod own_flags;
mod paths;
mod posed;
mod program;
mod replay;
mod risk;
mod route;
mod rule;
mod slots;
mod solving;
mod traffic_files;
mod verify;

#[doc(hidden)]
pub use program::run_program;
