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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Partition {
    /// What is produced: single legs, and clusters that then decay.
    pub bodies: Vec<LegSet>,
    /// The leg that each beam turns into, if the channel follows that.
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
    /// Every set of clusters that stand side by side in some diagram, the empty one too unless it is a chain.
    clusterings: BTreeSet<Vec<LegSet>>,
    /// The partitions whose remnants are the tagging jets of a fusion.
    fusions: Vec<Partition>,
}

impl<'a> Survey<'a> {
    pub fn new(
        process: &'a Reaction,
        exchanges: &'a [Exchange],
        region: &'a Region,
    ) -> Result<Self> {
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
        let (clusterings, fusions) = Default::default();
        let mut this = Self { process, region, scale, exchanges, timelike, clusterings, fusions };
        this.clusterings = this.find_clusterings()?;
        this.fusions = this.find_fusions();
        Ok(this)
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

    /// The propagators of a set that can be on their shells.
    pub fn resonances(&self, set: LegSet) -> impl Iterator<Item = &'a Exchange> {
        let range = (!self.region.has_fixed_mass(set)).then(|| self.region.mass_of(set));
        self.propagators(set).filter(move |it| range.is_some_and(|range| resonates(it, range)))
    }

    fn is_resonant(&self, set: LegSet) -> bool {
        self.resonances(set).next().is_some()
    }

    /// Whether the remnants of a partition are tagging jets.
    pub fn is_tagged(&self, partition: &Partition) -> bool {
        self.region.collision.is_hadronic() && partition.remnants != [None; 2]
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
        for Partition { bodies, .. } in &self.fusions {
            if let &[a, b] = &bodies[..]
                && a | b == set
            {
                found.insert(a.min(b));
            }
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

    /// The colorless propagators that a beam sends off when it turns into this leg, by their numbers.
    fn sent(&self, beam: usize, leg: usize) -> impl Iterator<Item = usize> {
        self.exchanges.iter().positions(move |it| {
            let sides = self.region.beside_beams(it);
            self.is_colorless(it.field) && sides.is_some_and(|it| it[beam] == LegSet::single(leg))
        })
    }

    /// The mass of the lightest of them.
    pub fn sent_off(&self, beam: usize, leg: usize) -> Option<f64> {
        self.sent(beam, leg).map(|number| self.exchanges[number].mass).reduce(f64::min)
    }

    /// Whether a diagram turns the beams into these legs, with only colorless propagators between them.
    fn fuses(&self, [first, second]: [usize; 2]) -> bool {
        let mut reached = BTreeSet::from_iter(self.sent(1, second));
        for (number, exchange) in self.exchanges.iter().enumerate() {
            if self.is_colorless(exchange.field)
                && exchange.vertices.iter().flatten().any(|part| reached.contains(part))
            {
                reached.insert(number);
            }
        }
        self.sent(0, first).any(|number| reached.contains(&number))
    }

    /// The choices of remnants of point-like beams among some single legs; the first has none.
    fn remnants(&self, singles: LegSet) -> Vec<[Option<usize>; 2]> {
        let of_beam = |beam: usize| {
            let legs = singles.iter().filter(move |&leg| {
                !self.region.collision.is_hadronic()
                    && self.is_colorless(self.process.legs()[leg])
                    && self.sent_off(beam, leg).is_some()
            });
            std::iter::once(None).chain(legs.map(Some)).collect_vec()
        };
        let all = iproduct!(of_beam(0), of_beam(1)).filter(|(a, b)| a != b || a.is_none());
        all.map(Into::into).collect()
    }

    /// Each pair of legs that two hadrons can turn into by fusion, beside as many clusters as can be.
    fn find_fusions(&self) -> Vec<Partition> {
        let (legs, mut fusions) = (self.region.all() - self.process.products(), Vec::new());
        let pairs = legs.iter().permutations(2).map(|pair| [pair[0], pair[1]]);
        for pair in pairs.filter(|&it| self.region.collision.hadrons == [true; 2] && self.fuses(it))
        {
            let free = self
                .clusterings
                .iter()
                .filter(|it| self.singles(it).includes(LegSet::from_iter(pair)));
            let fullest = free.min_set_by_key(|clusters| self.singles(clusters).len());
            fusions.extend(fullest.into_iter().filter_map(|it| self.partition(it, pair.map(Some))));
        }
        fusions
    }

    fn singles(&self, clusters: &[LegSet]) -> LegSet {
        clusters.iter().fold(self.region.all(), |rest, &cluster| rest - cluster)
    }

    /// `None` if the remnants leave no body.
    fn partition(&self, clusters: &[LegSet], remnants: [Option<usize>; 2]) -> Option<Partition> {
        let central = self.singles(clusters) - remnants.into_iter().flatten().collect();
        let bodies = clusters.iter().copied().chain(central.iter().map(LegSet::single));
        // Resonances first, since their masses limit the others.
        let key = |&set: &LegSet| (!self.is_resonant(set), set.len() == 1, self.signature(set));
        let bodies = bodies.sorted_by_cached_key(key).collect_vec();
        (!bodies.is_empty()).then_some(Partition { bodies, remnants })
    }

    /// Each set of clusters with every choice of remnants, and the fusions. Two bodies that come
    /// from a fusion are one cluster, whose mass and angle are those of the bosons' collision.
    pub fn partitions(&self) -> Result<Vec<Partition>> {
        let of_clusters = |clusters: &'_ Vec<LegSet>| {
            let choices = self.remnants(self.singles(clusters)).into_iter();
            choices.filter_map(|remnants| self.partition(clusters, remnants)).collect_vec()
        };
        let joined = |Partition { bodies, remnants }: &Partition| Partition {
            bodies: if let [a, b] = bodies[..] { vec![a | b] } else { bodies.clone() },
            remnants: *remnants,
        };
        let fusions = self.fusions.iter().map(joined).unique();
        let partitions = self.clusterings.iter().flat_map(of_clusters).chain(fusions).collect_vec();
        self.check_count(partitions.len()).map(|()| partitions)
    }

    fn find_clusterings(&self) -> Result<BTreeSet<Vec<LegSet>>> {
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
