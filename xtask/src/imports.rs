//! Checks that the modules and the folders of each crate depend on each other one way.
//!
//! An import counts for the module that defines the item, through any re-export. It joins the two
//! modules or folders that stand side by side where the paths part. A `mod.rs` and the files of
//! its folder are one unit, and may use each other.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::setup::root;

const CRATES: &[&str] = &[
    "cards",
    "cli",
    "emulator",
    "formats",
    "generator",
    "models",
    "montecarlo",
    "pdf",
    "python",
    "runtime",
    "xtask",
];

/// A path from the root of a crate.
type Names = Vec<String>;

pub fn check() -> Result<()> {
    let mut found = Vec::new();
    for name in CRATES {
        let mut modules = Modules::default();
        modules.read(&root().join(name).join("src"), &[])?;
        found.extend(modules.circles().iter().map(|circle| format!("{name}: {circle}")));
    }
    ensure!(found.is_empty(), "imports go in a circle:\n{}", found.join("\n"));
    Ok(())
}

/// The paths that each module mentions, each with its name there if it is in a `use`.
#[derive(Default)]
struct Modules(BTreeMap<Names, Vec<(Names, Option<String>)>>);

impl Modules {
    fn read(&mut self, folder: &Path, module: &[String]) -> Result<()> {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let is_top = ["lib", "main", "mod"].contains(&&*stem);
            let inner = module.iter().cloned().chain((!is_top).then_some(stem)).collect_vec();
            if path.is_dir() {
                self.read(&path, &inner)?;
            } else if path.extension() == Some("rs".as_ref()) {
                let tokens = fs::read_to_string(&path)?.parse();
                self.scan(&inner, tokens.map_err(|why| anyhow!("{}: {why}", path.display()))?);
            }
        }
        Ok(())
    }

    fn scan(&mut self, module: &[String], tokens: TokenStream) {
        self.0.entry(module.into()).or_default();
        let tokens = tokens.into_iter().collect_vec();
        let word = |at: Option<usize>| match tokens.get(at?)? {
            TokenTree::Ident(word) => Some(word.to_string()),
            _ => None,
        };
        for (at, token) in tokens.iter().enumerate() {
            let before = |steps| word(at.checked_sub(steps));
            let is_used = before(1).is_some_and(|word| word == "use");
            match token {
                TokenTree::Group(body) => match before(2).zip(before(1)) {
                    Some((kind, name)) if kind == "mod" && name == "tests" => {}
                    Some((kind, name)) if kind == "mod" => {
                        self.scan(&[module, &[name]].concat(), body.stream())
                    }
                    _ if is_used || follows_colons(&tokens[..at]) && is_braced(token) => {}
                    _ => self.scan(module, body.stream()),
                },
                TokenTree::Ident(_) if follows_colons(&tokens[..at]) => {}
                TokenTree::Ident(first) if is_used || first == "crate" || first == "super" => {
                    let paths = expand(module.into(), &tokens[at..]).into_iter();
                    let paths = paths.map(|(path, name)| (path, name.filter(|_| is_used)));
                    self.0.entry(module.into()).or_default().extend(paths);
                }
                _ => {}
            }
        }
    }

    /// The module that defines what `path` names.
    fn home(&self, path: &[String], hops: usize) -> Names {
        let depth = (1..=path.len()).take_while(|&end| self.0.contains_key(&path[..end])).count();
        let (module, rest) = path.split_at(depth);
        let mut uses = self.0.get(module).into_iter().flatten();
        match uses.find(|(_, name)| name.is_some() && name.as_ref() == rest.first()) {
            Some((source, _)) if hops > 0 => self.home(&[source, &rest[1..]].concat(), hops - 1),
            _ => module.into(),
        }
    }

    /// Each set of modules that reach each other, as the imports between them.
    fn circles(&self) -> Vec<String> {
        const HOPS: usize = 8;
        let mut graph = DiGraph::<String, ()>::new();
        let nodes: BTreeMap<_, _> =
            self.0.keys().map(|module| (&module[..], graph.add_node(module.join("::")))).collect();
        for (from, paths) in &self.0 {
            for to in paths.iter().map(|(path, _)| self.home(path, HOPS)) {
                if let Some(parting) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    graph.update_edge(nodes[&from[..=parting]], nodes[&to[..=parting]], ());
                }
            }
        }
        let circles = tarjan_scc(&graph).into_iter().filter(|nodes| nodes.len() > 1);
        let describe = |nodes: Vec<_>| {
            let pairs = itertools::iproduct!(&nodes, &nodes);
            let edges = pairs.filter(|&(&from, &to)| graph.contains_edge(from, to));
            edges
                .map(|(&from, &to)| format!("{} -> {}", graph[from], graph[to]))
                .sorted()
                .join(", ")
        };
        circles.map(describe).collect()
    }
}

fn follows_colons(before: &[TokenTree]) -> bool {
    matches!(before, [.., TokenTree::Punct(a), TokenTree::Punct(b)] if [a.as_char(), b.as_char()] == [':'; 2])
}

fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// The paths of the `a::{b, c::d as e}` that starts `tokens`, from `path` on, with their names.
fn expand(mut path: Names, tokens: &[TokenTree]) -> Vec<(Names, Option<String>)> {
    match tokens {
        [tree @ TokenTree::Group(branches), ..] if is_braced(tree) => {
            let tokens = branches.stream().into_iter().collect_vec();
            let branches = tokens.split(|token| token.to_string() == ",");
            return branches.flat_map(|branch| expand(path.clone(), branch)).collect();
        }
        [TokenTree::Ident(word), ..] => match &*word.to_string() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.into()),
        },
        _ => return vec![(path, None)],
    }
    let name = match &tokens[1..] {
        rest if rest.get(..2).is_some_and(follows_colons) => return expand(path, &rest[2..]),
        [TokenTree::Ident(word), name, ..] if word == "as" => Some(name.to_string()),
        _ => path.last().cloned(),
    };
    vec![(path, name)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circles(source: &str) -> Vec<String> {
        let mut modules = Modules::default();
        modules.scan(&[], source.parse().unwrap());
        modules.circles()
    }

    #[test]
    fn circles_are_found_however_they_are_spelled() {
        for (back, is_circle) in [
            ("use crate::a::A;", true),
            ("use crate::{Other, a::{self, A}};", true),
            ("pub(crate) use super::Renamed;", true),
            ("mod inner { fn f() -> Vec<super::super::a::A> { vec![] } }", true),
            ("fn f() { g(crate::Renamed::new()) }", true),
            ("use crate::Other; use other::a::A; pub(crate) struct B;", false),
            ("/// See [`crate::a::A`].\nmod tests { use crate::a::A; }", false),
        ] {
            let source = format!(
                "pub use a::A as Renamed; struct Other; mod a {{ use crate::b::B; }} mod b {{ {back} }}"
            );
            assert_eq!(circles(&source), ["a -> b, b -> a"][..is_circle.into()], "{back}");
        }
        let nested = "mod f { use x::X; mod x { use super::y::Y; } mod y { use super::X; } }";
        assert_eq!(circles(nested), ["f::x -> f::y, f::y -> f::x"]);
    }
}
