//! The number and the form of the diagrams.

use cfqcd_generator::{Abelian, Diagram, FlowClass, Model, Node, Particle};
use itertools::Itertools;

fn diagrams(class: &FlowClass) -> Vec<Diagram> {
    Diagram::all(class, &Model::default(), Abelian::All).unwrap()
}

fn factorial(n: usize) -> usize {
    (1..=n).product()
}

fn binomial(n: usize, k: usize) -> usize {
    factorial(n) / factorial(k) / factorial(n - k)
}

#[test]
fn gluons_meet_at_one_vertex() {
    for n in 2..=8 {
        let classes = FlowClass::named(&format!("gg_{n}g"), Abelian::All).unwrap();
        assert_eq!(classes.iter().map(|class| diagrams(class).len()).collect_vec(), [1]);
    }
}

/// The n U(3) gluons form j clusters along the line, and the k Abelian ones go anywhere between:
/// Σ_j C(n − 1, j − 1) (j + k)!/j! diagrams, which is 2^(n − 1) for k = 0 and k! for n = 0.
#[test]
fn one_quark_line_has_a_closed_formula() {
    for gluons in 2..=7 {
        for (k, class) in
            FlowClass::named(&format!("uux_{gluons}g"), Abelian::All).unwrap().iter().enumerate()
        {
            let n = gluons - k;
            let clusters =
                (1..=n).map(|j| binomial(n - 1, j - 1) * factorial(j + k) / factorial(j));
            let expected = if n == 0 { factorial(k) } else { clusters.sum() };
            assert_eq!(diagrams(class).len(), expected, "{class}");
        }
    }
}

/// With Abelian gluons alone, two lines are electron-muon scattering: (n + 1)(n + 2)(n + 3) n!/6
/// ways to put n photons on the four fermion legs.
#[test]
fn two_abelian_lines_have_the_diagrams_of_qed() {
    for n in 0..=4 {
        let class = format!("u1 d2 > u1 d2{}", " g0".repeat(n)).parse().unwrap();
        assert_eq!(diagrams(&class).len(), factorial(n + 3) / 6);
    }
}

#[test]
fn diagrams_are_distinct_trees_that_keep_their_color_lines() {
    for process in ["uu_uuggg", "ud_udssxg", "gg_ttxgg"] {
        for class in FlowClass::named(process, Abelian::All).unwrap() {
            let diagrams = diagrams(&class);
            assert!(diagrams.iter().map(Diagram::to_string).all_unique(), "{class}");
            for diagram in &diagrams {
                let graph = diagram.graph();
                assert_eq!(graph.edge_count() + 1, graph.node_count());
                for vertex in graph.node_indices().filter(|&node| graph[node] == Node::Vertex) {
                    let below =
                        diagram.children(vertex).into_iter().map(|child| diagram.particle(child));
                    let lines = below
                        .chain([diagram.particle(vertex).anti()])
                        .map(Particle::lines)
                        .collect_vec();
                    let ends =
                        |end: usize| lines.iter().map(|line| line[end]).sorted().collect_vec();
                    assert_eq!(ends(0), ends(1), "{class}: {diagram}");
                }
            }
        }
    }
}
