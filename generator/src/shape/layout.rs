//! The legs and the inputs of a kernel.

use std::fmt;

use cfqcd_models::{Color, Field, Orders, Slot, Species, Spin, Structure, Theory, Vertex};
use itertools::Itertools;

use super::reduce::Reduced;
use super::shortcuts::Shortcuts;

use crate::graph::{Mark, Sketch, Wave};

/// The reals that a program reads for each leg: E, px, py and pz as flowing out, the mass, and
/// the sign of the helicity as flowing out.
pub const INPUTS_PER_LEG: usize = 6;

/// The reals of the wave function that a decay gives a mother of this spin: four complex numbers,
/// or ten for spin 2.
pub(crate) fn inputs_per_wave(spin: Spin) -> usize {
    if spin == Spin::Tensor { 20 } else { 8 }
}

/// What a kernel computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// One program for each pattern and each of its Abelian orders: the partial amplitude.
    Flows,
    /// One program: the square for given helicities, summed over colors.
    HelicitySum,
    /// One program: the square, summed over colors and helicities.
    Sum,
    /// The programs of `Flows`, then that of `Sum`.
    FlowsAndSum,
}

/// The content, the outgoing legs and the vertices of a kernel. A flow program has its colored
/// legs in the order of its pattern instead.
///
/// After the legs, a program reads the real and the imaginary part of each coupling, and then the
/// mass and the width of each field that no leg gives them for. A pair for the window of `$`
/// follows, if there is one, and last come the wave functions of the decayed legs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(crate) content: Content,
    pub(crate) sketch: Sketch,
}

impl Shape {
    pub(crate) fn new(reduced: &Reduced, content: Content) -> Self {
        let (legs, marks) = reduced.places.iter().map(|&leg| reduced.sketch.label(leg)).unzip();
        Self { content, sketch: Sketch { legs, marks, ..reduced.sketch.clone() } }.with(content)
    }

    /// The shape of the same processes for another content. It forgets what that content can: in
    /// QCD only the full sum has routines for massless quarks, and a flow knows no flavor.
    pub(crate) fn with(&self, content: Content) -> Self {
        let mut sketch = self.sketch.clone();
        for mark in &mut sketch.marks {
            mark.wave = match (mark.wave, content) {
                (Wave::OnShell(_), Content::Flows | Content::HelicitySum) => Wave::default(),
                (Wave::Fed { .. }, Content::Flows) => Wave::Fed { is_double: false },
                (wave, _) => wave,
            };
        }
        if Shortcuts::of(&sketch).is_qcd && matches!(content, Content::Flows | Content::HelicitySum)
        {
            sketch
                .theory
                .species
                .iter_mut()
                .for_each(|species| species.massive = species.spin.is_half());
            if content == Content::Flows {
                sketch = one_flavor(&sketch);
            }
        }
        Self { content, sketch }
    }

    /// The number of legs.
    pub fn legs(&self) -> usize {
        self.sketch.legs.len()
    }

    /// The most reals that a program reads.
    pub fn inputs(&self) -> usize {
        self.wave_input(&self.sketch, self.legs())
    }

    /// Where the window of `$` stands among the inputs.
    pub(crate) fn window_input(&self) -> usize {
        self.coupling_input(Slot(self.couplings() as u32)) + 2 * self.sized_fields().count()
    }

    /// Where the wave functions of a decayed leg stand, in a program with the legs of `sketch`.
    pub(crate) fn wave_input(&self, sketch: &Sketch, leg: usize) -> usize {
        let before: usize = (0..leg)
            .map(|leg| sketch.marks[leg].wave.fed() * inputs_per_wave(sketch.leg(leg).spin))
            .sum();
        self.window_input() + 2 * usize::from(self.has_window()) + before
    }

    pub(crate) fn has_window(&self) -> bool {
        !self.sketch.channels.vetoed.is_empty()
    }

    fn couplings(&self) -> usize {
        let slots =
            self.sketch.theory.vertices.iter().flat_map(|vertex| &vertex.couplings).flatten();
        slots.map(|slot| slot.0 as usize + 1).max().unwrap_or(0)
    }

    /// Where a coupling stands among the inputs.
    pub(crate) fn coupling_input(&self, Slot(slot): Slot) -> usize {
        INPUTS_PER_LEG * self.legs() + 2 * slot as usize
    }

    /// The fields whose mass and width are inputs of their own; one of each pair.
    pub(crate) fn sized_fields(&self) -> impl Iterator<Item = Field> {
        let Sketch { theory, legs, .. } = &self.sketch;
        theory.fields().filter(move |&field| {
            let Species { anti, massive, wide, .. } = theory[field];
            field <= anti && massive && (wide || !(legs.contains(&field) || legs.contains(&anti)))
        })
    }

