use super::svg::text_width;

/// What the caller has said about an axis.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) logarithmic: bool,
    pub(crate) categories: Vec<String>,
}

/// An axis fitted to its data. Its ends are logarithms if the axis is logarithmic.
pub(crate) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

pub(crate) struct Tick {
    /// From 0 at the axis's low end to 1 at its high end.
    pub(crate) share: f64,
    pub(crate) label: String,
}

impl Axis {
    /// `margin` is the share of the data's range that is left free at each end.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale<'_> {
        let ends = |values: &mut dyn Iterator<Item = f64>| {
            let usable =
                values.map(|value| self.transform(value)).filter(|value| value.abs() < 1e300);
            usable.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| {
                (low.min(v), high.max(v))
            })
        };
        let (low, high) = match self.range {
            Some(range) => ends(&mut range.into_iter()),
            None if !self.categories.is_empty() => (-0.6, self.categories.len() as f64 - 0.4),
            None => {
                let (low, high) = ends(&mut { values });
                (low - margin * (high - low), high + margin * (high - low))
            }
        };
        let size = low.abs().max(high.abs());
        let (low, high) = match () {
            () if !size.is_finite() || size < 1e-300 => (0.0, 1.0),
            () if high - low <= 1e-12 * size => (low - size / 10.0, high + size / 10.0),
            () => (low, high),
        };
        Scale { axis: self, low, high }
    }

    fn transform(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }
}

impl Scale<'_> {
    /// Where a value lies, from 0 to 1; a little beyond, or not finite, if it is off the axis.
    pub(crate) fn share(&self, value: f64) -> f64 {
        ((self.axis.transform(value) - self.low) / (self.high - self.low)).clamp(-100.0, 100.0)
    }

    /// The values at the two ends.
    pub(crate) fn ends(&self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.axis.logarithmic { 10_f64.powf(end) } else { end })
    }

    /// At most about `most` ticks at round values.
    pub(crate) fn ticks(&self, most: usize) -> Vec<Tick> {
        let tick = |value: f64, label: String| Tick { share: self.share(value), label };
        if !self.axis.categories.is_empty() {
            return (0..)
                .zip(&self.axis.categories)
                .map(|(i, name)| tick(f64::from(i), name.clone()))
                .collect();
        }
        let values = match self.high - self.low {
            decades if self.axis.logarithmic && decades > 2.5 => {
                let step = (decades / most as f64).ceil();
                multiples(self.low, self.high, step).map(|power| 10_f64.powf(power)).collect()
            }
            decades if self.axis.logarithmic && decades > 0.8 => {
                multiples(self.low - 1.0, self.high, 1.0)
                    .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powf(power)))
                    .filter(|&value| (0.0..=1.0).contains(&self.share(value)))
                    .collect()
            }
            _ => round_values(self.ends(), most),
        };
        values.into_iter().filter(|v| v.is_finite()).map(|v| tick(v, label(v))).collect()
    }

    /// Ticks whose labels fit side by side within `room`.
    pub(crate) fn ticks_within(&self, room: f64) -> Vec<Tick> {
        let needed = |ticks: &[Tick]| {
            ticks.len() as f64
                * ticks.iter().map(|t| text_width(&t.label) + 8.0).fold(0.0, f64::max)
        };
        let ticks = self.ticks(8);
        let stride = (needed(&ticks) / room).ceil().max(1.0) as usize;
        ticks.into_iter().step_by(stride).collect()
    }
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .map(move |k| k as f64 * step)
}

fn round_values([low, high]: [f64; 2], most: usize) -> Vec<f64> {
    let least = (high - low) / most as f64;
    let unit = 10_f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().find(|digit| digit * unit >= least).unwrap_or(10.0) * unit;
    multiples(low, high, step).collect()
}

/// The shortest form of a round value, without what binary arithmetic added to it.
fn label(value: f64) -> String {
    let value: f64 = format!("{value:.12e}").parse().unwrap_or(value) + 0.0;
    let is_plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    if is_plain { value.to_string() } else { format!("{value:e}") }.replace('-', "−")
}
