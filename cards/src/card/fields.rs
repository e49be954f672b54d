//! The keys of a card. A new one needs an entry here, and its line in `docs/formats.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::PathBuf;

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Abelian, MAX_CHAIN_LEGS};
use serde::{Serialize, Serializer};

use super::bins::{self, Bins};
use super::cuts::{CutDecays, Cuts};
use super::keys::{is_zero, keys, optional, parsed, plain};
use super::matching::Matching;
use super::named::{Assignments, Named, Width, named, signed};
use super::numbers::{energy, fraction, number, positive, positive_energy, whole};
use super::process::{Labels, ProcessText};
use super::scales::{AlphaS, Scales};
use super::value::{Checked, Value};
use super::weights::{Bias, Variations};

/// The newest card format.
const VERSION: u64 = 3;

keys! {
    /// The set-up of a run. It prints and serializes as a card that reads back the same.
    pub struct Card {
        /// The format of the card
        version: u64 = 1, plain(version), "";
        /// Such as "p p > e+ e- j j" or uu_uuggg, or a list: "[p p > z, p p > z j]"
        process: ProcessText = ProcessText::default(), ProcessText::set, "--process PROCESS";
        /// A label of one's own, such as "q=u d u~ d~"; repeat for several
        #[serde(skip_serializing_if = "Labels::is_empty")]
        define: Labels = Labels::default(), Labels::set, "--define LABEL=PARTICLES...";
        /// sm, heft, a UFO model or a folder; its flag is shared with the other commands
        #[serde(skip_serializing_if = "Option::is_none")]
        model: Option<String> = None, optional(parsed), "";
        /// Who supplies the incoming legs, where the process does not say: "p p" for a a > mu+ mu-
        #[serde(skip_serializing_if = "Option::is_none")]
        beams: Option<String> = None, beams, "--beams BEAMS";
        /// The polarizations of the two beams, each from -1 to 1, such as 0.3,-0.8
        #[serde(skip_serializing_if = "is_zero")]
        polarization: [f64; 2] = [0.0; 2], polarization, "--polarization P,P";
        /// The collision energy, such as 14000 or "14 TeV"
        sqrt_s: f64 = 0.0, plain(positive_energy), "--sqrt-s GEV";
        /// The energies of the two beams in place of sqrt_s, such as 27.5,920
        #[serde(skip_serializing_if = "Option::is_none")]
        energies: Option<[f64; 2]> = None, energies, "--energies GEV,GEV";
        /// A PDF set by name, path or LHAPDF id; with `none` the partons collide at sqrt_s
        pdf: Option<String> = None, optional(parsed), "--pdf SET";
        /// A fixed scale, a multiple of ht, shat or clustered, or "{mu_r: ht/4, mu_f: 91.188}"
        #[serde(serialize_with = "Scales::shortest")]
        scale: Scales = Scales::default(), Scales::set, "--scale SCALE";
        /// MLM matching of several multiplicities, such as "{xqcut: 20}"; its scale is clustered
        #[serde(skip_serializing_if = "Option::is_none")]
        matching: Option<Matching> = None, Matching::set, "--matching HOW";
        /// A fixed value, "{mz: 0.118, loops: 2}" to run with the scale, or `pdf` for the set's own
        alpha_s: AlphaS = AlphaS::Fixed(0.118), AlphaS::set, "--alpha-s VALUE";
        /// Several cuts at once, such as "{pt_min: 20, lepton: {eta_max: 2.5}}"
        cuts: Cuts = Cuts::default(), Cuts::set, "--cuts CUTS";
        /// Whether the cuts act on the products of a decay chain: true, false, or `sums` for H_T and met alone
        #[serde(skip_serializing_if = "is_zero")]
        cut_decays: CutDecays = CutDecays::All, plain(CutDecays::read), "--cut-decays WHICH";
        /// How many widths a decayed particle may be off its mass, and `$` keeps a propagator off it
        #[serde(skip_serializing_if = "is_usual_window")]
        resonance_window: f64 = WINDOW, plain(positive), "--resonance-window WIDTHS";
        /// The legs that are at rest together where polarizations hold, such as 3,4 [default: the incoming ones]
        #[serde(skip_serializing_if = "Vec::is_empty")]
        frame: Vec<usize> = Vec::new(), frame, "--frame LEGS";
                /// A parameter card in the SLHA format; the three keys after this win over it
        #[serde(skip_serializing_if = "Option::is_none")]
        param_card: Option<String> = None, optional(parsed), "--param-card FILE";
        /// A mass in place of the model's, such as t=172.5; repeat for several
        masses: Named = Named::new(), named(energy), "--mass PARTICLE=GEV...";
        /// A width in place of the model's, such as z=2.5, or t=auto from its decays; repeat for several
        #[serde(skip_serializing_if = "Named::is_empty")]
        widths: Named<Width> = Named::new(), named(|text| Width::read_with(text, energy)), "--width PARTICLE=GEV...";
        /// A parameter in place of the model's, such as GF=1.2e-5; repeat for several
        #[serde(skip_serializing_if = "Assignments::is_empty")]
        parameters: Assignments = Assignments::NONE, Assignments::reader(signed), "--parameter NAME=VALUE...";
        /// Particles get a lifetime in the events where c τ comes out above so many mm
        #[serde(skip_serializing_if = "Option::is_none")]
        time_of_flight: Option<f64> = None, optional(number), "--time-of-flight MM";
        /// Weights for other scales, PDFs and parameters: "{scale: 7, pdf: all, parameters: {strong: {ctG: 2}}}"
        #[serde(skip_serializing_if = "Variations::is_empty")]
        variations: Variations = Variations::default(), Variations::set, "--variations WHAT";
        /// More events in a tail, "{observable: pt_1, power: 4}", or by process, "{processes: [1, 3]}"
        #[serde(skip_serializing_if = "Option::is_none")]
        bias: Option<Bias> = None, Bias::set, "--bias BIAS";
        /// The bins of histograms, such as "{pt_1: {min: 0, max: 500, bins: 50}}"
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        histograms: BTreeMap<String, Bins> = BTreeMap::new(), bins::set, "--bins BINS";
        /// The most Abelian gluons in an amplitude: 0, 1 or all
        #[serde(serialize_with = "as_text")]
        abelian: Abelian = Abelian::All, plain(parsed), "--abelian K";
        /// The sum over colors and helicities: exact, sampled or auto
        sum: Sum = Sum::Auto, plain(Sum::read), "--sum HOW";
        /// The relative error to reach, such as 0.003 or 0.3%
        precision: f64 = 0.01, plain(fraction), "--precision ERROR";
        /// The seed of all random numbers; its flag is shared with the other commands
        seed: u64 = 1, plain(whole), "";
    }
    beside #[serde(skip)] origin: Origin
}

