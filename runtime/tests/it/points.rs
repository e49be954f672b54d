//! Points files in every form that people save them in.

use std::io::Cursor;
use std::path::Path;

use cfqcd_formats::text::Lines;
use cfqcd_runtime::{Momentum, Points};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const POINT: [Momentum; 4] = [
    [12.5, 0.0, 0.0, 12.5],
    [12.5, 0.0, 0.0, -12.5],
    [12.5, 7.5, 0.0, 10.0],
    [12.5, -7.5, 0.0, -10.0],
];

/// One event, with a resonance and with its final legs in the other order.
const EVENT: &str = "<event id='1'>
5 1 1.0 91.0 0.0078 0.118
  2 -1 0 0 501   0 0 0  12.5 12.5 0 0 1
 21 -1 0 0 502 501 0 0 -12.5 12.5 0 0 1
 99  2 1 2 502   0 0 0   0   25  25 0 9
 21  1 3 3 502 503 -7.5 0 -10 12.5 0 0 1
  2  1 3 3 503   0  7.5 0  10 12.5 0 0 1
<rwgt>
<wgt id='a'> 1.0 </wgt>
</rwgt>
</event>
";

/// The momenta and the line of each point, read one point at a time.
fn read(text: &str) -> Result<(Vec<Momentum>, Vec<u64>), String> {
    let lines = Lines::new(Cursor::new(text.to_owned()), Path::new("in"));
    let mut points = Points::new(lines.unwrap(), &"ug_ug".parse().unwrap());
    let (mut momenta, mut lines) = (Vec::new(), Vec::new());
    while let Some(batch) = points.next_batch(1).map_err(|error| error.to_string())? {
        momenta.extend(batch.momenta);
        lines.extend(batch.lines);
    }
    Ok((momenta, lines))
}

fn row(separator: &str) -> String {
    POINT.as_flattened().iter().join(separator) + "\n"
}

fn legs(line: impl Fn(usize, Momentum) -> String) -> String {
    (0..4).map(|leg| line(leg + 1, POINT[leg]) + "\n").collect()
}

fn lhe(events: &str) -> String {
    format!(
        "<LesHouchesEvents version='3.0'>\n<header>\n<event>\n</header>\n{events}</LesHouchesEvents>\n"
    )
}

#[test]
fn every_form_gives_the_same_points() {
    let names = |separator| {
        (1..5).map(|i| format!("E{i},px{i},py{i},pz{i}")).join(",").replace(',', separator)
    };
    let plain = legs(|_, p| p.iter().join(" "));
    let forms = [
        (String::new(), row(" ")),
        ("# a comment\n\n".into(), row("\t").replace('\n', " # more\r\n\r\n")),
        (String::new(), row(" ").replace("12.5", "0.125D+02").replace('-', "−")),
        (String::new(), row(", ")),
        (format!("Points at 25 GeV, 2024\n,,,\n{}\n", names(",")), row(",")),
        (format!("sep=;\n{}\n", names(";")), row(";").replace('.', ",")),
        (String::new(), row("\t").replace('.', ",")),
        (
            String::new(),
            format!("\"{}\"\n", row("|").trim().replace('.', ",").replace('|', "\",\"")),
        ),
        (format!(",{}\n", (0..16).join(",")), format!("0,{}", row(","))),
        (String::new(), format!("{}\n{}", names(" "), row(" "))),
        (String::new(), format!("{POINT:?}\n")),
        (String::new(), plain.clone()),
        ("E,px,py,pz\n".into(), legs(|_, p| p.iter().join(",") + ",")),
        ("E px py pz\n".into(), legs(|_, p| format!("[ {} ]", p.iter().join(" , ")))),
        (String::new(), format!("Point 1\n{plain}")),
        (String::new(), legs(|leg, p| format!("{leg} {}", p.iter().join(" ")))),
        (String::new(), legs(|leg, p| format!("{};{}", leg - 1, p.iter().join(";")))),
        (
            " n E px py pz m\n".into(),
            legs(|leg, p| format!("{leg} {} 0.0", p.iter().join(" "))) + " ------\n",
        ),
        (
            "pid,px [GeV],py [GeV],pz [GeV],E [GeV]\n".into(),
            legs(|_, [e, x, y, z]| format!("g,{x},{y},{z},{e}")),
        ),
    ];
    let files = forms.map(|(top, point)| top + &point.repeat(2));
    for file in files.into_iter().chain([lhe(&EVENT.repeat(2))]) {
        assert_eq!(read(&file).map(|(momenta, _)| momenta), Ok(POINT.repeat(2)), "{file}");
    }
}

