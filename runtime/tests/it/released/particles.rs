//! Particles, processes, states and models.

use std::path::Path;

use cfqcd_runtime::{
    Abelian, Colors, Flavor, FlowClass, Helicities, Model, Particle, Parton, Process, Result,
};

#[test]
fn flavors_and_partons() -> Result<()> {
    let code = |flavor: Flavor| match flavor {
        Flavor::Down => 1,
        Flavor::Up => 2,
        Flavor::Strange => 3,
        Flavor::Charm => 4,
        Flavor::Bottom => 5,
        Flavor::Top => 6,
    };
    const FLAVORS: [Flavor; 6] = Flavor::ALL;
    assert!(FLAVORS.is_sorted());
    assert_eq!(FLAVORS.map(code), FLAVORS.map(|flavor| flavor as i32 + 1));
    assert_eq!(FLAVORS.map(Flavor::letter), ['d', 'u', 's', 'c', 'b', 't']);
    assert_eq!(("t".parse::<Flavor>()?, Flavor::Top.to_string()), (Flavor::Top, "t".into()));

    let pdg = |parton: Parton| match parton {
        Parton::Gluon => 21,
        Parton::Quark(flavor) => code(flavor),
        Parton::Antiquark(flavor) => -code(flavor),
    };
    let partons = [Parton::Gluon, Parton::Quark(Flavor::Up), Parton::Antiquark(Flavor::Up)];
    assert!(partons.is_sorted());
    assert_eq!(partons.map(Parton::pdg), partons.map(pdg));
    assert_eq!(partons.map(Parton::anti), [partons[0], partons[2], partons[1]]);
    assert_eq!(partons.map(Parton::flavor), [None, Some(Flavor::Up), Some(Flavor::Up)]);
    assert_eq!(partons.map(Parton::has_color), [true, true, false]);
    assert_eq!(partons.map(Parton::has_anticolor), [true, false, true]);
    assert_eq!(partons.map(|parton| parton.to_string()), ["g", "u", "u~"]);
    Ok(())
}

#[test]
fn particles_with_their_lines() {
    let flavor = Flavor::Up;
    let particles = [
        Particle::Gluon { anticolor: 4, color: 3 },
        Particle::AbelianGluon,
        Particle::Quark { flavor, line: 3 },
        Particle::Antiquark { flavor, line: 3 },
    ];
    let lines = |particle: Particle| -> [u8; 2] {
        match particle {
            Particle::Gluon { anticolor, color } => [color, anticolor],
            Particle::AbelianGluon => [0, 0],
            Particle::Quark { flavor: _, line } => [line, 0],
            Particle::Antiquark { flavor: _, line } => [0, line],
        }
    };
    let names = ["g43", "g0", "u3", "u3~"];
    assert!(particles.is_sorted());
    assert_eq!(particles.map(Particle::lines), particles.map(lines));
    assert_eq!(particles.map(Particle::parton).map(Parton::pdg), [21, 21, 2, -2]);
    assert_eq!(particles.map(Particle::anti).map(|p| p.to_string()), ["g34", "g0", "u3~", "u3"]);
    assert_eq!(names.map(str::parse), particles.map(Ok::<_, String>));
}

#[test]
fn a_process() -> Result<()> {
    let (u, g) = (Parton::Quark(Flavor::Up), Parton::Gluon);
    let process: Process = Process::new([u, g, u, g, g].into_iter().collect())?;
    assert_eq!(process, "u g > u g g".parse()?);
    let (legs, name, denominator): (&[Parton], String, f64) =
        (process.legs(), process.name(), process.denominator());
    assert_eq!((legs, &*name, denominator), (&[u, g, u, g, g][..], "ug_ugg", 192.0));
    assert_eq!(process.to_string(), "u g > u g g");
    assert_eq!(process.outgoing().clone().collect::<Vec<Parton>>(), [u.anti(), g, u, g, g]);
    assert!(Process::new(vec![u, g, g, g]).is_err());
    Ok(())
}

#[test]
fn orders_helicities_and_colors() -> Result<()> {
    let most = |order: Abelian| match order {
        Abelian::Zero => 0,
        Abelian::One => 1,
        Abelian::All => 2,
    };
    const ORDERS: [Abelian; 3] = Abelian::ALL;
    assert!(ORDERS.is_sorted());
    assert_eq!(ORDERS.map(most), ORDERS.map(|order| order as usize));
    assert_eq!(ORDERS.map(|order| order.keeps(1_usize)), [false, true, true]);
    assert_eq!(ORDERS.map(|order| order.to_string()), ["0", "1", "all"]);
    assert_eq!(Abelian::default(), "all".parse()?);

    let (process, other): (Process, Process) = ("uux_gg".parse()?, "gg_ggg".parse()?);
    let helicities: Helicities = Helicities::from_bits(&process, 0b0110_u16);
    assert_eq!(helicities, Helicities::parse(&process, "-++-")?);
    assert_eq!([0_usize, 1].map(|leg| Helicities::sign(helicities, leg)), [-1_i8, 1]);
    assert_eq!(Helicities::all(&process).nth(0b0110), Some(helicities));
    assert_eq!((Helicities::all(&process).count(), &*helicities.to_string()), (16, "-++-"));
    let () = Helicities::check(helicities, &process)?;

    let colors: Colors = Colors::new(&process, &[[1_u8, 0], [0, 2], [1, 3], [3, 2]])?;
    assert_eq!(colors, Colors::parse(&process, "1,2,13,32")?);
    assert_eq!(Colors::charges(&colors, 2_usize), [1_u8, 3]);
    assert_eq!(colors.to_string(), "1,2,13,32");
    let () = Colors::check(&colors, &process)?;
    assert!(helicities.check(&other).is_err() && colors.check(&other).is_err());
    Ok(())
}

#[test]
fn a_model() -> Result<()> {
    let built_in = Model::default();
    assert_eq!([Flavor::Bottom, Flavor::Top].map(|quark| built_in.mass(quark)), [0.0, 173_f64]);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/paper-model");
    let paper: Model = Model::read(&folder)?;
    for model in [&built_in, &paper] {
        assert!((model.coupling() + 0.5_f64.sqrt()).abs() < 1e-15);
        assert_eq!(model.abelian(Abelian::One), Abelian::One);
        let () = model.check(&"ud_ud".parse()?, Abelian::All)?;
        let () = model.check_class(&"u1 d2 > u2 d1".parse::<FlowClass>()?, Abelian::All)?;
    }
    assert!(paper.check(&"gg_ttx".parse()?, Abelian::All).is_err());
    assert!(Model::read("nowhere".as_ref()).is_err());
    Ok(())
}
