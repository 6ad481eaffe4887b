//! The program's commands and flags, from which Python makes its functions and keywords.

use std::any::TypeId;
use std::path::PathBuf;
use std::time::Duration;

use atm_cli::embedded::{InFile, commands};
use atm_opt::Size;
use clap::{Arg, ArgAction, Command};
use pyo3::prelude::*;
use serde_json::{Value, json};

/// All commands, as JSON.
#[pyfunction]
pub fn describe_commands() -> String {
    let mut all = commands().disable_help_subcommand(true);
    // This gives each command the flags that all have.
    all.build();
    describe(&all)["commands"].to_string()
}

fn describe(command: &Command) -> Value {
    let is_setting = |flag: &&Arg| !["help", "json"].contains(&flag.get_id().as_str());
    json!({
        "name": command.get_name(),
        "about": command.get_about().map(ToString::to_string),
        "parameters": Vec::from_iter(command.get_arguments().filter(is_setting).map(parameter)),
        "commands": Vec::from_iter(command.get_subcommands().map(describe)),
    })
}

fn parameter(flag: &Arg) -> Value {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    let choices = flag.get_possible_values();
    let is_switch = !flag.get_action().takes_values();
    let default = flag.get_default_values().first().filter(|_| !is_switch);
    json!({
        "name": flag.get_long().unwrap_or(flag.get_id().as_str()).replace('-', "_"),
        "help": crate::spelling::with_keywords(&help),
        "kind": if is_switch { "switch" } else { kind(flag) },
        "choices": Vec::from_iter(choices.iter().map(|choice| choice.get_name())),
        "default": default.map(|text| text.to_string_lossy()),
        "is_positional": flag.is_positional(),
        "is_required": flag.is_required_set(),
        "is_repeated": matches!(flag.get_action(), ArgAction::Append),
        "may_be_bare": flag.get_num_args().is_some_and(|count| count.min_values() == 0),
    })
}

fn kind(flag: &Arg) -> &'static str {
    let kinds = [
        (TypeId::of::<InFile>(), "input"),
        (TypeId::of::<PathBuf>(), "output"),
        (TypeId::of::<f64>(), "number"),
        (TypeId::of::<Duration>(), "number"),
        (TypeId::of::<u8>(), "integer"),
        (TypeId::of::<u16>(), "integer"),
        (TypeId::of::<u32>(), "integer"),
        (TypeId::of::<u64>(), "integer"),
        (TypeId::of::<usize>(), "integer"),
        (TypeId::of::<[String; 2]>(), "pairs"),
        (TypeId::of::<(Size, u64)>(), "pairs"),
    ];
    let parsed = flag.get_value_parser().type_id();
    kinds.into_iter().find(|(id, _)| parsed == *id).map_or("text", |(_, kind)| kind)
}
