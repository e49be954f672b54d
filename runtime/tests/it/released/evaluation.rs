//! Values, options, points, errors and the cache.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use cfqcd_runtime::*;

use super::POINT;

const G2: f64 = 4.0 * PI * 0.118;

#[track_caller]
fn assert_value(found: Vec<f64>, expected: f64) {
    assert!(found.len() == 1 && (found[0] / expected - 1.0).abs() < 1e-12, "{found:?}");
}

/// The values are those of 4/9 g⁴ (s² + u²)/t² and its parts.
#[test]
fn a_matrix_element() -> Result<()> {
    // Nothing but the parameter of `new` tells `parse` its type.
    let element = MatrixElement::new(&"u d > u d".parse()?, &Options::default())?;
    let (process, masses): (&Process, &[f64]) = (element.process(), element.masses());
    assert_eq!((masses, element.has_sum()), (&[0.0; 4][..], true));
    let (plus, colors) = (Helicities::parse(process, "++++")?, Colors::parse(process, "1,2,1,2")?);
    let g4 = G2 * G2;
    assert_value(element.evaluate(&POINT)?, 20.0 / 9.0 * g4);
    assert_value(element.evaluate_part(&POINT, None, None)?, 20.0 / 9.0 * g4);
    assert_value(element.evaluate_part(&POINT, Some(plus), Some(colors))?, g4 / 81.0);

    let unchecked: Unchecked<'_> = element.unchecked();
    let flow = "u1 d2 > u2 d1".parse::<FlowClass>()?.flow();
    assert_value(Unchecked::sums(&unchecked, &POINT)?, 20.0 / 9.0 * g4);
    assert_value(unchecked.helicity_sums(&POINT, &[(0_usize, plus)])?, 8.0 / 9.0 * g4);
    assert_value(unchecked.samples(&POINT, &[(plus, colors)])?, g4 / 81.0);
    let amplitudes: Vec<Complex64> = unchecked.amplitudes(&POINT, &[(0_usize, plus, flow)])?;
    assert_value(vec![amplitudes[0].norm()], 2.0 * G2);
    assert!(unchecked.vanishes(Helicities::parse(process, "-++-")?) && !unchecked.vanishes(plus));
    let operations: [usize; 3] = [
        unchecked.sum_operations()?,
        unchecked.helicity_sum_operations()?,
        unchecked.flow_operations(plus, flow)?,
    ];
    assert!(!operations.contains(&0));

    let partial = PartialAmplitude::new(&"u1 d2 > u2 d1".parse()?, &Options::default())?;
    assert_eq!((partial.masses(), partial.evaluate(&POINT, plus)?), (masses, amplitudes));
    Ok(())
}

#[test]
fn options() -> Result<()> {
    let mut options = Options::default();
    let Options { model, backend, simd, abelian, alpha_s, .. } = options.clone();
    let _: Model = model;
    assert_eq!((backend, simd, abelian, alpha_s), (Backend::Cpu, None, Abelian::All, 0.118_f64));
    let () = options.set_mass(Flavor::Bottom, 4.7);
    assert_eq!([options.mass(Flavor::Bottom), options.mass(Flavor::Top)], [4.7, 173_f64]);
    let () = options.check()?;
    options.simd = Some("portable".parse()?);
    let described: String = options.describe_backend()?;
    assert!(described.contains("portable"));
    options.alpha_s = -1.0;
    assert!(matches!(options.check(), Err(Error::Input(_))));

    assert_eq!(Backend::default(), Backend::Cpu);
    assert!(matches!(Backend::Cuda { device: 1_usize }, Backend::Cuda { device: 1 }));
    let (paths, available): (_, Vec<Simd>) =
        ([Simd::Avx512, Simd::Avx2, Simd::Portable], Simd::available());
    assert_eq!(paths.map(|path| path.to_string()), ["avx512", "avx2", "portable"]);
    assert_eq!(Some(&Simd::choose(Some(Simd::Portable))?), available.last());
    assert!(available.contains(&Simd::choose(None)?));
    Ok(())
}

#[test]
fn errors() -> Result<()> {
    let element = MatrixElement::new(&"ud_ud".parse()?, &Options::default())?;
    let kind = |error: Error| -> (usize, String) {
        match error {
            Error::Point { index, problem } => (index, problem),
            Error::Generator(cause) => (10, cause.to_string()),
            Error::Input(message) => (11, message),
            Error::Backend(message) => (12, message),
            other => panic!("{other}"),
        }
    };
    let off_shell = [POINT, [[1.0, 0.0, 0.0, 0.0]; 4]].concat();
    assert_eq!(kind(element.evaluate(&off_shell).unwrap_err()).0, 1);
    assert_eq!(kind("ud_uu".parse::<Process>().unwrap_err().into()).0, 10);
    assert_eq!(kind(element.evaluate(&POINT[..3]).unwrap_err()).0, 11);
    let exported: Result<Vec<PathBuf>> = element.export(Path::new("/dev/null/lib"), None::<&str>);
    assert_eq!(kind(exported.unwrap_err()).0, 12);
    assert_eq!(kind(Error::Point { index: 2, problem: "made".into() }), (2, "made".into()));
    Ok(())
}

#[test]
fn points() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let (path, process) = (folder.path().join("points.txt"), "ud_ud".parse()?);
    std::fs::write(&path, format!("#\n{POINT:?}\n")).unwrap();
    let lines = generator::text::Lines::open(&path)?;
    for mut points in [Points::open(&path, &process)?, Points::new(lines, &process)] {
        let name: &Path = points.name();
        assert_eq!(name, path);
        let PointBatch { momenta, lines, .. } = points.next_batch(5_usize)?.unwrap_or_default();
        assert_eq!((momenta, lines), (POINT.to_vec(), vec![2_u64]));
        assert_eq!(points.next_batch(5)?, None);
    }

    let momenta: Vec<Momentum> = RandomPoints::new(&[0.0; 4], Some(500.0), 1_u64)?.take(2_usize);
    assert_eq!((momenta.len(), &momenta[4..6]), (8, &POINT[..2]));
    let (uniforms, mut out) = ([0.1, 0.2, 0.3, 0.4, 0.9, 0.8, 0.7, 0.6], [[0.0; 4]; 4]);
    assert_value(vec![rambo(500.0, &[0.0; 4], &uniforms, &mut out)], 1.0 / (8.0 * PI));
    assert_eq!(out[..2], POINT[..2]);
    Ok(())
}

#[test]
fn the_cache() -> Result<()> {
    MatrixElement::new(&"ud_ud".parse()?, &Options::default())?.evaluate(&POINT)?;
    let (folder, kernels): (Option<PathBuf>, Vec<CachedKernel>) = (cache_dir(), cached_kernels()?);
    let CachedKernel { path, bytes, .. } = kernels[0].clone();
    assert_eq!((path.parent(), bytes), (folder.as_deref(), path.metadata().unwrap().len()));
    // The other tests need their kernels.
    let _: fn() -> Result<()> = clear_cache;
    Ok(())
}
