//! Writing a MILP for another solver.

use std::path::Path;

use atm_opt::Summary;
use atm_opt::io::{OutputFile, ending};
use atm_opt::milp::Model;
use atm_opt::words::counted;

use crate::failure::Failure;

pub fn export(model: Model, path: &Path, out: OutputFile) -> Result<Summary, Failure> {
    let name = path.display();
    match ending(path).as_str() {
        "mps" => out.write(|out| model.write_mps(out))?,
        "lp" => out.write(|out| model.write_lp(out))?,
        _ => {
            return Err(Failure::input(format!(
                "--export {name}: the name must end in .mps or .lp"
            )));
        }
    }
    let mut summary = Summary::default();
    summary.set_field("variables", model.variable_count());
    summary.set_field("rows", model.row_count());
    let variables = counted(model.variable_count(), "variable");
    summary.add_line(format_args!(
        "{variables} and {} written to {name}",
        counted(model.row_count(), "row")
    ));
    Ok(summary)
}
