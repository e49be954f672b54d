//! The built-in CFQCD model, embedded so that an installed binary needs no checkout.
