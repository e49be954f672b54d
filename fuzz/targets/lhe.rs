//! An event file that `merge` accepts comes out as one that it accepts again.
#![no_main]

use cfqcd_montecarlo::lhe;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["1.lhe", "2.lhe"].map(|name| folder.path().join(name));
    std::fs::write(&first, bytes).unwrap();
    if let Ok(merged) = lhe::merge(&[&first], &second) {
        let again = lhe::merge(&[&second], &first).unwrap();
        assert_eq!((again.events, again.init), (merged.events, merged.init));
    }
});