/// MadGraph's `bwcutoff`.
const WINDOW: f64 = 15.0;

fn is_usual_window(widths: &f64) -> bool {
    *widths == WINDOW
}

fn frame(legs: &mut Vec<usize>, value: &Value) -> Checked<()> {
    let leg = |text: &str| match whole(text)? as usize {
        leg @ 1..=MAX_CHAIN_LEGS => Ok(leg),
        _ => Checked::Err(
            format!("legs count from 1 to at most {MAX_CHAIN_LEGS}, unlike {}", excerpt(text))
                .into(),
        ),
    };
    let items = value.items()?;
    let listed: BTreeSet<_> =
        items.iter().flat_map(|item| item.split_whitespace()).map(leg).collect::<Checked<_>>()?;
    // The incoming legs are the default, which is not printed.
    *legs = Some(Vec::from_iter(listed)).filter(|legs| *legs != [1, 2]).unwrap_or_default();
    Ok(())
}

/// Where the values of a card come from. Cards are equal whatever their origins.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub file: Option<PathBuf>,
    /// The keys that were given. The others have their defaults.
    pub given: Vec<&'static str>,
    /// How many of them the file gave, which come first, and the line of its process.
    pub from_file: usize,
    pub process_line: Option<usize>,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// How colors and helicities are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Sum {
    /// All of them at each point.
    Exact,
    /// By Monte Carlo.
    Sampled,
    /// Whichever reaches the precision sooner.
    Auto,
}

impl Sum {
    fn read(text: &str) -> Checked<Self> {
        match &*text.to_lowercase() {
            "exact" => Ok(Self::Exact),
            "sampled" => Ok(Self::Sampled),
            "auto" => Ok(Self::Auto),
            _ => Err(format!("expected exact, sampled or auto, not {}", excerpt(text)).into()),
        }
    }
}

fn version(text: &str) -> Checked<u64> {
    match whole(text)? {
        ..=VERSION => Ok(1),
        _ => Err(format!(
            "the card has format {text}, and this cfqcd reads up to {VERSION}: upgrade cfqcd"
        )
        .into()),
    }
}

fn energies(energies: &mut Option<[f64; 2]>, value: &Value) -> Checked<()> {
    *energies = match value.items()?[..] {
        [] => None,
        [first, second] => Some([positive_energy(first)?, positive_energy(second)?]),
        _ => {
            return Err("expected the energies of the two beams, such as [27.5, 920]"
                .to_owned()
                .into());
        }
    };
    Ok(())
}

fn beams(beams: &mut Option<String>, value: &Value) -> Checked<()> {
    let items = value.items()?;
    *beams = match items.iter().flat_map(|item| item.split_whitespace()).collect::<Vec<_>>()[..] {
        [] => None,
        [first, second] => Some(format!("{first} {second}").to_lowercase()),
        _ => return Err("expected two beams, such as `p p` or `e- p`".to_owned().into()),
    };
    Ok(())
}

fn polarization(degrees: &mut [f64; 2], value: &Value) -> Checked<()> {
    let degree = |text: &str| {
        let (digits, unit) = text.strip_suffix('%').map_or((text, 1.0), |it| (it.trim(), 100.0));
        match signed(digits)? / unit {
            degree @ -1.0..=1.0 => Ok(degree + 0.0),
            _ => Checked::Err(format!("{} is not from -1 to 1: 80% is 0.8", excerpt(text)).into()),
        }
    };
    *degrees = match value.items()?[..] {
        [] => [0.0; 2],
        [first, second] => [degree(first)?, degree(second)?],
        _ => return Err("expected one for each beam, such as [0.3, -0.8]".to_owned().into()),
    };
    Ok(())
}

fn as_text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}
