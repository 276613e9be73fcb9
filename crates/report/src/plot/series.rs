use std::borrow::Borrow;

use super::Color;
use super::svg::{self, Anchor, Point, Svg};

/// Lines with more points than this are thinned to each stretch's highest and lowest.
const MOST_POINTS: usize = 2000;

/// One thing drawn in a [`Chart`](super::Chart). A point that is not finite is left out.
///
/// Coordinates come from anything that yields numbers: arrays, slices, views or iterators.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    shape: Shape,
    pub(crate) points: Vec<Point>,
    pub(crate) label: Option<String>,
    pub(crate) color: Option<Color>,
    dashed: bool,
    opacity: f64,
    size: f64,
}

#[derive(Debug, Clone, PartialEq)]
enum Shape {
    Line,
    Points,
    Rings,
    Area,
    Text(String),
}

fn pairs(
    x: impl IntoIterator<Item: Borrow<f64>>,
    y: impl IntoIterator<Item: Borrow<f64>>,
) -> Vec<Point> {
    x.into_iter().zip(y).map(|(x, y)| [*x.borrow(), *y.borrow()]).collect()
}

const GAP: Point = [f64::NAN; 2];

impl Series {
    fn new(shape: Shape, points: Vec<Point>, size: f64) -> Self {
        Self { shape, points, label: None, color: None, dashed: false, opacity: 1.0, size }
    }

    /// A line through the points. A NaN breaks it.
    pub fn line(
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        Self::new(Shape::Line, thinned(pairs(x, y)), 1.7)
    }

    /// A line that holds each value until the next x.
    pub fn steps(
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let points = pairs(x, y);
        let corners = points.windows(2).flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]]]);
        Self::new(Shape::Line, thinned(corners.chain(points.last().copied()).collect()), 1.7)
    }

    /// Filled dots.
    pub fn points(
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        Self::new(Shape::Points, pairs(x, y), 3.0)
    }

    /// Hollow dots.
    pub fn rings(
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        Self::new(Shape::Rings, pairs(x, y), 3.5)
    }

    /// Separate strokes, each from one `[x, y]` to another: error bars, or the edges of cells.
    pub fn segments(segments: impl IntoIterator<Item = [[f64; 2]; 2]>) -> Self {
        Self::new(Shape::Line, segments.into_iter().flat_map(|[a, b]| [a, b, GAP]).collect(), 1.4)
    }

    /// A filled outline.
    pub fn polygon(
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        Self::new(Shape::Area, pairs(x, y), 0.0)
    }

    /// The pale area between two curves.
    pub fn band(
        x: impl IntoIterator<Item: Borrow<f64>>,
        low: impl IntoIterator<Item: Borrow<f64>>,
        high: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let x: Vec<f64> = x.into_iter().map(|x| *x.borrow()).collect();
        let around =
            thinned(pairs(&x, low)).into_iter().chain(thinned(pairs(&x, high)).into_iter().rev());
        let finite = around.filter(|[x, y]| x.is_finite() && y.is_finite());
        Self::new(Shape::Area, finite.collect(), 0.0).opacity(0.2)
    }

    /// Bars from zero, each centred on its x and `width` wide.
    pub fn bars(
        x: impl IntoIterator<Item: Borrow<f64>>,
        heights: impl IntoIterator<Item: Borrow<f64>>,
        width: f64,
    ) -> Self {
        let corners = |[x, y]: Point| {
            let (left, right) = (x - width / 2.0, x + width / 2.0);
            [[left, 0.0], [left, y], [right, y], [right, 0.0], GAP]
        };
        Self::new(Shape::Area, pairs(x, heights).into_iter().flat_map(corners).collect(), 0.0)
    }

    /// A word just above a point.
    pub fn text(x: f64, y: f64, text: impl Into<String>) -> Self {
        Self::new(Shape::Text(text.into()), vec![[x, y]], 12.0).color(Color::INK)
    }

    /// Names the series in the legend.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// The colour. Series without one take [`Color::nth`] in turn.
    #[must_use]
    pub fn color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Dashes a line.
    #[must_use]
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// From 0, invisible, to 1.
    #[must_use]
    pub fn opacity(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    /// A line's width, a dot's radius or a text's height, in pixels.
    #[must_use]
    pub fn size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    /// Whether the series needs free room at the left and right of the chart.
    pub(crate) fn has_width(&self) -> bool {
        matches!(self.shape, Shape::Points | Shape::Rings | Shape::Text(_))
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.shape, Shape::Text(_))
    }

    /// Draws the series's shape through points that are already in pixels.
    pub(crate) fn draw(&self, svg: &mut Svg, pixels: impl Iterator<Item = Point>) {
        let Self { opacity, size, .. } = *self;
        let color = self.color.unwrap_or(Color::INK).hex();
        let fill = format!(r#"fill="{color}" opacity="{opacity}""#);
        let stroke =
            format!(r#"fill="none" stroke="{color}" opacity="{opacity}" stroke-linejoin="round""#);
        let pixels: Vec<Point> = pixels.collect();
        let finite = pixels.iter().copied().filter(|[x, y]| x.is_finite() && y.is_finite());
        let dots = || finite.clone().map(|center| svg::circle(center, size)).collect::<String>();
        match &self.shape {
            Shape::Line => {
                let dashes = if self.dashed { r#" stroke-dasharray="5 3""# } else { "" };
                let style = format!(r#"{stroke} stroke-width="{size}"{dashes}"#);
                svg.path(&svg::outline(pixels.iter().copied()), &style);
            }
            Shape::Points => svg.path(&dots(), &fill),
            Shape::Rings => svg.path(&dots(), &format!(r#"{stroke} stroke-width="1.5""#)),
            Shape::Area => svg.path(&svg::outline(pixels.iter().copied()), &fill),
            Shape::Text(text) => {
                let halo = r##"stroke="#fff" stroke-width="3" paint-order="stroke""##;
                let style = format!(r#"{fill} font-size="{size}" {halo}"#);
                finite.for_each(|[x, y]| svg.text([x, y - 7.0], Anchor::Middle, &style, text));
            }
        }
    }

    /// Draws the legend's sample, 18 wide, from its left middle.
    pub(crate) fn draw_key(&self, svg: &mut Svg, [x, y]: Point) {
        let offsets: &[Point] = match self.shape {
            Shape::Line => &[[0.0, 0.0], [18.0, 0.0]],
            Shape::Area => &[[2.0, -5.0], [16.0, -5.0], [16.0, 5.0], [2.0, 5.0]],
            _ => &[[9.0, 0.0]],
        };
        let visible = if self.shape == Shape::Area { self.opacity } else { self.opacity.max(0.8) };
        let size = if self.has_width() { self.size.clamp(3.0, 5.0) } else { self.size };
        let key = Self {
            shape: self.shape.clone(),
            points: Vec::new(),
            label: None,
            opacity: visible,
            size,
            ..*self
        };
        key.draw(svg, offsets.iter().map(|[dx, dy]| [x + dx, y + dy]));
    }
}

fn thinned(points: Vec<Point>) -> Vec<Point> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let extremes = |stretch: &[Point]| {
        let by_height = |&i: &usize, &j: &usize| stretch[i][1].total_cmp(&stretch[j][1]);
        let low = (0..stretch.len()).min_by(by_height).unwrap_or(0);
        let high = (0..stretch.len()).max_by(by_height).unwrap_or(0);
        [stretch[low.min(high)], stretch[low.max(high)]]
    };
    points.chunks(points.len().div_ceil(MOST_POINTS / 2)).flat_map(extremes).collect()
}
