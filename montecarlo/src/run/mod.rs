//! A run of a card: its stages, what it stores, and its result.

mod cross_section;
mod driver;
mod events;
mod job;
mod progress;
mod settings;
mod store;

pub use cross_section::{CrossSection, Subprocess};
pub use events::Events;
pub use progress::{Progress, Stage};
pub use settings::Run;
