//! Random numbers, sums of weights, and the importance sampling of variables, helicities and colors.

mod colors;
mod helicities;
mod random;
mod tally;
pub(crate) mod vegas;

pub(crate) use colors::ColorSampler;
pub(crate) use helicities::{Handful, HelicitySampler};
pub(crate) use random::{Stream, counts, pick, picks, stream, uniforms};
pub(crate) use tally::{Moments, Tally};

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use cfqcd_runtime::{Abelian, Evaluator, Model, Options, RandomPoints, Reaction};

    use super::*;

    fn processes() -> impl Iterator<Item = Reaction> {
        let qcd = ["gg_ggg", "uux_ggg", "gu_ugg", "ud_udg", "uu_uuuux", "gg_ttxg"];
        let others = ["udx_wpgg", "epem_mupmum", "gg_hg", "g g > t t~ QED=1", "u u > u u QED=2"];
        let heft = Model::built_in("heft").unwrap();
        qcd.into_iter().chain(others).map(move |text| Reaction::parse(text, &heft).unwrap())
    }

    /// At one point, the mean of the sampled weights must be the exact sum.
    #[test]
    fn sampled_states_have_a_flow_and_add_up_to_the_sum() {
        const DRAWS: usize = 40_000;
        for process in processes() {
            let element = Evaluator::new(&process, &Options::default()).unwrap();
            let momenta = RandomPoints::new(element.masses(), None, 1).unwrap().take(1);

            let helicities = HelicitySampler::new(&process);
            let mut colors = ColorSampler::new(&process, Abelian::All);
            let mut stream = stream(&[1]);
            let mut seen = HashMap::new();
            let draw = |_| {
                let (helicities, first) = helicities.draw(&mut stream, &momenta);
                let (colors, second) = colors.draw(&mut stream, &momenta);
                seen.insert(colors, second);
                ((helicities, colors), first * second)
            };
            let (states, chances): (Vec<_>, Vec<_>) = (0..DRAWS).map(draw).unzip();
            for colors in seen.keys().filter(|_| process.is_qcd()) {
                let mut flows = 0;
                process.each_flow(colors, Abelian::All, |_| flows += 1);
                assert!(flows > 0, "{process}: {colors}");
            }
            assert!((0.98..1.0 + 1e-12).contains(&seen.values().sum::<f64>()), "{process}");

            let values = element.unchecked().samples(&momenta.repeat(DRAWS), &states).unwrap();
            let mut tally = Tally::new(1, DRAWS);
            for (value, chance) in values.iter().zip(chances) {
                assert!(tally.add(0, value / chance));
            }
            let ((mean, error), exact) = (tally.estimate(), element.evaluate(&momenta).unwrap()[0]);
            assert!((mean - exact).abs() < 4.0 * error && error < 0.02 * exact, "{process}");
        }
    }

    #[test]
    fn handfuls_add_up_to_the_sum_and_keep_each_helicity_by_its_part() {
        const DRAWS: usize = 40_000;
        for text in ["gg_4g", "ud_udgg", "gg_ttxgg"] {
            let process = Reaction::parse(text, &Model::default()).unwrap();
            let element = Evaluator::new(&process, &Options::default()).unwrap();
            let momenta = RandomPoints::new(element.masses(), None, 1).unwrap().take(1);
            let jobs: Vec<_> = process.all_helicities().map(|it| (0, it)).collect();
            let parts = element.unchecked().helicity_sums(&momenta, &jobs).unwrap();
            let place = |own| jobs.iter().position(|job| job.1 == own).unwrap();
            let (sampler, mut stream) = (HelicitySampler::new(&process), stream(&[1]));
            let mut tally = Tally::new(jobs.len(), DRAWS);
            for _ in 0..DRAWS {
                let mut handful = sampler.handful(&mut stream, &momenta);
                let own: Vec<_> = handful.states.iter().map(|it| parts[place(it.0)]).collect();
                let estimate = handful.settle(&own);
                tally.add(place(handful.states[0].0), estimate);
            }
            let ((mean, error), exact) = (tally.estimate(), element.evaluate(&momenta).unwrap()[0]);
            assert!((mean - exact).abs() < 4.0 * error && error < 0.005 * exact, "{text}");
            for (sums, part) in tally.summands.iter().zip(&parts).filter(|it| *it.1 > 0.005 * exact)
            {
                let (mean, error) = sums.estimate(DRAWS as u64);
                assert!((mean - part).abs() < 4.5 * error, "{text}");
            }
        }
    }

    #[test]
    fn the_helicities_left_out_vanish() {
        for process in processes() {
            let element = Evaluator::new(&process, &Options::default()).unwrap();
            let momenta = RandomPoints::new(element.masses(), None, 2).unwrap().take(1);
            let sampler = HelicitySampler::new(&process);
            let jobs: Vec<_> = sampler.allowed.iter().map(|set| (0, set[0])).collect();
            let half: f64 =
                element.unchecked().helicity_sums(&momenta, &jobs).unwrap().iter().sum();
            assert!(
                (sampler.allowed[0].len() as f64 * half / element.evaluate(&momenta).unwrap()[0]
                    - 1.0)
                    .abs()
                    < 1e-10,
                "{process}"
            );
        }
    }
}
