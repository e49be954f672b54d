//! What a card asks for, as far as that needs neither its PDF nor a kernel.

use cfqcd_cards::{Beam, Card, Cuts, Selection};
use cfqcd_generator::{LegSet, Part};
use cfqcd_runtime::{Error, Options, Reaction, Result};
use itertools::Itertools;

use crate::phase_space::{Acceptance, Collision, Region, check_poles};
use crate::process::{Family, families};

pub(super) struct Outline<'a> {
    pub card: &'a Card,
    /// With the card's model and inputs.
    pub options: Options,
    pub beams: [Beam; 2],
    pub selections: Vec<Selection>,
    /// The jets without which a subprocess has no events, and the most that any has; each as
    /// [`Family::jets`] counts them.
    least_jets: [usize; 2],
    most_jets: [usize; 2],
}

impl<'a> Outline<'a> {
    /// Also gives each family, with the place of its process in the card's list.
    pub fn new(card: &'a Card, mut options: Options) -> Result<(Self, Vec<(usize, Family)>)> {
        // Each point brings its own power of the coupling.
        options.alpha_s = 1.0;
        options.model = card.model(&options.effective_model()?)?;
        Self::in_model(card, options)
    }

    /// The same, where the options have the card's model already.
    pub fn in_model(card: &'a Card, options: Options) -> Result<(Self, Vec<(usize, Family)>)> {
        let lines = card.lines(&options.model)?;
        let kinds: Vec<_> = lines
            .iter()
            .map(|line| Beam::of(line, card.pdf.is_some(), card.beams.as_deref()))
            .try_collect()?;
        if let Some(other) = (0..lines.len()).find(|&it| {
            kinds[it] != kinds[0] || lines[it].sides().is_decay() != lines[0].sides().is_decay()
        }) {
            return Err(Error::Input(format!(
                "{} and {} have different beams: one sample has one pair, so name it with `beams`, or make two cards",
                lines[0], lines[other]
            )));
        }
        let selections = Selection::all(&card.cuts, &options.model)?;
        let are_alike = kinds[0].iter().all(|kind| kind.is_hadron()) && card.energies.is_none();
        let mut all = Vec::new();
        for (entry, line) in lines.iter().enumerate() {
            all.extend(
                families(line, &selections, are_alike)?.into_iter().map(|family| (entry, family)),
            );
        }
        // As in MadGraph, a lower bound on a jet closes the listed processes that lack it.
        let most_jets = [0, 1].map(|kind| {
            all.iter().map(|(_, family)| family.jets(card.cut_decays)[kind]).max().unwrap_or(0)
        });
        let ranked =
            selections.iter().map(Selection::least_jets).filter(|&jets| jets <= most_jets[0]);
        let least_jets =
            [ranked.max().unwrap_or(0), most_jets[1].min((card.cuts.ht_min > 0.0).into())];
        Ok((Self { card, options, beams: kinds[0], selections, least_jets, most_jets }, all))
    }

    /// Refuses beams that cannot have the incoming legs of a family.
    pub fn collision(&self, entry: usize, family: &Family) -> Result<Collision> {
        let (card, masses) = (self.card, family.process.masses());
        let (line, hadrons) = (&card.process.entries()[entry], self.beams.map(Beam::is_hadron));
        if hadrons != [false; 2] && (0..2).any(|beam| !hadrons[beam] && masses[beam] > 0.0) {
            return Err(Error::Input(format!(
                "beside a proton, the other beam of {line} can have no mass: leave that out"
            )));
        }
        Ok(match card.energies {
            Some(energies) if energies[0] < masses[0] || energies[1] < masses[1] => {
                return Err(Error::Input(format!(
                    "a beam of {line} has less energy than its mass: raise `energies`"
                )));
            }
            Some(energies) => Collision::of_energies(energies, hadrons, masses),
            None => Collision {
                sides: family.process.sides(),
                sqrt_s: card.sqrt_s,
                hadrons,
                rapidity: 0.0,
                masses,
            },
        })
    }

    /// What the cuts leave to a family, whose `process` may have stand-ins for its widths; `None` if
    /// it lacks the jets that they ask for. Refuses one that has no finite cross section.
    pub fn region(
        &self,
        family: &Family,
        process: &Reaction,
        collision: Collision,
    ) -> Result<Option<Region>> {
        let (card, model, jets) = (self.card, process.model(), family.jets(self.card.cut_decays));
        if let Some(stable) =
            process.parts().iter().filter_map(Part::mother).find(|&it| model.width_of(it) == 0.0)
        {
            let name = &model[stable.min(model[stable].anti)].name;
            return Err(Error::Input(format!(
                "{process} decays the {name}, which has no width: add `widths: {{{name}: auto}}` to the card, or give a number"
            )));
        }
        let mut cuts = Acceptance::new(
            &card.cuts,
            &self.selections,
            process,
            family.cut_legs(card.cut_decays),
        );
        cuts.add_windows(process, card.resonance_window);
        let has_fewer = jets[0] < self.most_jets[0];
        if jets[0] < self.least_jets[0]
            || jets[1] < self.least_jets[1]
            || (has_fewer && cuts.needs_recoil())
        {
            return Ok(None);
        }
        card.matching.inspect(|matching| cuts.imply(matching, process, collision.is_hadronic()));
        let region = match Region::new(cuts, process, collision.clone()) {
            // Without more jets, the windows of a chain may keep it from a lower bound. What closes
            // it without any cut is an error.
            Err(_) if has_fewer && !process.parts().is_empty() => {
                let mut windows =
                    Acceptance::new(&Cuts::default(), &[], process, [LegSet::default(); 2]);
                windows.add_windows(process, card.resonance_window);
                return Region::new(windows, process, collision).map(|_| None);
            }
            region => region?,
        };
        check_poles(process, &region).map(|()| Some(region))
    }
}
