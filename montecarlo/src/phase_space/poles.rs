//! Finds a pole of the diagrams that the cuts leave open, and that cannot be integrated.

use cfqcd_cards::Selector;
use cfqcd_generator::{Exchange, Field, Spin};
use cfqcd_runtime::{Error, Reaction, Result};
use itertools::Itertools;

use super::region::Region;
use crate::process::members;

/// Refuses a process whose cross section is infinite, and names the cut that mends it.
pub(super) fn check(process: &Reaction, exchanges: &[Exchange], region: &Region) -> Result<()> {
    let mut is_massless = Vec::new();
    for Exchange { mass, vertices, .. } in exchanges {
        let goes_on = vertices.iter().any(|parts| parts.iter().all(|&part| is_massless[part]));
        is_massless.push(*mass == 0.0 && (vertices.is_empty() || goes_on));
    }
    let search = Search { process, exchanges, is_massless, region };
    let propagators =
        || exchanges[..exchanges.len() - 1].iter().filter(|exchange| !exchange.vertices.is_empty());
    let first = |pole: fn(&_, &Exchange) -> Option<String>| {
        propagators().find_map(|exchange| pole(&search, exchange))
    };
    let (soft, collinear) = (first(Search::soft), first(Search::collinear));
    let cause = match (soft, collinear) {
        (Some(soft), Some(collinear))
            if soft.starts_with("a jet") && collinear.starts_with("two jets") =>
        {
            Some("a jet can be soft or collinear; set pt_min, and dr_min or kt_min".into())
        }
        (soft, collinear) => soft.or(collinear),
    };
    match cause
        .or_else(|| first(Search::forward))
        .or_else(|| first(Search::on_shell))
        .or_else(|| search.scaleless())
    {
        Some(cause) => Err(Error::Input(format!(
            "the cross section of {process} is infinite with these cuts: {cause}"
        ))),
        None => Ok(()),
    }
}

/// Final legs count from 0 here.
struct Search<'a> {
    process: &'a Reaction,
    exchanges: &'a [Exchange],
    /// For each exchange, whether it has a diagram without any mass.
    is_massless: Vec<bool>,
    region: &'a Region,
}

