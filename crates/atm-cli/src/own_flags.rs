//! Commands that take any model's problem have all models' flags.

use std::path::Path;

use clap::{Args, Command};

use crate::context;
use crate::failure::Failure;

pub fn flags_of<A: Args>() -> Vec<String> {
    A::augment_args(Command::new(""))
        .get_arguments()
        .flat_map(|one| one.get_long().into_iter().chain(one.get_all_aliases().unwrap_or_default()))
        .map(|name| format!("--{name}"))
        .collect()
}

/// Fails if a flag of `A` was given that is not among `own`. It would change nothing, in silence.
pub fn refuse_others<A: Args>(problem: &Path, own: &[String]) -> Result<(), Failure> {
    let all = flags_of::<A>();
    let words = context::with(|context| context.words.clone());
    let words = words.iter().map(|word| word.to_string_lossy());
    let mut given = words.map(|word| word.split('=').next().unwrap_or_default().to_owned());
    given.find(|word| all.contains(word) && !own.contains(word)).map_or(Ok(()), |word| {
        Err(Failure::input(format!(
            "{word} does not apply to the problem in {}",
            problem.display()
        )))
    })
}
