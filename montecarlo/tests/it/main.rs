//! Tests of the Monte Carlo through its public interface.

mod beams;
mod chains;
mod clustering;
mod cross_sections;
mod decays;
mod electroweak;
mod events;
mod formulas;
mod grid_edges;
mod hard_cuts;
mod histograms;
mod interference;
mod lhe;
mod matching;
mod points;
#[path = "../../../pdf/tests/it/pypi.rs"]
mod pypi;
mod reproducibility;
mod rows;
mod runs;
mod samples;
mod selectors;
#[path = "../../../pdf/tests/it/sets.rs"]
mod sets;
mod shower;
mod unweighting;
mod variations;
mod widths;
