//! The files that a command is to write, checked before any work.

use std::path::{Path, PathBuf};

use atm_opt::io::{OutputFile, TrafficFormat, ending};
use atm_opt::{Frame, Table, Traffic};
use serde::Serialize;

use crate::context::{self, Product};
use crate::failure::{Failure, note};
use crate::in_file::STANDARD_INPUT;

const STANDARD_OUTPUT: [&str; 3] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// `None` for a device or a pipe, which loses nothing by being named twice.
fn identity(path: &Path) -> Option<PathBuf> {
    match path.canonicalize() {
        Ok(found) => found.is_file().then_some(found),
        Err(_) => {
            Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?))
        }
    }
}

/// Checks that `out` can be written, and that neither it nor any file claimed before would replace
/// an input or each other.
pub fn claim<'a>(
    out: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<Option<OutputFile>, Failure> {
    let out =
        out.map(|out| if out.as_os_str() == "-" { Path::new(STANDARD_OUTPUT[0]) } else { out });
    if out.is_some_and(|out| STANDARD_OUTPUT.iter().any(|name| out == Path::new(name)))
        && context::with(|context| std::mem::replace(&mut context.takes_standard_output, true))
    {
        return Err(Failure::input("standard output is named twice as a file to write"));
    }
    let mut claimed = context::with(|context| context.claimed.clone());
    if let Some((name, file)) = out.zip(out.and_then(identity)) {
        if claimed.iter().any(|[_, other]| *other == file) {
            let name = name.display();
            return Err(Failure::input(format!("{name} is named twice as a file to write")));
        }
        claimed.push([name.to_owned(), file]);
        context::with(|context| context.claimed.clone_from(&claimed));
    }
    let inputs = inputs.into_iter().map(|input| {
        if input == Path::new(STANDARD_INPUT) { Path::new("/dev/stdin") } else { input }
    });
    let inputs = Vec::from_iter(inputs.filter_map(|input| input.canonicalize().ok()));
    // A file that is in a folder of inputs is one of them.
    let is_input =
        |file: &PathBuf| file.exists() && inputs.iter().any(|input| file.starts_with(input));
    if let Some([name, _]) = claimed.iter().find(|[_, file]| is_input(file)) {
        return Err(Failure::input(format!(
            "writing {} would replace an input; choose another name",
            name.display()
        )));
    }
    Ok(out.map(OutputFile::new).transpose()?)
}

/// The format that a file's name gives, if that can hold trajectories in this frame.
pub fn traffic_format(out: Option<&Path>, frame: Option<Frame>) -> Result<TrafficFormat, Failure> {
    let Some((name, format)) = out.map(|out| (out.display(), TrafficFormat::of_name(out))) else {
        return Ok(TrafficFormat::default());
    };
    if frame.is_some_and(|frame| !format.holds(frame)) {
        return Err(Failure::input(format!(
            "{name}: flat trajectories can be written only as CSV or Parquet"
        )));
    } else if format == TrafficFormat::So6 {
        note(format_args!(
            "warning: {name}: SO6 numbers the flights and rounds to seconds and flight levels, \
             which can bring conflicts back; CSV keeps the plan"
        ));
    }
    Ok(format)
}

pub fn is_json(path: Option<&Path>) -> bool {
    path.is_some_and(|path| ending(path) == "json")
}

/// Whether a result goes anywhere: to its file, or to the caller.
pub fn is_wanted<T>(out: &Option<T>) -> bool {
    out.is_some() || context::has_caller()
}

/// Hands a result to the caller, if there is one.
pub fn keep(name: &'static str, product: impl FnOnce() -> Product) {
    if context::has_caller() {
        let product = product();
        context::with(|context| context.products.push((name, product)));
    }
}

/// Writes a value as JSON, if there is one. Here and below, the caller gets it under `name`.
pub fn write_json(
    name: &'static str,
    out: Option<OutputFile>,
    value: Option<&impl Serialize>,
) -> Result<(), Failure> {
    let Some(value) = value.filter(|_| is_wanted(&out)) else { return Ok(()) };
    let text = serde_json::to_string(value).map_err(Failure::internal)?;
    if let Some(out) = out {
        out.write(|out| writeln!(out, "{text}"))?;
    }
    keep(name, || Product::Json(text));
    Ok(())
}

pub fn write_table(
    name: &'static str,
    out: Option<OutputFile>,
    table: impl FnOnce() -> Table,
) -> Result<(), Failure> {
    if !is_wanted(&out) {
        return Ok(());
    }
    let table = table();
    if let Some(out) = out {
        out.write(|out| table.write_csv(out))?;
    }
    keep(name, || Product::Table(table));
    Ok(())
}

pub fn write_traffic(
    name: &'static str,
    out: Option<OutputFile>,
    format: TrafficFormat,
    traffic: &Traffic,
) -> Result<(), Failure> {
    if let Some(out) = out {
        out.write(|out| format.write(out, traffic))?;
    }
    keep(name, || Product::Traffic(traffic.clone()));
    Ok(())
}

/// For trajectories that not every plan has. Their absence is an error only if a file is named.
pub fn write_any_traffic(
    name: &'static str,
    out: Option<OutputFile>,
    format: TrafficFormat,
    traffic: impl FnOnce() -> Result<Traffic, Failure>,
) -> Result<(), Failure> {
    match is_wanted(&out).then(traffic) {
        Some(Ok(traffic)) => write_traffic(name, out, format, &traffic),
        Some(Err(failure)) if out.is_some() => Err(failure),
        _ => Ok(()),
    }
}
