//! Figures and pages for the result of any model.
//!
//! ```
//! # #[cfg(feature = "metaheur")] {
//! use atm_metaheur::{Deconfliction, Repair, SyntheticDay};
//! use atm_report::{Page, figures};
//! use atm_types::{Limits, Solver};
//!
//! let problem = Deconfliction::new(SyntheticDay::new(200).generate()?, Default::default())?;
//! let outcome = Repair::default().solve(&problem, &Limits::default())?;
//! let page = Page::new("A quiet day")
//!     .with_headline("status", outcome.status())
//!     .with_figures(figures::deconfliction(&problem, &outcome));
//! assert!(page.to_string().starts_with("<!doctype html>"));
//! assert!(page.figures()[0].to_string().starts_with("<svg"));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | draw a model's result, or the course of a search | the functions of [`figures`] |
//! | save one figure as SVG | [`Figure`] |
//! | put figures, headlines and text on a page | [`Page`] |

// With some models left out, some styles are not drawn.
#![cfg_attr(
    not(all(feature = "arrivals", feature = "metaheur", feature = "ocp", feature = "timeexp")),
    allow(dead_code)
)]

mod chart;
mod explorer;
mod figure;
pub mod figures;
mod ground;
mod outlines;
mod packed;
mod page;
mod simplify;
mod svg;

pub use figure::Figure;
pub use page::Page;
