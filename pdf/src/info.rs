//! The settings of an LHAPDF member: those of its own header, and then those of its set's `.info`.

use cfqcd_formats::text::{self, excerpt};

/// Lines of `Key: value`. The first of a key counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Info(pub String);

impl Info {
    /// What follows the colon of a key, to the end of the text.
    fn after(&self, key: &str) -> Option<&str> {
        let starts = [0].into_iter().chain(self.0.match_indices('\n').map(|(at, _)| at + 1));
        let value = |start: usize| {
            let line = self.0[start..].trim_start_matches([' ', '\t']);
            line.strip_prefix(key)?.trim_start_matches([' ', '\t']).strip_prefix(':')
        };
        starts.filter_map(value).next()
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        Some(self.after(key)?.split(['\n', '#']).next()?.trim().trim_matches(['"', '\'']))
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>, String> {
        self.text(key).map(|word| finite(key, word)).transpose()
    }

    /// A list in brackets, on any number of lines, or one with a dash on each line.
    pub fn list(&self, key: &str) -> Result<Option<Vec<f64>>, String> {
        let Some(rest) = self.after(key) else {
            return Ok(None);
        };
        let lines = rest.lines().filter_map(|line| line.split('#').next()).map(str::trim);
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        let joined = lines.join(" ");
        let words: Vec<_> = match joined.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            Some((inside, _)) => inside.split(',').collect(),
            None => lines.iter().map_while(|line| line.strip_prefix("- ")).collect(),
        };
        let words = words.into_iter().map(str::trim).filter(|word| !word.is_empty());
        words.map(|word| finite(key, word)).collect::<Result<_, _>>().map(Some)
    }
}

fn finite(key: &str, word: &str) -> Result<f64, String> {
    let number = text::number(word).filter(|number| number.is_finite());
    number.ok_or_else(|| format!("its {key} has {}, which is not a number", excerpt(word)))
}
