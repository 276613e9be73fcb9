use crate::axis::interval_of;

pub(crate) const MAX_ORDER: usize = 8;

/// The B-splines of one order on increasing breakpoints, with the end knots repeated.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Basis {
    pub order: usize,
    knots: Vec<f64>,
}

/// The `order` B-splines that are not zero at a point. The other values are zero.
pub(crate) struct Row {
    pub first: usize,
    pub values: [f64; MAX_ORDER],
}

impl Row {
    pub(crate) fn dot(&self, coefficients: &[f64]) -> f64 {
        self.values.iter().zip(&coefficients[self.first..]).map(|(b, c)| b * c).sum()
    }
}

impl Basis {
    pub(crate) fn new(breakpoints: &[f64], order: usize) -> Self {
        let repeat = |index: usize| std::iter::repeat_n(breakpoints[index], order - 1);
        let knots =
            repeat(0).chain(breakpoints.iter().copied()).chain(repeat(breakpoints.len() - 1));
        Self { order, knots: knots.collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.knots.len() - self.order
    }

    /// The coefficients of the function `x`.
    pub(crate) fn line(&self) -> Vec<f64> {
        let inner = self.knots[1..].windows(self.order - 1).take(self.len());
        inner.map(|knots| knots.iter().sum::<f64>() / knots.len() as f64).collect()
    }

    /// A derivative of the B-splines at `x`, by the Cox-de Boor recurrence.
    pub(crate) fn row(&self, x: f64, derivative: usize) -> Row {
        let degree = self.order - 1;
        let first = interval_of(&self.knots[degree..=self.len()], x);
        let mut values = [0.0; MAX_ORDER];
        values[0] = if derivative <= degree { 1.0 } else { 0.0 };
        for level in 1..=degree {
            let mut carried = 0.0;
            for (j, value) in values[..level].iter_mut().enumerate() {
                let end = first + self.order + j;
                let (left, right) = (self.knots[end - level], self.knots[end]);
                let share = *value / (right - left);
                let differentiate = degree - level < derivative;
                let (falling, rising) = if differentiate {
                    (-(level as f64), level as f64)
                } else {
                    (right - x, x - left)
                };
                *value = carried + falling * share;
                carried = rising * share;
            }
            values[level] = carried;
        }
        Row { first, values }
    }
}
