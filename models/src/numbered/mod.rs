//! From a model back to the paper's rows, whose particles have numbered color lines.

mod lookup;
mod write;

pub use write::numbered_files;
