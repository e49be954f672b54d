//! Values that were computed outside the project, embedded so that any installation can check
//! itself. `reference/README.md` says where they come from.

use std::path::Path;

use itertools::Itertools;
use serde::Deserialize;

use crate::{Abelian, Evaluator, Flavor, Input, Model, Momentum, Options, Reaction, Result};

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../reference/", $folder, $name, ".json")))),*]
    };
}

#[rustfmt::skip]
const QCD: &[(&str, &str)] = files!["":
    "gg_gg", "gg_ttx", "ud_ud", "ug_ug", "uu_uu", "uux_gg", "gg_ggg", "gg_ttxg", "gg_uuxg",
    "ud_udg", "ug_ugg", "uu_uug", "uux_ddxg", "uux_ggg", "uux_ttxg", "gg_gggg", "gg_ttxgg",
    "gg_ttxttx", "ud_udgg", "ud_udssx", "uu_uugg", "uu_uuuux", "uux_gggg", "uux_uuxgg",
    "gg_ggggg", "gg_ttxggg", "ud_udggg", "ud_udssxg", "uu_uuggg", "uux_ggggg", "gg_gggggg",
    "uu_uuggggg", "uux_ggggggg", "gg_gggggggg"
];

#[rustfmt::skip]
const ELECTROWEAK: &[(&str, &str)] = files!["electroweak/":
    "gg_h", "uux_z", "aa_wpwm", "bbx_wpwm", "gg_hg", "ud_ud_qed2", "udx_epve", "udx_wpg",
    "uux_epem", "uux_wpwm_inputs", "ddx_epemg", "epem_ttxg", "epem_zhh", "gg_bbxh_massive",
    "gg_ttxa", "gg_ttxh", "gg_ttxh_heft", "ub_dtg", "ud_hud", "udx_tapvtg_massive",
    "udx_wpwpwm", "udx_wpzg", "ug_aug", "ug_hug", "uu_huu", "uux_ttxg_qed2", "uux_wpwmg",
    "uux_zgg", "uux_zhg", "ddx_epemepem", "ddx_epemgg_no_photon", "epem_uuxgg", "gg_hggg",
    "gg_ttxepem", "gg_ttxzg", "ud_epemud", "udx_epveag", "udx_ttxwpg", "ug_epemug", "ug_epvedg",
    "uu_epemuu_qcd0", "uu_epveud", "uu_huug", "uu_wpwpdd", "uux_aagg", "dux_emvexggg",
    "gg_hgggg", "gg_vevexddxg", "udx_epveuuxg", "uu_epemuug", "uux_epemggg", "uux_epvemumvmxg",
    "gg_epvebmumvmxbx", "ud_epemudssx", "udx_epvegggg", "us_mupvmdsccx", "uux_epemgggg"
];

#[rustfmt::skip]
const LINES: &[(&str, &str)] = files!["lines/":
    "chain_like_quarks", "chain_one_top", "chain_radiating", "chain_three_body",
    "chain_tt_dilepton", "chain_tth_12_legs", "chain_tttt_14_legs", "chain_wwjj",
    "chain_zz_alike", "chain_zz_unlike", "ckm_top", "ckm_wg", "ckm_wjj", "ckm_ww",
    "decay_higgs", "decay_top", "decay_z_jets", "forbidden_bhabha", "forbidden_s_channel",
    "forbidden_tops", "interference_ajj", "interference_at_most", "interference_dijets",
    "polarized_beams", "polarized_chain", "polarized_ww", "required_either",
    "required_tops", "required_z"
];

const ZPRIME: &[(&str, &str)] =
    files!["zprime/": "uux_mupmum", "dg_zpdg", "ud_mupmumud", "uux_mupmumgg"];

/// The user's model of those.
const ZPRIME_MODEL: [&str; 3] = [
    include_str!("../reference/zprime/particles.dat"),
    include_str!("../reference/zprime/interactions.dat"),
    include_str!("../reference/zprime/couplings.yaml"),
];

#[rustfmt::skip]
const UFO: &[(&str, &str)] = files!["ufo/":
    "gluinos", "like_squarks", "squark_neutralino", "gluino_chain", "contact_interference",
    "contact_like_quarks", "contact_tensor", "dipole", "graviton_chain", "gravitons",
    "octet_scalar", "octet_epsilon", "vector_leptoquarks", "coloron"
];

macro_rules! ufo_models {
    ($($name:literal),*) => {
        &[$(($name, ufo_models!($name: "particles" "parameters" "couplings" "lorentz" "vertices" "coupling_orders"))),*]
    };
    ($name:literal: $($file:literal)*) => {
        [$((concat!($file, ".py"), include_str!(concat!("../reference/ufo/", $name, "/", $file, ".py")))),*]
    };
}

/// The name and the text of each file of a UFO model.
type UfoFiles = [(&'static str, &'static str); 6];

