//! The options that several subcommands share, and how they print.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cfqcd_runtime::{Abelian, Backend, Input, Model, Options, Simd};
use clap::ValueEnum;

use crate::notice::{notice, warn};

/// The options of every subcommand.
#[derive(clap::Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The model: sm, heft, a UFO folder, FOLDER-RESTRICTION, or a folder with particles.dat [default: sm]
    #[arg(long, global = true, value_name = "MODEL")]
    pub model: Option<PathBuf>,
    /// Where kernels run; `cpu` compiles them if rustc is there, and else interprets them
    #[arg(long, global = true, default_value = "cpu", ignore_case = true)]
    backend: BackendName,
    /// The number of the GPU, for --backend cuda [default: 0, or under MPI each in turn]
    #[arg(long, global = true, value_name = "N")]
    device: Option<usize>,
    /// The CPU's vector path: avx512, avx2 or portable [default: the widest]
    #[arg(long, global = true, value_name = "PATH")]
    simd: Option<Simd>,
    /// The number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The seed of the random numbers [default: the card's, or 1]
    #[arg(long, global = true, value_name = "S")]
    pub seed: Option<u64>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum BackendName {
    Cpu,
    Cuda,
    Interpreter,
}

impl Shared {
    pub fn start_threads(&self) -> Result<()> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().context("cannot start that many threads")?;
        }
        Ok(())
    }

    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        if let Some(name) = &self.model {
            let (model, hidden) = Model::named(name)?;
            hidden.inspect(|hidden| notice(format_args!("note: {hidden}")));
            model.warnings().iter().for_each(warn);
            options.model = model;
        }
        let is_cuda = self.backend == BackendName::Cuda;
        ensure!(is_cuda || self.device.is_none(), "--device picks a GPU: add --backend cuda");
        if is_cuda {
            options.backend = match (self.device, crate::launcher::local_rank()) {
                (None, Some(rank)) => Backend::of_local_rank(rank)?,
                (device, _) => Backend::Cuda { device: device.unwrap_or(0) },
            };
        }
        if self.backend == BackendName::Interpreter {
            options.backend = Backend::Interpreter;
        }
        options.simd = self.simd;
        Ok(options)
    }

    /// Prints a result: as JSON if that is asked for, and otherwise as lines of text.
    pub fn print(
        &self,
        json: serde_json::Value,
        lines: impl IntoIterator<Item = impl Display>,
    ) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            writeln!(out, "{json:#}")?;
        } else {
            lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(out.flush()?)
    }

    /// Writes named texts into a folder, and prints their paths.
    pub fn write_files(&self, folder: &Path, files: &[(impl AsRef<Path>, String)]) -> Result<()> {
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        let mut paths = Vec::new();
        for (name, text) in files {
            let path = folder.join(name);
            fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
            paths.push(path.display().to_string());
        }
        self.print(serde_json::json!({ "files": paths }), &paths)
    }
}

/// The run-time parameters of an amplitude.
#[derive(clap::Args)]
pub struct Parameters {
    /// The most Abelian gluons in the amplitude: 0, 1 or all
    #[arg(long, default_value = "all", value_name = "K")]
    abelian: Abelian,
    /// The strong coupling
    #[arg(long, default_value_t = 0.118, value_name = "X", allow_negative_numbers = true)]
    alpha_s: f64,
    #[command(flatten)]
    inputs: Inputs,
}

impl Parameters {
    pub fn options(&self, shared: &Shared) -> Result<Options> {
        let mut options = shared.options()?;
        self.apply(&mut options).map(|()| options)
    }

    pub fn apply(&self, options: &mut Options) -> Result<()> {
        (options.abelian, options.alpha_s) = (self.abelian, self.alpha_s);
        self.inputs.apply(options)
    }
}

/// Numbers other than the model's. What the model derives from them follows.
#[derive(clap::Args)]
pub struct Inputs {
    /// A particle's mass in GeV, such as t=172.5; repeat it for several [default: the model's]
    #[arg(long, value_name = "PARTICLE=GEV", value_delimiter = ',')]
    #[arg(value_parser = assignment(Input::Mass, "write a mass as t=172.5"))]
    mass: Vec<(Input, f64)>,
    /// A particle's width in GeV, such as z=2.5, or t=auto from its decays [default: the model's, but none for a leg]
    #[arg(long, value_name = "PARTICLE=GEV", value_delimiter = ',')]
    #[arg(value_parser = assignment(Input::Width, "write a width as z=2.5"))]
    width: Vec<(Input, f64)>,
    /// A parameter of the model, such as GF=1.2e-5
    #[arg(long, value_name = "NAME=X", value_delimiter = ',')]
    #[arg(value_parser = assignment(Input::Parameter, "write a parameter as GF=1.2e-5"))]
    parameter: Vec<(Input, f64)>,
    /// A parameter card in the SLHA format; the three options above win over it
    #[arg(long, value_name = "FILE")]
    param_card: Option<PathBuf>,
}

impl Inputs {
    pub fn options(&self, shared: &Shared) -> Result<Options> {
        let mut options = shared.options()?;
        self.apply(&mut options).map(|()| options)
    }

    fn apply(&self, options: &mut Options) -> Result<()> {
        let listed = self
            .param_card
            .as_ref()
            .map(|path| options.model.inputs_of_card(path, options.alpha_s))
            .transpose()?;
        let mut inputs =
            [&listed.unwrap_or_default()[..], &self.parameter, &self.mass, &self.width].concat();
        inputs
            .iter_mut()
            .filter(|it| matches!(it.0, Input::AutoWidth(_)))
            .for_each(|it| it.1 = options.alpha_s);
        Ok(options.set_inputs(inputs)?)
    }
}

/// Reads `NAME=NUMBER`.
fn assignment(
    input: fn(String) -> Input,
    form: &'static str,
) -> impl Fn(&str) -> Result<(Input, f64)> + Clone {
    move |text| {
        let (name, value) = text.split_once('=').context(form)?;
        if let Input::Width(name) = input(name.trim().into())
            && value.trim().eq_ignore_ascii_case("auto")
        {
            return Ok((Input::AutoWidth(name), 0.0));
        }
        Ok((input(name.trim().into()), value.trim().parse().context(form)?))
    }
}
