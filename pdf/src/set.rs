//! A member's place in its set, and what the set says of itself.

use cfqcd_formats::{Error, Result};

use crate::coupling::SetCoupling;
use crate::member::Pdf;
use crate::search;

/// No set has more members: their numbers have four digits.
const MAX_MEMBERS: u32 = 10_000;

impl Pdf {
    /// The name of its set, and its number there.
    pub fn name(&self) -> (String, u32) {
        let (set, member) = search::set_and_member(&self.files[0]).unwrap_or_else(|| {
            (self.files[0].file_name().and_then(|name| name.to_str()).unwrap_or_default(), 0)
        });
        (set.into(), member)
    }

    /// The number of members that its set states, or else has files for.
    pub fn members(&self) -> u32 {
        let stated = self.info.text("NumMembers").and_then(|count| count.parse().ok());
        let is_missing = |&member: &u32| search::sibling(&self.files[0], member).is_none();
        let count = stated.or_else(|| (1..MAX_MEMBERS).find(is_missing));
        count.unwrap_or(MAX_MEMBERS).clamp(1, MAX_MEMBERS)
    }

    /// Another member of its set.
    pub fn sibling(&self, member: u32) -> Result<Self> {
        let (set, own) = self.name();
        match search::sibling(&self.files[0], member) {
            _ if member == own => Ok(self.clone()),
            Some(path) => Self::from_file(path),
            None => Err(Error::Input(format!(
                "member {member} of {set} is not beside {}: fetch the whole set, or name the \
                 members that are there",
                self.files[0].display()
            ))),
        }
    }

    /// Its set's `ErrorType`, and the confidence level of that in percent if it is stated.
    pub fn errors(&self) -> (String, Option<f64>) {
        let level = self.info.number("ErrorConfLevel").ok().flatten();
        let kind = self.info.text("ErrorType").unwrap_or_default().to_lowercase();
        (kind, level.filter(|level| 0.0 < *level && *level < 100.0))
    }

    /// The strong coupling that it states.
    pub fn coupling(&self) -> Result<SetCoupling> {
        SetCoupling::read(&self.info).map_err(|cause| {
            Error::Input(format!(
                "alpha_s: pdf cannot take the coupling from {}, as {cause}: write \
                 `alpha_s: {{mz: 0.118, loops: 2}}` with the numbers of the set",
                self.name().0
            ))
        })
    }
}
