//! A result as it is printed.

use std::fmt;

use cfqcd_cards::{Card, CutDecays};
use cfqcd_runtime::Flavor;
use itertools::Itertools;

use super::cross_section::{CrossSection, ListedProcess, Subprocess, Uncertainty};
use crate::beams::uncertainty::SCALE;
use crate::integration::Method;

/// The largest subprocesses that are listed. `{:#}` lists all, and all their orders.
const ROWS: usize = 10;

/// The same for the orders of the diagrams, in characters.
const ORDERS: usize = 80;

/// The beams, the PDF, the scale, α_s and the cuts, a line for each.
pub(super) fn set_up(card: &Card) -> String {
    let process = card.process.to_string();
    let partons = process.split(" > ").next().unwrap_or_default();
    let is_parton =
        |name: &str| name.trim_end_matches('~').parse::<Flavor>().is_ok() || name == "g";
    let beams = partons
        .split(' ')
        .map(|name| if card.pdf.is_some() && is_parton(name) { "p" } else { name })
        .join(" ");
    let (Card { scale, alpha_s, cuts, .. }, pdf) = (card, card.pdf.as_deref().unwrap_or("none"));
    let sqrt_s = card
        .energies
        .map_or(card.sqrt_s.to_string(), |[first, second]| format!("{first} and {second}"));
    let beams = card.beams.clone().unwrap_or(beams);
    let polarized = match card.polarization {
        [0.0, 0.0] => String::new(),
        [first, second] => format!(", polarized by {first} and {second}"),
    };
    let matching = card.matching.map(|it| format!("\nmatching {it}")).unwrap_or_default();
    let cuts = match card.cut_decays {
        CutDecays::All => cuts.to_string(),
        CutDecays::Sums => format!("{cuts}; the products of decays count only in H_T and met"),
        CutDecays::None => format!("{cuts}; none on the products of decays"),
    };
    let bias = card.bias.as_ref().map(|it| format!("\nbias     {it}")).unwrap_or_default();
    format!(
        "beams    {beams} at {sqrt_s} GeV{polarized}\npdf      {pdf}\nscale    {scale}{matching}\n\
         alpha_s  {alpha_s}\ncuts     {cuts}{bias}"
    )
}

/// A value and its error, as `(1.5830 ± 0.0050)e6`.
pub(super) fn measured(value: f64, error: f64) -> String {
    let magnitude = |x: f64| if x > 0.0 { x.log10().floor() as i32 } else { 0 };
    let exponent = magnitude(value.abs().max(error));
    let digits = (exponent - magnitude(error) + 1).clamp(1, 12) as usize;
    let unit = 10f64.powi(exponent);
    format!("({:.digits$} ± {:.digits$})e{exponent}", value / unit, error / unit)
}

impl fmt::Display for CrossSection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.points == 0 {
            return write!(f, "{}: no points yet", self.process);
        }
        let sum = if self.sum == Method::Exact { "summed exactly" } else { "sampled" };
        let (symbol, unit) = self.quantity();
        writeln!(
            f,
            "{}: {symbol} = {} {unit}",
            self.process,
            measured(self.sigma_pb, self.error_pb)
        )?;
        let percent = 100.0 * self.error_pb / self.sigma_pb.abs();
        write!(f, "{percent:.2}% from {} points, colors and helicities {sum}", self.points)?;
        for Uncertainty { source, method, low_pb, central_pb, high_pb } in &self.uncertainties {
            let [down, up] = [low_pb, high_pb].map(|end| 100.0 * (end / central_pb - 1.0).abs());
            let (kind, set) = if source == SCALE { (SCALE, "") } else { ("PDF", &**source) };
            let set = if set.is_empty() {
                String::new()
            } else {
                format!(" of {set}, around {central_pb:.4e} pb")
            };
            write!(f, "\n{kind} uncertainty +{up:.2}% −{down:.2}% ({method}{set})")?;
        }
        write!(f, "\n{}", set_up(self.card()))?;
        let orders = self
            .subprocesses
            .iter()
            .map(|group| &group.orders)
            .filter(|it| !it.is_empty())
            .unique()
            .join("; ");
        if let Some(end) = orders
            .get(..ORDERS)
            .and_then(|start| start.rfind(" and ").max(start.rfind(';')))
            .filter(|_| !f.alternate())
        {
            write!(f, "\norders   {} and more", &orders[..end])?;
        } else if !orders.is_empty() {
            write!(f, "\norders   {orders}")?;
        }
        self.write_caveats(f)?;
        self.write_tables(f)
    }
}

