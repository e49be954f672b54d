//! A library for C and Fortran that needs no Rust where it is used.
//!
//! `rustc` compiles the kernel and its wrapper. The C compiler adds the public functions.

mod parameters;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use cfqcd_generator::{Content, Part, Plan};
use serde_json::json;

use crate::cache::{failed, scratch};
use crate::cpu::rustc;
use crate::{Backend, Error, Evaluator, Result, Simd, chain};

/// The version of the exported interface. Further functions leave it as it is.
const INTERFACE: u32 = 1;

const LONGEST_FORTRAN_NAME: usize = 63;

const SYSTEM_LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

/// The x86 extensions that the library looks for before it runs, as rustc and as C name them.
const FEATURES: [(&str, &str); 12] = [
    ("sse4.2", "sse4.2"),
    ("avx", "avx"),
    ("avx2", "avx2"),
    ("fma", "fma"),
    ("bmi1", "bmi"),
    ("bmi2", "bmi2"),
    ("avx512f", "avx512f"),
    ("avx512dq", "avx512dq"),
    ("avx512vl", "avx512vl"),
    ("avx512bw", "avx512bw"),
    ("avx512vbmi", "avx512vbmi"),
    ("avx512vbmi2", "avx512vbmi2"),
];

impl Evaluator {
    /// Writes the exact sum into `folder` as a shared and a static library, with a C header, a
    /// Fortran module and a pkg-config file, and gives their paths.
    ///
    /// `cpu` is a name from `rustc --print target-cpus`. Without it the library runs on every CPU
    /// that has the vector path of the options.
    pub fn export(&self, folder: &Path, cpu: Option<&str>) -> Result<Vec<PathBuf>> {
        self.check_exportable()?;
        let target = self.target(cpu)?;
        fs::create_dir_all(folder).map_err(failed("create", folder))?;
        let name = format!("cfqcd_{}", self.reaction().name());
        let context = self.context(&name, &target)?;
        let fill = |template: &str| {
            let filled = tera::Tera::one_off(template, &context, false);
            filled.expect("the context fits the template")
        };

        let build = scratch()?;
        let write = |file: &str, bytes: &[u8]| {
            let path = build.path().join(file);
            fs::write(&path, bytes).map_err(failed("write", &path))
        };
        let texts = ["h", "f90", "pc"].map(|extension| format!("{name}.{extension}"));
        let sources =
            texts.iter().map(String::as_str).chain(["library.c", "parameters.h", "smatrix.c"]);
        for (file, template) in sources.zip(cfqcd_templates::EXPORT_FILES) {
            write(file, fill(template).as_bytes())?;
        }
        let wrapper = fill(cfqcd_templates::EXPORT_WRAPPER);
        write("kernel.a", &rustc::compile(&wrapper, &["--crate-type=staticlib", &target])?)?;
        let libraries = link(build.path(), &name)?;

        let install = |file: &String| {
            // By renaming, so that a program that has the old library open runs on.
            let (partial, path) = (folder.join(format!(".{file}.partial")), folder.join(file));
            let copied = fs::copy(build.path().join(file), &partial);
            let installed = copied.and_then(|_| fs::rename(&partial, &path));
            installed
                .inspect_err(|_| drop(fs::remove_file(&partial)))
                .map_err(failed("write", &path))?;
            Ok(path)
        };
        libraries.iter().chain(&texts).map(install).collect()
    }

    fn check_exportable(&self) -> Result<()> {
        let problem = if self.options.backend != Backend::Cpu {
            "an exported library runs on the CPU: leave out --backend, or take kernel.cu from `cfqcd gen`".into()
        } else if !self.reaction().has_sum() {
            format!(
                "{} cannot be exported: the exact sum reaches 8 partons, or 9 gluons, and 7 beside other particles",
                self.reaction()
            )
        } else if !cfg!(target_os = "linux") {
            "libraries are exported on Linux only: take kernel.rs from `cfqcd gen`".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(problem))
    }

    /// The argument of rustc that sets the instructions.
    fn target(&self, cpu: Option<&str>) -> Result<String> {
        let Some(cpu) = cpu else {
            return Ok(format!("-Ctarget-feature={}", Simd::choose(self.options.simd)?.features()));
        };
        let listed = rustc::print(&["--print=target-cpus"])?;
        let mut names = listed.lines().skip(1).filter_map(|line| line.split_whitespace().next());
        // rustc only warns of an unknown name, and stops short on a 32-bit CPU.
        let target = format!("-Ctarget-cpu={cpu}");
        let probe =
            || rustc::compile("#[no_mangle] pub fn probe() {}", &["--crate-type=lib", &target]);
        if !names.any(|name| name == cpu) || probe().is_err() {
            return Err(Error::Input(format!(
                "unknown CPU {cpu:?}: give a 64-bit one of `rustc --print target-cpus`, such as \
                 native, x86-64 (any), x86-64-v3 (AVX2), x86-64-v4 (AVX-512) or znver4"
            )));
        }
        Ok(target)
    }

