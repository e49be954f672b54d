//! One product of a Lorentz polynomial, as products of two values at a time.
//!
//! Its tensors and the indices between them form a graph. A tree is computed from its leaves, and an
//! index that closes a loop is summed over the four axes. One piece holds the open place of the
//! vertex, and each other is a scalar.

use std::rc::Rc;

use cfqcd_models::{Chain, End, Factor, Number, Spin};
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::formula::{Chirality, Rule};

const BOTH: Chirality = Chirality::Both;

/// How to compute a value from the currents at a vertex.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Recipe {
    One,
    Axis(u8),
    /// That which flows out at a place.
    Momentum(u8),
    /// The current at a place.
    Part(u8),
    Product(Rule, Rc<[Self; 2]>),
    Sum(Rc<[(Number, Self)]>),
}

impl Recipe {
    pub fn product(rule: Rule, a: Self, b: Self) -> Self {
        Self::Product(rule, Rc::new([a, b]))
    }

    /// A sum over the size that most of its coefficients have, and that size.
    pub fn sum(mut terms: Vec<(f64, Self)>) -> (f64, Self) {
        if terms.len() == 1 {
            return terms.remove(0);
        }
        let sizes = terms.iter().map(|term| Number::new(term.0.abs())).counts();
        let size = sizes
            .into_iter()
            .max_by_key(|&(size, count)| (count, size))
            .map_or(1.0, |it| it.0.value());
        (
            size,
            Self::Sum(
                terms.into_iter().map(|(value, term)| (Number::new(value / size), term)).collect(),
            ),
        )
    }

    /// The number of the currents in it.
    pub fn parts(&self) -> usize {
        match self {
            Self::Part(_) => 1,
            Self::Product(_, sides) => sides[0].parts() + sides[1].parts(),
            Self::Sum(terms) => terms[0].1.parts(),
            _ => 0,
        }
    }
}

enum Site<'a> {
    Vector(Recipe),
    /// One end of an index that is summed over the axes, by its number.
    Cut(usize),
    Tensor(u8),
    Epsilon,
    Line(&'a Chain),
    /// The open place, if that is a vector or a tensor.
    Open,
}

/// A site, and one of its indices.
type Port = (usize, usize);

struct Network<'a> {
    sites: Vec<Site<'a>>,
    links: Vec<[Port; 2]>,
    open: u8,
    /// The axis of each cut, and the sign so far.
    axes: Vec<u8>,
    sign: f64,
}

/// The factor, the scalars and the value in the `open` place of a product. For a scalar that value is 1.
pub(super) fn pieces(factors: &[Factor], spins: &[Spin], open: u8) -> (f64, Vec<Recipe>, Recipe) {
    let mut network = Network::new(factors, spins, open);
    let mut joined = UnionFind::<usize>::new(network.sites.len() + 2 * network.links.len());
    let mut cuts = Vec::new();
    for link in 0..network.links.len() {
        let [a, b] = network.links[link];
        if !joined.union(a.0, b.0) {
            let first = network.sites.len();
            network.sites.extend([Site::Cut(cuts.len()), Site::Cut(cuts.len())]);
            network.links[link] = [a, (first, 0)];
            network.links.push([b, (first + 1, 0)]);
            [first, first + 1].into_iter().for_each(|site| _ = joined.union(a.0, site));
            cuts.push(a.0);
        }
    }
    let scalars = (0..).zip(spins).filter(|&(place, &spin)| spin == Spin::Scalar && place != open);
    let (mut factor, mut scalars, mut carrier) =
        (1.0, scalars.map(|it| Recipe::Part(it.0)).collect_vec(), Recipe::One);
    let sites = (0..network.sites.len())
        .filter(|&site| site >= spins.len() || matches!(spins[site], Spin::Vector | Spin::Tensor));
    for (piece, sites) in sites.into_group_map_by(|&site| joined.find(site)).into_iter().sorted() {
        let root = sites.iter().copied().find(|&site| network.is_open(site));
        let axes = cuts.iter().map(|&site| 0..if joined.find(site) == piece { 4 } else { 1 });
        let terms = axes.multi_cartesian_product().map(|axes| {
            network.sign = axes.iter().map(|&mu| if mu == 0 { 1.0 } else { -1.0 }).product();
            network.axes = axes;
            let value = match root {
                Some(root) => network.carrier(root, spins[usize::from(open)]),
                None => network.scalar(&sites),
            };
            (network.sign, value)
        });
        let (size, value) = Recipe::sum(terms.collect());
        factor *= size;
        if root.is_some() { carrier = value } else { scalars.push(value) }
    }
    (factor, scalars, carrier)
}

impl<'a> Network<'a> {
    /// The first sites are the places of the vertex.
    fn new(factors: &'a [Factor], spins: &[Spin], open: u8) -> Self {
        let site = |(place, &spin): (u8, &Spin)| match spin {
            _ if place == open => Site::Open,
            Spin::Tensor => Site::Tensor(place),
            _ => Site::Vector(Recipe::Part(place)),
        };
        let mut this = Self {
            sites: (0..).zip(spins).map(site).collect(),
            links: Vec::new(),
            open,
            axes: Vec::new(),
            sign: 1.0,
        };
        let (mut used, mut dummies) = (vec![0; spins.len()], Vec::<(u8, Port)>::new());
        for factor in factors {
            let own = this.sites.len();
            match factor {
                Factor::Chain(chain) => this.sites.push(Site::Line(chain)),
                Factor::Epsilon(_) => this.sites.push(Site::Epsilon),
                Factor::Dot(_) => {}
            }
            let ports = factor.ends().iter().enumerate().map(|(index, &end)| match end {
                End::Wave(place) => {
                    used[usize::from(place)] += 1;
                    Some((place.into(), used[usize::from(place)] - 1))
                }
                End::Momentum(place) => {
                    this.sites.push(Site::Vector(Recipe::Momentum(place)));
                    Some((this.sites.len() - 1, 0))
                }
                End::Dummy(dummy) => {
                    let other = dummies.iter().find(|other| other.0 == dummy).map(|other| other.1);
                    dummies.push((dummy, (own, index)));
                    other
                }
            });
            match (factor, ports.collect_vec()) {
                (Factor::Dot(_), ports) => {
                    this.links.extend(ports.into_iter().flatten().collect_array::<2>())
                }
                (_, ports) => this.links.extend(
                    ports
                        .into_iter()
                        .enumerate()
                        .filter_map(|(index, port)| Some([(own, index), port?])),
                ),
            }
        }
        this
    }

