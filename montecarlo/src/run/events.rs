//! Events: unweighting, helicities and color flows, and the way to a Les Houches file.

use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::driver::{Driver, Observer, State};
use super::store::io_error;
use crate::events::{Dresser, Generation};
use crate::integration::Integrand;
use crate::integration::Method;
use crate::lhe::{Init, Writer};
use crate::{CrossSection, Error, Pdf, Result, Run, Stage, Sum};

/// What [`Run::events`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Events {
    /// The cross section, as in the file's header.
    pub cross_section: CrossSection,
    /// The event file.
    pub path: PathBuf,
    /// The number of events.
    pub count: u64,
    /// Whether the events keep their weights.
    pub weighted: bool,
    /// Events for each point drawn, the points outside the cuts included.
    pub efficiency: f64,
    /// The share of the cross section in points over the maximum weight. Each gave as many events
    /// as its weight asks for, so they cause no bias.
    pub overweight_share: f64,
    /// The points of the generation whose weight was infinite or not a number. They gave no event.
    pub non_finite: u64,
    /// `false` if the run was stopped, and the file is not written.
    pub complete: bool,
}

pub(crate) fn write(
    run: &Run,
    out: &Path,
    count: u64,
    weighted: bool,
    observe: Observer,
) -> Result<Events> {
    if count == 0 {
        return Err(Error::Input("ask for at least one event".into()));
    }
    let integrand = run.integrand()?;
    run.team.first(|| Ok(Writer::check(out)?))?;
    let mut driver = Driver::new(run, &integrand, Some(Generation::new(count, weighted)), observe)?;
    let complete = driver.integrate()?.is_continue()
        && generate(run, &integrand, &mut driver, out)?.is_continue();
    driver.save()?;
    if complete {
        run.team.first(|| {
            driver.writer.take().map_or(Ok(()), Writer::finish)?;
            let remove = |path: &PathBuf| std::fs::remove_file(path).map_err(io_error(path));
            run.checkpoint.as_ref().map_or(Ok(()), remove)
        })?;
    }
    let generation = generation(&driver);
    Ok(Events {
        cross_section: driver.result(),
        path: out.into(),
        count: generation.written,
        weighted,
        efficiency: generation.written as f64 / generation.trials.max(1.0),
        overweight_share: generation.overweight_share(),
        non_finite: generation.non_finite,
        complete,
    })
}

fn generation<'a>(driver: &'a Driver) -> &'a Generation {
    driver.state.generation.as_ref().expect("a run for events has a generation")
}

fn generate(
    run: &Run,
    integrand: &Integrand,
    driver: &mut Driver,
    out: &Path,
) -> Result<ControlFlow<()>> {
    let Generation { weighted, position, .. } = *generation(driver);
    let init = init(run, integrand, &driver.result(), weighted);
    run.team.first(|| {
        let writer = position.map_or_else(
            || Writer::create(out, &init),
            |position| Writer::resume(out, &init, position),
        );
        driver.writer = Some(writer?);
        Ok(())
    })?;
    let dresser = |channel| Dresser::new(channel, integrand);
    let dressers: Vec<_> = integrand.channels.iter().map(dresser).try_collect()?;
    // Sampled weights have a long tail, which costs the unweighting far more than the integration.
    let exact = !weighted && run.card.sum == Sum::Auto && integrand.has_sum();
    let method = if exact { Method::Exact } else { driver.state.adaptation.method };

    while !generation(driver).is_done() {
        let stage =
            if generation(driver).is_surveying() { Stage::Surveying } else { Stage::Generating };
        if driver.pause(stage, generation(driver).fraction())?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let State { adaptation, integration, generation: Some(generation), .. } = &mut driver.state
        else {
            unreachable!("a run for events has a generation");
        };
        let recipe = integrand.recipe(adaptation, method);
        let events = generation.step(recipe, integrand, &dressers, &driver.workers)?;
        let normalization = generation.normalization(&integration.tally);
        run.team.first(|| {
            let writer = driver.writer.as_mut().expect("the first process has the file");
            for mut event in events {
                event.weight *= normalization;
                writer.write(&event)?;
            }
            Ok(())
        })?;
    }
    Ok(ControlFlow::Continue(()))
}

fn init(run: &Run, integrand: &Integrand, result: &CrossSection, weighted: bool) -> Init {
    let pdf = integrand.beams.pdf.as_ref();
    let mut init =
        Init::new(&run.card, pdf.and_then(Pdf::lhapdf_id), result.sigma_pb, result.error_pb);
    (init.points, init.weighted) = (result.points, weighted);
    init.parts[0].shard = run.shard.numbers();
    if pdf.is_none() {
        let channel = &integrand.channels[0];
        let (member, masses) = (&channel.family.members[0], channel.matrix_element.masses());
        let squares = [0, 1].map(|beam| masses[member.legs[beam]].powi(2));
        let energy = |beam: usize| {
            0.5 * (run.card.sqrt_s + (squares[beam] - squares[1 - beam]) / run.card.sqrt_s)
        };
        init.beams = [0, 1].map(|beam| (member.process.legs()[beam].pdg(), energy(beam)));
    }
    init
}

impl Events {
    /// The JSON of the cross section, with the figures of the events added.
    pub fn to_json(&self) -> String {
        let mut value = super::store::to_value(&self.cross_section);
        let figures = [
            ("file", json!(self.path.to_string_lossy())),
            ("events", json!(self.count)),
            ("weighted", json!(self.weighted)),
            ("efficiency", json!(self.efficiency)),
            ("overweight_share", json!(self.overweight_share)),
            ("non_finite", json!(self.non_finite + self.cross_section.non_finite)),
            ("complete", json!(self.complete)),
        ];
        for (key, figure) in figures {
            value[key] = figure;
        }
        value.to_string()
    }
}

impl fmt::Display for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.weighted { "weighted" } else { "unweighted" };
        write!(f, "{}\n\n{} {kind} events ", self.cross_section, self.count)?;
        if !self.complete {
            return write!(f, "so far; {} is not written yet", self.path.display());
        }
        write!(f, "in {}", self.path.display())?;
        if !self.weighted {
            let [efficiency, share] = [self.efficiency, self.overweight_share].map(|x| 100.0 * x);
            write!(
                f,
                "\nefficiency {efficiency:.2}%; {share:.2}% of σ lay over the maximum weight, and was kept"
            )?;
        }
        if self.non_finite > 0 {
            write!(
                f,
                "\n{} points had a weight that is not finite, and gave no event",
                self.non_finite
            )?;
        }
        Ok(())
    }
}
