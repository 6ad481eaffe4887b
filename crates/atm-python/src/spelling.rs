//! Messages that name keywords, where the program's name flags.

use std::collections::HashSet;
use std::sync::LazyLock;

use atm_cli::embedded::commands;
use atm_opt::spell_settings;

/// The flags of all commands, without their dashes.
static FLAGS: LazyLock<HashSet<String>> = LazyLock::new(|| flags_of(&commands()));

fn flags_of(command: &clap::Command) -> HashSet<String> {
    let own = command.get_arguments().filter_map(clap::Arg::get_long).map(str::to_owned);
    own.chain(command.get_subcommands().flat_map(flags_of)).collect()
}

/// `` `altitude_unit: metres` `` is `altitude_unit="metres"`, and `--floor-ft <FT>` is `floor_ft`.
pub fn with_keywords(message: &str) -> String {
    let spelt = spell_settings(&without_flags(message), |name, value| match value {
        Some(number) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
        Some(text) => format!("{name}={text:?}"),
        None if name == "json" => "the attribute fields".to_owned(),
        None => name.to_owned(),
    });
    spelt.replace("the flags for ", "the keywords for ")
}

fn without_flags(message: &str) -> String {
    let mut spelt = String::new();
    let mut rest = message;
    while let Some((before, flagged)) = rest.split_once("--") {
        let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
        let (name, after) =
            flagged.split_at(flagged.find(|c| !is_in_name(c)).unwrap_or(flagged.len()));
        spelt += before;
        // Inside a word, such as a file's name, two dashes are no flag.
        if FLAGS.contains(name) && !before.ends_with(char::is_alphanumeric) {
            spelt += &name.replace('-', "_");
            rest = without_placeholder(after);
        } else {
            spelt += "--";
            rest = flagged;
        }
    }
    spelt + rest
}

/// The text after a flag, without what stands for its value.
fn without_placeholder(text: &str) -> &str {
    let between = |open, close| Some(text.strip_prefix(open)?.split_once(close)?.1);
    between(" <", ">").or(between(" [<", ">]")).or(text.strip_prefix(" FILE")).unwrap_or(text)
}
