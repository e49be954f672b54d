//! Reads off the graph of a process which final legs can come from one propagator.

use std::collections::{BTreeMap, BTreeSet};

use cfqcd_generator::{Color, Exchange, Field, LegSet};
use cfqcd_runtime::{Error, Reaction, Result};
use itertools::{Itertools, iproduct};

use super::masses::{MassMap, resonates};
use crate::phase_space::region::Region;
use crate::sampling::vegas::Vegas;

/// The most channels of one subprocess. A process with more is refused.
const MAX_CHANNELS: usize = 20_000;

/// What like legs have in common: the decay of a chain that they come from, and their field. In this
/// order, the flavors of a decay do not move its variables.
pub(super) type Kind = (LegSet, Field);

/// The kinds of some legs, sorted. Sets with one signature differ only by like legs.
pub(super) type Signature = Vec<Kind>;

/// Which final legs a channel draws together.
#[derive(Clone, Debug)]
pub(super) struct Partition {
    /// What is produced: single legs, and clusters that then decay.
    pub bodies: Vec<LegSet>,
    /// The leg that each point-like beam turns into, if the channel follows that.
    pub remnants: [Option<usize>; 2],
}

pub(super) struct Survey<'a> {
    pub process: &'a Reaction,
    pub region: &'a Region,
    /// A typical energy.
    pub scale: f64,
    exchanges: &'a [Exchange],
    /// The propagators that turn into each set of final legs.
    timelike: BTreeMap<LegSet, Vec<&'a Exchange>>,
}

impl<'a> Survey<'a> {
    pub fn new(process: &'a Reaction, exchanges: &'a [Exchange], region: &'a Region) -> Self {
        let mut timelike = BTreeMap::<_, Vec<_>>::new();
        for exchange in
            exchanges.iter().filter(|it| region.all().includes(it.legs) && it.legs.len() > 1)
        {
            timelike.entry(exchange.legs).or_default().push(exchange);
        }
        let masses = exchanges.iter().map(|exchange| exchange.mass).filter(|&mass| mass > 0.0);
        let scale = masses.reduce(f64::min).unwrap_or(region.mass_of(region.all()).min);
        let scale =
            scale.max(region.least_ht().min(100.0 * scale)).max(1e-7 * region.collision.sqrt_s);
        Self { process, region, scale, exchanges, timelike }
    }