impl CrossSection {
    /// Its symbol and its unit. A decay has a width.
    fn quantity(&self) -> (char, &str) {
        if self.card().process.is_decay() { ('Γ', "GeV") } else { ('σ', "pb") }
    }

    /// What was left out of the cross section, or taken from beyond the PDF.
    fn write_caveats(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.negative_share > 0.0 {
            write!(f, "\n{:.1}% of the weights are negative", 100.0 * self.negative_share)?;
            if self.cancels() {
                f.write_str("; the signs nearly cancel, so the precision is that of a tenth of the sum of their sizes")?;
            }
        }
        if self.outside_grid_share > 0.0 {
            write!(
                f,
                "\na share of {:.1e} of σ lies outside the grid of the PDF, and has the densities of its edge",
                self.outside_grid_share
            )?;
        }
        let shift = 100.0 * self.negative_densities_pb / self.sigma_pb;
        if shift.abs() >= 0.005 {
            write!(
                f,
                "\nnegative parton densities count as zero; they would change σ by {shift:+.2}%"
            )?;
        }
        if self.non_finite > 0 {
            write!(
                f,
                "\n{} points had a weight that is not finite, and were left out",
                self.non_finite
            )?;
        }
        Ok(())
    }

    /// The listed processes, and the subprocesses.
    fn write_tables(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (symbol, unit) = self.quantity();
        let width = self.processes.iter().map(|part| part.process.len()).max().unwrap_or(0);
        for (id, ListedProcess { process, sigma_pb, error_pb, lacks_jets, .. }) in
            (1..).zip(&self.processes)
        {
            let gap = if id == 1 { "\n" } else { "" };
            write!(f, "{gap}\n{id:2}  {process:width$}  ")?;
            match lacks_jets {
                true => f.write_str("0 pb: it lacks the jets for a lower bound of the cuts")?,
                false => write!(f, "{} {unit}", measured(*sigma_pb, *error_pb))?,
            }
        }
        let named = self
            .variations
            .iter()
            .filter_map(|it| Some((it.name.as_ref()?, it.sigma_pb, it.error_pb?)));
        let width = named.clone().map(|it| it.0.len()).fold(5, usize::max);
        for (number, (name, sigma_pb, error_pb)) in named.enumerate() {
            if number == 0 {
                write!(f, "\n\n{:width$}  {symbol} in {unit}", "point")?;
            }
            write!(f, "\n{name:width$}  {}", measured(sigma_pb, error_pb))?;
        }
        if self.subprocesses.iter().map(|group| group.members.len()).sum::<usize>() > 1 {
            let mut groups: Vec<_> = self.subprocesses.iter().collect();
            groups.sort_by(|a, b| b.sigma_pb.abs().total_cmp(&a.sigma_pb.abs()));
            let rest = groups.split_off(if f.alternate() || groups.len() <= ROWS + 1 {
                groups.len()
            } else {
                ROWS
            });
            let width = groups.iter().map(|group| group.process.len()).fold(10, usize::max);
            write!(f, "\n\n{:width$}  alike    share  {symbol} in {unit}", "subprocess")?;
            for Subprocess { process, sigma_pb, error_pb, members, .. } in groups {
                let (alike, share) = (members.len(), 100.0 * sigma_pb / self.sigma_pb);
                write!(
                    f,
                    "\n{process:width$}  {alike:5}  {share:6.2}%  {}",
                    measured(*sigma_pb, *error_pb)
                )?;
            }
            if !rest.is_empty() {
                let share =
                    100.0 * rest.iter().map(|group| group.sigma_pb).sum::<f64>() / self.sigma_pb;
                write!(
                    f,
                    "\n{} more rows have {share:.2}%; --all-subprocesses lists them",
                    rest.len()
                )?;
            }
        }
        Ok(())
    }
}
