//! Les Houches event files (arXiv:hep-ph/0609017 and arXiv:1405.1067), from any program.

mod reader;
mod record;
mod source;

pub use reader::Reader;
pub use record::{Block, Entry, Record};