/// The models of those.
const UFO_MODELS: &[(&str, UfoFiles)] = ufo_models!["superpartners", "contacts", "exotics"];

/// The mass of the top quark in the files of QCD, in GeV. The other quarks have none.
const TOP_MASS: f64 = 173.0;

/// The reference values of one process.
pub struct Reference {
    name: &'static str,
    is_qcd: bool,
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
    #[serde(default)]
    model: String,
    #[serde(default)]
    flags: Vec<String>,
    alpha_s: f64,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Point {
    kind: String,
    momenta: Vec<Momentum>,
    #[serde(flatten)]
    whole: Entry,
    #[serde(default)]
    helicities: Vec<Entry>,
    #[serde(default)]
    colors: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    helicity: Option<String>,
    color: Option<String>,
    abelian_0: Option<f64>,
    abelian_1: Option<f64>,
    value: Option<f64>,
}

impl Reference {
    /// Every process that has reference values: QCD, the Standard Model, and models of users.
    pub fn all() -> Vec<Self> {
        let read = |is_qcd: bool| {
            move |&(name, text): &(&'static str, &str)| Self {
                name,
                is_qcd,
                file: serde_json::from_str(text).expect("the references are well formed"),
            }
        };
        QCD.iter()
            .map(read(true))
            .chain(ELECTROWEAK.iter().chain(LINES).chain(ZPRIME).chain(UFO).map(read(false)))
            .collect()
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Its process line.
    pub fn process(&self) -> &str {
        &self.file.process
    }

    /// Whether it holds in every model that has QCD. The others bring their own.
    pub fn is_qcd(&self) -> bool {
        self.is_qcd
    }

    /// Computes every value on the back end of `options`, and those of QCD in its model.
    pub fn compare(&self, options: &Options) -> Result<Vec<Comparison>> {
        let mut options = options.clone();
        options.alpha_s = self.file.alpha_s;
        Flavor::ALL.into_iter().for_each(|flavor| options.set_mass(flavor, 0.0));
        options.set_mass(Flavor::Top, TOP_MASS);
        let model = if self.is_qcd { options.effective_model()? } else { self.own_model()? };
        let reaction = Reaction::parse(self.process(), &model)?;
        let mut comparisons = Vec::new();
        for abelian in Abelian::ALL {
            options.abelian = abelian;
            let evaluator = Evaluator::new(&reaction, &options)?;
            for point in &self.file.points {
                let tolerance = match self.is_qcd {
                    true if abelian != Abelian::All || point.kind == "collinear" => 1e-8,
                    true => 1e-10,
                    false => 1e-9,
                };
                for part in [&point.whole].into_iter().chain(&point.helicities).chain(&point.colors)
                {
                    comparisons.extend(part.compare(&evaluator, point, abelian, tolerance)?);
                }
            }
        }
        Ok(comparisons)
    }

    /// The model of the file, with its flags, such as `--mass=b=4.7`.
    fn own_model(&self) -> Result<Model> {
        let (name, folder) = (&*self.file.model, Path::new(&self.file.model));
        let model = match (Model::built_in(name), UFO_MODELS.iter().find(|it| it.0 == name)) {
            (Some(model), _) => model,
            (_, Some((_, files))) => Model::parse_ufo(folder, files)?,
            _ => Model::parse(folder, ZPRIME_MODEL)?,
        };
        let input = |flag: &String| {
            let [flag, name, value] = flag.split('=').collect_array()?;
            let kinds = [
                ("--mass", Input::Mass as fn(_) -> _),
                ("--width", Input::Width),
                ("--parameter", Input::Parameter),
            ];
            Some((kinds.iter().find(|kind| kind.0 == flag)?.1(name.into()), value.parse().ok()?))
        };
        Ok(model.with(
            self.file.flags.iter().map(|flag| input(flag).expect("the flags are well formed")),
        )?)
    }
}

impl Entry {
    fn compare(
        &self,
        evaluator: &Evaluator,
        point: &Point,
        abelian: Abelian,
        tolerance: f64,
    ) -> Result<Option<Comparison>> {
        let Some(expected) = [self.abelian_0, self.abelian_1, self.value][abelian as usize] else {
            return Ok(None);
        };
        let (process, helicity, color) =
            (evaluator.reaction(), self.helicity.as_deref(), self.color.as_deref());
        let helicities = helicity.map(|text| process.helicities(text)).transpose()?;
        let colors = color.map(|text| process.colors(text)).transpose()?;
        let (helicity, color) = (helicity.unwrap_or("summed"), color.unwrap_or("summed"));
        Ok(Some(Comparison {
            what: format!(
                "{} point, helicity {helicity}, color {color}, abelian {abelian}",
                point.kind
            ),
            found: evaluator.evaluate_part(&point.momenta, helicities, colors)?[0],
            expected,
            allowed: match expected {
                0.0 => 1e-12 * self.value.unwrap_or(0.0),
                _ => tolerance * expected.abs(),
            },
        }))
    }
}
