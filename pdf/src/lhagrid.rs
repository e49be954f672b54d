//! LHAPDF6's `lhagrid1` format.
//!
//! A header, then blocks that each end in `---`: a line of x knots, one of Q knots, one of PDG
//! codes, and a line of x·f for each pair of knots, with Q running fastest.

use cfqcd_formats::Result;
use cfqcd_formats::text::{self, excerpt};

use crate::axis::{Axis, Rule, Variable};
use crate::grid::{Flavors, Form, GLUON, Grid, PHOTON};
use crate::info::Info;
use crate::source::Source;

/// Puts the settings of the header before those in `info`.
pub(crate) fn read(source: &mut Source, info: &mut Info) -> Result<(Vec<Grid>, Form)> {
    info.0.insert_str(0, &header(source)?);
    let setting = |key| info.text(key);
    for (key, known) in [("Format", "lhagrid1"), ("Interpolator", "logcubic")] {
        if let Some(other) = setting(key).filter(|value| !value.eq_ignore_ascii_case(known)) {
            let other = excerpt(other);
            return Err(source.error(format!("the PDF has {key} {other}: only {known} is read")));
        }
    }
    if let Some(other) = setting("Particle").filter(|&particle| particle != "2212") {
        let other = excerpt(other);
        return Err(source.error(format!("the PDF is of particle {other}: give a proton's")));
    }
    let mut grids = vec![block(source)?];
    let top = |grids: &[Grid]| grids[grids.len() - 1].q.ends().1;
    while !source.is_at_end() {
        let grid = block(source)?;
        if (grid.q.ends().0 / top(&grids) - 1.0).abs() > 1e-3 {
            return Err(source.damaged("this block does not start in Q where the last one ends"));
        }
        grids.push(grid);
    }
    // Only the stated range shows a file that was cut between two blocks. It is often rounded.
    if setting("QMax").and_then(text::number) > Some(2.0 * top(&grids)) {
        return Err(source.cut_off());
    }
    let floor = match setting("ForcePositive") {
        Some("1") => 0.0,
        Some("2") => 1e-10,
        _ => f64::NEG_INFINITY,
    };
    let times_x = false;
    Ok((grids, Form { times_x, floor }))
}

fn header(source: &mut Source) -> Result<String> {
    let mut header = String::new();
    while !source.is_at_end() {
        match source.next()? {
            "---" => return Ok(header),
            line => header.extend([line, "\n"]),
        }
    }
    source.line = 1;
    Err(source.error(
        "no PDF grid found: the file is cut off, or is neither an LHAPDF6 member \
         (NAME_0000.dat) nor a CTEQ6 .tbl table",
    ))
}

fn block(source: &mut Source) -> Result<Grid> {
    let all_x = source.numbers()?;
    let q = source.numbers()?;
    let codes = source.numbers()?;
    // Some sets repeat an x knot; the later values hold.
    let mut x = all_x.clone();
    x.dedup();
    // Too few Q knots for a cubic make LHAPDF bilinear in both variables.
    let rule = match q.len() {
        ..4 => Rule::Linear,
        _ => Rule::Hermite,
    };
    let axis = |knots: Vec<f64>| {
        let is_enough = knots.len() >= 4 || matches!(rule, Rule::Linear);
        Axis::new(knots, Variable::Log, rule).filter(|_| is_enough)
    };
    let (Some(x), Some(q)) = (axis(x), axis(q)) else {
        return Err(source.damaged("the x or Q knots above are too few or do not rise"));
    };
    let slot = |&code: &f64| match code as i32 {
        21 => Some(GLUON),
        22 => Some(PHOTON),
        code @ -5..=5 => GLUON.checked_add_signed(code as isize),
        _ => None,
    };
    let slots: Vec<_> = codes.iter().map(slot).collect();
    if codes.iter().any(|code| code.fract() != 0.0) || slots.iter().all(Option::is_none) {
        return Err(source.damaged("this line should list the partons by PDG code"));
    }

    let mut rows = vec![Vec::new(); q.len()];
    for (i, knot) in all_x.iter().enumerate() {
        for row in &mut rows {
            let values = source.numbers()?;
            if values.len() != slots.len() {
                let problem = format!("{} values for {} partons", values.len(), slots.len());
                return Err(match source.is_at_end() {
                    true => source.cut_off(),
                    false => source.damaged(problem),
                });
            }
            let mut flavors = Flavors::default();
            for (slot, value) in slots.iter().zip(values) {
                slot.inspect(|&slot| flavors[slot] = value);
            }
            if all_x.get(i + 1) != Some(knot) {
                row.push(flavors);
            }
        }
    }
    match source.next()? {
        "---" => Ok(Grid { x, q, rows }),
        _ if source.is_at_end() => Err(source.cut_off()),
        _ => Err(source.damaged("the block should end here with ---")),
    }
}
