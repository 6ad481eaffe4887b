//! The choice of a MILP back end, and of a method for disjoint trajectories.

use atm_opt::milp::{Backend, TrajectoryMilp};
use clap::{Args, ValueEnum};

use crate::failure::Failure;

#[derive(Clone, Copy, ValueEnum)]
pub enum BackendName {
    Microlp,
    /// In a build with --features cbc
    Cbc,
    /// In a build with --features highs
    Highs,
}

impl BackendName {
    pub fn chosen(name: Option<Self>) -> Backend {
        match name {
            None | Some(Self::Microlp) => Backend::Microlp,
            Some(Self::Cbc) => Backend::Cbc,
            Some(Self::Highs) => Backend::Highs,
        }
    }
}

#[derive(Args)]
#[group(id = "trajectory_method")]
#[command(next_help_heading = "Search")]
pub struct TrajectoryMethod {
    /// The method
    #[arg(long, value_name = "NAME", default_value = "branch-and-repair")]
    method: Method,
    /// The MILP solver (method milp) [default: microlp]
    #[arg(long, value_name = "NAME")]
    backend: Option<BackendName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Ours, with no MILP solver
    BranchAndRepair,
    /// The paper's integer program
    Milp,
}

impl TrajectoryMethod {
    /// `None` for our own method.
    pub fn milp(&self) -> Result<Option<TrajectoryMilp>, Failure> {
        match self.method {
            Method::Milp => {
                Ok(Some(TrajectoryMilp::default().with_backend(BackendName::chosen(self.backend))))
            }
            Method::BranchAndRepair if self.backend.is_some() => {
                Err(Failure::input("--backend goes only with --method milp"))
            }
            Method::BranchAndRepair => Ok(None),
        }
    }
}
