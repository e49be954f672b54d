//! Histograms in a folder, as CSV and SVG.

use std::fs;
use std::path::{Path, PathBuf};

use cfqcd_formats::text::Lines;
use cfqcd_formats::{Error, Result};
use itertools::Itertools;

use super::plot;
use super::sums::{Bin, Histogram, Histograms};

/// How each table starts.
pub(crate) const CSV_HEAD: &str = "low,high,sigma_pb,error_pb";

impl Histograms {
    /// Writes `NAME.csv` and `NAME.svg` for each histogram into `folder`, which it creates.
    pub fn write(&self, folder: &Path) -> Result<()> {
        for histogram in self.iter() {
            fs::create_dir_all(folder).map_err(Error::io(folder))?;
            let texts = [csv(histogram), plot::svg(histogram, &self.title)];
            for (path, text) in paths(histogram, folder).iter().zip(texts) {
                fs::write(path, text).map_err(Error::io(path))?;
            }
        }
        Ok(())
    }

    /// The files that `write` writes.
    pub(crate) fn paths(&self, folder: &Path) -> Vec<PathBuf> {
        self.iter().flat_map(|histogram| paths(histogram, folder)).collect()
    }

    /// What could mislead someone who looks into `folder` after `write`.
    pub(crate) fn warnings(&self, folder: &Path) -> Vec<String> {
        let ours = self.paths(folder);
        let is_table = |path: &PathBuf| {
            let starts =
                |mut lines: Lines| lines.advance().is_ok() && lines.line().starts_with(CSV_HEAD);
            let is_csv = path.extension().is_some_and(|extension| extension == "csv");
            is_csv && path.is_file() && Lines::open(path).is_ok_and(starts)
        };
        let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let earlier = files.filter(|path| !ours.contains(path)).filter(is_table);
        let names = earlier.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()));
        let (names, folder) = (names.sorted().join(", "), folder.display());
        let stale = (!names.is_empty())
            .then(|| format!("{folder} holds histograms of an earlier run, which stay: {names}"));
        // Results of version 1 have none for a process without jets.
        let none = ours.is_empty().then(|| "the result holds no histograms".to_owned());
        none.into_iter().chain(stale).collect()
    }
}

fn paths(histogram: &Histogram, folder: &Path) -> [PathBuf; 2] {
    ["csv", "svg"].map(|extension| folder.join(histogram.name()).with_extension(extension))
}

fn csv(histogram: &Histogram) -> String {
    let bands = histogram.bands();
    let row = |(bin, Bin { low, high, sigma, error }): (usize, _)| {
        let ends = bands.iter().flat_map(|band| band.bins.get(bin)).flatten();
        let ends = ends.map(|end: &f64| format!(",{end:e}")).join("");
        format!("{low},{high},{sigma:e},{error:e}{ends}\n")
    };
    let names = bands.iter().map(|band| format!(",{0}_low_pb,{0}_high_pb", band.name)).join("");
    format!("{CSV_HEAD}{names}\n{}", histogram.bins().enumerate().map(row).join(""))
}
