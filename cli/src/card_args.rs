//! The run card on the command line: a file, and a flag for each key.

use std::path::PathBuf;

use cfqcd_montecarlo::Card;

/// A card and the flags that override it.
#[derive(clap::Args)]
#[command(next_help_heading = "Card keys")]
pub struct CardArgs {
    /// The run card, in YAML; the flags alone can stand for it
    #[arg(help_heading = "Arguments")]
    pub card: Option<PathBuf>,
    /// Such as "p p > j j j" or uu_uuggg
    #[arg(long)]
    process: Option<String>,
    /// The collision energy, such as 14000 or "14 TeV"
    #[arg(long, alias = "sqrt_s", value_name = "GEV")]
    sqrt_s: Option<String>,
    /// A PDF set by name or path; with `none` the partons collide at sqrt_s
    #[arg(long, value_name = "SET")]
    pdf: Option<String>,
    /// A fixed scale, or ht/2 [default: ht/2]
    #[arg(long, value_name = "GEV")]
    scale: Option<String>,
    /// A fixed value, or "{mz: 0.118, loops: 2}" to run with the scale [default: 0.118]
    #[arg(long, alias = "alpha_s", value_name = "VALUE")]
    alpha_s: Option<String>,
    /// Several cuts at once, such as "{pt_min: 20, eta_max: 2.5}"
    #[arg(long)]
    cuts: Option<String>,
    /// The least transverse momentum of a jet
    #[arg(long, alias = "pt_min", value_name = "GEV")]
    pt_min: Option<String>,
    /// The largest |η| of a jet, or `none`
    #[arg(long, alias = "eta_max", value_name = "ETA")]
    eta_max: Option<String>,
    /// The least min(pT_j, pT_k)·ΔR_jk of two jets
    #[arg(long, alias = "kt_min", value_name = "GEV")]
    kt_min: Option<String>,
    /// The least ΔR of two jets
    #[arg(long, alias = "dr_min", value_name = "DR")]
    dr_min: Option<String>,
    /// A quark mass, such as t=172.5; repeat for several
    #[arg(long, alias = "masses", value_name = "QUARK=GEV")]
    mass: Vec<String>,
    /// The most Abelian gluons in an amplitude: 0, 1 or all [default: all]
    #[arg(long, value_name = "K")]
    abelian: Option<String>,
    /// The sum over colors and helicities: exact, sampled or auto [default: auto]
    #[arg(long, value_name = "HOW")]
    sum: Option<String>,
    /// The relative error to reach, such as 0.003 or 0.3% [default: 0.01]
    #[arg(long, value_name = "ERROR")]
    precision: Option<String>,
}

impl CardArgs {
    /// The card with its overrides; `seed` is the global `--seed`.
    pub fn load(&self, seed: Option<u64>) -> anyhow::Result<Card> {
        let seed = seed.map(|seed| seed.to_string());
        let flags = [
            ("process", &self.process),
            ("sqrt_s", &self.sqrt_s),
            ("pdf", &self.pdf),
            ("scale", &self.scale),
            ("alpha_s", &self.alpha_s),
            ("cuts", &self.cuts),
            ("pt_min", &self.pt_min),
            ("eta_max", &self.eta_max),
            ("kt_min", &self.kt_min),
            ("dr_min", &self.dr_min),
            ("abelian", &self.abelian),
            ("sum", &self.sum),
            ("precision", &self.precision),
            ("seed", &seed),
        ];
        let overrides: Vec<_> = flags
            .into_iter()
            .filter_map(|(key, text)| Some((key, text.as_deref()?)))
            .chain(self.mass.iter().map(|text| ("masses", text.as_str())))
            .collect();
        Ok(Card::load(self.card.as_deref(), &overrides)?)
    }
}