impl Search<'_> {
    fn field(&self, leg: usize) -> Field {
        self.process.legs()[2 + leg]
    }

    fn word(&self, leg: usize) -> &str {
        Selector::word(self.process.model(), self.field(leg))
    }

    /// The remedy for a leg that needs a least p_T.
    fn least_pt(&self, leg: usize) -> String {
        match self.word(leg) {
            "jet" => "set pt_min".into(),
            word => format!("add `{word}: {{pt_min: 10}}` to the cuts"),
        }
    }

    /// Whether some massless legs can lose all their energy.
    fn can_be_soft(&self, set: u16) -> bool {
        let (region, cuts) = (self.region, &self.region.cuts);
        let is_held = |leg: usize| {
            let with = |other: usize| cuts.pair(leg, other).mass.min > region.mass(other);
            region.mass(leg) > 0.0
                || cuts.legs[leg].pt.min > 0.0
                || members(region.all() & !(1 << leg)).any(with)
        };
        let rest = region.all() & !set;
        // One body that is left would need the energy to be its mass.
        let has_room = rest.count_ones() > 1
            || (region.collision.is_hadronic() && members(rest).any(|leg| region.mass(leg) > 0.0));
        has_room && region.pt_of(set).min == 0.0 && !members(set).any(is_held)
    }

    /// A photon or a gluon without energy, where a propagator is one leg and that boson. The boson
    /// may itself have split into two.
    fn soft(&self, exchange: &Exchange) -> Option<String> {
        let model = self.process.model();
        let is_gauge = |boson: &&Exchange| {
            boson.legs & 0b10 == 0
                && boson.legs.count_ones() <= 2
                && boson.mass == 0.0
                && model[boson.field].spin == Spin::Vector
        };
        // It stands beside a leg at a vertex of this propagator, or at the vertex of the first leg.
        let below = exchange
            .vertices
            .iter()
            .filter(|parts| parts.iter().any(|&part| self.is_leg_of_mass(part, exchange.mass)))
            .flatten();
        let root = &self.exchanges[self.exchanges.len() - 1];
        let is_here = |&part: &usize| {
            std::ptr::eq(&self.exchanges[part], exchange) && exchange.mass == root.mass
        };
        let above = root.vertices.iter().filter(|parts| parts.iter().any(is_here)).flatten();
        let mut bosons = below.chain(above).map(|&part| &self.exchanges[part]).filter(is_gauge);
        let leg =
            members(bosons.find(|boson| self.can_be_soft(boson.legs >> 2))?.legs >> 2).next()?;
        Some(match self.word(leg) {
            "jet" => "a jet can be soft or run along a beam; set pt_min".into(),
            word => format!("a {word} can be soft; {}", self.least_pt(leg)),
        })
    }

    fn is_leg_of_mass(&self, exchange: usize, mass: f64) -> bool {
        self.exchanges[exchange].vertices.is_empty() && self.exchanges[exchange].mass == mass
    }

    /// A massless propagator that turns into two massless final legs.
    fn collinear(&self, exchange: &Exchange) -> Option<String> {
        let (region, set) = (self.region, exchange.legs >> 2);
        let (a, b) = members(set)
            .collect_tuple()
            .filter(|_| exchange.legs & 0b10 == 0 && set != region.all())?;
        let (limits, are_jets) =
            (region.cuts.pair(a, b), region.cuts.is_jet(a) && region.cuts.is_jet(b));
        let is_cut = limits.dr_min + limits.dy_min + limits.mass.min > 0.0
            || (are_jets && region.cuts.kt_min > 0.0);
        if is_cut || exchange.mass + region.mass(a) + region.mass(b) > 0.0 {
            return None;
        }
        let model = self.process.model();
        let names = [a, b].map(|leg| &*model[self.field(leg)].name);
        Some(match [a, b].map(|leg| self.word(leg)) {
            _ if are_jets => "two jets can be collinear; set dr_min or kt_min".into(),
            [x, y] if x == y => {
                let (parent, pair) = (&model[exchange.field].name, names.iter().sorted().join(" "));
                format!(
                    "the massless {parent} can split into a collinear {pair}; add `{pair}: {{m_min: 10}}` to the cuts, or a dr_min"
                )
            }
            [x, y] => format!(
                "a {x} and a {y} can be collinear; add `{x} {y}: {{dr_min: 0.4}}` to the cuts"
            ),
        })
    }

    /// A massless propagator between a beam and final legs that can run along it.
    fn forward(&self, exchange: &Exchange) -> Option<String> {
        let (region, set) = (self.region, exchange.legs >> 2);
        let can_follow = |&(beam, set): &(usize, u16)| {
            let is_free = |leg: usize| {
                let limits = &region.cuts.legs[leg];
                limits.pt.min == 0.0
                    && if region.mass(leg) == 0.0 { limits.rapidity() } else { limits.eta_max }
                        .is_infinite()
            };
            let masses =
                members(set).map(|leg| region.mass(leg)).filter(|&mass| mass > 0.0).collect_vec();
            // A massive beam passes on a massless momentum only if both keep their masses.
            let rest = members(region.all() & !set).map(|leg| region.mass(leg));
            let keeps_mass = masses == [region.collision.masses[beam]]
                && set.count_ones() == 1
                && rest.eq([region.collision.masses[1 - beam]]);
            // A massive propagator between the legs makes their collinear region too small to matter.
            let is_one_massless = || {
                let mut all = self.exchanges.iter().zip(&self.is_massless);
                all.any(|(exchange, &is_massless)| exchange.legs == set << 2 && is_massless)
            };
            (keeps_mass || (region.collision.masses[beam] == 0.0 && is_one_massless()))
                && region.pt_of(set).min == 0.0
                && region.mass_of(set).min <= masses.iter().sum()
                && members(set).all(is_free)
        };
        let sides = [(1, set), (0, region.all() & !set)]
            .into_iter()
            .filter(|_| exchange.legs & 0b10 != 0 && exchange.mass == 0.0);
        let leg =
            members(sides.filter(can_follow).min_by_key(|(_, set)| set.count_ones())?.1).next()?;
        let name = &self.process.model()[exchange.field].name;
        Some(match self.word(leg) {
            "jet" => "a jet can be soft or run along a beam; set pt_min".into(),
            word => format!(
                "a {word} can scatter at any small angle, by a massless {name} in the t-channel; {}",
                self.least_pt(leg)
            ),
        })
    }

    /// A massive propagator that has no width, and can have its mass.
    fn on_shell(&self, exchange: &Exchange) -> Option<String> {
        let (region, set, mass) = (self.region, exchange.legs >> 2, exchange.mass);
        let reaches = if exchange.legs & 0b10 != 0 {
            [(1, set), (0, region.all() & !set)]
                .iter()
                .any(|&(beam, set)| region.collision.masses[beam] > mass + region.mass_of(set).min)
        } else if set == region.all() && !region.collision.is_hadronic() {
            region.collision.sqrt_s == mass
        } else {
            region.mass_of(set).min < mass && mass < region.mass_of(set).max
        };
        let model = self.process.model();
        let name = &model[exchange.field.min(model[exchange.field].anti)].name;
        let width =
            if model.width_of(exchange.field) > 0.0 { model.width_of(exchange.field) } else { 1.0 };
        (reaches && mass > 0.0 && exchange.width == 0.0)
            .then(|| format!("a {name} can be on shell, and has no width here; add `widths: {{{name}: {width}}}` to the card"))
    }

    /// Partons of ever less energy, where nothing sets a scale.
    fn scaleless(&self) -> Option<String> {
        let is_open = self.region.collision.is_hadronic()
            && self.region.mass_of(self.region.all()).min == 0.0;
        (is_open && self.is_massless.last() == Some(&true)).then(|| match self.word(0) {
            "jet" => "a jet can be soft or run along a beam; set pt_min".into(),
            _ => format!(
                "the partons can collide with any small energy; {}, or an m_min",
                self.least_pt(0)
            ),
        })
    }
}
