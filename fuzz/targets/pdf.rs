//! A grid that is accepted can be evaluated anywhere.
#![no_main]

use std::io::Cursor;

use cfqcd_formats::text::Lines;
use cfqcd_pdf::Pdf;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = Lines::new(Cursor::new(bytes.to_vec()), "pdf".as_ref());
    if let Ok(pdf) = lines.and_then(|lines| Pdf::read(lines, "")) {
        assert!(!pdf.x_range().is_empty() && !pdf.q_range().is_empty());
        for (x, q) in [(0.0, 0.0), (0.05, 3.0), (0.5, 50.0), (1.0, 1e9)] {
            pdf.xf(x, q, &mut Default::default());
            pdf.at_scale(q).xf(x, &mut Default::default());
        }
    }
});
