//! Our HiGHS back end beside `highspy` on the exported file, for the path model of a half hour at
//! Arlanda. Each takes minutes. `ATM_PYTHON` names a Python with `highspy`, and `ATM_PROBLEM` may
//! name another problem: `cargo bench --bench highs --features highs`.
//!
//! Both solve the model of the least cost to a gap of zero, from no start and with presolve. The
//! second solve of `path-milp`, for the least deviation, is not in the file, and so is left out.

use std::env;
use std::error::Error;
use std::process::Command;

use atm_opt::arrivals::ArrivalTrees;
use atm_opt::milp::{ArrivalMilp, Backend};
use atm_opt::{Limits, Solver, io};

const PEER: &str = "import highspy, sys, time
highs = highspy.Highs()
highs.silent()
highs.setOptionValue('mip_rel_gap', 0)
highs.readModel(sys.argv[1])
wall, processor = time.perf_counter(), time.process_time()
highs.run()
print(f'highspy: {highs.getModelStatus().name}, cost {highs.getObjectiveValue():.4f},',
      f'{highs.getInfo().mip_node_count} nodes, {time.perf_counter() - wall:.1f} s,',
      f'{time.process_time() - processor:.1f} s of processor time')";

fn main() -> Result<(), Box<dyn Error>> {
    let python = env::var("ATM_PYTHON").map_err(|_| "ATM_PYTHON must name a Python")?;
    let arlanda = atm_tests::fixture("arlanda/arlanda-0500-medium.json");
    let file = env::var_os("ATM_PROBLEM").map_or(arlanda, std::path::PathBuf::from);
    let problem: ArrivalTrees = io::read_json(file)?;
    let model = ArrivalMilp::path().model(&problem)?;

    let exported = concat!(env!("CARGO_TARGET_TMPDIR"), "/path-model.mps");
    io::OutputFile::new(exported)?.write(|out| model.write_mps(out))?;
    if !Command::new(python).args(["-c", PEER, exported]).status()?.success() {
        return Err("highspy failed".into());
    }

    let before_s = processor_s();
    let outcome = Backend::Highs.solve(&model, &Limits::default())?;
    println!(
        "ours: {:?}, cost {:.4}, {} nodes, {:.1} s, {:.1} s of processor time",
        outcome.status(),
        outcome.cost().unwrap_or(f64::NAN),
        outcome.iterations(),
        outcome.elapsed().as_secs_f64(),
        processor_s() - before_s
    );
    Ok(())
}

/// That of this process so far. It is not a number except on Linux.
fn processor_s() -> f64 {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    // The 14th and the 15th field count hundredths of a second, in the program and in the kernel.
    let ticks = stat.split(' ').skip(13).take(2).filter_map(|field| field.parse::<f64>().ok());
    ticks.reduce(|own, kernel| own + kernel).map_or(f64::NAN, |ticks| ticks / 100.0)
}
