//! The kernel templates, embedded so that an installed binary needs no checkout.
