//! The inputs with which fuzzing once made a library panic or hang.

use atm_tests::fixture;

use crate::parsers;

#[test]
fn what_fuzzing_found_is_refused() {
    let cases = Vec::from_iter(fixture("hostile").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert!(!cases.is_empty());
    for case in cases {
        let (name, bytes) = (case.file_name().unwrap().to_str().unwrap(), std::fs::read(&case).unwrap());
        assert!(parsers::run(name.split('-').next().unwrap(), &bytes).is_err(), "{name}");
    }
}
