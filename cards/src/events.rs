//! The card that an event file has in its header.

use std::path::Path;

use cfqcd_formats::lhe::Reader;
use cfqcd_formats::text::Lines;
use cfqcd_formats::xml::Element;

use crate::card::Card;
use crate::madgraph::Sources;

/// That of a file of cfqcd. Of a file of MadGraph it has only the model and the masses.
pub fn card_of_events(path: &Path) -> Option<Card> {
    let mut lines = Lines::open(path).ok()?;
    while lines.advance().ok()? && lines.line().trim().is_empty() {}
    lines.line().trim_start().starts_with('<').then_some(())?;
    let reader = Reader::new(Lines::open(path).ok()?).ok()?;
    let header = &reader.header().text;
    if let Ok(Some(own)) = Element::find(header, "cfqcd") {
        return own.children("card").next()?.text.parse().ok();
    }
    let Card { model, masses, .. } = Sources::of_banner(header, path).ok()?.import(&[]).ok()?.card;
    Some(Card { model, masses, ..Card::default() })
}
