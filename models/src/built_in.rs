//! The built-in models, embedded so that an installed binary needs no checkout.

macro_rules! model {
    ($name:literal) => {
        (
            $name,
            [
                include_str!(concat!("../", $name, "/particles.dat")),
                include_str!(concat!("../", $name, "/interactions.dat")),
                include_str!(concat!("../", $name, "/couplings.yaml")),
            ],
        )
    };
}

/// The name of each model, and its `particles.dat`, `interactions.dat` and `couplings.yaml`.
pub const BUILT_IN: [(&str, [&str; 3]); 2] = [model!("sm"), model!("heft")];

/// `couplings.yaml` of the paper's numbered model. Its values are the defaults of every other.
pub const NUMBERED_COUPLINGS: &str = include_str!("../numbered/couplings.yaml");
