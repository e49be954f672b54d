//! One routine as a Rust function.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::formula::{Expr, Routine, Signed, Statement};

pub(super) fn function(routine: &Routine, prefetches: bool) -> TokenStream {
    let name = format_ident!("{}", routine.name);
    let summary = format!(" {}", routine.summary);
    let mode = routine.accumulates.then(|| quote!(<const MODE: u8>));
    let output = |at: TokenStream| match routine.accumulates {
        true => quote!(let o = Out::<MODE>(#at);),
        false => quote!(let mut out = #at;),
    };
    let [out_size, a_size, b_size] = routine.strides.map(Literal::usize_unsuffixed);
    let operands = "abpq".chars().map(|operand| match routine.operands.contains(&operand) {
        true => format_ident!("{operand}"),
        false => format_ident!("_"),
    });
    let operands =
        (!routine.operands.is_empty()).then(|| quote!(let [#(#operands),*] = work.operands(step);));
    let [before, outer, inner] = routine.levels.each_ref().map(|level| statements(level));
    let body = match (routine.looped, routine.operands.contains(&'a')) {
        (false, _) => {
            let output = output(quote!(work.at(step[1])));
            quote!(#output #inner)
        }
        (true, false) => {
            let output = output(quote!(b));
            quote! {
                #before
                for (b, _) in b.states(#b_size, step[7]) { #output #inner }
            }
        }
        (true, true) => {
            let mut output = output(quote!(work.at(step[1] + (i | j) * #out_size)));
            output.extend(
                prefetches
                    .then(|| quote!(work.at(step[4] + (i | j) * #out_size).prefetch(#out_size);)),
            );
            quote! {
                #before
                for (a, i) in a.states(#a_size, step[6]) {
                    #outer
                    for (b, j) in b.states(#b_size, step[7]) { #output #inner }
                }
            }
        }
    };
    quote! {
        #[doc = #summary]
        #[rustfmt::skip]
        #[inline(never)]
        fn #name #mode(work: At, step: &Step) {
            #operands
            #body
        }
    }
}

fn statements(statements: &[Statement]) -> TokenStream {
    let (mut loads, mut lines) = (BTreeMap::<char, Vec<_>>::new(), TokenStream::new());
    let number = |index: &usize| Literal::usize_unsuffixed(*index);
    for statement in statements {
        match statement {
            &Statement::Load { operand, index } => {
                let names = loads.entry(operand).or_default();
                names.resize(names.len().max(index + 1), format_ident!("_"));
                names[index] = format_ident!("{operand}{index}");
            }
            Statement::Let { name, value } => {
                let (name, value) = (format_ident!("{name}"), expression(value));
                lines.extend(quote!(let #name = #value;));
            }
            Statement::Store { index, value } => {
                let (index, value) = (number(index), expression(value));
                lines.extend(quote!(out[#index] = #value;));
            }
            Statement::Accumulate { index, terms } => {
                let (index, terms) = (number(index), terms.iter().map(added));
                lines.extend(quote!(o.put(#index, o.get(#index) #(#terms)*);));
            }
        }
    }
    let loads = loads.into_iter().map(|(operand, names)| {
        let operand = format_ident!("{operand}");
        quote!(let [#(#names),*] = #operand.load();)
    });
    quote!(#(#loads)* #lines)
}

/// `a * b` waits for an addition to fuse with, so a product that stands alone is `mul(a, b)`.
fn expression(value: &Expr) -> TokenStream {
    match value {
        Expr::Constant(number) => {
            let digits: Literal = format!("{number:?}").parse().expect("a constant is a number");
            quote!(splat(#digits))
        }
        Expr::Variable(name) => {
            let name = format_ident!("{name}");
            quote!(#name)
        }
        Expr::Element { operand, index } => {
            let (operand, index) = (format_ident!("{operand}"), Literal::usize_unsuffixed(*index));
            quote!(#operand[#index])
        }
        Expr::Call(function, argument) => {
            let (function, argument) = (format_ident!("{function}"), expression(argument));
            quote!(#function(#argument))
        }
        Expr::Sum(terms) => {
            let Some((first, others)) = terms.split_first() else {
                return quote!(splat(0.0));
            };
            let sign = first.negative.then(|| quote!(-));
            let (product, added) = (product(&first.factors), others.iter().map(added));
            let factors = first.factors.iter().map(expression);
            match others.is_empty() && first.factors.len() == 2 {
                true => quote!(mul(#sign #(#factors),*)),
                false => quote!(#sign #product #(#added)*),
            }
        }
    }
}

/// A term with its sign before it.
fn added(Signed { negative, factors }: &Signed) -> TokenStream {
    let product = product(factors);
    if *negative { quote!(- #product) } else { quote!(+ #product) }
}

fn product(factors: &[Expr]) -> Option<TokenStream> {
    factors.iter().map(expression).reduce(|a, b| quote!(#a * #b))
}

pub(super) fn pretty(item: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(item).expect("routines are Rust items"))
}
