//! The geometry of the pictures, as read back from their SVG.

use cfqcd_generator::{Abelian, ColoredReaction, Model, Picture};
use itertools::Itertools;
use num_complex::Complex64 as Point;

type Segment = [Point; 2];

const PROPAGATOR_NAME: &str = r#"font-size="11">"#;

fn elements<'a>(svg: &'a str, tag: &str) -> Vec<&'a str> {
    let start = format!("<{tag} ");
    svg.lines().filter(|line| line.starts_with(&start)).collect()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    let after = element.split_once(&format!(" {name}=\"")).unwrap().1;
    after.split_once('"').unwrap().0
}

fn numbers(element: &str, name: &str) -> Vec<f64> {
    let words = attribute(element, name).split([' ', ',']);
    words.map(|word| word.parse().unwrap()).collect()
}

fn points(element: &str) -> Vec<Point> {
    let pairs = numbers(element, "points").into_iter().tuples();
    pairs.map(|(x, y)| Point::new(x, y)).collect()
}

/// The least distance between two segments.
fn distance(a: Segment, b: Segment) -> f64 {
    let side = |[p, q]: Segment, r: Point| ((q - p).conj() * (r - p)).im;
    let parts = |a, [p, q]: Segment| side(a, p) * side(a, q) < 0.0;
    let to = |[p, q]: Segment, r: Point| {
        (p + (q - p) * ((r - p) / (q - p)).re.clamp(0.0, 1.0) - r).norm()
    };
    let ends = [to(a, b[0]), to(a, b[1]), to(b, a[0]), to(b, a[1])];
    let start = if parts(a, b) && parts(b, a) { 0.0 } else { f64::MAX };
    ends.into_iter().fold(start, f64::min)
}

/// The corners of a box around a text, for a font as wide as DejaVu Sans Bold.
fn text_box(text: &str) -> Segment {
    let [x, y, size] = ["x", "y", "font-size"].map(|name| numbers(text, name)[0]);
    let letters = text.split('<').flat_map(|tag| tag.split_once('>'));
    let letters = letters.map(|(_, text)| text.len()).sum::<usize>() as f64;
    let (width, depth) = match text.contains("<tspan") {
        true => (0.7 * (size + 10.0 * (letters - 1.0)), 6.0),
        false => (0.7 * size * letters, 2.0),
    };
    [Point::new(x - width / 2.0, y - size), Point::new(x + width / 2.0, y + depth)]
}

fn sides([low, high]: Segment) -> impl Iterator<Item = Segment> {
    let corners = [low, Point::new(low.re, high.im), high, Point::new(high.re, low.im)];
    (0..4).map(move |i| [corners[i], corners[(i + 1) % 4]])
}

fn check_clear(svg: &str, legs: usize) {
    // A wavy line stays close to the segment between its ends.
    let segment = |line: &&str| [points(line)[0], *points(line).last().unwrap()];
    let lines = elements(svg, "polyline").iter().map(segment).collect_vec();
    for (&a, &b) in lines.iter().tuple_combinations() {
        // Lines that meet must part at an angle; all others keep their distance.
        match a.iter().cartesian_product(&b).find(|(p, q)| p == q) {
            Some((meet, _)) => {
                let away = |[p, q]: Segment| p + q - 2.0 * meet;
                assert!((away(a) / away(b)).arg().abs() > 0.3, "lines fold:\n{svg}");
            }
            None => assert!(distance(a, b) > 3.0, "lines cross:\n{svg}"),
        }
    }
    let labels = elements(svg, "text").into_iter().map(text_box).collect_vec();
    assert_eq!(labels.len() - svg.matches(PROPAGATOR_NAME).count(), 2 * legs);
    let below = |p: Point, q: Point| p.re < q.re && p.im < q.im;
    for (a, b) in labels.iter().tuple_combinations() {
        assert!(!(below(a[0], b[1]) && below(b[0], a[1])), "labels overlap:\n{svg}");
    }
    let view = numbers(elements(svg, "svg")[0], "viewBox");
    let (low, high) =
        (Point::new(view[0], view[1]), Point::new(view[0] + view[2], view[1] + view[3]));
    for &point in lines.iter().chain(&labels).flatten() {
        assert!(below(low, point) && below(point, high), "cut off:\n{svg}");
    }
    for (side, &line) in labels.into_iter().flat_map(sides).cartesian_product(&lines) {
        assert!(distance(side, line) > 0.0, "a line touches a label:\n{svg}");
    }
}

