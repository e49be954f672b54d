//! A run of a card: its stages, what it stores, and its result.

mod checkpoint;
mod cross_section;
mod driver;
mod files;
mod header;
mod job;
mod merge;
mod outcome;
mod outputs;
mod progress;
mod released;
mod report;
mod settings;
mod slha;
mod state;
mod store;
mod warnings;
mod width;

pub use cross_section::{CrossSection, ListedProcess, Subprocess, Uncertainty};
pub use driver::Driver;
pub use merge::{Merged, merge};
pub use outcome::{Events, Outcome};
pub use progress::{Progress, Stage};
pub use settings::{Checkpoint, Run, Task};
pub use width::{Channel, Width};
