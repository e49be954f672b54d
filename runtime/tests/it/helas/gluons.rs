//! The paper's gluon routines, from its V₃, V₄ and off-shell recursion.

use std::array::from_fn;

use cfqcd_runtime::Complex64;
use itertools::Itertools;

use super::wave::{I, Wave, dot, minus, square, total_momentum};

/// `gluon#`: the amplitude of any number of gluons. The last one stays alone and meets the current
/// of the others, so that no diagram is counted twice.
pub(super) fn gluon(waves: &[Wave], g: f64) -> Complex64 {
    let (others, last) = (&waves[..waves.len() - 1], &waves[waves.len() - 1]);
    let cubic = pairs(others, g)
        .map(|[a, b]| -I * dot(&three_vertex(&a, &b, last.momentum, g), &last.components));
    let quartic = triples(others, g).map(|[a, b, c]| ggggcf([&a, &b, &c, last], g));
    cubic.chain(quartic).sum()
}

/// `jgluo#`: the off-shell current of any number of gluons.
pub(super) fn jgluo(waves: &[Wave], g: f64) -> Wave {
    if let [single] = waves {
        return *single;
    }
    let cubic = pairs(waves, g).map(|[a, b]| {
        let third = total_momentum([&a, &b]).map(|component| -component);
        propagate(three_vertex(&a, &b, third, g), [&a, &b])
    });
    let quartic = triples(waves, g).map(|[a, b, c]| jgggcf([&a, &b, &c], g));
    let terms: Vec<_> = cubic.chain(quartic).collect();
    Wave {
        components: from_fn(|mu| terms.iter().map(|term| term.components[mu]).sum()),
        ..terms[0]
    }
}

/// `jioaxx`: the current of the Abelian gluon is −N times that of a U(3) gluon.
pub(super) fn jioaxx(current: [Complex64; 4]) -> [Complex64; 4] {
    current.map(|component| -3.0 * component)
}

/// The amplitude of a ring of gluons and the scalar of s G²/4. Two, three or four arcs of the ring
/// meet the scalar, and the last two vertices are those of −G²/4 with the other sign.
pub(super) fn fusion(ring: &[Wave], g: f64) -> Complex64 {
    let twice = ring.repeat(2);
    let cuts = (2..=4).flat_map(|arcs| (0..ring.len()).combinations(arcs));
    let vertex = |cuts: Vec<usize>| {
        let arcs = cuts.iter().copied().chain([cuts[0] + ring.len()]).tuple_windows();
        match &arcs.map(|(start, end)| jgluo(&twice[start..end], g)).collect_vec()[..] {
            [a, b] => {
                let momenta = dot(&a.momentum, &b.momentum.map(Complex64::from));
                dot(&a.momentum, &b.components) * dot(&b.momentum, &a.components)
                    - momenta * dot(&a.components, &b.components)
            }
            [a, b, c] => I * dot(&three_vertex(a, b, c.momentum, g), &c.components),
            [a, b, c, d] => -ggggcf([a, b, c, d], g),
            _ => unreachable!("there are two to four arcs"),
        }
    };
    cuts.map(vertex).sum()
}

/// `ggggcf`: the amplitude of the contact vertex for one color flow.
fn ggggcf([a, b, c, d]: [&Wave; 4], g: f64) -> Complex64 {
    -I * dot(&four_vertex([a, b, c], g), &d.components)
}

/// `jgggcf`: the off-shell current of the contact vertex for one color flow.
fn jgggcf(waves: [&Wave; 3], g: f64) -> Wave {
    propagate(four_vertex(waves, g), waves)
}

/// The currents of each way to cut the gluons in two.
fn pairs(waves: &[Wave], g: f64) -> impl Iterator<Item = [Wave; 2]> {
    (1..waves.len()).map(move |k| [jgluo(&waves[..k], g), jgluo(&waves[k..], g)])
}

/// The currents of each way to cut the gluons in three.
fn triples(waves: &[Wave], g: f64) -> impl Iterator<Item = [Wave; 3]> {
    let cuts = (2..waves.len()).flat_map(|q| (1..q).map(move |k| (k, q)));
    cuts.map(move |(k, q)| [&waves[..k], &waves[k..q], &waves[q..]].map(|part| jgluo(part, g)))
}

/// V₃^νρμ(p, q, r) A_ν B_ρ = i G2 {(q − p)^μ A·B + (r − q)·A B^μ + (p − r)·B A^μ}.
fn three_vertex(first: &Wave, second: &Wave, r: [f64; 4], g: f64) -> [Complex64; 4] {
    let (a, b, p, q) = (first.components, second.components, first.momentum, second.momentum);
    let (ab, on_a, on_b) = (dot(&a, &b), dot(&minus(r, q), &a), dot(&minus(p, r), &b));
    from_fn(|mu| I * g * (minus(q, p)[mu] * ab + on_a * b[mu] + on_b * a[mu]))
}

/// V₄^νρσμ A_ν B_ρ C_σ = i G2² (2 A·C B^μ − A·B C^μ − B·C A^μ).
fn four_vertex(waves: [&Wave; 3], g: f64) -> [Complex64; 4] {
    let [a, b, c] = waves.map(|wave| wave.components);
    from_fn(|mu| {
        I * g * g * (2.0 * dot(&a, &c) * b[mu] - dot(&a, &b) * c[mu] - dot(&b, &c) * a[mu])
    })
}

/// The propagator −i/P² on a vertex of some waves.
fn propagate<const N: usize>(vertex: [Complex64; 4], waves: [&Wave; N]) -> Wave {
    let momentum = total_momentum(waves);
    Wave { components: vertex.map(|v| -I * v / square(&momentum)), momentum }
}
