//! From files to the points that they report.

mod altitude_doubts;
mod doubts;
mod files;
mod headings;
mod rows;
mod so6;
mod so6_midnight;

pub(super) use self::files::Files;
pub(super) use self::rows::{Role, Settings, VALUES, roles};
