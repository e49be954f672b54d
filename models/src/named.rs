//! Finds the model that a user names.

use std::path::Path;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::model::Model;

impl Model {
    /// The model in a folder, or else the built-in one of that name. Where a folder hides a
    /// built-in model, there is also a notice for the user.
    #[doc(hidden)]
    pub fn named(name: &Path) -> Result<(Self, Option<String>)> {
        let (shown, built_in) = (name.display(), name.to_str().and_then(Self::built_in));
        match built_in {
            Some(model) if !name.is_dir() => Ok((model, None)),
            Some(_) => {
                let notice = format!("the folder ./{shown} takes the place of the built-in model");
                let model = Self::read(name).map_err(|e| Error::Model(format!("{notice}: {e}")))?;
                Ok((model, Some(notice)))
            }
            None if name.is_file() || name.try_exists().is_ok_and(|exists| !exists) => {
                Err(cfqcd_formats::Error::Io {
                    path: name.into(),
                    cause: std::io::Error::new(
                        std::io::ErrorKind::NotFound,
                        format!(
                            "no such model: give {}, or a folder with particles.dat and interactions.dat",
                            crate::built_in::BUILT_IN.iter().map(|(name, _)| name).format(", ")
                        ),
),
}.into())
            }
            None => Ok((Self::read(name)?, None)),
        }
    }
}