    /// Where the mass of a field stands among the inputs, if not with a leg. Its width follows.
    pub(crate) fn size_input(&self, field: Field) -> Option<usize> {
        let field = field.min(self.sketch.theory[field].anti);
        let place = self.sized_fields().position(|sized| sized == field)?;
        Some(self.coupling_input(Slot(self.couplings() as u32)) + 2 * place)
    }

    /// The same as [`Self::symbol`] with `<` if it comes in, and `*` if it is off shell.
    pub(crate) fn marked_symbol(&self, (field, mark): (Field, Mark)) -> String {
        let signs = [(mark.comes_in, '<'), (mark.wave.is_off_shell(), '*')];
        self.symbol(field).chars().chain(signs.iter().filter(|it| it.0).map(|it| it.1)).collect()
    }

    /// A name for a field in comments and listings, such as `q2~`. Like legs have no number.
    pub(crate) fn symbol(&self, field: Field) -> String {
        let theory = &self.sketch.theory;
        let letter = |field: Field| match (theory[field].color, theory[field].spin) {
            (Color::Octet, _) if theory[field].is_gluon => 'g',
            (Color::Octet, _) => 'o',
            (Color::Triplet | Color::Antitriplet, spin) if spin.is_half() => 'q',
            (Color::Triplet | Color::Antitriplet, _) => 'c',
            (_, Spin::Tensor) => 't',
            (_, Spin::Vector) => 'v',
            (_, Spin::Scalar) => 's',
            _ => 'f',
        };
        let alike = theory.fields().filter(|&f| letter(f) == letter(field) && f <= theory[f].anti);
        let (alike, first) = (alike.collect_vec(), field.min(theory[field].anti));
        let number = alike.iter().position(|&other| other == first).filter(|_| alike.len() > 1);
        let is_anti = match theory[field].spin {
            Spin::Fermion | Spin::Antifermion => theory[field].spin == Spin::Antifermion,
            _ => field != first,
        };
        let number = number.map_or(String::new(), |number| (number + 1).to_string());
        format!("{}{number}{}", letter(field), if is_anti { "~" } else { "" })
    }
}

/// QCD with all quarks of one flavor.
fn one_flavor(sketch: &Sketch) -> Sketch {
    let [quark, antiquark, gluon] = [0, 1, 2].map(Field);
    let species = |spin: Spin, color, anti| Species {
        spin,
        color,
        is_gluon: color == Color::Octet,
        anti,
        massive: spin.is_half(),
        wide: false,
        propagates: true,
    };
    let orders: Orders = sketch.theory.vertices[0].orders;
    let vertex = |structure, fields: [Field; 3]| Vertex {
        structure,
        fields: fields.into(),
        couplings: vec![None; 2],
        orders,
        tensor: Default::default(),
    };
    let theory = Theory {
        species: vec![
            species(Spin::Fermion, Color::Triplet, antiquark),
            species(Spin::Antifermion, Color::Antitriplet, quark),
            species(Spin::Vector, Color::Octet, gluon),
        ],
        vertices: vec![
            vertex(Structure::Gluons, [gluon; 3]),
            vertex(Structure::QuarkGluon, [quark, antiquark, gluon]),
        ],
        is_plain: false,
    };
    let legs = sketch.legs.iter().map(|&leg| match sketch.theory[leg].spin {
        Spin::Fermion => quark,
        Spin::Antifermion => antiquark,
        _ => gluon,
    });
    Sketch { theory, legs: legs.collect(), ..sketch.clone() }
}

/// A name fit for a file, such as `sum-4q-3g-2f`: `q` counts the quarks and antiquarks of like
/// lines, or `m` if they are known to be massive, and `f`, `v` and `s` the colorless fermions,
/// vectors and scalars. `c`, `o` and `t` are a triplet boson, another octet and spin 2. It does not
/// tell the vertices.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.content {
            Content::Flows => "flows",
            Content::HelicitySum => "helicity",
            Content::Sum => "sum",
            Content::FlowsAndSum => "kernel",
        })?;
        let (sketch, palette) = (&self.sketch, self.sketch.palette());
        let letters = |from: usize| {
            (from..self.legs())
                .map(|leg| self.symbol(sketch.legs[leg]).remove(0))
                .dedup_with_count()
        };
        if !palette.has_quark_lines {
            return letters(0).try_for_each(|(count, letter)| write!(f, "-{count}{letter}"));
        }
        let tells_mass = matches!(self.content, Content::Sum | Content::FlowsAndSum);
        let lines = palette.quarks.iter().map(|quark| (sketch.legs[quark], sketch.legs[quark + 1]));
        for (count, (quark, _)) in lines.dedup_with_count() {
            let is_massive = tells_mass && sketch.theory[quark].massive;
            write!(f, "-{}{}", 2 * count, if is_massive { 'm' } else { 'q' })?;
        }
        write!(f, "-{}g", palette.gluons.len())?;
        letters(palette.colored().len())
            .try_for_each(|(count, letter)| write!(f, "-{count}{letter}"))
    }
}
