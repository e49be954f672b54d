//! A run is known by what its model and its PDF hold, and not by their names.

use crate::runs::{Folder, PDFS, assert_refused};

/// Asserts that what a run with `first` stored serves a run with `same`, and none with `others`.
fn check(folder: &Folder, card: &str, first: &str, same: &str, others: &[(&str, &str)]) {
    let store = |name: &str, option: &str, shard: &str| {
        let line = format!("{card} {option} --precision 0.05 --shard {shard}");
        folder.json(&format!("xsec {line} --out {name}.json --checkpoint {name}.state"));
        folder.json(&format!("events {line} -n 3 --out {name}.lhe"));
    };
    let uses = |option: &str| {
        store("second", option, "2/2");
        let line = format!("xsec {card} {option} --precision 0.05 --shard 1/2");
        [
            "merge first.json second.json",
            "merge first.lhe second.lhe --out both.lhe",
            &format!("{line} --adaptation grids"),
            &format!("{line} --checkpoint first.state --resume"),
        ]
        .map(|line| folder.run(line))
    };
    store("first", first, "1/2");
    folder.json(&format!("xsec {card} {first} --precision 0.05 --save-adaptation grids"));
    for (other, cause) in others {
        uses(other).iter().for_each(|output| assert_refused(output, cause));
    }
    uses(same).iter().for_each(|output| assert!(output.status.success(), "{output:?}"));
}

#[test]
fn models_are_told_apart_by_what_they_mean() {
    let folder = Folder::new();
    folder.json("model --lines 4 --quarks u,t --out plain");
    let edit = |name: &str, change: &dyn Fn(&str) -> String| {
        for file in ["particles.dat", "interactions.dat", "couplings.yaml"] {
            let lines: String = folder.text(&format!("plain/{file}")).lines().map(change).collect();
            folder.write(&format!("{name}/{file}"), &lines);
        }
    };
    edit("saved", &|line| format!("{line}\r\n# a remark\r\n"));
    edit("no-g0", &|line| if line.contains("g0 ") { String::new() } else { format!("{line}\n") });
    edit("light", &|line| line.replace("TMASS: 173", "TMASS: 170") + "\n");
    let doubled = [
        ("0.7071067811865476", "1.4142135623730951"),
        ("0.23570226039551587", "0.4714045207910317"),
    ];
    edit("strong", &|line| {
        doubled.iter().fold(format!("{line}\n"), |line, (a, b)| line.replace(a, b))
    });
    let others = [
        ("--model no-g0", "Abelian order"),
        ("--model light", "its masses are"),
        ("--model strong", "its coupling is"),
    ];
    check(&folder, "uux_gg --sqrt-s 500 --pt-min 50", "--model plain", "--model saved", &others);
}

#[test]
fn pdfs_are_told_apart_by_their_numbers() {
    let folder = Folder::new();
    let grid = |name| std::fs::read_to_string(format!("{PDFS}/{name}_0000.dat")).unwrap();
    let (name, card) = ("NNPDF23_lo_as_0130_qed", "gg_ttx --sqrt-s 13000");
    folder.write("copy.dat", &format!("# saved again\n{}", grid(name)).replace('\n', "\r\n"));
    let first = format!("--pdf {name}");
    check(&folder, card, &first, "--pdf copy.dat", &[("--pdf cteq6l1", "PDF grid")]);
    // Stored files hold the digest, so it can never change. This is the start of the SHA-256 of
    // the knots and values as doubles, computed in Python.
    assert_eq!(folder.json("merge first.json")["content"]["pdf"], "28633dcf2b359805");

    // The working folder is searched first, so this takes the name.
    folder.write(&format!("{name}_0000.dat"), &grid("NNPDF23_lo_as_0119_qed"));
    assert_refused(&folder.run(&format!("xsec {card} {first} --adaptation grids")), "PDF grid");
}

#[test]
fn a_file_that_lacks_the_record_does_not_join_two_that_differ() {
    let folder = Folder::new();
    let line = "xsec uux_gg --sqrt-s 500 --pt-min 50 --shard";
    let mut bare = folder.json(&format!("{line} 1/3"));
    bare.as_object_mut().unwrap().remove("content").unwrap();
    folder.write("bare", &bare.to_string());
    folder.json(&format!("{line} 2/3 --out whole"));
    let mut other = folder.json(&format!("{line} 3/3"));
    other["content"]["abelian"] = "0".into();
    folder.write("other", &other.to_string());
    folder.json("merge bare other");
    assert_refused(&folder.run("merge bare whole other"), "Abelian order");
}
