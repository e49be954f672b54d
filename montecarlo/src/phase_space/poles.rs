//! Finds a pole of the diagrams that the cuts leave open, and that cannot be integrated.

use cfqcd_cards::Selector;
use cfqcd_generator::{Exchange, Field, LegSet, Spin};
use cfqcd_models::Role;
use cfqcd_runtime::{Error, Reaction, Result};
use itertools::Itertools;

use super::body::two_body_momentum;
use super::region::Region;

/// Refuses a process whose cross section is infinite, and names the cut that mends it.
pub(crate) fn check_poles(process: &Reaction, region: &Region) -> Result<()> {
    let (exchanges, mut is_massless) = (&process.exchanges()[..], Vec::new());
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
        None => first(Search::broken_ward_identity).map_or(Ok(()), |cause| {
            Err(Error::Input(format!("the cross section of {process} would be wrong: {cause}")))
        }),
    }
}

struct Search<'a> {
    process: &'a Reaction,
    exchanges: &'a [Exchange],
    /// For each exchange, whether it has a diagram without any mass.
    is_massless: Vec<bool>,
    region: &'a Region,
}

impl Search<'_> {
    fn field(&self, leg: usize) -> Field {
        self.process.legs()[leg]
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
    fn can_be_soft(&self, set: LegSet) -> bool {
        let (region, cuts) = (self.region, &self.region.cuts);
        let is_held = |leg: usize| {
            let with =
                |other: usize| other != leg && cuts.pair(leg, other).mass.min > region.mass(other);
            region.mass(leg) > 0.0 || cuts.legs[leg].pt.min > 0.0 || region.all().iter().any(with)
        };
        // The others then have all the energy.
        let rest = region.all() - set;
        let has_room = match region.collision.is_hadronic() {
            true => rest.len() > 1 || rest.iter().any(|leg| region.mass(leg) > 0.0),
            false => rest.len() > 1 && region.mass_cut(rest).max >= region.collision.sqrt_s,
        };
        has_room && region.pt_of(set).min == 0.0 && !set.iter().any(is_held)
    }

    /// A photon or a gluon without energy, where a propagator is one leg and that boson. The boson
    /// may itself have split into two.
    fn soft(&self, exchange: &Exchange) -> Option<String> {
        let model = self.process.model();
        let is_gauge = |boson: &&Exchange| {
            self.region.all().includes(boson.legs)
                && boson.legs.len() <= 2
                && boson.mass == 0.0
                && matches!(model[boson.field].spin, Spin::Vector | Spin::Tensor)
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
        let leg = bosons.find(|boson| self.can_be_soft(boson.legs))?.legs.lowest();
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
        let (region, set) = (self.region, exchange.legs);
        let (a, b) = set
            .iter()
            .collect_tuple()
            .filter(|_| region.all().includes(set) && set != region.all())?;
        let (limits, are_jets) = (region.cuts.pair(a, b), region.cuts.jets.includes(set));
        let is_cut = limits.dr_min + limits.dy_min + limits.mass.min > 0.0
            || (are_jets && region.cuts.kt_min > 0.0)
            || region.cuts.isolates(set);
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
        let (region, sides) =
            (self.region, self.region.beside_beams(exchange).filter(|_| exchange.mass == 0.0)?);
        let can_follow = |&(beam, set): &(usize, LegSet)| {
            let is_free = |leg: usize| {
                let limits = &region.cuts.legs[leg];
                limits.pt.min == 0.0
                    && if region.mass(leg) == 0.0 { limits.rapidity() } else { limits.eta_max }
                        .is_infinite()
            };
            let masses =
                set.iter().map(|leg| region.mass(leg)).filter(|&mass| mass > 0.0).collect_vec();
            // A massive beam passes on a massless momentum only if both keep their masses.
            let rest = (region.all() - set).iter().map(|leg| region.mass(leg));
            let keeps_mass = masses == [region.collision.masses[beam]]
                && set.len() == 1
                && rest.eq([region.collision.masses[1 - beam]]);
            // A massive propagator between the legs makes their collinear region too small to matter.
            let is_one_massless = || {
                let mut all = self.exchanges.iter().zip(&self.is_massless);
                all.any(|(exchange, &is_massless)| exchange.legs == set && is_massless)
            };
            (keeps_mass || (region.collision.masses[beam] == 0.0 && is_one_massless()))
                && region.pt_of(set).min == 0.0
                && region.mass_of(set).min <= masses.iter().sum()
                && set.iter().all(is_free)
        };
        let leg = sides
            .into_iter()
            .enumerate()
            .rev()
            .filter(can_follow)
            .min_by_key(|(_, set)| set.len())?
            .1
            .lowest();
        let name = &self.process.model()[exchange.field].name;
        Some(match self.word(leg) {
            "jet" => "a jet can be soft or run along a beam; set pt_min".into(),
            word => format!(
                "a {word} can scatter at any small angle, by a massless {name} in the t-channel; {}",
                self.least_pt(leg)
            ),
        })
    }

    /// A propagator that has no width, and can have its mass.
    fn on_shell(&self, exchange: &Exchange) -> Option<String> {
        let (region, model, &Exchange { legs, mass, field, .. }) =
            (self.region, self.process.model(), exchange);
        let name = &model[field.min(model[field].anti)].name;
        if exchange.width > 0.0 {
            return None;
        }
        if let Some(sides) = region.beside_beams(exchange) {
            let decays = |&(beam, set): &(usize, LegSet)| {
                let (whole, rest) = (region.mass(beam), region.mass_of(set).min);
                whole > mass + rest && region.pt_of(set).min <= two_body_momentum(whole, mass, rest)
            };
            let (beam, set) = sides.into_iter().enumerate().find(decays)?;
            let width =
                if mass > 0.0 { format!(", or give the {name} a width") } else { String::new() };
            return Some(format!(
                "the incoming {} can decay, which puts a {name} on shell in the t-channel; cut on the p_T of the {} above {:.1} GeV{width}",
                model[self.field(beam)].name,
                model[self.field(set.lowest())].name,
                two_body_momentum(region.mass(beam), mass, region.mass_of(set).min) + 0.05
            ));
        }
        let (range, cut) =
            (region.mass_of(legs & region.all()), region.mass_cut(legs & region.all()));
        let reaches = match region.has_fixed_mass(legs) {
            true => region.collision.sqrt_s == mass,
            false => {
                (range.min..=range.max).contains(&mass)
                    && (range.min < mass && mass < range.max || [cut.min, cut.max].contains(&mass))
            }
        };
        if !reaches || mass == 0.0 {
            return None;
        }
        let names = legs.iter().map(|leg| &model[self.field(leg)].name).join(" ");
        Some(if self.width_breaks_ward_identity(field) {
            let cut = if legs.len() == 2 {
                format!("keep `{names}` off its mass with m_min or m_max, or ")
            } else {
                String::new()
            };
            format!(
                "a {name} that turns into {names} can be on shell, and has no width since it is a leg too; {cut}write the final state with the {name} decayed"
            )
        } else {
            let width = if model.width_of(field) > 0.0 { model.width_of(field) } else { 1.0 };
            format!(
                "a {name} can be on shell, and has no width here; add `widths: {{{name}: {width}}}` to the card"
            )
        })
    }

    /// Whether a field is a charged leg of a process with photons. Its propagators then have to have
    /// the mass of that leg, and no width.
    fn width_breaks_ward_identity(&self, field: Field) -> bool {
        let (model, legs) = (self.process.model(), self.process.legs());
        (legs.contains(&field) || legs.contains(&model[field].anti))
            && model.charge_thirds(field).is_some_and(|thirds| thirds != 0)
            && self.exchanges.iter().any(|exchange| model.role(exchange.field) == Role::Photon)
    }

    /// A photon that can be so nearly real that it needs the Ward identity to better than a width.
    fn broken_ward_identity(&self, photon: &Exchange) -> Option<String> {
        let (region, model) = (self.region, self.process.model());
        if model.role(photon.field) != Role::Photon {
            return None;
        }
        let virtuality = match region.beside_beams(photon) {
            Some(sides) => {
                let of_side = |(beam, set): (usize, LegSet)| {
                    let rapidity =
                        set.iter().map(|leg| region.cuts.legs[leg].eta_max).fold(0.0, f64::max);
                    let by_angle = if region.collision.hadrons[beam] {
                        0.0
                    } else {
                        0.25 * region.collision.sqrt_s / rapidity.cosh()
                    };
                    region.pt_of(set).min.max(by_angle).hypot(region.least_transfer(beam, set))
                };
                // Beams that both turn into something heavy are far from sending off a real photon.
                let gain = |beam: usize| region.mass_of(sides[beam]).min - region.mass(beam);
                sides.into_iter().enumerate().map(of_side).fold(gain(0).min(gain(1)), f64::max)
            }
            None if region.has_fixed_mass(photon.legs) => return None,
            None => region.mass_of(photon.legs).min,
        };
        let is_inner =
            |exchange: &&Exchange| !exchange.vertices.is_empty() && exchange.width > virtuality;
        let inner = &self.exchanges[..self.exchanges.len() - 1];
        let wide =
            inner.iter().filter(is_inner).find(|it| self.width_breaks_ward_identity(it.field))?;
        let name = &model[wide.field.min(model[wide.field].anti)].name;
        Some(format!(
            "the {name} is a leg, so its width breaks the Ward identity of a photon that can be nearly real; leave out that width and cut on the mass of what the {name} turns into, or write the final state with the {name} decayed"
        ))
    }

    /// Partons of ever less energy, where nothing sets a scale.
    fn scaleless(&self) -> Option<String> {
        let is_open = self.region.collision.is_hadronic()
            && self.region.mass_of(self.region.all()).min == 0.0;
        (is_open && self.is_massless.last() == Some(&true)).then(|| {
            match self.word(self.region.all().lowest()) {
                "jet" => "a jet can be soft or run along a beam; set pt_min".into(),
                _ => format!(
                    "the partons can collide with any small energy; {}, or an m_min",
                    self.least_pt(self.region.all().lowest())
                ),
            }
        })
    }
}
