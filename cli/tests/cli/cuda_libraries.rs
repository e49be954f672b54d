//! Which of NVIDIA's libraries are used, and by which process.

use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use cfqcd_emulator::{Emulation, Fault};
use cfqcd_runtime::{Backend, MatrixElement, Options, RandomPoints};

/// An NVRTC of CUDA 13, which is too new for the stand-in driver, and so never gets to compile.
const TOOLKIT: &str = "
int nvrtcVersion(int *major, int *minor) { *major = 13; *minor = 0; return 0; }
int nvrtcGetNumSupportedArchs(int *count) { *count = 1; return 0; }
int nvrtcGetSupportedArchs(int *list) { *list = 80; return 0; }
#define FAILS(name) int nvrtc##name(void) { return 1; }
FAILS(CreateProgram) FAILS(CompileProgram) FAILS(DestroyProgram) FAILS(GetProgramLog)
FAILS(GetProgramLogSize) FAILS(GetPTX) FAILS(GetPTXSize) FAILS(GetCUBIN) FAILS(GetCUBINSize)
";

#[test]
fn the_first_folder_on_the_library_path_chooses_nvrtc() {
    let home = tempfile::tempdir().unwrap();
    let mut eval = Command::new(env!("CARGO_BIN_EXE_cfqcd"));
    eval.args(["eval", "gg_gg", "--random", "1", "--backend", "cuda"]);
    Emulation { fault: Some(Fault::NoNvrtc), ..Emulation::default() }.apply(&mut eval).unwrap();
    let path = eval.get_envs().find(|(name, _)| *name == "LD_LIBRARY_PATH").unwrap().1.unwrap();
    let driver: PathBuf = env::split_paths(path).next().unwrap();

    let [toolkit, wheel] = ["toolkit", "wheel"].map(|name| home.path().join(name));
    [&toolkit, &wheel].into_iter().for_each(|folder| fs::create_dir(folder).unwrap());
    let mut cc = assert_cmd::Command::new("cc");
    cc.args(["-shared", "-fPIC", "-xc", "-", "-o", "libnvrtc.so.13"]).current_dir(&toolkit);
    cc.write_stdin(TOOLKIT).assert().success();
    symlink("libnvrtc.so.13", toolkit.join("libnvrtc.so")).unwrap();
    // One library stands in for both the driver and NVRTC.
    symlink(driver.join("libcuda.so"), wheel.join("libnvrtc.so.12")).unwrap();

    let mut said = |folders: [&Path; 3]| {
        let output = eval.env("LD_LIBRARY_PATH", env::join_paths(folders).unwrap()).output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    let refusal = said([&toolkit, &wheel, &driver]);
    assert!(
        refusal.contains("NVRTC 13.0 is newer") && refusal.contains("first on LD_LIBRARY_PATH")
    );
    assert_eq!(said([&wheel, &toolkit, &driver]), "");
    // Within one folder, the release that suits the driver is taken.
    fs::rename(wheel.join("libnvrtc.so.12"), toolkit.join("libnvrtc.so.12")).unwrap();
    assert_eq!(said([&toolkit, &wheel, &driver]), "");
}

#[test]
fn use_after_a_fork_names_spawn() {
    const INNER: &str = "CFQCD_TEST_IS_EMULATED";
    if env::var_os(INNER).is_none() {
        // The library path is read when a program starts, so this test starts itself again.
        let mut again = Command::new(env::current_exe().unwrap());
        again.args(["--exact", "cuda_libraries::use_after_a_fork_names_spawn"]).env(INNER, "1");
        Emulation::default().apply(&mut again).unwrap();
        let output = again.output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
        return;
    }
    let mut options = Options::default();
    options.backend = Backend::Cuda { device: 0 };
    let evaluate = move |process: &str| {
        let momenta = RandomPoints::new(&[0.0; 4], None, 1)?.take(1);
        MatrixElement::new(&process.parse()?, &options)?.unchecked().sums(&momenta)
    };
    let before = evaluate("gg_gg").unwrap();
    let in_child = evaluate.clone();
    let check = move || {
        // A kernel that the parent has loaded, and one that it has not.
        let refused = |process| in_child(process).is_err_and(|e| e.to_string().contains("spawn"));
        let is_refused = refused("gg_gg") && refused("ug_ug");
        is_refused.then_some(()).ok_or(io::ErrorKind::Other.into())
    };
    // SAFETY: `check` runs between fork and exec. No other thread of this program is at work, so
    // it finds no lock held.
    let status = unsafe { Command::new("true").pre_exec(check).status() };
    assert!(status.unwrap().success());
    assert_eq!(evaluate("gg_gg").unwrap(), before);
}
