//! What an event file says about its run: the `<cfqcd>` element of its header, and `<init>`.

use std::fmt;
use std::path::Path;

use cfqcd_cards::{Beam, Matching, Points};
use cfqcd_formats::lhe::{Init, PROTON, Reader};
use cfqcd_formats::text::Lines;
use cfqcd_formats::xml::{Element, escape};
use cfqcd_generator::Color;
use cfqcd_models::{Parton, Role};
use cfqcd_runtime::{Model, Result};

use super::job::Identity;
use super::state::State;
use super::{released, slha};
use crate::beams::uncertainty::SCALE;
use crate::beams::{Variation, Variations};
use crate::integration::{Integrand, Shard};

/// The version of the `<cfqcd>` element.
const FORMAT: u32 = 1;

/// It prints as the `<cfqcd>`, `<slha>`, `<MGRunCard>` and `<initrwgt>` elements.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub identity: Identity,
    /// The points that the cross section rests on: its weight in a merge.
    pub points: u64,
    pub weighted: bool,
    /// The seed and shard of each run in the file.
    pub parts: Vec<(u64, Shard)>,
    pub init: Init,
    /// [`Self::unit`], where a bias or negative weights make it other than the cross section.
    pub biased_pb: Option<f64>,
    slha: Option<String>,
    /// The settings of a matched sample, where Pythia looks for MadGraph's.
    matching: Option<String>,
    /// The `<initrwgt>` element, or nothing.
    weights: String,
}

impl Header {
    /// That of a run which has integrated.
    pub fn new(state: &State, integrand: &Integrand) -> Self {
        let (card, tally) = (&state.job.card, &state.integration.tally);

        let summand = &integrand.summands[0];
        let (member, masses) = (&summand.family.members[0], summand.matrix_element.masses());
        let squares = [0, 1].map(|beam| {
            if integrand.beams.kinds[beam].is_hadron() {
                0.0
            } else {
                masses[member.legs[beam]].powi(2)
            }
        });
        let energy =
            |beam: usize| 0.5 * (card.sqrt_s + (squares[beam] - squares[1 - beam]) / card.sqrt_s);
        let model = &integrand.options.model;
        // Showers know no beams of partons, so those are written as protons of their own energy.
        let code = |beam| match beam {
            Beam::Point(field) if model[field].color == Color::Singlet => model[field].pdg,
            Beam::Antiproton => -PROTON,
            _ => PROTON,
        };
        let process = |entry: usize| {
            tally.estimate_of(|summand| integrand.summands[summand].entry == entry).into()
        };
        Self {
            identity: state.job.identity(),
            points: tally.points,
            weighted: state.generation.as_ref().is_some_and(|generation| generation.weighted),
            parts: vec![(card.seed, state.shard)],
            biased_pb: (tally.biased().is_some() || tally.negative_share() > 0.0)
                .then(|| tally.unit()),
            slha: slha::block(integrand, card.alpha_s_of_decays()),
            matching: card
                .matching
                .filter(|it| !it.only_cut)
                .map(|matching| run_card(matching, model)),
            weights: declarations(&integrand.variations, &card.variations.parameters),
            init: Init {
                beams: [0, 1].map(|beam| match (card.process.is_decay(), beam) {
                    (true, 0) => (model.event_code(member.fields[0]), card.sqrt_s),
                    (true, _) => (0, 0.0),
                    _ => (
                        code(integrand.beams.kinds[beam]),
                        card.energies.map_or(energy(beam), |given| given[beam]),
                    ),
                }),
                pdf_id: integrand.beams.pdf.as_ref().and_then(|pdf| pdf.lhapdf_id()),
                processes: (0..card.process.entries().len()).map(process).collect(),
            },
        }
    }

    /// Reads a file that cfqcd wrote, up to its first event.
    pub fn open(path: &Path) -> Result<(Self, Reader)> {
        let reader = Reader::new(Lines::open(path)?)?;
        let refuse = |cause: &str| reader.lines().error_at(reader.header().line.max(1), cause);
        let damaged = |cause: &str| refuse(&format!("the header is cut off or damaged: {cause}"));
        let element = Element::find(&reader.header().text, "cfqcd").map_err(|e| damaged(&e))?;
        let element = element.ok_or_else(|| {
            refuse("this is not an event file of cfqcd: its header has no <cfqcd> element")
        })?;
        let lacks = |what: &str| damaged(&format!("it lacks {what}"));
        let format: u32 = element.attribute("format").ok_or_else(|| lacks("its format"))?;
        if format > FORMAT {
            let reads = format!("this cfqcd reads up to {FORMAT}: upgrade cfqcd");
            return Err(refuse(&format!("the header has format {format}, and {reads}")).into());
        }
        let card = element.children("card").next().ok_or_else(|| lacks("the card"))?;
        let card = card.text.parse().map_err(|error| refuse(&format!("in the header: {error}")))?;
        let fact = |fact: &Element| Some((fact.attribute("name")?, fact.attribute("value")?));
        let content = element.children("content").map(fact).collect::<Option<_>>();
        let part = |part: &Element| {
            let shard = part.attribute::<String>("shard").map(|shard| shard.parse());
            Some((part.attribute("seed")?, shard.unwrap_or(Ok(Shard::WHOLE)).ok()?))
        };
        let parts = element.children("part").map(part).collect::<Option<Vec<_>>>();
        let points = element.attribute("points").filter(|&points| points > 0);
        let mut init = Init::read(&reader)?;
        init.beams = init.beams.map(|(code, energy)| (released::beam_code(code), energy));
        let text_of = |name| match Element::find(&reader.header().text, name) {
            Ok(element) => Ok(element.map(|element| element.text)),
            Err(cause) => Err(damaged(&cause)),
        };
        let weights = reader.header().text.split_once("<initrwgt>");
        let weights = weights.and_then(|(_, rest)| rest.split_once("</initrwgt>"));
        let header = Self {
            identity: Identity { card, content: content.ok_or_else(|| lacks("a value"))? },
            points: points.ok_or_else(|| lacks("the number of points"))?,
            weighted: element.attribute("weighted").ok_or_else(|| lacks("the kind of weights"))?,
            parts: parts.filter(|parts| !parts.is_empty()).ok_or_else(|| lacks("a <part>"))?,
            init,
            biased_pb: element.attribute("biased_pb"),
            slha: text_of("slha")?,
            matching: text_of("MGRunCard")?,
            weights: weights
                .map_or_else(String::new, |(text, _)| format!("<initrwgt>{text}</initrwgt>\n")),
        };
        Ok((header, reader))
    }

