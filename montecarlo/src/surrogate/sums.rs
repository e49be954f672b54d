//! Sums of products of columns, which are listed once for a pool and then worked out for each block.
//!
//! A sum that several antennae have is listed once.

use rustc_hash::FxHashMap;

use crate::columns::single::{self, Single};

/// The places of two columns: inputs, or the sums that follow those.
pub(super) type Product = [usize; 2];

pub(super) struct Sums {
    inputs: usize,
    terms: Vec<Vec<Product>>,
    places: FxHashMap<Vec<Product>, usize>,
}

impl Sums {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, terms: Vec::new(), places: FxHashMap::default() }
    }

    /// The place of the sum of some products.
    pub fn place(&mut self, mut terms: Vec<Product>) -> usize {
        terms.iter_mut().for_each(|product| product.sort_unstable());
        terms.sort_unstable();
        *self.places.entry(terms).or_insert_with_key(|terms| {
            self.terms.push(terms.clone());
            self.inputs + self.terms.len() - 1
        })
    }

    /// What works out those at some places, and no others than they need.
    pub fn sheet(&self, wanted: impl Iterator<Item = usize>) -> Sheet {
        let mut is_needed = vec![false; self.inputs + self.terms.len()];
        wanted.for_each(|place| is_needed[place] = true);
        for (number, terms) in self.terms.iter().enumerate().rev() {
            if is_needed[self.inputs + number] {
                terms.as_flattened().iter().for_each(|&place| is_needed[place] = true);
            }
        }
        let mut sheet = Sheet { rows: (0..self.inputs).collect(), ..Sheet::default() };
        for (terms, &is_needed) in self.terms.iter().zip(&is_needed[self.inputs..]) {
            sheet.rows.push(self.inputs + sheet.lengths.len());
            if is_needed {
                sheet.lengths.push(terms.len());
                sheet.products.extend(terms.iter().map(|it| it.map(|place| sheet.rows[place])));
            }
        }
        sheet.columns = vec![Single::of(0.0); self.inputs + sheet.lengths.len()];
        sheet
    }
}

/// Some of the [`Sums`], with their values in one block.
#[derive(Default)]
pub(super) struct Sheet {
    /// The column of each place that it has.
    rows: Vec<usize>,
    /// The products of all its sums in turn, and how many each has.
    products: Vec<Product>,
    lengths: Vec<usize>,
    columns: Vec<Single>,
}

impl Sheet {
    /// Works out all its sums from these inputs.
    pub fn fill(&mut self, inputs: impl Iterator<Item = Single>) {
        let Self { products, lengths, columns, .. } = self;
        let first = columns.len() - lengths.len();
        columns[..first].iter_mut().zip(inputs).for_each(|(column, input)| *column = input);
        let mut products = &products[..];
        for (row, &length) in (first..).zip(&*lengths) {
            let own = products.split_off(..length).unwrap_or_default();
            columns[row] = single::products(own.iter().map(|it| it.map(|place| &columns[place])));
        }
    }

    pub fn at(&self, place: usize) -> &Single {
        &self.columns[self.rows[place]]
    }
}
