//! The weights of a point at other scales and with other PDFs.

use cfqcd_cards::{AlphaS, Card};
use cfqcd_pdf::{Bundle, Pdf};
use cfqcd_runtime::{Error, Result};
use itertools::{Itertools, iproduct};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::alpha_s::Coupling;
use super::conditions::evolution;
use super::uncertainty::{Group, SCALE};
use super::{Beams, Conditions, Partons};

/// The factors of a scale.
pub(super) const FACTORS: [f64; 3] = [0.5, 1.0, 2.0];

/// The least LHAPDF id of a proton. A lower number is that of a member.
const FIRST_ID: u32 = 10_000;

/// The most members in all. Each takes about half a megabyte.
const MAX_MEMBERS: usize = 2000;

/// One other set-up of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variation {
    /// The factor of the renormalization scale.
    pub mu_r: f64,
    /// The factor of the factorization scale.
    pub mu_f: f64,
    /// The name of the PDF set, if a beam has one.
    pub pdf: Option<String>,
    /// The number of its member.
    pub member: u32,
    /// The LHAPDF id of that, if it is known.
    pub lhapdf_id: Option<u32>,
    /// The name of its values of the model's parameters, if it has others than the card.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The cross section.
    pub sigma_pb: f64,
    /// Its standard error, if it has a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_pb: Option<f64>,
}

impl Variation {
    fn new([mu_r, mu_f]: [f64; 2], pdf: Option<&Pdf>) -> Self {
        let ((set, member), lhapdf_id) = (pdf.map(Pdf::name).unzip(), pdf.and_then(Pdf::lhapdf_id));
        Self {
            mu_r,
            mu_f,
            pdf: set,
            member: member.unwrap_or(0),
            lhapdf_id,
            name: None,
            sigma_pb: 0.0,
            error_pb: None,
        }
    }
}

/// All variations of a run.
#[derive(Default)]
pub(crate) struct Variations {
    pub list: Vec<Variation>,
    pub groups: Vec<Group>,
    /// The members that the card's own comes before, with the factor of their μ_F.
    bundles: Vec<(Bundle, f64)>,
    /// The couplings that the card's own comes before, with the factor of their μ_R.
    couplings: Vec<(Coupling, f64)>,
    /// For each variation, its place among the members of all bundles and among the couplings.
    places: Vec<[usize; 2]>,
    /// What tells the members from others.
    pub digests: Vec<String>,
}

impl Variations {
    pub fn new(card: &Card, beams: &Beams) -> Result<Self> {
        let mut this = Self::default();
        if card.variations.is_empty() {
            return Ok(this);
        }
        let own = beams.pdf.as_ref();
        // The card's own set-up comes first, so that its weight is the event's to the last digit.
        let scales = if card.variations.scale.is_some() { &[1.0, 0.5, 2.0][..] } else { &[1.0] };
        for &factor in scales {
            let bundles = Bundle::all(own.as_slice());
            this.bundles.extend(bundles.into_iter().map(|bundle| (bundle, factor)));
        }
        this.coupling(&beams.alpha_s, 1.0);
        if let Some(points) = card.variations.scale {
            let is_wanted = |&(r, f): &(f64, f64)| points == 9 || r == f || r * f != 1.0;
            for (mu_r, mu_f) in iproduct!(FACTORS, FACTORS).filter(is_wanted) {
                let place = scales.iter().position(|&factor| own.is_some() && factor == mu_f);
                this.add([mu_r, mu_f], own, place.unwrap_or(0), &beams.alpha_s);
            }
            this.groups.push(Group::envelope(SCALE.into(), 0..points));
        }

        let mut place = scales.len();
        for members in sets(&card.variations.pdf, own)? {
            let (first, places) = (&members[0], this.list.len()..this.list.len() + members.len());
            let is_whole = members.iter().map(|pdf| pdf.name().1).eq(0..first.members());
            this.groups.push(match is_whole {
                true => Group::of_set(first.name().0, places, first.errors()),
                false => Group::envelope(first.name().0, places),
            });
            for pdf in &members {
                let alpha_s = match card.alpha_s {
                    AlphaS::Pdf => Coupling::Set(pdf.coupling()?),
                    _ => beams.alpha_s.clone(),
                };
                this.add([1.0; 2], Some(pdf), place, &alpha_s);
                place += 1;
            }
            this.digests.par_extend(members.par_iter().map(Pdf::digest));
            let bundles = Bundle::all(&members.iter().collect_vec());
            this.bundles.extend(bundles.into_iter().map(|bundle| (bundle, 1.0)));
        }
        let named = card.variations.parameters.iter().map(|point| Some(point.name.clone()));
        this.list.extend(named.map(|name| Variation { name, ..Variation::new([1.0; 2], own) }));
        Ok(this)
    }

