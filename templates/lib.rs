//! The kernel templates, embedded so that an installed binary needs no checkout.

/// The name and the text of each template.
pub const ALL: &[(&str, &str)] = &[
    ("kernel.rs", include_str!("kernel.rs.tera")),
    ("legend", include_str!("legend.tera")),
    ("simd.rs", include_str!("simd.rs.tera")),
    ("color_sum.rs", include_str!("color_sum.rs.tera")),
    ("kernel.cu", include_str!("kernel.cu.tera")),
    ("color_sum.cu", include_str!("color_sum.cu.tera")),
];

/// The Rust side of an exported library.
pub const EXPORT_WRAPPER: &str = include_str!("export/library.rs.tera");

/// Its C header, its Fortran module, its pkg-config file, its public functions, the numbers of
/// its model and its `SMATRIX`.
pub const EXPORT_FILES: [&str; 6] = [
    include_str!("export/library.h.tera"),
    include_str!("export/library.f90.tera"),
    include_str!("export/library.pc.tera"),
    include_str!("export/library.c.tera"),
    include_str!("export/parameters.h.tera"),
    include_str!("export/smatrix.c.tera"),
];
