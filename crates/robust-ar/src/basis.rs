/// The functions of the last H samples that a prediction combines. There is no constant term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Basis {
    /// The samples themselves, the newest first.
    #[default]
    Lagged,
    /// Every product of 1 to this many samples: C(H + degree, degree) − 1 terms.
    ///
    /// They come by degree, then in dictionary order. With the newest sample a and the one before
    /// it b, degree 2 gives a, b, a², ab, b².
    Polynomial(usize),
}

impl Basis {
    pub(crate) fn degree(self) -> usize {
        match self {
            Self::Lagged => 1,
            Self::Polynomial(degree) => degree,
        }
    }

    /// The number of terms, or `usize::MAX` if there are more.
    pub(crate) fn count(self, history: usize) -> usize {
        let (few, many) = (history.min(self.degree()) as u128, history.max(self.degree()) as u128);
        let binomial =
            (1..=few).try_fold(1_u128, |count, k| Some(count.checked_mul(many + k)? / k));
        binomial.and_then(|count| usize::try_from(count - 1).ok()).unwrap_or(usize::MAX)
    }

    /// Each term as the lags of its factors, where 0 is the newest sample.
    pub(crate) fn terms(self, history: usize) -> Vec<Vec<usize>> {
        let mut terms: Vec<Vec<usize>> = (0..history).map(|lag| vec![lag]).collect();
        let mut next = 0;
        while let Some(term) = terms.get(next).filter(|term| term.len() < self.degree()).cloned() {
            let last = term[term.len() - 1];
            terms.extend((last..history).map(|lag| [&term[..], &[lag]].concat()));
            next += 1;
        }
        terms
    }
}
