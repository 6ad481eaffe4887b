//! The public API against its record in `tests/api`. `.ci/api` runs this.

use std::collections::BTreeSet;
use std::path::Path;

const CRATES: [&str; 10] =
    ["types", "separation", "grid", "metaheur", "arrivals", "timeexp", "ocp", "milp", "io", "opt"];
/// The compiler's own marks, which come and go with its versions.
const UNLISTED: [&str; 5] = ["Freeze", "StructuralPartialEq", "UnsafeUnpin", "Unpin", "UnwindSafe"];

/// A line for each item, in which no private module is named.
fn listing(json: &Path) -> BTreeSet<String> {
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build().unwrap();
    let lines = Vec::from_iter(api.items().map(ToString::to_string));
    let modules = BTreeSet::from_iter([
        "descent",
        "descent_arrivals",
        "fleet_flight",
        "free_flight",
        "landing",
        "paths",
        "routing",
    ]);
    assert!(
        lines
            .iter()
            .filter_map(|line| line.strip_prefix("pub mod ")?.split_once("::"))
            .all(|(_, name)| modules.contains(name))
    );
    let is_path = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | ':');
    let shorten = |word: &str| {
        let parts = Vec::from_iter(word.split("::"));
        let is_private = |index: usize| {
            (1..parts.len() - 1).contains(&index)
                && parts[index].starts_with(char::is_lowercase)
                && !modules.contains(parts[index])
        };
        Vec::from_iter((0..parts.len()).filter(|&index| !is_private(index)).map(|index| parts[index])).join("::")
    };
    // The methods of a trait's implementation follow from its first line.
    let mut in_trait_impl = false;
    let kept = lines.iter().filter(|line| {
        if !line.starts_with("pub fn") && !line.starts_with("pub type") {
            in_trait_impl = line.starts_with("impl") && line.contains(" for ");
        }
        let is_method = line.split(['(', '<']).next().is_some_and(|name| name.contains(char::is_uppercase));
        let follows = in_trait_impl && line.starts_with("pub fn") && is_method;
        !follows && !UNLISTED.iter().any(|mark| line.contains(&format!("{mark} for ")))
    });
    kept.map(|line| line.split_inclusive(|letter| !is_path(letter)).map(shorten).collect()).collect()
}

/// What is gone, and each new variant or field of a type that programs may match or build in full.
fn breaks(old: &BTreeSet<String>, new: &BTreeSet<String>) -> Vec<String> {
    let extends_closed = |line: &&String| {
        let parent = line
            .strip_prefix("pub ")
            .and_then(|rest| rest.split([' ', '(']).next()?.trim_end_matches(':').rsplit_once("::"));
        parent.is_some_and(|(parent, _)| {
            let had_parts = old.iter().any(|line| line.starts_with(&format!("pub {parent}::")));
            had_parts && ["enum", "struct"].iter().any(|kind| old.contains(&format!("pub {kind} {parent}")))
        })
    };
    let gone = old.difference(new).map(|line| format!("- {line}"));
    gone.chain(new.difference(old).filter(extends_closed).map(|line| format!("+ {line}"))).collect()
}

#[test]
fn a_removal_or_a_new_variant_of_a_closed_enum_is_a_break() {
    let set = |text: &str| text.split(';').map(str::to_owned).collect();
    let old = "pub enum a::Closed;pub a::Closed::One;#[non_exhaustive] pub enum a::Open;pub a::Open::One";
    let new = "pub enum a::Closed;pub a::Closed::One;pub a::Closed::Two(u8);#[non_exhaustive] pub enum a::Open;pub a::Open::Two;pub fn a::Closed::f()";
    assert_eq!(breaks(&set(old), &set(new)), ["- pub a::Open::One", "+ pub a::Closed::Two(u8)"]);
}

#[test]
#[ignore = "needs rustdoc's JSON in ATM_API_JSON"]
fn the_public_api_is_as_recorded() {
    let folder = std::env::var_os("ATM_API_JSON").expect("ATM_API_JSON must name the folder of rustdoc's JSON");
    for name in CRATES {
        let record = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("api/atm-{name}.txt"));
        let old = std::fs::read_to_string(&record).unwrap().lines().map(str::to_owned).collect();
        let new = listing(&Path::new(&folder).join(format!("atm_{name}.json")));
        let broken = breaks(&old, &new);
        assert!(broken.is_empty(), "atm-{name} breaks programs that use it:\n{}", broken.join("\n"));
        if std::env::var_os("ATM_API_RECORD").is_some() {
            std::fs::write(record, String::from_iter(new.iter().flat_map(|line| [line, "\n"]))).unwrap();
        } else {
            assert!(
                old == new,
                "atm-{name} has new items, which `.ci/api --record` keeps for good: {:#?}",
                new.difference(&old).collect::<Vec<_>>()
            );
        }
    }
}