    fn propagators(&self, set: LegSet) -> impl Iterator<Item = &'a Exchange> + Clone {
        self.timelike.get(&set).into_iter().flatten().copied()
    }

    fn is_colorless(&self, field: Field) -> bool {
        self.process.model()[field].color == Color::Singlet
    }

    pub fn kind(&self, leg: usize) -> Kind {
        (self.region.siblings(leg), self.process.legs()[leg])
    }

    pub fn signature(&self, set: LegSet) -> Signature {
        set.iter().map(|leg| self.kind(leg)).sorted().collect()
    }

    fn is_resonant(&self, set: LegSet) -> bool {
        !self.region.has_fixed_mass(set)
            && self.propagators(set).any(|it| resonates(it, self.region.mass_of(set)))
    }

    /// How likely these sets are to be the ones that matter.
    pub fn prior(&self, sets: &[LegSet]) -> f64 {
        1.0 + 3.0 * sets.iter().filter(|&&set| self.is_resonant(set)).count() as f64
    }

    /// `None` for a set whose mass does not vary.
    pub fn mass_map(&self, set: LegSet, vegas: &mut Vegas) -> Option<MassMap> {
        (!self.region.has_fixed_mass(set)).then(|| {
            let (range, windows) = (self.region.mass_of(set), self.region.ranked_windows_of(set));
            MassMap::new(self.propagators(set), range, windows, self.scale, vegas)
        })
    }

    /// The ways to cut a set in two along a vertex. The part whose mass is drawn first stands first.
    pub fn splits(&self, set: LegSet) -> Vec<[LegSet; 2]> {
        // A vertex of four takes two steps, so the set may be two of its parts.
        let vertices = self
            .timelike
            .iter()
            .filter(|(legs, _)| legs.includes(set))
            .flat_map(|(_, own)| own)
            .flat_map(|it| &it.vertices);
        let mut found = BTreeSet::new();
        for vertex in vertices {
            let inside = vertex
                .iter()
                .map(|&part| self.exchanges[part].legs)
                .filter(|&part| set.includes(part));
            if inside.clone().fold(LegSet::default(), |all, part| all | part) == set {
                found.extend(inside.filter(|&part| part != set).map(|part| part.min(set - part)));
            }
        }
        // The legs of a window may come from several propagators.
        if self.region.windows().contains(&set) {
            let inside = self.timelike.keys().filter(|&&part| part != set && set.includes(part));
            found.extend(inside.map(|&part| part.min(set - part)));
        }
        if found.is_empty() {
            found.insert(LegSet::single(set.lowest()));
        }
        let ordered = |part: LegSet| {
            let mut parts = [part, set - part];
            parts.sort_by_cached_key(|&part| (!self.is_resonant(part), self.signature(part)));
            parts
        };
        found.into_iter().map(ordered).collect()
    }

    /// The lightest colorless propagator that a beam sends off when it turns into this leg.
    pub fn sent_off(&self, beam: usize, leg: usize) -> Option<f64> {
        let sent = self.exchanges.iter().filter(|it| {
            self.is_colorless(it.field)
                && self
                    .region
                    .beside_beams(it)
                    .is_some_and(|sets| sets[beam] == LegSet::single(leg))
        });
        sent.map(|exchange| exchange.mass)
            .reduce(f64::min)
            .filter(|_| self.is_colorless(self.process.legs()[leg]))
    }

    /// Every set of clusters that stand side by side in some diagram, the empty one too unless it is a chain, each
    /// with every choice of remnants.
    pub fn partitions(&self) -> Result<Vec<Partition>> {
        let mut partitions = Vec::new();
        for clusters in self.clusterings()? {
            let singles = clusters.iter().fold(self.region.all(), |rest, &cluster| rest - cluster);
            let remnants = |beam: usize| {
                let legs = singles.iter().filter(|&leg| {
                    !self.region.collision.is_hadronic() && self.sent_off(beam, leg).is_some()
                });
                std::iter::once(None).chain(legs.map(Some)).collect_vec()
            };
            for (first, second) in iproduct!(remnants(0), remnants(1)) {
                let central = singles - first.into_iter().chain(second).collect();
                let bodies = clusters.iter().copied().chain(central.iter().map(LegSet::single));
                // Resonances first, since their masses limit the others.
                let bodies = bodies
                    .sorted_by_cached_key(|&set| {
                        (!self.is_resonant(set), set.len() == 1, self.signature(set))
                    })
                    .collect_vec();
                if !bodies.is_empty() && (first != second || first.is_none()) {
                    partitions.push(Partition { bodies, remnants: [first, second] });
                }
            }
        }
        self.check_count(partitions.len()).map(|()| partitions)
    }

    fn clusterings(&self) -> Result<BTreeSet<Vec<LegSet>>> {
        let is_cut_off = |exchange: &Exchange| {
            exchange.mass > 0.0 && self.region.mass_cut(exchange.legs).min > 0.0
        };
        let starts = |set: LegSet| {
            self.is_resonant(set)
                || (set.len() == 2
                    && self
                        .propagators(set)
                        .any(|it| self.is_colorless(it.field) || is_cut_off(it)))
        };
        let starts: BTreeSet<_> = self
            .timelike
            .iter()
            .filter(|(set, own)| own[0].is_decayed || starts(**set))
            .map(|it| *it.0)
            .collect();
        let (mut below, products) = (Vec::<BTreeSet<Vec<LegSet>>>::new(), self.process.products());
        for exchange in self.exchanges.iter().filter(|_| !starts.is_empty()) {
            if exchange.is_decayed {
                below.push(BTreeSet::from([vec![exchange.legs]]));
                continue;
            }
            // The products of a chain are never apart.
            let mut own = BTreeSet::from_iter((exchange.legs & products).is_empty().then(Vec::new));
            own.extend(starts.get(&exchange.legs).map(|&set| vec![set]));
            for parts in &exchange.vertices {
                let joined = parts.iter().map(|&part| &below[part]).multi_cartesian_product();
                own.extend(
                    joined.map(|parts| parts.into_iter().flatten().copied().sorted().collect()),
                );
                self.check_count(own.len())?;
            }
            below.push(own);
        }
        let mut all = below.pop().unwrap_or_else(|| BTreeSet::from([Vec::new()]));
        // A window in a mass is as hard to hit as a resonance.
        let ranked = self.region.ranked_windows().map(|(_, pairs)| pairs);
        for windows in self.region.windows().map(|set| vec![set]).chain(ranked) {
            let apart = iproduct!(&all, windows)
                .filter(|&(sets, window)| sets.iter().all(|&set| (set & window).is_empty()));
            let with_it = apart
                .map(|(sets, window)| sets.iter().copied().chain([window]).sorted().collect())
                .collect_vec();
            all.extend(with_it);
            self.check_count(all.len())?;
        }
        Ok(all)
    }

    fn check_count(&self, count: usize) -> Result<()> {
        if count <= MAX_CHANNELS {
            return Ok(());
        }
        Err(Error::Input(format!(
            "the resonances of {} can stand together in more than {MAX_CHANNELS} ways, which is the \
             limit: exclude some with `/`, or leave a pair undecayed",
            self.process
        )))
    }
}
