use crate::plot::Panel;
use crate::plot::svg::Svg;

/// The width within which a saved figure wraps its panels.
const WIDTH: f64 = 880.0;

/// Panels under one caption. They stand side by side where there is room.
#[derive(Debug, Clone, PartialEq)]
pub struct Figure {
    name: String,
    pub(crate) caption: String,
    pub(crate) panels: Vec<Panel>,
}

impl Figure {
    /// An empty figure. Its file is called after `name`.
    pub fn new(name: &str, caption: impl Into<String>) -> Self {
        let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' };
        Self {
            name: name.chars().map(plain).collect(),
            caption: caption.into(),
            panels: Vec::new(),
        }
    }

    /// Appends a panel.
    #[must_use]
    pub fn panel(self, panel: impl Into<Panel>) -> Self {
        self.panels([panel])
    }

    /// Appends panels.
    #[must_use]
    pub fn panels(mut self, panels: impl IntoIterator<Item = impl Into<Panel>>) -> Self {
        self.panels.extend(panels.into_iter().map(Into::into));
        self
    }

    /// The name, in lower-case letters, digits and hyphens, which is safe as a file's stem.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The panels as one SVG file.
    pub fn svg(&self) -> String {
        let mut svg = Svg::default();
        let (mut x, mut y, mut width, mut height) = (0.0, 0.0, 1.0_f64, 1.0_f64);
        for panel in &self.panels {
            if x + panel.width > WIDTH {
                (x, y) = (0.0, height);
            }
            svg.nest([x, y], panel);
            x += panel.width;
            (width, height) = (width.max(x), height.max(y + panel.height));
        }
        svg.finish(width, height, &self.caption).markup
    }
}
