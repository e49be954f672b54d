//! Tests of cards, and of their import.

mod card;
mod import;
mod scripts;
