//! A color flow written as a process of the CFQCD model.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{ColorFlow, Pairing, Pattern, pattern};
use crate::{Abelian, Error, MAX_PARTONS, Particle, Parton, Process, Result, notation};

/// A CFQCD process such as `u1 d5 > u5 d4 g43 g32 g21`: a process, a color flow, and a number for
/// each color line. With its legs permuted it stands for a whole class of flows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FlowClass {
    process: Process,
    flow: ColorFlow,
    /// The number of the line that starts on each outgoing color.
    line: [u8; MAX_PARTONS],
}

impl FlowClass {
    /// The flow classes of a process up to an Abelian order, the lower orders first.
    pub fn all(process: &Process, abelian: Abelian) -> Vec<Self> {
        let pairing = Pairing::all(process)[0];
        let order = |flow: &ColorFlow| Pattern::of(flow, &pairing).0.abelian();
        pattern::representatives(&pairing, process.legs().len())
            .into_iter()
            .filter(|flow| abelian.keeps(order(flow)))
            .sorted_by_key(order)
            .map(|flow| Self::new(process, flow))
            .collect()
    }

    /// Numbers the lines of a flow as the paper does.
    pub fn new(process: &Process, flow: ColorFlow) -> Self {
        Self::numbered(process, flow, &Pairing::all(process)[0])
    }

    /// Numbers the lines in ascending order around each cycle of the flow under this pairing,
    /// starting at its first outgoing antiquark. A gluon vertex then only ever joins lines in
    /// ascending order, which is all that a CFQCD model has to declare.
    pub(crate) fn numbered(process: &Process, flow: ColorFlow, pairing: &Pairing) -> Self {
        let mut before = [0; MAX_PARTONS];
        flow.joins().for_each(|(from, to)| before[to] = from);
        pairing.lines().for_each(|(quark, antiquark)| before[quark] = antiquark);
        let antiquarks = (0..flow.legs()).filter(|&leg| flow.next(leg).is_none());
        // A ring of gluons starts so that its second leg is g21.
        let ring = flow.next(1).filter(|_| pairing.quarks().is_empty());

        let (mut line, mut count) = ([0; MAX_PARTONS], 0);
        for start in antiquarks.chain(ring) {
            let mut leg = before[start];
            while line[leg] == 0 {
                if flow.next(leg).is_some() {
                    count += 1;
                    line[leg] = count;
                }
                leg = before[leg];
            }
        }
        let process = process.clone();
        Self { process, flow, line }
    }

    /// The class that `text` spells if it is a CFQCD process, or else all classes of its process.
    pub fn named(text: &str, abelian: Abelian) -> Result<Vec<Self>> {
        let numbered = |word: &str| {
            let after_name = word.trim_start_matches(|c: char| c.is_alphabetic() || c == '~');
            after_name != word
                && after_name.trim_end_matches('~').replace('_', "").parse::<u32>().is_ok()
        };
        if text.contains(['>', '→']) && text.split([' ', '\t', '>']).any(numbered) {
            return Ok(vec![text.parse()?]);
        }
        Ok(Self::all(&text.parse()?, abelian))
    }

    /// The physical process.
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// The color flow.
    pub fn flow(&self) -> ColorFlow {
        self.flow
    }

    /// The particle of each leg, as in the name of the class.
    pub fn particles(&self) -> Vec<Particle> {
        let particle = |(leg, &parton): (usize, &Parton)| {
            let color = self.line[leg];
            let from = self.flow.joins().find(|&(_, to)| to == leg);
            let anticolor = from.map_or(0, |(from, _)| self.line[from]);
            Particle::of(parton, color, anticolor)
        };
        self.process.legs().iter().enumerate().map(particle).collect()
    }

    /// The number of Abelian gluons under each pairing of the quarks, and the pairing's sign.
    pub fn terms(&self) -> Vec<(usize, i8)> {
        let term = |p: &Pairing| (Pattern::of(&self.flow, p).0.abelian(), p.sign() as i8);
        Pairing::all(&self.process).iter().map(term).collect()
    }

    /// The number of the line that starts on the outgoing color of `leg`.
    pub(crate) fn line(&self, leg: usize) -> u8 {
        self.line[leg]
    }
}

impl FromStr for FlowClass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let particle = |word: &str| word.parse::<Particle>().map_err(Error::Process);
        let particles = notation::legs(text, '>', |word| Ok(vec![particle(word)?]))?;
        let process = Process::new(particles.iter().map(|p| p.parton()).collect())?;
        let broken = |why: String| Error::Process(format!("{text:?} is no color flow: {why}"));

        // A gluon's lines flow out even if it comes in; a quark's line follows the quark.
        let ends = particles.iter().enumerate().map(|(leg, particle)| match particle {
            Particle::Quark { .. } | Particle::Antiquark { .. } if leg < 2 => {
                particle.anti().lines()
            }
            _ => particle.lines(),
        });
        let ends = ends.collect_vec();
        let mut flow = ColorFlow::empty(ends.len());
        let mut line = [0; MAX_PARTONS];
        for &number in ends.iter().flatten().filter(|&&number| number > 0) {
            let at = |end: usize| ends.iter().positions(move |e| e[end] == number).exactly_one();
            let (Ok(from), Ok(to)) = (at(0), at(1)) else {
                let why = format!("line {number} must start on one leg and end on one leg");
                return Err(broken(why));
            };
            flow.join(from, to);
            line[from] = number;
        }
        let abelian = particles.iter().positions(|&p| p == Particle::AbelianGluon);
        abelian.for_each(|leg| flow.join(leg, leg));

        // Chains and Abelian gluons, or else one ring, must hold every leg.
        let pairing = Pairing::all(&process)[0];
        let mut held = particles.iter().filter(|&&p| p == Particle::AbelianGluon).count();
        for quark in pairing.quarks().iter() {
            held += std::iter::successors(Some(quark), |&leg| flow.next(leg)).count();
        }
        let one_ring = Pattern::of(&flow, &pairing).0.abelian() == 0;
        if !one_ring && (pairing.quarks().is_empty() || held != ends.len()) {
            let why = "some gluons are cut off from the other legs, which no tree diagram does";
            return Err(broken(why.into()));
        }
        Ok(Self { process, flow, line })
    }
}

impl fmt::Display for FlowClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let particles = self.particles();
        let (incoming, outgoing) = particles.split_at(2);
        let (incoming, outgoing) = (incoming.iter().format(" "), outgoing.iter().format(" "));
        write!(f, "{incoming} > {outgoing}")
    }
}
