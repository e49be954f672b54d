//! Reads `coupling_orders.py`, and the orders of the couplings.

use super::folder::Folder;
use super::objects::{Object, Objects};
use crate::error::Result;
use crate::interaction::Order;
use crate::theory::Orders;

/// The highest order of one coupling, and the highest weight of one order.
const MAX_COUNT: i32 = 24;
const MAX_HIERARCHY: i32 = 100;

/// The most orders that a model may limit, so that a process can still name some others.
const MAX_LIMITED: usize = Orders::COUNTS - 4;

/// Those that the model declares, after QED and QCD.
pub(super) fn declared(folder: &Folder) -> Result<Vec<Order>> {
    let mut orders = Vec::from(["QED", "QCD"].map(undeclared));
    let class =
        ("CouplingOrder", &["name", "expansion_order", "hierarchy", "perturbative_expansion"][..]);
    for object in Objects::read(folder, "coupling_orders.py", class)?.all {
        let (hierarchy, most) = (object.integer("hierarchy")?, object.integer("expansion_order")?);
        let number = number(&mut orders, &object.text("name")?);
        if hierarchy.abs() > MAX_HIERARCHY {
            return Err(object.error(format_args!("a hierarchy is at most {MAX_HIERARCHY}")));
        }
        // As in MadGraph, 0 and 99 set no limit.
        (orders[number].hierarchy, orders[number].most) =
            (hierarchy as i16, (1..99).contains(&most).then_some(most as i8));
        if orders[Orders::QCD + 1..].iter().filter(|order| order.most.is_some()).count()
            > MAX_LIMITED
        {
            return Err(object.error(format_args!(
                "at most {MAX_LIMITED} orders beside QCD and QED can have an expansion order"
            )));
        }
    }
    Ok(orders)
}

fn undeclared(name: &str) -> Order {
    Order { name: name.into(), hierarchy: 1, most: None }
}

/// That of an order, which is added if it is new.
fn number(orders: &mut Vec<Order>, name: &str) -> usize {
    orders.iter().position(|order| order.name == name).unwrap_or_else(|| {
        orders.push(undeclared(name));
        orders.len() - 1
    })
}

/// Those of a coupling that are not zero, in ascending order.
pub(super) fn of(coupling: &Object, orders: &mut Vec<Order>) -> Result<Vec<(usize, i8)>> {
    let (mut counts, mut total) = (Vec::new(), 0);
    for (name, count) in coupling.entries("order")? {
        let read = name
            .text()
            .zip(count.integer().filter(|count| (-MAX_COUNT..=MAX_COUNT).contains(count)));
        total += read.as_ref().map_or(0, |it| it.1.abs());
        let wrong = || {
            coupling.error(format_args!(
                "`order` gives names whole numbers up to {MAX_COUNT}, and {} in all",
                2 * MAX_COUNT
            ))
        };
        let (name, count) = read.filter(|_| total <= 2 * MAX_COUNT).ok_or_else(wrong)?;
        counts.push((number(orders, &name), count as i8));
    }
    counts.retain(|order| order.1 != 0);
    counts.sort();
    Ok(counts)
}

/// As in MadGraph, QED counts twice in a model that declares no order, and has only that and QCD.
pub(super) fn complete(folder: &Folder, orders: &mut [Order]) {
    if folder.file("coupling_orders.py").1.is_empty() && orders.len() == 2 {
        orders[Orders::QED].hierarchy = 2;
    }
}
