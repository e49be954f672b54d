//! Tests of the Monte Carlo through its public interface.

mod card;
mod histograms;
mod lhe;
mod pdf;
mod pypi;
mod shower;
mod cross_sections;
mod events;
mod reproducibility;
mod runs;
