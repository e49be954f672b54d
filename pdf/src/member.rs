//! One member of a set, and its values.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use cfqcd_formats::Result;
use cfqcd_formats::text::{self, Lines};
use sha2::{Digest, Sha256};

use crate::axis::Axis;
use crate::grid::{Flavors, Form, Grid, PHOTON};
use crate::info::Info;
use crate::source::Source;
use crate::{cteq, lhagrid, search};

/// The largest PDF file, in bytes.
const MAX_BYTES: u64 = 64 << 20;

/// One member of a PDF set.
#[derive(Clone, Debug)]
pub struct Pdf {
    /// In rising Q; they meet at flavor thresholds.
    pub(crate) grids: Vec<Grid>,
    pub(crate) form: Form,
    pub(crate) info: Info,
    lhapdf_id: Option<u32>,
    /// Its own, and then that of its set.
    pub(crate) files: Vec<PathBuf>,
}

/// A PDF at one scale.
#[derive(Clone, Debug)]
pub struct PdfSlice {
    x: Axis,
    values: Vec<Flavors>,
    form: Form,
}

impl Pdf {
    /// Reads a set by its name or its LHAPDF id, from the folders that LHAPDF searches, or by the
    /// path of its folder or of one file. `NAME/3` is member 3; the default is member 0.
    pub fn open(name_or_path: &str) -> Result<Self> {
        Self::from_file(search::find(name_or_path)?)
    }

    pub(crate) fn from_file(path: PathBuf) -> Result<Self> {
        let info_file = search::info_file(&path);
        let info = info_file.as_ref().map(|info| text::read(info, MAX_BYTES));
        let info = info.transpose()?.unwrap_or_default();
        let mut pdf = Self::read(Lines::open(&path)?, &info)?;
        let set_id = pdf.info.text("SetIndex").and_then(|id| id.parse().ok());
        pdf.lhapdf_id = search::lhapdf_id(&path, set_id);
        pdf.files = [Some(path), info_file].into_iter().flatten().collect();
        Ok(pdf)
    }

    /// Reads a member file or a table; `info` is the text of the set's `.info` file, or empty.
    #[doc(hidden)]
    pub fn read(lines: Lines, info: &str) -> Result<Self> {
        let path = lines.name().to_owned();
        let text = lines.into_text(MAX_BYTES)?;
        let is_cteq = |line: &str| line.contains("Ordr");
        let (mut source, mut info) = (Source::new(&path, &text), Info(info.into()));
        let (grids, form) = if source.lines.clone().take(5).any(|(_, line)| is_cteq(line)) {
            cteq::read(&mut source)?
        } else {
            lhagrid::read(&mut source, &mut info)?
        };
        Ok(Self { grids, form, info, lhapdf_id: None, files: Vec::new() })
    }

    /// Writes x·f(x, Q) of each parton, with Q in GeV.
    ///
    /// Beyond [`Self::x_range`] and [`Self::q_range`] the values stay those of the edge.
    pub fn xf(&self, x: f64, q: f64, xf: &mut Flavors) {
        *xf = self.of_x(q)(x);
    }

    /// The same as a function of x, for a few calls.
    #[inline]
    pub fn of_x(&self, q: f64) -> impl Fn(f64) -> Flavors {
        let grid = self.grid(q);
        let (first_q, q_weights) = grid.q.weights(q);
        #[inline(always)]
        move |x| {
            let (first_x, x_weights) = grid.x.weights(x);
            let mut sum = Flavors::default();
            for (row, weight) in grid.rows[first_q..].iter().zip(q_weights) {
                add(&mut sum, &row[first_x..], x_weights.map(|w| w * weight));
            }
            sum.iter_mut().for_each(|sum| *sum = self.form.xf(x, *sum));
            sum
        }
    }

    /// The same function at one scale, where it is quicker.
    pub fn at_scale(&self, q: f64) -> PdfSlice {
        let grid = self.grid(q);
        let (first, weights) = grid.q.weights(q);
        let mut values = vec![Flavors::default(); grid.x.len()];
        for (row, weight) in grid.rows[first..].iter().zip(weights) {
            for (sum, knot) in values.iter_mut().zip(row) {
                add(sum, &[*knot], [weight; 4]);
            }
        }
        let (x, form) = (grid.x.clone(), self.form);
        PdfSlice { x, values, form }
    }

    /// α_s at `q` GeV, as its set states it.
    pub fn alpha_s(&self, q: f64) -> Result<f64> {
        Ok(self.coupling()?.at(q))
    }

    /// Whether it has a density of photons.
    pub fn has_photon(&self) -> bool {
        self.grids.iter().flat_map(|grid| &grid.rows).flatten().any(|knot| knot[PHOTON] != 0.0)
    }

    /// The momentum fractions that the grid covers.
    pub fn x_range(&self) -> RangeInclusive<f64> {
        let ends = self.grids.iter().map(|grid| grid.x.ends());
        let (low, high) = ends.fold((0.0, 1.0), |(a, b), (c, d)| (c.max(a), d.min(b)));
        low..=high
    }

    /// The scales that the grid covers, in GeV.
    pub fn q_range(&self) -> RangeInclusive<f64> {
        self.grid(0.0).q.ends().0..=self.grid(f64::INFINITY).q.ends().1
    }

    /// The member's number in LHAPDF's index, if the set states it or is a well-known one.
    pub fn lhapdf_id(&self) -> Option<u32> {
        self.lhapdf_id
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Tells it from other PDFs by its numbers, however they were named and saved.
    /// Stored runs hold this, so it must stay the same in every release.
    pub fn digest(&self) -> String {
        let mut hash = Sha256::new();
        let mut add = |number: &f64| hash.update((number + 0.0).to_le_bytes());
        for Grid { x, q, rows } in &self.grids {
            x.knots().iter().chain(q.knots()).for_each(&mut add);
            rows.iter().flatten().flat_map(|knot| &knot[..PHOTON]).for_each(&mut add);
        }
        add(&self.form.floor);
        format!("{:.16x}", hash.finalize())
    }

    /// At a threshold itself, the grid above it.
    fn grid(&self, q: f64) -> &Grid {
        let above = self.grids.iter().rfind(|grid| grid.q.ends().0 <= q);
        above.unwrap_or(&self.grids[0])
    }
}

impl PdfSlice {
    /// Writes x·f(x) of each parton.
    pub fn xf(&self, x: f64, xf: &mut Flavors) {
        let (first, weights) = self.x.weights(x);
        let mut sum = Flavors::default();
        add(&mut sum, &self.values[first..], weights);
        xf.iter_mut().zip(sum).for_each(|(xf, sum)| *xf = self.form.xf(x, sum));
    }
}

#[inline(always)]
fn add(sum: &mut Flavors, knots: &[Flavors], weights: [f64; 4]) {
    for (knot, weight) in knots.iter().zip(weights) {
        sum.iter_mut().zip(knot).for_each(|(sum, value)| *sum += weight * value);
    }
}