/// Each color line is unbroken, and an arrow on each piece points along it.
fn check_lines(svg: &str, class: &ColoredReaction) {
    let is_colored = |element: &&str| !element.contains("black");
    let pieces = elements(svg, "polyline").into_iter().filter(is_colored);
    let mut inks = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (piece, arrow) in pieces.zip_eq(elements(svg, "polygon").into_iter().filter(is_colored)) {
        let (ends, head) = (points(piece), points(arrow));
        let heading = (2.0 * head[0] - head[1] - head[2]) / (ends[1] - ends[0]);
        assert!(heading.arg().abs() < 0.1, "an arrow is askew:\n{svg}");
        inks.entry(attribute(piece, "stroke")).or_default().push(ends);
    }
    let lines = class.particles().into_iter().flat_map(|particle| particle.lines);
    assert_eq!(2 * inks.len(), lines.filter(|&line| line > 0).count());
    for pieces in inks.values() {
        let goes_on = |piece: &&Vec<Point>| pieces.iter().any(|next| next[0] == piece[1]);
        assert_eq!(pieces.iter().filter(goes_on).count(), pieces.len() - 1, "broken:\n{svg}");
    }
}

fn classes(line: &str) -> Vec<ColoredReaction> {
    ColoredReaction::named(line, &Model::built_in("heft").unwrap(), Abelian::All).unwrap()
}

fn pictures(class: &ColoredReaction) -> Vec<Picture> {
    let forest = class.diagrams(Abelian::All).unwrap();
    forest.trees().map(|tree| Picture::of_tree(class, &tree)).collect()
}

#[test]
fn no_lines_cross_and_no_labels_overlap() {
    let qcd = ["gg_gg", "ud_ud", "gg_ttxg", "gg_5g", "uux_5g", "uu_uuggg", "ud_udssxg", "gg_8g"];
    let others = ["uux_z", "udx_epvegg", "epem_wpwmh", "gg_ttxh", "ud_epemud"];
    let line = "u1 u9~ > g98 g87 g76 g65 g54 g43 g32 g21";
    for class in qcd.into_iter().chain(others).chain([line]).flat_map(classes) {
        for picture in pictures(&class).into_iter().chain([Picture::of_flow(&class)]) {
            let svg = picture.svg();
            check_clear(&svg, class.reaction().legs().len());
            check_lines(&svg, &class);
        }
    }
}

/// The blobs, and the dotted, dashed and wavy lines of each diagram of a class.
fn marks(class: &str) -> Vec<[usize; 4]> {
    let marks = pictures(&classes(class)[0]).into_iter().map(|picture| {
        let (svg, dot) = (picture.svg(), picture.dot());
        assert_eq!(dot.matches(" -> ").count(), svg.matches("<polyline").count());
        let in_svg = ["<circle", r#"dasharray="0.1"#, r#"dasharray="6"#, r#"fill="none""#];
        let in_dot = ["shape=circle", "dotted", "dashed", "bold"];
        let counts = in_svg.map(|mark| svg.matches(mark).count());
        assert_eq!(counts, in_dot.map(|mark| dot.matches(mark).count()));
        counts
    });
    marks.sorted().collect()
}

#[test]
fn each_kind_of_particle_has_its_line() {
    // The Abelian gluon has 3 places beside two emissions, and 2 beside a three-gluon vertex.
    let (plain, blob) = ([0, 1, 0, 0], [1, 1, 0, 0]);
    assert_eq!(marks("u1 u3~ > g32 g21 g0"), [plain, plain, plain, blob, blob]);
    assert_eq!(marks("u1 u1~ > z h g0 HIG=0"), [[0, 1, 1, 2]; 2]);
    assert_eq!(marks("g g > h"), [[1, 0, 1, 0]]);
}

#[test]
fn propagators_are_named() {
    let name =
        |picture: &Picture| picture.svg().split(PROPAGATOR_NAME).nth(1).unwrap()[..1].to_owned();
    assert_eq!(pictures(&classes("u u~ > w+ w-")[0]).iter().map(name).sorted().join(""), "adz");
}

#[test]
fn the_line_style_of_the_model_is_honored() {
    let mut texts = Model::default().files().map(|(_, text)| text);
    texts[0] = texts[0].replace("V  W  ZMASS", "V  D  ZMASS");
    let model = Model::parse("m".as_ref(), texts.each_ref().map(String::as_str)).unwrap();
    let class = &ColoredReaction::named("e+ e- > z", &model, Abelian::All).unwrap()[0];
    assert_eq!(Picture::of_flow(class).svg().matches("dasharray").count(), 1);
}
