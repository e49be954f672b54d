//! The parts of an amplitude that the square has to tell apart.

use cfqcd_models::Orders;

/// Some of the diagrams of a flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Share {
    /// The number of their Abelian gluons.
    pub abelian: usize,
    /// That of their orders, in the [`Interference`].
    pub class: usize,
}

/// Which diagrams meet in the square, as squared orders ask. By default all do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Interference {
    /// The class of each set of orders.
    pub classes: Vec<(Orders, usize)>,
    /// The classes that meet, each pair in both orders.
    pub pairs: Vec<[usize; 2]>,
}

impl Interference {
    /// That of a diagram with these orders.
    pub fn share(&self, orders: Orders) -> Share {
        let class = self.classes.iter().find(|class| class.0 == orders.couplings());
        Share { abelian: orders.abelian(), class: class.map_or(0, |class| class.1) }
    }

    pub fn joins(&self, a: Share, b: Share) -> bool {
        self.pairs.is_empty() || self.pairs.contains(&[a.class, b.class])
    }
}