    /// Whether both come from the same points of the same run.
    pub fn is_same_run(&self, other: &Self) -> bool {
        (self.points, self.weighted, &self.parts, self.unit())
            == (other.points, other.weighted, &other.parts, other.unit())
    }

    /// The weight of an unweighted event, without its sign and times its bias.
    pub fn unit(&self) -> f64 {
        self.biased_pb.unwrap_or(self.init.total()[0])
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (points, weighted, version) = (self.points, self.weighted, env!("CARGO_PKG_VERSION"));
        let biased = self.biased_pb.map(|pb| format!(r#" biased_pb="{pb:e}""#)).unwrap_or_default();
        writeln!(
            f,
            r#"<cfqcd format="{FORMAT}" version="{version}" points="{points}" weighted="{weighted}"{biased}>"#
        )?;
        writeln!(f, "<card>\n{}</card>", escape(&self.identity.card.to_string()))?;
        for &(seed, shard) in &self.parts {
            let shard = (shard != Shard::WHOLE).then(|| format!(r#" shard="{shard}""#));
            writeln!(f, r#"<part seed="{seed}"{}></part>"#, shard.unwrap_or_default())?;
        }
        for (name, value) in &self.identity.content {
            writeln!(
                f,
                r#"<content name="{}" value="{}"></content>"#,
                escape(name),
                escape(value)
            )?;
        }
        writeln!(f, "</cfqcd>")?;
        for (name, text) in [("slha", &self.slha), ("MGRunCard", &self.matching)] {
            if let Some(text) = text {
                writeln!(f, "<{name}>\n{}\n</{name}>", escape(text.trim()))?;
            }
        }
        f.write_str(&self.weights)
    }
}

/// What Pythia reads with `JetMatching:setMad`.
fn run_card(Matching { xqcut, alpsfact, .. }: Matching, model: &Model) -> String {
    let flavors =
        model.fields().filter(|&field| model.role(field) == Role::Jet).filter_map(|field| {
            if let Some(Parton::Quark(code)) = model.parton(field) { Some(code) } else { None }
        });
    let flavors = flavors.max().unwrap_or(0);
    format!("1 = ickkw\n{xqcut} = xqcut\n{flavors} = maxjetflavor\n{alpsfact} = alpsfact")
}

/// The `<initrwgt>` element, as MadGraph writes it. A PDF without an LHAPDF id has 0.
fn declarations(variations: &Variations, points: &Points) -> String {
    let mut text = String::new();
    for group in &variations.groups {
        let name = if group.source == SCALE { "Central scale variation" } else { &group.source };
        let (name, method) = (escape(name), escape(&group.method));
        text += &format!("<weightgroup name=\"{name}\" combine=\"{method}\">\n");
        for place in group.places.clone() {
            let Variation { mu_r, mu_f, pdf, member, lhapdf_id, .. } = &variations.list[place];
            let (id, code) = (place + 1, lhapdf_id.unwrap_or(0));
            // The id of a set is that of its first member.
            let first = code.saturating_sub(*member);
            let set =
                pdf.as_ref().map(|_| format!("PDF={first} MemberID={member} ")).unwrap_or_default();
            let words = if group.source == SCALE {
                format!("MUR={mu_r:.1} MUF={mu_f:.1} {set}")
            } else {
                set
            };
            text += &format!(
                "<weight id=\"{id}\" MUR=\"{mu_r:.1}\" MUF=\"{mu_f:.1}\" PDF=\"{code}\"> {words}</weight>\n"
            );
        }
        text += "</weightgroup>\n";
    }
    if !points.is_empty() {
        text += "<weightgroup name=\"parameters\" combine=\"none\">\n";
        for point in points.iter() {
            text += &format!(
                "<weight id=\"{}\"> {} </weight>\n",
                escape(&point.name),
                escape(&point.to_string())
            );
        }
        text += "</weightgroup>\n";
    }
    if text.is_empty() { text } else { format!("<initrwgt>\n{text}</initrwgt>\n") }
}
