type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a study could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data or the options do not suit the study. The text says why, and what to do.
    #[error("{0}")]
    Unsuitable(String),
    /// Something went wrong with one part of the data.
    #[error("{place}: {cause}")]
    At {
        /// The subject, file or channel, such as `subject sub-01`.
        place: String,
        /// What went wrong there.
        cause: Box<Error>,
    },
    /// The error of a method, a reader or the caller's own loader, which can be downcast.
    #[error(transparent)]
    Method(Cause),
}

impl Error {
    /// This error, as having happened at `place`.
    #[must_use]
    pub fn at(self, place: impl Into<String>) -> Self {
        Self::At { place: place.into(), cause: Box::new(self) }
    }
}

macro_rules! from_methods {
    ($($module:ident),*) => {$(
        impl From<crate::$module::Error> for Error {
            fn from(error: crate::$module::Error) -> Self {
                Self::Method(Box::new(error))
            }
        }
    )*};
}

from_methods!(bootstrap, classify, isotonic, mlp_fsa, preprocess, registration, robust_ar);
from_methods!(signals, simulate, spectra, stats, tautstring, vq);

#[cfg(feature = "io")]
impl From<crate::io::Error> for Error {
    fn from(error: crate::io::Error) -> Self {
        match error.cause() {
            crate::io::Cause::MissingRate => Self::Unsuitable(format!("{error} (--rate)")),
            _ => Self::Method(Box::new(error)),
        }
    }
}

/// Returns [`Error::Unsuitable`] with a formatted text unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($text:tt)+) => {
        match $holds {
            true => (),
            false => return Err($crate::study::Error::Unsuitable(format!($($text)+))),
        }
    };
}
pub(crate) use ensure;

/// Says that `name` is not among the `known` ones of its kind, and which it may have meant.
pub(crate) fn unknown<'a>(
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    let distance =
        |other: &&&str| strsim::osa_distance(&other.to_lowercase(), &name.to_lowercase());
    let near = known.iter().min_by_key(distance).filter(|other| 3 * distance(other) <= name.len());
    let hint = near.map(|other| format!(" (did you mean {other}?)")).unwrap_or_default();
    Error::Unsuitable(match known[..] {
        [] => format!("there is no {kind} {name}, nor any other"),
        _ => format!("there is no {kind} {name}{hint}; choose from {}", abridged(&known)),
    })
}

/// The first few names, and how many more there are.
pub(crate) fn abridged(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 12;
    let shown = names.iter().take(SHOWN).map(AsRef::as_ref).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
