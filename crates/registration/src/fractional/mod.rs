mod family;
mod search;

use crate::axis::Axis;
use crate::criterion::Pair;
use crate::error::{Error, check_option};
use crate::{Model, Warp};
use family::{Clock, Family};

const POWERS: [f64; 8] = [-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0];

/// Warps that are fractional polynomials, after Bugli, Lambert and Bigot.
///
/// `h(t) = α₀ + α₁ s^p₁ + α₂ s^p₂`, where `s` is the time since the [`Origin`]. The power 0 stands
/// for `ln s`, and a repeated power makes the last term `α₂ s^p₁ ln s`.
///
/// With both ends fixed, one coefficient is free. The values for which `h` increases and keeps to
/// the maximum shift form an interval, so these are exact constraints where the paper has
/// penalties. The whole interval is scanned for each pair of powers, in steps that follow the
/// curve's own time scale, and the promising minima are refined. The cost is linear in the samples.
#[derive(Debug, Clone, PartialEq, Default)]
#[must_use]
pub struct Fractional {
    powers: Powers,
    origin: Origin,
}

/// The pairs of powers to choose among.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub enum Powers {
    /// All 36 pairs from -2, -1, -0.5, 0, 0.5, 1, 2 and 3.
    #[default]
    All,
    /// The 28 of them whose powers differ, which the paper counts.
    Distinct,
    /// These pairs, of powers from -8 to 8. Only a pair that holds 1 contains the identity.
    Pairs(Vec<[f64; 2]>),
}

/// The time from which the powers are measured.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Origin {
    /// Zero if the times start after it, by between a thousandth of their span and ten spans.
    /// Otherwise a twentieth of the span before the first time, so that every power is of use.
    #[default]
    Automatic,
    /// The first time. Pairs with a logarithm or a negative power are undefined there and are
    /// left out, as they must have been in the paper's study of ERPs.
    Start,
    /// This time: the first, or between 1e-9 and 1e4 spans before it.
    At(f64),
}

impl Fractional {
    /// All 36 pairs, and an automatic origin.
    pub const fn new() -> Self {
        Self { powers: Powers::All, origin: Origin::Automatic }
    }

    /// The pairs of powers to choose among.
    pub fn powers(mut self, powers: Powers) -> Self {
        self.powers = powers;
        self
    }

    /// The time from which the powers are measured.
    pub fn origin(mut self, origin: Origin) -> Self {
        self.origin = origin;
        self
    }

    pub(crate) fn solver(&self, axis: &Axis, limit: f64) -> Result<Solver, Error> {
        let origin = self.origin.resolve(axis)?;
        let mut pairs = self.powers.pairs()?;
        pairs.retain(|pair| origin < axis.start || pair[0] > 0.0);
        let clock = Clock::new(axis, origin, pairs.as_flattened());
        let families: Vec<Family> =
            pairs.into_iter().filter_map(|pair| Family::new(axis, &clock, pair, limit)).collect();
        if families.is_empty() {
            Err(Error::NoFeasibleWarp)
        } else {
            Ok(Solver { origin, families })
        }
    }
}

impl Powers {
    /// Each pair with its lower power first.
    fn pairs(&self) -> Result<Vec<[f64; 2]>, Error> {
        let standard = |gap: usize| {
            let pairs_from =
                |i: usize| POWERS[i + gap..].iter().map(move |&high| [POWERS[i], high]);
            (0..POWERS.len()).flat_map(pairs_from).collect()
        };
        let checked = |&[p, q]: &[f64; 2]| {
            for power in [p, q] {
                check_option(power.abs() <= 8.0, "a power", power, "from -8 to 8")?;
            }
            Ok([p.min(q), p.max(q)])
        };
        match self {
            Self::All => Ok(standard(0)),
            Self::Distinct => Ok(standard(1)),
            Self::Pairs(pairs) => pairs.iter().map(checked).collect(),
        }
    }
}

impl Origin {
    fn resolve(self, axis: &Axis) -> Result<f64, Error> {
        match self {
            Self::Automatic if (1e-3..=10.0).contains(&(axis.start / axis.span)) => Ok(0.0),
            Self::Automatic => Ok(axis.start - axis.span / 20.0),
            Self::Start => Ok(axis.start),
            Self::At(origin) => {
                let lead = -axis.position(origin);
                let expected = "the first time, or between 1e-9 and 1e4 spans before it";
                check_option(
                    lead == 0.0 || (1e-9..=1e4).contains(&lead),
                    "origin",
                    origin,
                    expected,
                )?;
                Ok(origin)
            }
        }
    }
}

/// The formula of a [`Fractional`] warp. The [`Warp`] has its values at the sample times.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FractionalModel {
    powers: [f64; 2],
    coefficients: [f64; 3],
    origin: f64,
}

impl FractionalModel {
    /// `p₁ ≤ p₂`.
    pub fn powers(&self) -> [f64; 2] {
        self.powers
    }

    /// `α₀`, `α₁` and `α₂`, for times in the unit that was given.
    pub fn coefficients(&self) -> [f64; 3] {
        self.coefficients
    }

    /// The time at which `s` is zero.
    pub fn origin(&self) -> f64 {
        self.origin
    }
}

pub(crate) struct Solver {
    origin: f64,
    /// Never empty.
    families: Vec<Family>,
}

impl Solver {
    pub(crate) fn solve(&self, pair: &Pair<'_>) -> (Warp, Model) {
        let axis = pair.axis;
        let (family, weight) = search::best_member(&self.families, pair);
        let shifts = family.positions(weight).zip(&axis.positions).map(|(to, from)| to - from);
        let nodes =
            axis.times.iter().zip(shifts).map(|(&time, shift)| (time, time + shift * axis.span));
        let model = FractionalModel {
            powers: family.powers,
            coefficients: family.coefficients(axis, self.origin, weight),
            origin: self.origin,
        };
        (Warp::from_nodes(axis, nodes), Model::Fractional(model))
    }
}
