//! PDF sets are found where LHAPDF finds them.

use std::os::unix::fs::PermissionsExt;
use std::process::Output;

use crate::runs::{Folder, PDFS, assert_refused};

const SET: &str = "NNPDF23_lo_as_0130_qed";

/// A folder whose `sets` has member 3 of a set that is known, of one that states its id, and of
/// one that `pdfsets.index` lists. `bin` has an `lhapdf-config` that knows no folder yet.
fn with_sets() -> Folder {
    let folder = Folder::new();
    let grid = std::fs::read_to_string(format!("{PDFS}/{SET}_0000.dat")).unwrap();
    for set in [SET, "Stated", "Listed"] {
        folder.write(&format!("sets/{set}/{set}_0003.dat"), &grid);
    }
    folder.write("sets/Stated/Stated.info", "SetDesc: mine\nSetIndex: 900100\n");
    folder.write("sets/pdfsets.index", "# id name version\n900000 Listed 1\n900050 Absent 2\n");
    folder.write("bin/lhapdf-config", "#!/bin/sh\n[ \"$1\" = --datadir ] && echo \"$INSTALLED\"\n");
    let runnable = std::fs::Permissions::from_mode(0o755);
    std::fs::set_permissions(folder.path("bin/lhapdf-config"), runnable).unwrap();
    folder
}

/// Writes one event, with `variable` as the only way to the sets.
fn events(folder: &Folder, variable: &str, pdf: &str) -> Output {
    let line = format!("events gg_ttx --sqrt-s 13000 -n 1 --out x.lhe --pdf {pdf}");
    let mut command = folder.command(&[], &line);
    command.env_remove("LHAPDF_DATA_PATH").env_remove("LHAPATH").env(variable, folder.path("sets"));
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    command.env("PATH", path).output().unwrap()
}

#[test]
fn a_member_is_found_by_its_id_or_its_name_on_each_path() {
    let folder = with_sets();
    for variable in ["LHAPDF_DATA_PATH", "LHAPATH", "INSTALLED"] {
        for (pdf, id) in
            [("247003", 247003), ("900103", 900103), ("900003", 900003), ("Listed/3", 900003)]
        {
            let output = events(&folder, variable, pdf);
            assert!(output.status.success(), "{variable} {pdf}: {output:?}");
            assert!(folder.text("x.lhe").contains(&format!(" 0 0 {id} {id} -4 ")), "{pdf}");
        }
    }
    let sigma =
        |pdf| folder.json(&format!("xsec gg_ttx --sqrt-s 13000 --pdf {pdf}"))["sigma_pb"].clone();
    assert_eq!(sigma("247000"), sigma(SET));
}

#[test]
fn a_missing_set_gets_the_command_that_fetches_it() {
    let folder = with_sets();
    for (pdf, command) in [
        ("247004", "/NNPDF23_lo_as_0130_qed.tar.gz | tar xz"),
        ("900051", "lhapdf install Absent"),
        ("CT18NLO/2", "/CT18NLO.tar.gz | tar xz"),
        ("17", "/pdfsets.index"),
        ("a;b", "Give the name of a set"),
    ] {
        assert_refused(&events(&folder, "LHAPATH", pdf), command);
    }
}
