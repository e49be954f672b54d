//! Les Houches event files (arXiv:hep-ph/0609017 and arXiv:1405.1067). Those of any program are
//! read, and version 3.0 is written.

mod event;
mod gzip;
mod init;
mod line;
mod printed;
mod reader;
mod record;
mod source;
mod writer;

pub use event::{Event, Particle};
pub use init::Init;
pub use printed::Printed;
pub use reader::Reader;
pub use record::{Block, Entry, Record};
pub use writer::{Position, Writer};

/// The PDG code of a beam of protons.
pub const PROTON: i32 = 2212;
