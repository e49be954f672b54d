//! Tests of the Monte Carlo through its public interface.

mod card;
mod coupling;
mod cross_sections;
mod decays;
mod electroweak;
mod events;
mod formulas;
mod grid_edges;
mod histograms;
mod import;
mod lhe;
mod pdf;
mod pypi;
mod reproducibility;
mod rows;
mod runs;
mod samples;
mod selectors;
mod sets;
mod shower;
mod variations;
