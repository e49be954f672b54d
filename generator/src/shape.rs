//! What a kernel depends on. Crossing, flavors and masses are left to run time, so all processes
//! of one shape share a kernel.

use std::cmp::Reverse;
use std::fmt;

use itertools::Itertools;

use crate::flow::Pattern;
use crate::{Error, Flavor, Parton, Process, Result};

/// The reals that a program reads for each leg: E, px, py and pz as flowing out, the mass, and
/// the sign of the helicity as flowing out.
pub const INPUTS_PER_LEG: usize = 6;

/// What a kernel computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// One program for each [`Pattern`], in order: its complex partial amplitude.
    Flows,
    /// One program: the square for given helicities, summed over colors.
    HelicitySum,
    /// One program: the square, summed over colors and helicities.
    Sum,
    /// The programs of `Flows`, then that of `Sum`.
    FlowsAndSum,
}

/// The quark lines of one flavor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Family {
    pub massive: bool,
    pub lines: usize,
}

/// The content and the all-outgoing legs of a kernel: a quark and an antiquark for each line of
/// each family, then the gluons. A flow program has its legs in the order of its pattern instead.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(crate) content: Content,
    pub(crate) families: Vec<Family>,
    pub(crate) gluons: usize,
}

impl Shape {
    /// The shape that serves a process, and the leg of the process at each leg of its sums.
    pub fn of(
        process: &Process,
        content: Content,
        massive: impl Fn(Flavor) -> bool,
    ) -> Result<(Self, Vec<usize>)> {
        if content != Content::Flows && !Self::has_sum(process) {
            return Err(Error::Selection(format!(
                "{process} has too many partons for an exact sum over colors, which reaches 8 \
                 partons, or 9 gluons: choose one color configuration with --color"
            )));
        }
        let at = |parton| process.outgoing().positions(move |leg| leg == parton);
        // Only the full sum has routines for massless quarks; the rest read the mass.
        let tells_mass = matches!(content, Content::Sum | Content::FlowsAndSum);
        let family = |flavor| Family {
            massive: tells_mass && massive(flavor),
            lines: at(Parton::Quark(flavor)).count(),
        };
        let mut flavors = Flavor::ALL.to_vec();
        flavors.retain(|&flavor| family(flavor).lines > 0);
        flavors.sort_by_key(|&flavor| Reverse(family(flavor)));

        let lines = |&flavor| at(Parton::Quark(flavor)).interleave(at(Parton::Antiquark(flavor)));
        let legs = flavors.iter().flat_map(lines).chain(at(Parton::Gluon)).collect();
        let mut families = flavors.into_iter().map(family).collect_vec();
        if content == Content::Flows {
            let lines = families.iter().map(|family| family.lines).sum();
            families = vec![Family { massive: false, lines: 1 }; lines];
        }
        let gluons = at(Parton::Gluon).count();
        Ok((Self { content, families, gluons }, legs))
    }

    /// Whether the colors of a process can be summed exactly: up to 8 partons, and 9 gluons.
    pub fn has_sum(process: &Process) -> bool {
        let gluons_only = process.legs().iter().all(|&leg| leg == Parton::Gluon);
        process.legs().len() <= if gluons_only { 9 } else { 8 }
    }

    /// The patterns of the flow programs, in order.
    pub fn patterns(&self) -> Vec<Pattern> {
        match self.content {
            Content::Flows | Content::FlowsAndSum => Pattern::all(self.lines(), self.gluons),
            Content::HelicitySum | Content::Sum => Vec::new(),
        }
    }

    /// The number of legs.
    pub fn legs(&self) -> usize {
        2 * self.lines() + self.gluons
    }

    pub(crate) fn lines(&self) -> usize {
        self.families.iter().map(|family| family.lines).sum()
    }

    /// The legs of the sums, with a stand-in flavor for each family.
    pub(crate) fn partons(&self) -> Vec<Parton> {
        let lines = |(family, flavor): (&Family, Flavor)| {
            [Parton::Quark(flavor), Parton::Antiquark(flavor)].repeat(family.lines)
        };
        let quarks = self.families.iter().zip(Flavor::ALL).flat_map(lines);
        quarks.chain(vec![Parton::Gluon; self.gluons]).collect()
    }

    /// Whether a stand-in quark or antiquark is massive.
    pub(crate) fn is_massive(&self, parton: Parton) -> bool {
        parton.flavor().is_some_and(|flavor| self.families[flavor as usize].massive)
    }
}

/// A name fit for a file, such as `sum-4q-3g`: `q` counts the massless quarks and antiquarks of
/// one flavor and `m` the massive ones.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.content {
            Content::Flows => "flows",
            Content::HelicitySum => "helicity",
            Content::Sum => "sum",
            Content::FlowsAndSum => "kernel",
        })?;
        for family in &self.families {
            write!(f, "-{}{}", 2 * family.lines, if family.massive { 'm' } else { 'q' })?;
        }
        write!(f, "-{}g", self.gluons)
    }
}
