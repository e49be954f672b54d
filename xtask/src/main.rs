//! Development tasks: `cargo xtask --help`.

mod setup;

fn main() -> anyhow::Result<()> {
    setup::for_tests()?;
    println!("{}", setup::pdf_dir()?.display());
    Ok(())
}
