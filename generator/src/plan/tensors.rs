//! Gives a tensor to each gluon current that has one and meets something that reads it.

use petgraph::graph::NodeIndex;

use super::dag::{Dag, Product};
use crate::formula::{Kind, Rule};

/// `used` are the values that the `closing` products are made of, the older first.
pub(super) fn add_tensors<'a>(
    dag: &mut Dag,
    used: &[NodeIndex],
    closing: impl Iterator<Item = &'a Product>,
) {
    let mut has = vec![false; dag.graph.node_count()];
    for &node in used {
        has[node.index()] = dag[node].products().iter().any(|product| match product.rule {
            Rule::Gluons { .. } | Rule::Strength => true,
            Rule::Scale(_) => has[product.a.index()] || has[product.b.index()],
            _ => false,
        });
    }
    let mut read = vec![false; has.len()];
    let ends = |product: &Product| [product.a, product.b].map(NodeIndex::index);
    for product in closing {
        // The last vertex of a decay may be one of gluons.
        if product.rule == Rule::Strengths || ends(product).iter().all(|&end| has[end]) {
            ends(product).into_iter().for_each(|end| read[end] = true);
        }
    }
    for &node in used.iter().rev() {
        let keeps = has[node.index()] && read[node.index()];
        let reads = |product: &&Product| match product.rule {
            Rule::Gluons { .. } | Rule::Strength | Rule::Strengths => true,
            Rule::Scale(_) => keeps,
            _ => false,
        };
        dag[node].products().iter().filter(reads).flat_map(ends).for_each(|end| read[end] = true);
        if let Kind::Vector { tensor, .. } = &mut dag.graph[node].kind {
            *tensor = keeps;
        }
    }
}
