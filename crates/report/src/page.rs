use askama::Template;

use crate::{Figure, Table};

/// Longer tables are folded away until the reader opens them.
const LONGEST_OPEN_TABLE: usize = 40;

/// A report: its findings first, then what supports them.
#[derive(Debug, Clone, PartialEq)]
pub struct Page {
    title: String,
    subtitle: String,
    findings: Vec<String>,
    warnings: Vec<String>,
    blocks: Vec<Block>,
}

#[derive(Debug, Clone, PartialEq)]
enum Block {
    Heading(String),
    Paragraph(String),
    List(Vec<String>),
    Link { href: String, label: String },
    Figure(Figure),
    Table { caption: String, table: Table },
}

#[derive(Template)]
#[template(path = "page.html")]
struct Html<'a> {
    page: &'a Page,
}

impl Page {
    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        let (findings, warnings, blocks) = Default::default();
        Self { title: title.into(), subtitle: String::new(), findings, warnings, blocks }
    }

    /// The line under the title, which says what the data are.
    #[must_use]
    pub fn subtitle(self, subtitle: impl Into<String>) -> Self {
        Self { subtitle: subtitle.into(), ..self }
    }

    /// Adds a paragraph of plain words to the top of the page. The first is the main one.
    #[must_use]
    pub fn finding(mut self, text: impl Into<String>) -> Self {
        self.findings.push(text.into());
        self
    }

    /// Adds the section on the data checks. The findings point to it if there is a warning.
    #[must_use]
    pub fn checks(mut self, warnings: &[String], if_none: &str) -> Self {
        self.warnings.extend_from_slice(warnings);
        let page = self.heading("Data checks");
        if warnings.is_empty() { page.paragraph(if_none) } else { page.list(warnings) }
    }

    /// Starts a section.
    #[must_use]
    pub fn heading(self, text: impl Into<String>) -> Self {
        self.with(Block::Heading(text.into()))
    }

    /// Appends a paragraph.
    #[must_use]
    pub fn paragraph(self, text: impl Into<String>) -> Self {
        self.with(Block::Paragraph(text.into()))
    }

    /// Appends a list.
    #[must_use]
    pub fn list(self, items: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with(Block::List(items.into_iter().map(Into::into).collect()))
    }

    /// Appends a link to a file, by its path from this page.
    #[must_use]
    pub fn link(self, path: &str, label: impl Into<String>) -> Self {
        self.with(Block::Link { href: format!("./{path}"), label: label.into() })
    }

    /// Appends a figure.
    #[must_use]
    pub fn figure(self, figure: Figure) -> Self {
        self.with(Block::Figure(figure))
    }

    /// Appends a table.
    #[must_use]
    pub fn table(self, caption: impl Into<String>, table: Table) -> Self {
        self.with(Block::Table { caption: caption.into(), table })
    }

    fn with(mut self, block: Block) -> Self {
        self.blocks.push(block);
        self
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The findings, the main one first.
    pub fn findings(&self) -> &[String] {
        &self.findings
    }

    /// The warnings of the data checks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The figures, in order.
    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Figure(figure) => Some(figure),
            _ => None,
        })
    }

    /// The page as one self-contained file.
    pub fn html(&self) -> String {
        Html { page: self }.to_string()
    }
}
