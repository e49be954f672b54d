//! The numbers of a model as C, so that a library derives them again when one is set.

use cfqcd_generator::{Assumption, Expression, Field, Function, KernelInput};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::{Complex64, Model, Reaction};

/// The table of values that a library keeps: the definitions of the model, and then the masses and
/// widths that have no name to themselves.
struct Table<'a> {
    model: &'a Model,
    rows: Vec<(Option<&'a str>, &'a Expression)>,
    /// One field of each particle and antiparticle, with the rows of its mass and its width.
    particles: Vec<(Field, [usize; 2])>,
}

/// What `parameters.h` and the wrapper of the kernel are filled with.
pub(super) fn context(reaction: &Reaction) -> Value {
    let (model, table) = (reaction.model(), Table::new(reaction.model()));
    let rows = table.rows.iter().map(|&(name, formula)| {
        let (name, value) = (name.map_or("NULL".into(), string), literal(model.value(formula)));
        json!({ "name": name, "formula": table.print(formula), "value": value })
    });
    let particles = table.particles.iter().map(|&(field, [mass, width])| {
        let (declared, is_gluon) = (&model[field], model[field].is_gluon);
        let (name, pdg) = (string(&declared.name), declared.pdg.abs());
        json!({ "name": name, "pdg": pdg, "mass": mass, "width": width, "is_gluon": is_gluon, "is_signed": model.is_ufo() && declared.spin.is_half() })
    });
    let inputs = crate::chain::inputs(reaction).into_iter().map(|input| {
        let ((values, power), value) = (input.values(model), |row| format!("v[{row}]"));
        let formula = match &input {
            KernelInput::Coupling { formula, .. } => table.print(formula),
            &KernelInput::Size(field) => {
                let [mass, width] = table.sizes(field).map(value);
                format!("{mass} + I * copysign(creal({width}), creal({mass}))")
            }
KernelInput::Window => "0".into(),
};
        json!({ "formula": formula, "value": literal(Complex64::new(values[0], values[1])), "g_s_power": power })
    });
    let checks = reaction.assumptions().into_iter().filter_map(|fact| table.check(reaction, fact));
    let checks = checks.unique_by(|(broken, _)| broken.clone());
    json!({
        "rows": rows.collect_vec(),
        "particles": particles.collect_vec(),
        "leg_masses": reaction.legs().iter().map(|&leg| table.sizes(leg)[0]).collect_vec(),
        "inputs": inputs.collect_vec(),
        "checks": checks.map(|(broken, why)| json!({ "broken": broken, "why": string(&why) })).collect_vec(),
    })
}

impl<'a> Table<'a> {
    fn new(model: &'a Model) -> Self {
        let mut rows =
            model.definitions().map(|(name, formula)| (Some(name), formula)).collect_vec();
        let fields = model.fields().filter(|&field| field <= model[field].anti).collect_vec();
        let sizes = |field: Field| [&model[field].mass, &model[field].width];
        let mut row_of = |size: &'a Expression| {
            let is_own = fields.iter().flat_map(|&f| sizes(f)).filter(|&s| s == size).count() == 1;
            let is_named = |name: &str| matches!(size, Expression::Name(own) if own == name);
            let named = rows.iter().position(|(name, _)| is_own && name.is_some_and(is_named));
            named.unwrap_or_else(|| {
                rows.push((None, size));
                rows.len() - 1
            })
        };
        let particles = fields.iter().map(|&f| (f, sizes(f).map(&mut row_of))).collect();
        Self { model, rows, particles }
    }

    fn sizes(&self, field: Field) -> [usize; 2] {
        let kept = field.min(self.model[field].anti);
        self.particles.iter().find(|(field, _)| *field == kept).expect("every field is listed").1
    }

    /// The condition under which an assumption is broken, and what was assumed. There is none if
    /// no setter can break it.
    fn check(&self, reaction: &Reaction, assumption: Assumption) -> Option<(String, String)> {
        let model = self.model;
        let varying =
            |formula: &Expression| (!formula.names().is_empty()).then(|| self.print(formula));
        Some(match assumption {
            Assumption::Coupling { row, formula } => {
                let (broken, was) = match model.value(&formula) == Complex64::ZERO {
                    true => ("!=", "zero"),
                    false => ("==", "other than zero"),
                };
                let why = format!("a coupling of `{row}` was exported as {was}");
                (format!("{} {broken} 0", varying(&formula)?), why)
            }
            Assumption::Mass(field) => {
                let (broken, was) =
                    if model.mass_of(field) > 0.0 { ("==", "massive") } else { ("!=", "massless") };
                let why = format!("{} was exported as {was}", model[field].name);
                (format!("v[{}] {broken} 0", self.sizes(field)[0]), why)
            }
            Assumption::NoWidth(field) => {
                let (row, pair) = (self.sizes(field)[1], [field, model[field].anti]);
                let is_leg = reaction.legs().iter().any(|leg| pair.contains(leg));
                let given =
                    if is_leg { format!("numbers->is_set[{row}] && ") } else { String::new() };
                let why = format!("{} was exported without a width", model[field].name);
                (format!("{given}v[{row}] != 0"), why)
            }
            Assumption::Gauge(formula) => {
                let (now, then) = (varying(&formula)?, literal(model.value(&formula)));
                let why = "the couplings of the gluon are fixed in units of g_s".into();
                (format!("!(cabs({now} / {then} - 1) < 1e-14)"), why)
            }
        })
    }

    /// A formula as an expression of C, in which `v` is the table.
    fn print(&self, formula: &Expression) -> String {
        match formula {
            Expression::Number(number) => literal(*number),
            Expression::Name(name) => {
                let row = self.rows.iter().position(|&(known, _)| known == Some(name));
                format!("v[{}]", row.expect("the model has checked its names"))
            }
            Expression::Unary(function, inner) => {
                let inner = self.print(inner);
                match function {
                    Function::Negate => format!("(-{inner})"),
                    Function::Conjugate => format!("conj({inner})"),
                    Function::Sqrt => format!("root({inner})"),
                    Function::Re => format!("creal({inner})"),
                    Function::Im => format!("cimag({inner})"),
                    Function::IsZero => format!("(double) ({inner} == 0)"),
                    Function::IsPositive => format!("(double) (creal({inner}) > 0)"),
                    // C has the others under their own names.
                    other => format!("c{}(above({inner}))", format!("{other:?}").to_lowercase()),
                }
            }
            Expression::Binary(operator, sides) => {
                match (operator, sides.each_ref().map(|s| self.print(s))) {
                    ('^', [base, exponent]) => format!("power({base}, {exponent})"),
                    ('?', [condition, value]) => format!("({condition} == 0 ? 0 : {value})"),
                    (_, [left, right]) => format!("({left} {operator} {right})"),
                }
            }
        }
    }
}

fn literal(number: Complex64) -> String {
    match number {
        _ if !number.is_finite() => "NAN".into(),
        Complex64 { re, im: 0.0 } if re.is_sign_positive() => format!("{re:?}"),
        Complex64 { re, im: 0.0 } => format!("({re:?})"),
        Complex64 { re, im } => format!("({re:?} + I * {im:?})"),
    }
}

/// Any text as a string of C.
fn string(text: &str) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b" _+-~'`".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(spell).join(""))
}
