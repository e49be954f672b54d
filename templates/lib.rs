//! The kernel templates, embedded so that an installed binary needs no checkout.

/// The name and the text of each template.
pub const ALL: &[(&str, &str)] = &[
    ("kernel.rs", include_str!("kernel.rs.tera")),
    ("legend", include_str!("legend.tera")),
    ("simd.rs", include_str!("simd.rs.tera")),
    ("color_sum.rs", include_str!("color_sum.rs.tera")),
];
