//! The width of a particle, or of any one of its decays.

use std::f64::consts::PI;
use std::fmt;
use std::ops::ControlFlow;

use cfqcd_cards::{Card, Value};
use cfqcd_generator::{Catalog, ProcessLine, Subprocess as Decay};
use cfqcd_runtime::{Error, Evaluator, Model, Options, RandomPoints, Reaction, Result};
use itertools::Itertools;
use serde::Serialize;

use super::driver::Driver;
use super::progress::Progress;
use super::report::measured;
use super::settings::{Run, Task};

/// A width and its parts.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Width {
    /// The particle or the decay.
    pub process: String,
    /// The width.
    pub width_gev: f64,
    /// Its Monte Carlo error. Decays into two have none.
    pub error_gev: f64,
    /// The widest first.
    pub channels: Vec<Channel>,
    /// What the user should hear.
    pub warnings: Vec<String>,
}

/// One decay with every particle named.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Channel {
    /// Its line.
    pub process: String,
    /// Its partial width.
    pub width_gev: f64,
    /// Its share of the sum of the channels.
    pub branching: f64,
}

impl Width {
    /// That of the decays into two of a particle such as `t`, or that of a line such as
    /// `t > b e+ ve`, which is integrated. `overrides` are keys of a card.
    pub fn of(
        what: &str,
        overrides: &[(&str, Value)],
        options: Options,
        observe: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Self> {
        if !what.contains(['>', '→']) {
            let card = Card::unchecked(overrides)?;
            return Self::of_particle(
                what,
                &card.model(&options.effective_model()?)?,
                card.alpha_s_of_decays(),
            );
        }
        let own = [("precision", "0.001".into()), ("process", what.into())];
        let card = Card::unchecked(&[&own, overrides].concat())?;
        let lines = card.lines(&card.model(&options.effective_model()?)?)?;
        if !lines.iter().all(|line| line.sides().is_decay()) {
            return Err(Error::Input(format!(
                "{what} is no decay, such as \"t > b e+ ve\": a collision has `xsec`"
            )));
        }
        if let [line] = &lines[..]
            && line.legs().len() == 3
            && line.decays().is_empty()
            && card.cuts == Default::default()
        {
            return Self::of_two_bodies(line, &card, options);
        }
        let run = Run::new(Card::load(None, &[&own, overrides].concat())?, options);
        let mut driver = Driver::new(&run, Task::CrossSection { out: None })?;
        let result = driver.drive(observe)?.cross_section;
        let channels = driver.families().zip(&result.subprocesses).flat_map(|(family, sums)| {
            let whole: f64 = family.members.iter().map(|member| member.weight).sum();
            family
                .members
                .iter()
                .zip(&sums.members)
                .map(move |(it, name)| (name.clone(), sums.sigma_pb * it.weight / whole))
        });
        let warnings = [driver.warnings(), &result.warnings].concat();
        Ok(Self {
            warnings,
            ..Self::new(result.process.clone(), result.error_pb, channels.collect())
        })
    }

    /// Two bodies need no integration: their square is the same in all directions, once the
    /// helicities of the mother are summed.
    fn of_two_bodies(line: &ProcessLine, card: &Card, mut options: Options) -> Result<Self> {
        options.alpha_s = card.alpha_s_of_decays();
        let channel = |mut subprocess: Decay| -> Result<_> {
            let name = subprocess.spell(line.model());
            // Rotations give each helicity of the mother the same width.
            subprocess.legs[0].polarization = Default::default();
            let process = Reaction::of(line.model(), &subprocess)?;
            let momenta = RandomPoints::of(&process, None, 1)?.take(1);
            let ([mass, ..], [_, x, y, z]) = (momenta[0], momenta[1]);
            let square = Evaluator::new(&process, &options)?.evaluate(&momenta)?[0];
            Ok((name, square * (x * x + y * y + z * z).sqrt() / (8.0 * PI * mass * mass)))
        };
        let channels = line.subprocesses(&mut Catalog::default())?.into_iter().map(channel);
        Ok(Self::new(line.to_string(), 0.0, channels.try_collect()?))
    }

    fn of_particle(name: &str, model: &Model, alpha_s: f64) -> Result<Self> {
        let mother = model.particle(name).ok_or_else(|| {
            let names = model.fields().map(|field| &model[field].name).format(" ");
            Error::Input(format!("unknown particle {name:?}: {} has {names}", model.title()))
        })?;
        model.check_decays(mother).map_err(cfqcd_generator::Error::from)?;
        let name = &model[mother].name;

        let channels = model.decays(mother, alpha_s).into_iter().map(|decay| {
            let [a, b] = decay.products.map(|it| &model[it].name);
            (format!("{name} > {a} {b}"), decay.width)
        });
        Ok(Self::new(name.clone(), 0.0, channels.collect()))
    }

    /// It as JSON.
    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }

    fn new(process: String, error_gev: f64, mut parts: Vec<(String, f64)>) -> Self {
        parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        let whole = parts.iter().fold(0.0, |sum, part| sum + part.1);
        let channel =
            |(process, width_gev)| Channel { process, width_gev, branching: width_gev / whole };
        Self {
            process,
            width_gev: whole,
            error_gev,
            channels: parts.into_iter().map(channel).collect(),
            warnings: Vec::new(),
        }
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.error_gev > 0.0, &self.channels[..]) {
            (_, []) => return write!(f, "{} has no open decay into two particles", self.process),
            (true, _) => {
                write!(f, "{}: Γ = {} GeV", self.process, measured(self.width_gev, self.error_gev))?
            }
            (false, _) => write!(f, "{}: Γ = {:.6e} GeV", self.process, self.width_gev)?,
        }
        let room = self.channels.iter().map(|it| it.process.len()).fold(7, usize::max);
        write!(f, "\n\n{:room$}  branching  Γ in GeV", "channel")?;
        for Channel { process, width_gev, branching } in &self.channels {
            write!(f, "\n{process:room$}  {:8.4}%  {width_gev:.4e}", 100.0 * branching)?;
        }
        Ok(())
    }
}
