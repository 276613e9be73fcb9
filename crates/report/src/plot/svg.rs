//! The few SVG elements that the plots are made of.

use super::Panel;

pub(crate) type Point = [f64; 2];

pub(crate) const INK: &str = "#1c2430";

/// Which part of a text stands at its place.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(crate) struct Svg(String);

impl Svg {
    /// `style` is a run of attributes. It never holds a user's text.
    pub(crate) fn path(&mut self, outline: &str, style: &str) {
        if !outline.is_empty() {
            self.0 += &format!(r#"<path d="{outline}" {style}/>"#);
        }
    }

    pub(crate) fn line(&mut self, from: Point, to: Point, color: &str) {
        self.path(&outline([from, to]), &format!(r#"stroke="{color}""#));
    }

    pub(crate) fn rectangle(&mut self, corner: Point, size: Point, fill: &str) {
        self.path(
            &rectangle(corner, size),
            &format!(r#"fill="{fill}" shape-rendering="crispEdges""#),
        );
    }

    pub(crate) fn text(&mut self, [x, y]: Point, anchor: Anchor, style: &str, text: &str) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let text = escape(text);
        self.0 +=
            &format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{text}</text>"#);
    }

    /// A panel's title, shortened to its width.
    pub(crate) fn title(&mut self, place: Point, anchor: Anchor, room: f64, title: &str) {
        self.text(
            place,
            anchor,
            r#"font-size="13" font-weight="bold""#,
            &shorten(title, room / 1.12),
        );
    }

    /// Draws `inner` in the same coordinates, but only what falls inside the box.
    pub(crate) fn clipped(&mut self, [x, y]: Point, [width, height]: Point, inner: &Self) {
        self.0 += &format!(
            r#"<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}">{}</svg>"#,
            inner.0
        );
    }

    pub(crate) fn nest(&mut self, [x, y]: Point, panel: &Panel) {
        self.0 += &format!(r#"<g transform="translate({x} {y})">{}</g>"#, panel.markup);
    }

    pub(crate) fn finish(self, width: f64, height: f64, description: &str) -> Panel {
        let markup = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}"><path d="M0 0H{width}V{height}H0z" fill="#fff"/>{}</svg>"##,
            escape(description),
            self.0
        );
        Panel { markup, width, height }
    }
}

/// The path through the points. One that is not finite leaves a gap.
pub(crate) fn outline(points: impl IntoIterator<Item = Point>) -> String {
    let (mut path, mut command) = (String::new(), 'M');
    for [x, y] in points {
        if x.is_finite() && y.is_finite() {
            path += &format!("{command}{x:.1} {y:.1}");
            command = 'L';
        } else {
            command = 'M';
        }
    }
    path
}

pub(crate) fn rectangle([x, y]: Point, [width, height]: Point) -> String {
    format!("M{x:.1} {y:.1}h{width:.1}v{height:.1}h{:.1}z", -width)
}

pub(crate) fn circle([x, y]: Point, radius: f64) -> String {
    let arc = |across: f64| format!("a{radius:.1} {radius:.1} 0 0 0 {across:.1} 0");
    let radius = (radius * 10.0).round() / 10.0;
    format!("M{:.1} {y:.1}{}{}z", x - radius, arc(2.0 * radius), arc(-2.0 * radius))
}

/// About how wide a text is at the usual size.
pub(crate) fn text_width(text: &str) -> f64 {
    6.3 * text.chars().count() as f64
}

pub(crate) fn shorten(text: &str, room: f64) -> String {
    if text_width(text) <= room {
        return text.to_owned();
    }
    text.chars().take((room / text_width("x") - 1.0) as usize).chain(['…']).collect()
}

fn escape(text: &str) -> String {
    // XML allows no control characters, not even escaped ones.
    let Ok(escaped) =
        askama::filters::escape(text.replace(char::is_control, " "), askama::filters::Html);
    escaped.to_string()
}
