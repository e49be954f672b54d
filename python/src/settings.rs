//! The keywords that choose the parameters and the back end.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cfqcd_runtime::{Backend, Error, Input, Model, Options, Result};
use pyo3::FromPyObject;

/// The attributes of `cfqcd._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    abelian: String,
    alpha_s: f64,
    masses: BTreeMap<String, f64>,
    widths: BTreeMap<String, Width>,
    parameters: BTreeMap<String, f64>,
    param_card: Option<PathBuf>,
    pub model: Option<PathBuf>,
    backend: String,
    device: usize,
    /// 0 for one a core.
    pub threads: usize,
}

#[derive(FromPyObject)]
enum Width {
    Gev(f64),
    Word(String),
}

impl Settings {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        if let Some(name) = &self.model {
            (options.model, _) = Model::named(name)?;
        }
        let device = self.device;
        options.backend = match &*self.backend.to_lowercase() {
            "cpu" => Backend::Cpu,
            "cuda" => Backend::Cuda { device },
            "interpreter" => Backend::Interpreter,
            other => {
                let problem =
                    format!("the back end is \"cpu\", \"cuda\" or \"interpreter\", not {other:?}");
                return Err(Error::Input(problem));
            }
        };
        (options.abelian, options.alpha_s) = (self.abelian.parse()?, self.alpha_s);
        let inputs = |numbers: &BTreeMap<String, f64>, input: fn(String) -> Input| -> Vec<_> {
            numbers.iter().map(|(name, &value)| (input(name.clone()), value)).collect()
        };
        let parameters = inputs(&self.parameters, Input::Parameter);
        let widths = self.widths.iter().map(|(name, width)| match width {
            Width::Gev(gev) => Ok((Input::Width(name.clone()), *gev)),
            Width::Word(word) if word.eq_ignore_ascii_case("auto") => {
                Ok((Input::AutoWidth(name.clone()), self.alpha_s))
            }
            Width::Word(word) => {
                Err(Error::Input(format!("a width is a number or \"auto\", not {word:?}")))
            }
        });
        let (masses, widths) = (inputs(&self.masses, Input::Mass), widths.collect::<Result<_>>()?);
        let listed =
            self.param_card.as_ref().map(|path| options.model.inputs_of_card(path, self.alpha_s));
        let listed = listed.transpose().map_err(cfqcd_generator::Error::from)?.unwrap_or_default();
        options.set_inputs([listed, parameters, masses, widths].concat())?;
        Ok(options)
    }
}