    fn is_open(&self, site: usize) -> bool {
        match self.sites[site] {
            Site::Line(chain) => chain.ends.contains(&self.open),
            ref other => matches!(other, Site::Open),
        }
    }

    /// The value of the piece that holds the open place.
    fn carrier(&mut self, site: usize, spin: Spin) -> Recipe {
        match self.sites[site] {
            Site::Line(chain) if chain.ends[0] == self.open => {
                projected(self.column(site, chain, 0))
            }
            Site::Line(chain) => {
                projected(self.row(site, chain, chain.gammas.len(), chain.row_halves()))
            }
            _ if spin == Spin::Tensor => {
                Recipe::product(Rule::Outer, self.across((site, 0)), self.across((site, 1)))
            }
            _ => self.across((site, 0)),
        }
    }

    /// That of any other. A current is contracted last, since that multiplies the states.
    fn scalar(&mut self, sites: &[usize]) -> Recipe {
        let is_part = |port: &Port| matches!(self.sites[port.0], Site::Vector(Recipe::Part(_)));
        let links = self.links.iter().filter(|link| sites.contains(&link[0].0));
        match (links.min_by_key(|link| !link.iter().any(is_part)), &self.sites[sites[0]]) {
            (Some(&[a, b]), _) => {
                let [a, b] = [self.vector(a), self.vector(b)];
                Recipe::product(Rule::Inner, a.clone().min(b.clone()), a.max(b))
            }
            (None, Site::Line(chain)) => Recipe::product(
                Rule::Dot(chain.halves),
                Recipe::Part(chain.ends[0]),
                Recipe::Part(chain.ends[1]),
            ),
            _ => unreachable!("only a fermion line can do without an index"),
        }
    }

    /// The vector that a port is contracted with.
    fn across(&mut self, port: Port) -> Recipe {
        let link =
            self.links.iter().find(|link| link.contains(&port)).expect("every index is contracted");
        self.vector(link[usize::from(link[0] == port)])
    }

    /// The vector that a site gives at one index, if all its others are contracted.
    fn vector(&mut self, (site, index): Port) -> Recipe {
        match self.sites[site] {
            Site::Vector(ref vector) => vector.clone(),
            Site::Cut(cut) => Recipe::Axis(self.axes[cut]),
            Site::Tensor(place) => {
                Recipe::product(Rule::Apply, Recipe::Part(place), self.across((site, 1 - index)))
            }
            Site::Epsilon => {
                let others = (0..4)
                    .filter(|&other| other != index)
                    .map(|other| (self.across((site, other)), other));
                let others = others
                    .sorted_by_key(|(vector, _)| (vector.parts(), vector.clone()))
                    .collect_vec();
                let order = others.iter().map(|other| other.1).chain([index]);
                self.sign *= order
                    .tuple_combinations()
                    .map(|(a, b)| if a < b { 1.0 } else { -1.0 })
                    .product::<f64>();
                let [a, b, c] = [0, 1, 2].map(|place| others[place].0.clone());
                Recipe::product(Rule::Dual, Recipe::product(Rule::Wedge, a, b), c)
            }
            Site::Line(chain) => {
                let (column, halves) = self.column(site, chain, index + 1);
                Recipe::product(Rule::Current(halves), column, self.row(site, chain, index, BOTH).0)
            }
            Site::Open => unreachable!("the open place is the root"),
        }
    }

    /// The column spinor times the matrices from the `first` on, and the projector if that is still to come.
    fn column(&mut self, site: usize, chain: &Chain, first: usize) -> (Recipe, Chirality) {
        (first..chain.gammas.len())
            .rev()
            .fold((Recipe::Part(chain.ends[1]), chain.halves), |spinor, index| {
                self.slashed(spinor, (site, index))
            })
    }

    /// The same for the row spinor and its first matrices. It is stored as its charge conjugate.
    fn row(
        &mut self,
        site: usize,
        chain: &Chain,
        count: usize,
        halves: Chirality,
    ) -> (Recipe, Chirality) {
        self.sign *= (-1.0_f64).powi(count as i32);
        (0..count).fold((Recipe::Part(chain.ends[0]), halves), |spinor, index| {
            self.slashed(spinor, (site, index))
        })
    }

    fn slashed(
        &mut self,
        (spinor, halves): (Recipe, Chirality),
        port: Port,
    ) -> (Recipe, Chirality) {
        (Recipe::product(Rule::Slash(halves), self.across(port), spinor), BOTH)
    }
}

fn projected((spinor, halves): (Recipe, Chirality)) -> Recipe {
    if halves == BOTH { spinor } else { Recipe::product(Rule::Scale(halves), Recipe::One, spinor) }
}
