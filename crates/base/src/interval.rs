/// A confidence interval and its level.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Interval {
    low: f64,
    high: f64,
    level: f64,
}

impl Interval {
    /// The interval from `low` to `high`, with `level` as a fraction such as 0.95.
    pub fn new(low: f64, high: f64, level: f64) -> Self {
        Self { low, high, level }
    }

    /// The lower end.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// The share of repetitions in which such an interval is meant to cover the truth.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The distance between the ends.
    pub fn width(&self) -> f64 {
        self.high - self.low
    }

    /// Whether `value` lies in the interval, ends included.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}
