//! Any bytes, through the decoder, give whole points of finite numbers or an error.
#![no_main]

use std::io::Cursor;

use cfqcd_formats::text::Lines;
use cfqcd_runtime::Points;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(lines) = Lines::new(Cursor::new(bytes.to_vec()), "points".as_ref()) else {
        return;
    };
    let mut points = Points::new(lines, &"ug_ug".parse().unwrap());
    while let Ok(Some(batch)) = points.next_batch(2) {
        assert_eq!(batch.momenta.len(), 4 * batch.lines.len());
        assert!(batch.momenta.as_flattened().iter().all(|x| x.is_finite()));
    }
});
