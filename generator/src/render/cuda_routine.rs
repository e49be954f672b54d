//! One routine as a CUDA function.
//!
//! It is a template of `At`, a place in the array of a point: a plain pointer into a thread's own
//! array, or a strided one into global memory.

use itertools::Itertools;

use crate::formula::{Expr, Routine, Signed, Statement};

pub(super) fn function(routine: &Routine) -> String {
    let Routine { name, summary, strides: [out_size, a_size, b_size], .. } = routine;
    let mut operands = routine.operands.iter().map(|&operand| {
        let column = 2 + "abpq".find(operand).unwrap_or_default();
        format!("{operand} = work + step[{column}]")
    });
    let [before, outer, inner] = routine.levels.each_ref().map(|level| statements(level));
    let with_out = |out: &str| [vec![format!("At out = {out};")], inner.clone()].concat();
    let loops = match (routine.looped, routine.operands.contains(&'a')) {
        (false, _) => with_out("work + step[1]"),
        (true, false) => each_state('j', 'b', *b_size, "step[7]", with_out("b")),
        (true, true) => {
            let body = with_out(&format!("work + step[1] + (i | j) * {out_size}"));
            let body = each_state('j', 'b', *b_size, "step[7]", body);
            let rewind = vec!["b = work + step[3];".into()];
            each_state('i', 'a', *a_size, "step[6]", [outer, body, rewind].concat())
        }
    };
    let operands = (!routine.operands.is_empty()).then(|| format!("At {};", operands.join(", ")));
    let body = [operands.into_iter().collect(), before, loops].concat();
    let head = format!("template <class At> INLINE void {name}(At work, const Step& step)");
    format!("// {summary}\n{}\n", block(head, body).join("\n"))
}

/// A loop over the states of an operand. `bits` counts through the subsets of the mask.
fn each_state(
    bits: char,
    operand: char,
    size: usize,
    mask: &str,
    mut body: Vec<String>,
) -> Vec<String> {
    let next = format!("{bits} = ({bits} - {mask}) & {mask}, {operand} = {operand} + {size}");
    body.push(format!("if ({bits} == {mask}) break;"));
    block(format!("for (unsigned {bits} = 0;; {next})"), body)
}

fn block(head: String, body: Vec<String>) -> Vec<String> {
    let body = body.into_iter().map(|line| format!("  {line}"));
    [format!("{head} {{")].into_iter().chain(body).chain(["}".into()]).collect()
}

/// All sums come before the first store: the compiler must take every store for a change of the
/// operands, and would wait for it before it loads them again.
fn statements(statements: &[Statement]) -> Vec<String> {
    let (mut loads, mut lines, mut sums) = (Vec::new(), Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Statement::Load { operand, index } => loads.push((operand, index)),
            Statement::Let { name, value } => {
                lines.push(format!("double {name} = {};", expression(value)))
            }
            Statement::Store { index, value } => {
                lines.push(format!("out[{index}] = {};", expression(value)))
            }
            Statement::Accumulate { terms, .. } => sums.push(format!("  {},", sum(terms))),
        }
    }
    if !sums.is_empty() {
        lines.extend([vec!["put(out, step, {".into()], sums, vec!["});".into()]].concat());
    }
    loads.sort();
    let loads = loads.chunks(8).map(|loads| {
        let mut loads = loads.iter().map(|(x, index)| format!("{x}{index} = {x}[{index}]"));
        format!("double {};", loads.join(", "))
    });
    loads.chain(lines).collect()
}

fn expression(value: &Expr) -> String {
    match value {
        Expr::Constant(number) => format!("{number:?}"),
        Expr::Variable(name) => name.clone(),
        Expr::Element { operand, index } => format!("{operand}[{index}]"),
        Expr::Call(function, argument) => format!("{function}({})", expression(argument)),
        Expr::Sum(terms) => sum(terms),
    }
}

fn sum(terms: &[Signed]) -> String {
    let terms = terms.iter().enumerate().map(|(place, Signed { negative, factors })| {
        let sign = [["", "-"], [" + ", " - "]][usize::from(place > 0)][usize::from(*negative)];
        format!("{sign}{}", factors.iter().map(expression).format(" * "))
    });
    terms.reduce(|sum, term| sum + &term).unwrap_or("0.0".into())
}