#[test]
fn each_point_knows_its_line() {
    let plain = legs(|_, p| p.iter().join(" "));
    assert_eq!(read(&format!("#\n{plain}\n{plain}")).unwrap().1, [2, 7]);
    assert_eq!(read(&lhe(&EVENT.repeat(2))).unwrap().1, [7, 18]);
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let good = row(" ");
    let numbered = legs(|leg, p| format!("{leg} {}", p.iter().join(" ")));
    for (file, message) in [
        ("1 2 3 4 5 6 7 8\n".into(), "in:1: wrong number of momenta: the line has 8 numbers"),
        (format!("{good}1 2 3 4\n"), "in:2: wrong number of momenta"),
        ("\n5 0 0 5\n5 0 0 -5\n".into(), "in:2: wrong number of momenta: the last point has 2"),
        (format!("{numbered}5 1 0 0 1\n"), "in:5: wrong number of momenta: this is leg 5"),
        (good.clone() + &good.replace("-7.5", "NaN"), "in:2: px of leg 4 is NaN"),
        (good.replace("-7.5", "1e999"), "in:1: px of leg 4 is inf"),
        (good.replacen("12.5", "l2.5", 1) + &good, "in:1: \"l2.5\" is not a number"),
        (format!("{good}oops\n{good}"), "in:2: \"oops\" is not a number"),
        (
            "12.5 0 0 12.5 0\n".into(),
            "in:1: 5 numbers that do not start with leg number 1 are ambiguous",
        ),
        (row(";").replace("12.5", "1.012,5"), "its commas are ambiguous"),
        ("E/MeV px/MeV py/MeV pz/MeV\n5 0 0 5\n".into(), "give the momenta in GeV"),
        (good.replacen("12.5", "#DIV/0!", 1) + &good, "in:1: \"#DIV/0!\" is not a number"),
        ("only a title\n".into(), "in:1: no points found"),
        ("\n".repeat(2_000_000), "no momentum within the limit"),
        (lhe(&EVENT.replace("  2  1", "  1  1")), "in:7: this event has the PDG codes 2 21 > 21 1"),
        (lhe(&EVENT.replace("5 1 1.0", "6 1 1.0")), "in:12: \"<rwgt>\" is not a particle's line"),
        (lhe(EVENT).replace("</LesHouchesEvents>\n", ""), "cut off"),
    ] {
        let error = read(&file).unwrap_err();
        assert!(error.contains(message), "{message}: {error}");
    }
}

#[test]
fn a_bad_cell_is_named_with_its_column() {
    let (named, good) = ("pid,E,px,py,pz\n", "g,5,0,0,5\n");
    for (file, message) in [
        (format!("{named}{good}g,5,0,oops,5\n"), "in:3: \"oops\" is not a number, in column py"),
        (format!("{named}g,5,x,y,5\n{good}"), "in:2: \"x\" is not a number, in column px"),
        (format!("{named}{good}g,5,,0,5\n"), "in:3: column px is empty"),
        (format!("{named}{good}g,5,0,0,\n"), "in:3: column pz is empty"),
        (format!("{named}{good}g,5 GeV,0,0,5\n"), "in:3: \"5 GeV\" is not a number, in column E"),
        (
            format!("{named}{good}g,5,0,5\n"),
            "in:3: the line has 4 cells, but the lines above have 5",
        ),
        (",E,px,py,pz\n0,5,,0,5\n".into(), "in:2: column px is empty"),
        ("id;E;px;py;pz\ng;5,5;0;1,2x;5\n".into(), "\"1,2x\" is not a number, in column py"),
        ("id\tE\tpx\tpy\tpz\ng\t5\t?\t0\t5\n".into(), "\"?\" is not a number, in column px"),
        ("id E [GeV] px py pz\ng 5 0 0 n/a\n".into(), "\"n/a\" is not a number, in column pz"),
        ("5,0,0,5\n5,0,,5\n".into(), "in:2: column 3 is empty"),
        ("5,5;0;0;5\n5,5;0;1,2x;5\n".into(), "in:2: \"1,2x\" is not a number, in column 3"),
    ] {
        let error = read(&file).unwrap_err();
        assert!(error.contains(message), "{message}: {error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn numbers_read_back_exactly(
        point in proptest::array::uniform4(proptest::array::uniform4(-1e4..1e4_f64)),
        (separator, mark) in proptest::sample::select(&[(" ", "."), (",", "."), (";", ","), ("\t", ",")][..]),
        exponent in "[eEdD]",
    ) {
        let number = |x: &f64| format!("{x:e}").replace('e', &exponent).replace('.', mark);
        let text = point.as_flattened().iter().map(number).join(separator);
        prop_assert_eq!(read(&text).unwrap().0, point);
    }
}
