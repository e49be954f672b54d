//! Values that were computed outside the project, embedded so that any installation can check
//! itself. `reference/README.md` says where they come from.

use serde::Deserialize;

use crate::{
    Abelian, Colors, Flavor, Helicities, MatrixElement, Momentum, Options, Process, Result,
};

macro_rules! files {
    ($($name:literal),*) => { &[$(include_str!(concat!("../reference/", $name, ".json"))),*] };
}

#[rustfmt::skip]
const FILES: &[&str] = files![
    "gg_gg", "gg_ttx", "ud_ud", "ug_ug", "uu_uu", "uux_gg", "gg_ggg", "gg_ttxg", "gg_uuxg",
    "ud_udg", "ug_ugg", "uu_uug", "uux_ddxg", "uux_ggg", "uux_ttxg", "gg_gggg", "gg_ttxgg",
    "gg_ttxttx", "ud_udgg", "ud_udssx", "uu_uugg", "uu_uuuux", "uux_gggg", "uux_uuxgg",
    "gg_ggggg", "gg_ttxggg", "ud_udggg", "ud_udssxg", "uu_uuggg", "uux_ggggg", "gg_gggggg",
    "uu_uuggggg", "uux_ggggggg", "gg_gggggggg"
];

/// The mass of the top quark in all files, in GeV. The other quarks have none.
const TOP_MASS: f64 = 173.0;

/// The reference values of one process.
pub struct Reference {
    process: Process,
    file: File,
}

/// One reference value beside ours.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The point, and the helicities, colors and Abelian order.
    pub what: String,
    /// Our value.
    pub found: f64,
    /// The reference.
    pub expected: f64,
    /// How far the two may differ.
    pub allowed: f64,
}

impl Comparison {
    /// Whether the values agree. NaN agrees with nothing.
    pub fn holds(&self) -> bool {
        (self.found - self.expected).abs() <= self.allowed
    }
}

#[derive(Deserialize)]
struct File {
    process: String,
    alpha_s: f64,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Point {
    kind: String,
    momenta: Vec<Momentum>,
    #[serde(flatten)]
    whole: Part,
    #[serde(default)]
    helicities: Vec<Part>,
    #[serde(default)]
    colors: Vec<Part>,
}

#[derive(Deserialize)]
struct Part {
    helicity: Option<String>,
    color: Option<String>,
    abelian_0: Option<f64>,
    abelian_1: Option<f64>,
    value: Option<f64>,
}

impl Reference {
    /// Every process that has reference values, those of fewer partons first.
    pub fn all() -> Vec<Self> {
        let read = |text: &&str| {
            let file: File = serde_json::from_str(text).expect("the references are well formed");
            let process = file.process.parse().expect("the references name processes");
            Self { process, file }
        };
        FILES.iter().map(read).collect()
    }

    /// The process.
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// Computes every value with the model and the back end of `options`.
    pub fn compare(&self, options: &Options) -> Result<Vec<Comparison>> {
        let mut options = options.clone();
        options.alpha_s = self.file.alpha_s;
        Flavor::ALL.into_iter().for_each(|flavor| options.set_mass(flavor, 0.0));
        options.set_mass(Flavor::Top, TOP_MASS);
        let mut comparisons = Vec::new();
        for abelian in Abelian::ALL {
            options.abelian = abelian;
            let element = MatrixElement::new(&self.process, &options)?;
            for point in &self.file.points {
                for part in [&point.whole].into_iter().chain(&point.helicities).chain(&point.colors)
                {
                    comparisons.extend(part.compare(&element, point, abelian)?);
                }
            }
        }
        Ok(comparisons)
    }
}

impl Part {
    fn compare(
        &self,
        element: &MatrixElement,
        point: &Point,
        abelian: Abelian,
    ) -> Result<Option<Comparison>> {
        let Some(expected) = [self.abelian_0, self.abelian_1, self.value][abelian as usize] else {
            return Ok(None);
        };
        let (process, helicity, color) =
            (element.process(), self.helicity.as_deref(), self.color.as_deref());
        let helicities = helicity.map(|text| Helicities::parse(process, text)).transpose()?;
        let colors = color.map(|text| Colors::parse(process, text)).transpose()?;
        let (helicity, color) = (helicity.unwrap_or("summed"), color.unwrap_or("summed"));
        Ok(Some(Comparison {
            what: format!(
                "{} point, helicity {helicity}, color {color}, abelian {abelian}",
                point.kind
            ),
            found: element.evaluate_part(&point.momenta, helicities, colors)?[0],
            expected,
            allowed: match expected {
                0.0 => 1e-12 * self.value.unwrap_or(0.0),
                _ if abelian != Abelian::All || point.kind == "collinear" => 1e-8 * expected,
                _ => 1e-10 * expected,
            },
        }))
    }
}
