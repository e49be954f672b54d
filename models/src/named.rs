//! Finds the model that a user names.

use std::path::{Path, PathBuf};
use std::{env, io};

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::ufo;

/// The variable that lists the folders in which models are looked for.
const PATH: &str = "CFQCD_MODEL_PATH";

impl Model {
    /// The model in a folder, or else the built-in one of that name, or else that in a folder under
    /// `CFQCD_MODEL_PATH`. Only then is `FOLDER-NAME` a UFO model with a restriction. Where a
    /// folder hides a built-in model, there is also a notice for the user.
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
            None => match Self::locate(name) {
                Some((folder, None)) => Ok((Self::read(&folder)?, None)),
                Some((folder, restriction)) => Ok((Self::restricted(&folder, restriction)?, None)),
                None => Err(cfqcd_formats::Error::io(name)(io::Error::new(
                    io::ErrorKind::NotFound,
                    format!(
                        "no such model: give {}, a folder with particles.dat and interactions.dat, or a UFO folder, \
                         which may be under one of those in {PATH}",
                        crate::built_in::BUILT_IN.iter().map(|(name, _)| name).format(", ")
                    ),
                ))
                .into()),
            },
        }
    }

    /// The folder that a name means, and the restriction after it.
    #[doc(hidden)]
    pub fn locate(name: &Path) -> Option<(PathBuf, Option<&str>)> {
        let folder = |name: &Path| {
            let listed = env::var_os(PATH).unwrap_or_default();
            let folders = [name.into()]
                .into_iter()
                .chain(env::split_paths(&listed).map(|folder| folder.join(name)));
            // One that cannot be looked at is to say why.
            folders.into_iter().find(|path: &PathBuf| path.is_dir() || path.try_exists().is_err())
        };
        let restricted = |(dash, _): (usize, _)| {
            let (base, restriction) = name.to_str()?.split_at(dash);
            Some((folder(Path::new(base)).filter(|it| ufo::is_in(it))?, Some(&restriction[1..])))
        };
        folder(name)
            .map(|folder| (folder, None))
            .or_else(|| name.to_str()?.rmatch_indices('-').find_map(restricted))
    }
}
