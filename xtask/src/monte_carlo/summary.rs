//! What MadEvent's event files and ours are compared by.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use itertools::Itertools;

/// One particle of an event.
struct Row {
    code: f64,
    status: f64,
    /// p_x and p_y.
    across: [f64; 2],
    mass: f64,
    helicity: f64,
}

/// That of an unweighted file.
#[derive(Default)]
pub struct Summary {
    pub events: usize,
    /// The events of each number of final legs.
    pub by_final_legs: BTreeMap<usize, usize>,
    /// The values of each observable.
    values: BTreeMap<&'static str, Vec<f64>>,
}

impl Summary {
    pub fn of(text: &str) -> Result<Self> {
        let mut this = Self::default();
        for event in text.split("<event>\n").skip(1) {
            let lines = event.lines().take_while(|line| !line.starts_with('<'));
            let numbers =
                |line: &str| line.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>();
            let lines: Vec<_> = lines.map(numbers).try_collect()?;
            let (first, rows) = lines.split_first().context("an event is empty")?;
            let row = |x: &Vec<f64>| Row {
                code: x[0],
                status: x[1],
                across: [x[6], x[7]],
                mass: x[10],
                helicity: x[12],
            };
            this.values.entry("negative_share").or_default().push(f64::from(first[2] < 0.0));
            this.add(first[3], &rows.iter().map(row).collect_vec());
        }
        Ok(this)
    }

    fn add(&mut self, scale: f64, rows: &[Row]) {
        let pt = |row: &Row| row.across[0].hypot(row.across[1]);
        let finals = rows.iter().filter(|row| row.status == 1.0);
        let leptons = finals.clone().filter(|row| [11.0, 13.0, 15.0].contains(&row.code.abs()));
        let leptons = leptons.sorted_by(|a, b| pt(b).total_cmp(&pt(a))).collect_vec();
        let cos = |(a, b): (&&Row, &&Row)| {
            (a.across[0] * b.across[0] + a.across[1] * b.across[1]) / (pt(a) * pt(b))
        };
        let values = [
            ("ln_scalup", Some(scale.ln())),
            ("ln_ht", Some(finals.clone().map(|row| pt(row).hypot(row.mass)).sum::<f64>().ln())),
            ("resonances", Some(rows.iter().filter(|row| row.status == 2.0).count() as f64)),
            (
                "lepton_helicities",
                Some(leptons.iter().map(|row| row.helicity * row.code.signum()).sum()),
            ),
            ("ln_pt_lepton1", leptons.first().map(|row| pt(row).ln())),
            ("cos_dphi_leptons", leptons.iter().next_tuple().map(cos)),
        ];
        for (name, value) in values {
            self.values.entry(name).or_default().extend(value);
        }
        *self.by_final_legs.entry(finals.count()).or_default() += 1;
        self.events += 1;
    }

    /// That of an observable, and its error.
    pub fn mean(&self, name: &str) -> (f64, f64) {
        let values = self.values.get(name).map_or(&[][..], Vec::as_slice);
        let (count, sum) = (values.len() as f64, values.iter().sum::<f64>());
        let squares: f64 = values.iter().map(|value| (value - sum / count).powi(2)).sum();
        (sum / count, squares.sqrt() / count)
    }
}
