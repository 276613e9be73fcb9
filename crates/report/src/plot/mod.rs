//! Charts, scalp maps and heat maps as SVG, in colours that colour-blind readers can tell apart.

mod axis;
mod chart;
mod color;
mod heat_map;
mod scalp_map;
mod series;
pub(crate) mod svg;

pub use chart::Chart;
pub use color::Color;
pub use heat_map::HeatMap;
pub use scalp_map::ScalpMap;
pub use series::Series;

/// A drawn [`Chart`], [`ScalpMap`] or [`HeatMap`].
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    pub(crate) markup: String,
    pub(crate) width: f64,
    pub(crate) height: f64,
}
