//! An event file that `merge` accepts comes out as one that merges into itself.
#![no_main]

use cfqcd_montecarlo::merge;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [given, first, second] = ["0.lhe", "1.lhe", "2.lhe"].map(|name| folder.path().join(name));
    std::fs::write(&given, bytes).unwrap();
    if merge(&[given], Some(&first), None).is_ok() {
        merge(std::slice::from_ref(&first), Some(&second), None).unwrap();
        assert_eq!(std::fs::read(first).unwrap(), std::fs::read(second).unwrap());
    }
});