    /// The number of those of the scales and the PDFs, which come before the named points.
    pub fn grouped(&self) -> usize {
        self.places.len()
    }

    fn add(&mut self, [mu_r, mu_f]: [f64; 2], pdf: Option<&Pdf>, place: usize, alpha_s: &Coupling) {
        let coupling = self.coupling(alpha_s, mu_r);
        self.places.push([place, coupling]);
        self.list.push(Variation::new([mu_r, mu_f], pdf));
    }

    /// The place of a coupling, which is added if it is new.
    fn coupling(&mut self, alpha_s: &Coupling, factor: f64) -> usize {
        let factor = if matches!(alpha_s, Coupling::Fixed(_)) { 1.0 } else { factor };
        let known =
            self.couplings.iter().position(|known| (&known.0, known.1) == (alpha_s, factor));
        known.unwrap_or_else(|| {
            self.couplings.push((alpha_s.clone(), factor));
            self.couplings.len() - 1
        })
    }

    /// The number of different couplings. The first is the card's own.
    pub fn coupling_count(&self) -> usize {
        self.couplings.len()
    }

    /// One of them at a point, and the weight that it gives the branchings there.
    pub fn alpha_s(&self, coupling: usize, at: &Conditions) -> (f64, f64) {
        let (coupling, factor) = &self.couplings[coupling];
        let alpha_s = coupling.at(factor * at.mu_r);
        (alpha_s, at.branching_weight(alpha_s, |scale| coupling.at(scale)))
    }

    /// The product of all densities of a subprocess, for each member of the bundles.
    pub fn luminosities(&self, partons: Partons, at: &Conditions) -> Vec<f64> {
        let (mut products, mut xf) = (Vec::with_capacity(self.list.len() + 1), Vec::new());
        for (bundle, factor) in &self.bundles {
            let (start, count) = (products.len(), bundle.members());
            products.resize(start + count, 1.0);
            for (beam, parton) in (0..2).filter_map(|beam| Some((beam, partons.of_leg(beam)?))) {
                xf.clear();
                bundle.xf(parton, at.x[beam], at.first_scale(beam, *factor), &mut xf);
                products[start..].iter_mut().zip(&xf).for_each(|(product, xf)| *product *= xf);
                for (field, x, scales) in at.ratios(beam, *factor) {
                    let Some(parton) = partons.of_exchange(beam, field) else { continue };
                    xf.clear();
                    scales.into_iter().for_each(|scale| bundle.xf(parton, x, scale, &mut xf));
                    for (product, (&from, &to)) in
                        products[start..].iter_mut().zip(xf.iter().zip(&xf[count..]))
                    {
                        *product *= evolution(from, to);
                    }
                }
            }
        }
        if products.is_empty() { vec![1.0] } else { products }
    }

    /// The factor of each variation, from those of the members and those of the couplings.
    pub fn factors(&self, members: &[f64], coupling: impl Fn(usize) -> f64) -> Vec<f64> {
        self.places.iter().map(|&[member, place]| members[member] * coupling(place)).collect()
    }
}

/// The members that a card lists, set by set.
fn sets(names: &[String], own: Option<&Pdf>) -> Result<Vec<Vec<Pdf>>> {
    let refuse = |cause: String| Error::Input(format!("variations: pdf: {cause}"));
    let Some(own) = own.filter(|_| !names.is_empty()) else {
        return match names {
            [] => Ok(Vec::new()),
            _ => Err(refuse("no beam has a PDF: leave this key out".into())),
        };
    };
    let mut sets = Vec::<(Pdf, Vec<u32>)>::new();
    for name in names {
        let (pdf, members) = match name.parse() {
            Ok(member @ ..FIRST_ID) => (own.clone(), member..member + 1),
            _ if name == "all" => (own.clone(), 0..own.members()),
            _ => {
                let pdf = Pdf::open(name)?;
                // A set stands for all its members, unless one is named.
                let members = match pdf.name().1 {
                    0 if !name.ends_with("/0") && !name.contains("_0000.dat") => 0..pdf.members(),
                    member => member..member + 1,
                };
                (pdf, members)
            }
        };
        match sets.iter_mut().find(|(known, _)| known.name().0 == pdf.name().0) {
            Some((_, known)) => *known = known.iter().copied().chain(members).unique().collect(),
            None => sets.push((pdf, members.collect())),
        }
    }
    let count: usize = sets.iter().map(|(_, members)| members.len()).sum();
    if count > MAX_MEMBERS {
        return Err(refuse(format!("these are {count} members, and the limit is {MAX_MEMBERS}")));
    }
    let open = |(pdf, members): &(Pdf, Vec<u32>)| {
        let members: Vec<_> = members.par_iter().map(|&member| pdf.sibling(member)).collect();
        members.into_iter().try_collect().map_err(|error| refuse(error.to_string()))
    };
    sets.iter().map(open).collect()
}
