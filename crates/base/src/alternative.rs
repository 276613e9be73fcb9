/// Which departures from the null hypothesis a test looks for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Alternative {
    /// Either direction.
    #[default]
    TwoSided,
    /// The cases lie below the controls, or the true value below the one tested.
    Less,
    /// The cases lie above the controls, or the true value above the one tested.
    Greater,
}
