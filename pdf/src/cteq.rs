//! CTEQ6's `.tbl` format.
//!
//! Each list of numbers follows a caption. The table holds f, with x running fastest, then Q,
//! then the parton: the sea from the heaviest flavor down to u~, then g, u and d.

use cfqcd_formats::Result;

use crate::axis::{Axis, Rule, Variable};
use crate::grid::{Form, Grid};
use crate::source::Source;

/// The most knots on an axis.
const MAX_KNOTS: f64 = 10_000.0;

/// CTEQ's code for b~ c~ s~ u~ d~ g d u s c b. It numbers u before d, and s, c and b equal
/// their antiquarks.
const CODES: [isize; 11] = [-5, -4, -3, -1, -2, 0, 2, 1, -3, -4, -5];

pub(crate) fn read(source: &mut Source) -> Result<(Vec<Grid>, Form)> {
    while !source.next()?.contains("Ordr") {}
    let lambda = list(source, 9)?[2];
    if !source.next()?.starts_with("NX") {
        return Err(source.error(
            "this CTEQ table is not in the .tbl layout: use the LHAPDF6 version of the set",
        ));
    }
    let sizes = list(source, 3)?;
    let is_size = |size: &f64| size.fract() == 0.0 && (3.0..MAX_KNOTS).contains(size);
    if !sizes.iter().all(is_size) || sizes[2] > 6.0 {
        return Err(source.damaged("these are not the sizes of a grid"));
    }
    let (xs, qs, flavors) = (sizes[0] as usize + 1, sizes[1] as usize + 1, sizes[2] as usize);

    // The Q knots come after QINI and QMAX; the x knots after XMIN and a knot at 0, where f is void.
    source.next()?;
    let q = list(source, 2 + qs)?.split_off(2);
    source.next()?;
    let x = list(source, 1 + xs)?.split_off(2);
    let x = Axis::new(x, Variable::Power, Rule::Cteq);
    let q = Axis::new(q, Variable::LogLog { lambda }, Rule::Cteq);
    let (Some(x), Some(q)) = (x, q) else {
        return Err(source.damaged("the x or Q knots above are too few or do not rise"));
    };

    source.next()?;
    let table = list(source, (flavors + 3) * qs * xs)?;
    let knot = |iq: usize, ix: usize| {
        std::array::from_fn(|slot| {
            let parton = CODES.get(slot).and_then(|&code| flavors.checked_add_signed(code));
            parton.map_or(0.0, |parton| table[(parton * qs + iq) * xs + ix])
        })
    };
    let row = |iq| (1..xs).map(|ix| knot(iq, ix)).collect();
    let rows = (0..qs).map(row).collect();
    // CTEQ's own routine returns 0 for a negative value.
    let (times_x, floor) = (true, 0.0);
    Ok((vec![Grid { x, q, rows }], Form { times_x, floor }))
}

/// The next `count` numbers, which end at the end of a line.
fn list(source: &mut Source, count: usize) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    while numbers.len() < count {
        numbers.extend(source.numbers()?);
    }
    match numbers.len() {
        found if found == count => Ok(numbers),
        found => Err(source.damaged(format!("{found} numbers where {count} belong"))),
    }
}
