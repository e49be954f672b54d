//! Which columns of a table hold the momenta.

use itertools::Itertools;

/// The layout of every row of a table.
pub(super) struct Columns {
    /// The numbers in a row.
    pub width: usize,
    /// The columns of E, px, py and pz: for one leg, or for each leg of a point.
    pub momenta: Vec<[usize; 4]>,
    /// If the first column counts the legs, its value for the first leg.
    pub first_leg: Option<f64>,
}

impl Columns {
    /// The layout that the first row shows: a point, a point after its number, a leg, a leg after
    /// its number, or MadGraph's leg between its number and its mass.
    pub(super) fn of_row(row: &[f64], legs: usize) -> Option<Self> {
        let is_counter = |first: &&f64| **first == 0.0 || **first == 1.0;
        let counter = row.first().filter(is_counter).copied();
        let (skipped, legs, first_leg) = match (row.len(), counter) {
            (4, _) => (0, 1, None),
            (5 | 6, Some(_)) => (1, 1, counter),
            (width, _) if width == 4 * legs => (0, legs, None),
            (width, Some(_)) if width == 4 * legs + 1 => (1, legs, None),
            _ => return None,
        };
        let leg = |leg: usize| [0, 1, 2, 3].map(|k| skipped + 4 * leg + k);
        Some(Self { width: row.len(), momenta: (0..legs).map(leg).collect(), first_leg })
    }

    /// The layout that a header names, in any order and among other columns: `px py pz E`,
    /// `E1,px1,...` or `p1_E;p1_x;...`. A row may start with one more number, its index.
    pub(super) fn of_header(names: &[&str], width: usize) -> Option<Self> {
        let skipped = width.checked_sub(names.len()).filter(|&index| index <= 1)?;
        let columns_of = |wanted: usize| -> Vec<(Option<u32>, usize)> {
            let named = names.iter().map(|name| component(name)).zip(skipped..);
            let found = named.filter_map(|(name, column)| match name? {
                (k, leg) if k == wanted => Some((leg, column)),
                _ => None,
            });
            found.sorted().collect()
        };
        let columns = [0, 1, 2, 3].map(columns_of);
        let legs = columns.iter().map(Vec::len).all_equal_value().ok()?;
        let leg = |leg: usize| columns.each_ref().map(|columns| columns[leg].1);
        (legs > 0).then(|| Self { width, momenta: (0..legs).map(leg).collect(), first_leg: None })
    }
}

/// Whether a line names the components of a momentum.
pub(super) fn are_named(header: &str) -> bool {
    super::fields::split(header, false).filter_map(component).count() >= 4
}

/// Which of E, px, py and pz a column name stands for, and the leg number in it.
fn component(name: &str) -> Option<(usize, Option<u32>)> {
    let letters = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
    let letters = letters.trim_end_matches("gev").trim_start_matches("leg");
    let component = match letters.trim_start_matches('p') {
        "e" | "energy" => 0,
        "x" => 1,
        "y" => 2,
        "z" => 3,
        _ => return None,
    };
    let leg = name.replace(|c: char| !c.is_ascii_digit(), "").parse().ok();
    Some((component, leg))
}