    /// The code and the tables that run the parts of a chain.
    fn chain(&self) -> serde_json::Value {
        let tables = chain::Tables::new(self.reaction(), self.abelian);
        let states: Vec<_> =
            (0..tables.parts.len()).map(|part| tables.states(part, None)).collect();
        // They hold only numbers, lists and the names of their types.
        let code = format!("{:?}", (&tables.parts, states)).replace('[', "vec![");
        json!({ "relay": chain::SOURCES[0], "waves": chain::SOURCES[1], "tables": code })
    }

    fn context(&self, name: &str, target: &str) -> Result<tera::Context> {
        let (process, options) = (self.reaction(), &self.options);
        let of_part = |part: &Part| part.reaction.shape(chain::content_of(part, Content::Sum));
        let shapes = match process.parts() {
            [] => vec![process.shape(Content::Sum)?],
            parts => parts.iter().map(of_part).collect::<Result<_, _>>()?,
        };
        // Exported under their own names, two kernels in one program would call each other.
        let kernel = |shape| Plan::new(shape).rust().replace("#[unsafe(no_mangle)]\n", "");
        let configuration = rustc::print(&["--print=cfg", target])?;
        let used = FEATURES
            .iter()
            .filter(|(feature, _)| configuration.contains(&format!("\"{feature}\"")));
        let features: Vec<_> = used.map(|&(_, feature)| feature).collect();
        let number = |number: f64| format!("{number:?}");
        let context = json!({
            "name": name,
            "module": &name[..name.len().min(LONGEST_FORTRAN_NAME)],
            "version": env!("CARGO_PKG_VERSION"),
            "interface": INTERFACE,
            "process": process.to_string(),
            "legs": self.names,
            "model": parameters::context(process),
            "alpha_s_power": process.alpha_s_power(),
            "masses": process.legs().iter().map(|&leg| number(process.model().signed_mass(leg))).collect::<Vec<_>>(),
            "alpha_s": number(options.alpha_s),
            "coupling": number(process.unit()),
            "denominator": number(process.denominator()),
            "abelian": self.abelian.to_string(),
            "abelian_number": self.abelian as usize,
            "places": process.places(),
            "poles": process.collinear_poles(),

            "kernels": shapes.iter().map(kernel).collect::<Vec<_>>(),
            "chain": (!process.parts().is_empty()).then(|| self.chain()),
            "signs": (0..self.names.len()).map(|leg| self.reaction().sides().sign(leg)).collect::<Vec<_>>(),
            "kinematics": include_str!("../kinematics.rs"),
            "cpu": if features.is_empty() { "any of its architecture".into() } else { features.join(" ") },
            "features": features,
            "message_bytes": 512,
            "system_libraries": SYSTEM_LIBRARIES,
        });
        Ok(tera::Context::from_value(context).expect("the context is an object"))
    }
}

/// Makes the two libraries of `kernel.a` and the C files in `folder`, and gives their names.
fn link(folder: &Path, name: &str) -> Result<[String; 2]> {
    let run = |variable: &str, tool: &str, arguments: &[&[&str]]| {
        let tool = env::var(variable).ok().filter(|path| !path.is_empty()).unwrap_or(tool.into());
        let mut words = tool.split_whitespace();
        let mut command = Command::new(words.next().unwrap_or_default());
        let problem =
            match command.args(words).args(arguments.concat()).current_dir(folder).output() {
                Ok(output) if output.status.success() => return Ok(()),
                Ok(output) => String::from_utf8_lossy(&output.stderr).trim().into(),
                Err(cause) => cause.to_string(),
            };
        Err(Error::Backend(format!(
            "{tool} failed ({problem}): install a C compiler and binutils (Debian's package \
             `build-essential`), or set {variable}"
        )))
    };
    let (shared, archive) = (format!("lib{name}.so"), format!("lib{name}.a"));
    let (objects, soname) =
        (["library.o", "smatrix.o", "kernel.o"], format!("-Wl,-soname,{shared}"));
    // One object holds the kernel and what it uses of `std`. That part is hidden, or it would
    // clash with the `std` of another library.
    let entry = format!("{name}_kernel");
    let join = ["-r", "--gc-sections", "--force-group-allocation", "-u", &entry];
    run("LD", "ld", &[&join, &["kernel.a", "-o", "kernel.o"]])?;
    let strip = ["--strip-debug", "--strip-unneeded", "-R", ".llvmbc", "-R", ".llvmcmd"];
    run("OBJCOPY", "objcopy", &[&strip, &["-G", &entry, "kernel.o"]])?;
    run("CC", "cc", &[&["-std=gnu11", "-O2", "-fPIC", "-c", "library.c", "smatrix.c"]])?;
    run("CC", "cc", &[&["-shared", &soname, "-o", &shared], &objects, &SYSTEM_LIBRARIES])?;
    run("AR", "ar", &[&["rcs", &archive], &objects])?;
    Ok([shared, archive])
}
