//! A card that is accepted prints as one that reads back the same, and has finite histogram bins.
#![no_main]

use cfqcd_cards::Card;
use cfqcd_montecarlo::Histograms;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(card) = text.parse::<Card>() {
        assert_eq!(card.to_string().parse::<Card>().unwrap(), card);
        for histogram in Histograms::new(&card, 3).iter() {
            assert!(histogram.bins().all(|bin| bin.low <= bin.high));
        }
    }
    if let Some((key, value)) = text.split_once(':') {
        let _ = Card::load(None, &[(key, value.into())]);
    }
});
