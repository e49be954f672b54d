//! Tests a model through one of its processes, for its author.

use cfqcd_generator::{LegSet, Spin};
use itertools::Itertools;

use crate::{Evaluator, Input, Momentum, Options, RandomPoints, Reaction, Result};

/// The largest deviation that is taken for rounding. That of a Ward identity is one of squares.
const TOLERANCE: f64 = 1e-8;
const WARD_TOLERANCE: f64 = 1e-14;

/// The outcome of one test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// What was tested.
    pub name: String,
    /// The largest deviation over the points, relative to the value. There is none if the test does not apply.
    pub deviation: Option<f64>,
    /// Whether that is small enough.
    pub holds: bool,
    /// Why it does not apply, or what a failure means.
    pub remark: &'static str,
}

impl Check {
    /// Tests a process at some random points.
    pub fn all(
        reaction: &Reaction,
        options: &Options,
        points: usize,
        seed: u64,
    ) -> Result<Vec<Self>> {
        let momenta = RandomPoints::of(reaction, None, seed)?.take(points);
        let values = |reaction: &Reaction, momenta: &[Momentum]| {
            Evaluator::new(reaction, options)?.evaluate(momenta)
        };
        let own = values(reaction, &momenta)?;
        let apart =
            |other: Vec<f64>| own.iter().zip(other).map(|(own, other)| other - own).collect_vec();

        let plain = values(&reaction.in_model(&reaction.model().without_shortcuts()?)?, &momenta)?;
        let mut checks = vec![Self::new(
            "the kernels without shortcuts",
            &apart(plain),
            &own,
            TOLERANCE,
            "cfqcd takes a shortcut that this model does not allow: report it",
        )];
        if reaction.depends_on_frame() {
            let why = "chains, s-channels and polarizations break them on purpose";
            checks.push(Self {
                name: "Lorentz and gauge invariance".into(),
                deviation: None,
                holds: true,
                remark: why,
            });
            return Ok(checks);
        }

        // A fixed width breaks gauge invariance, which the polarizations of the other frame would show.
        let model = reaction.model();
        let narrow = model.with(
            model
                .fields()
                .filter(|&it| model.width_of(it) > 0.0)
                .map(|it| (Input::Width(model[it].name.clone()), 0.0)),
        )?;
        let reaction = reaction.in_model(&narrow)?;
        let (own, moved) = (
            values(&reaction, &momenta)?,
            values(&reaction, &momenta.iter().map(transformed).collect_vec())?,
        );
        let apart = own.iter().zip(moved).map(|(own, moved)| moved - own).collect_vec();
        let why = "the polarizations of a massless boson depend on the frame, so its vertices are not gauge invariant";
        checks.push(Self::new("Lorentz invariance", &apart, &own, TOLERANCE, why));

        let is_gauge = |&leg: &usize| {
            model[reaction.legs()[leg]].spin == Spin::Vector && reaction.masses()[leg] == 0.0
        };
        for leg in LegSet::first(reaction.legs().len())
            .iter()
            .filter(is_gauge)
            .unique_by(|&leg| reaction.legs()[leg])
        {
            let fed = reaction.with_fed_leg(leg).expect("a wave function changes no diagram");
            let along =
                Evaluator::new(&fed, options)?.unchecked().sums_along_momentum(&momenta, leg)?;
            let name = format!(
                "the Ward identity of leg {} ({})",
                leg + 1,
                model[reaction.legs()[leg]].name
            );
            checks.push(Self::new(&name, &along, &own, WARD_TOLERANCE, "a vertex is missing or has a wrong coupling, or the line leaves out diagrams that belong together"));
        }
        Ok(checks)
    }

    /// An interference can pass through zero, so a small value counts as the typical one.
    fn new(
        name: &str,
        differences: &[f64],
        values: &[f64],
        tolerance: f64,
        remark: &'static str,
    ) -> Self {
        let typical = values
            .iter()
            .map(|value| value.abs())
            .sorted_by(f64::total_cmp)
            .nth(values.len() / 2)
            .unwrap_or(0.0);
        let each = differences.iter().zip(values).map(|(&difference, value)| {
            if difference == 0.0 { 0.0 } else { (difference / value.abs().max(typical)).abs() }
        });
        let deviation = each.max_by(f64::total_cmp);
        let holds = deviation.is_some_and(|deviation| deviation <= tolerance);
        Self { name: name.into(), deviation, holds, remark: if holds { "" } else { remark } }
    }
}

/// A momentum after three boosts along the axes, which also turn it.
fn transformed(momentum: &Momentum) -> Momentum {
    (1..).zip([0.4_f64, -0.7, 0.5]).fold(*momentum, |mut p, (axis, rapidity)| {
        let (cosh, sinh) = (rapidity.cosh(), rapidity.sinh());
        (p[0], p[axis]) = (cosh * p[0] + sinh * p[axis], sinh * p[0] + cosh * p[axis]);
        p
    })
}
