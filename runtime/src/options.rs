//! The parameters of a matrix element, and where it runs.

use crate::{Abelian, Error, Flavor, Input, Model, Parton, Reaction, Result, Simd};

/// Where kernels run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// On the cores of this machine: compiled if `rustc` is there or the cache has the kernel, and else interpreted.
    #[default]
    Cpu,
    /// On an NVIDIA GPU.
    Cuda {
        /// Its number, from 0.
        device: usize,
    },
    /// On the cores of this machine, and always interpreted.
    Interpreter,
}

impl Backend {
    /// Whether it is a GPU.
    #[doc(hidden)]
    pub fn is_gpu(self) -> bool {
        matches!(self, Self::Cuda { .. })
    }

    /// The GPU of one of the ranks on this machine. They take the devices in turn.
    #[doc(hidden)]
    pub fn of_local_rank(rank: usize) -> Result<Self> {
        Ok(Self::Cuda { device: rank % crate::cuda::count()? })
    }
}

/// The settings of an [`crate::Evaluator`]. Start from the default and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The model; by default the built-in Standard Model.
    pub model: Model,
    /// The back end; by default the CPU.
    pub backend: Backend,
    /// The CPU's vector path; by default that of `CFQCD_SIMD`, or else the widest there is.
    pub simd: Option<Simd>,
    /// The most Abelian gluons in an amplitude; by default all.
    pub abelian: Abelian,
    /// The strong coupling; by default 0.118.
    pub alpha_s: f64,
    /// Whether the CPU interprets a kernel that the cache lacks, until compiling it would have paid.
    #[doc(hidden)]
    pub defers_compiling: bool,
    masses: [Option<f64>; 6],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::default(),
            backend: Backend::Cpu,
            simd: None,
            abelian: Abelian::All,
            alpha_s: 0.118,
            defers_compiling: false,
            masses: [None; 6],
        }
    }
}

impl Options {
    /// The mass of a quark in GeV: the one that was set, or else the model's.
    pub fn mass(&self, flavor: Flavor) -> f64 {
        self.masses[flavor as usize].unwrap_or(self.model.mass(flavor))
    }

    /// Overrides the model's mass of a quark.
    pub fn set_mass(&mut self, flavor: Flavor, mass: f64) {
        self.masses[flavor as usize] = Some(mass);
    }

    /// Changes masses, widths and parameters of the model, as [`Model::with`] does. Only here may
    /// one of the six quarks get a mass that the model has no use for.
    #[doc(hidden)]
    pub fn set_inputs(&mut self, inputs: impl IntoIterator<Item = (Input, f64)>) -> Result<()> {
        let mut named = Vec::new();
        for (input, value) in inputs {
            let quark = match &input {
                Input::Mass(name) if self.model.field(name.trim()).is_none() => name.parse().ok(),
                _ => None,
            };
            match quark {
                Some(flavor) => self.set_mass(flavor, value),
                None => named.push((input, value)),
            }
        }
        self.model = self.model.with(named)?;
        self.check()
    }

    /// The model, with the masses that were set here.
    pub fn effective_model(&self) -> Result<Model> {
        self.check()?;
        let masses = Flavor::ALL.into_iter().zip(self.masses).filter_map(|(flavor, mass)| {
            let quark = self.model.field_of_code(Parton::Quark(flavor).pdg())?;
            Some((Input::Mass(self.model[quark].name.clone()), mass?))
        });
        Ok(self.model.with(masses)?)
    }

    /// Reads a process of that model, such as `"u d~ > e+ ve g"` or `"u u~ > t t~ QED=2"`.
    pub fn reaction(&self, text: &str) -> Result<Reaction> {
        Ok(Reaction::parse(text, &self.effective_model()?)?)
    }

    /// What kernels run on, in words. It is an error if the back end cannot be used.
    pub fn describe_backend(&self) -> Result<String> {
        Ok(match self.backend {
            Backend::Cpu => format!("the CPU: {}", Simd::choose(self.simd)?),
            Backend::Interpreter => format!("the CPU: {}, interpreted", Simd::choose(self.simd)?),
            Backend::Cuda { device } => format!("GPU {device}: {}", crate::cuda::describe(device)?),
        })
    }

    /// Checks that the coupling and the masses are physical.
    pub fn check(&self) -> Result<()> {
        if !(self.alpha_s > 0.0 && self.alpha_s.is_finite()) {
            let problem = format!("alpha_s must be a positive number, not {}", self.alpha_s);
            return Err(Error::Input(problem));
        }
        match Flavor::ALL.into_iter().find(|&f| !(0.0..f64::INFINITY).contains(&self.mass(f))) {
            Some(flavor) => Err(Error::Input(format!(
                "the mass of {flavor} must be zero or a positive number, not {}",
                self.mass(flavor)
            ))),
            None => Ok(()),
        }
    }
}
