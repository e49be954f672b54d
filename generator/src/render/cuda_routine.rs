//! One routine as a CUDA function.
//!
//! It is a template of `At`, a place in the array of a point: a plain pointer into a thread's own
//! array, or a strided one into global memory.

use itertools::Itertools;

use crate::formula::{Routine, Statement};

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
    let body = [vec![format!("At {};", operands.join(", "))], before, loops].concat();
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
            Statement::Let { name, value } => lines.push(format!("double {name} = {value};")),
            Statement::Store { index, value } => lines.push(format!("out[{index}] = {value};")),
            Statement::Accumulate { terms, .. } => sums.push(match terms.strip_prefix(" + ") {
                Some(sum) => format!("  {sum},"),
                None if terms.is_empty() => "  0.0,".into(),
                None => format!("  {},", terms.replacen(" - ", "-", 1)),
            }),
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
