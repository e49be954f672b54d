//! Tests of the Monte Carlo through its public interface.

mod card;
mod cross_sections;
mod events;
mod grid_edges;
mod histograms;
mod lhe;
mod pdf;
mod pypi;
mod reproducibility;
mod runs;
mod shower;
