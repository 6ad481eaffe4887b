//! Arrival trees, from files to a summary.

mod area_builder;
mod as_flown;
mod built_area;
mod crossings;
mod describe;
mod in_space;
mod list;
mod margin_cost;
mod obstacles;
mod periods_file;
mod plan_risk;
mod result;

pub use self::area_builder::AreaBuilder;
pub use self::as_flown::AsFlown;
pub use self::built_area::BuiltArea;
pub use self::list::{notes, with_listed_aircraft};
pub use self::margin_cost::WithoutMargin;
pub use self::periods_file::{PeriodsFile, read_last_plan};
pub use self::plan_risk::PlanRisk;
pub use self::result::PlannedPeriods;
