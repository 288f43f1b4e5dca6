//! Tables of plain text, printed as Markdown or HTML.

/// Its first columns are labels, and the rest figures.
pub struct Table {
    header: Vec<String>,
    labels: usize,
    rows: Vec<Row>,
}

struct Row {
    cells: Vec<String>,
    marks: Vec<(usize, Mark)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Best,
    Alarm,
}

impl Table {
    pub fn new<const N: usize>(labels: [&str; N]) -> Table {
        Table { header: labels.map(str::to_owned).to_vec(), labels: N, rows: Vec::new() }
    }

    pub fn add_figures(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.header.extend(names.into_iter().map(Into::into));
    }

    pub fn add_row(&mut self, cells: Vec<String>) {
        self.add_marked_row(cells, Vec::new());
    }

    /// `marks` picks out cells by column; only HTML shows them.
    pub fn add_marked_row(&mut self, cells: Vec<String>, marks: Vec<(usize, Mark)>) {
        assert_eq!(cells.len(), self.header.len());
        self.rows.push(Row { cells, marks });
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Padded, so that it also reads well on a terminal.
    pub fn to_markdown(&self) -> String {
        let rows = std::iter::once(&self.header).chain(self.rows.iter().map(|row| &row.cells));
        let mut rows: Vec<Vec<_>> =
            rows.map(|row| row.iter().map(|cell| escape_markdown(cell)).collect()).collect();
        let width_of = |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let widths: Vec<_> = (0..self.header.len()).map(width_of).collect();
        let rule = |(column, width): (usize, &usize)| {
            "-".repeat(width - 1) + if column < self.labels { "-" } else { ":" }
        };
        rows.insert(1, widths.iter().enumerate().map(rule).collect());
        let mut text = String::new();
        for row in rows {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                text += &if column < self.labels {
                    format!("| {cell:<width$} ")
                } else {
                    format!("| {cell:>width$} ")
                };
            }
            text += "|\n";
        }
        text
    }

    pub fn to_html(&self) -> String {
        let mut html = format!(
            "<div class=\"scroll\"><table><thead>{}</thead><tbody>\n",
            self.html_row("th", &self.header, &[])
        );
        html.extend(self.rows.iter().map(|row| self.html_row("td", &row.cells, &row.marks)));
        html + "</tbody></table></div>\n"
    }

    fn html_row(&self, tag: &str, cells: &[String], marks: &[(usize, Mark)]) -> String {
        let cell = |(column, text): (usize, &String)| {
            let class = match marks.iter().find(|(at, _)| *at == column) {
                Some((_, Mark::Best)) => " class=\"best\"",
                Some((_, Mark::Alarm)) => " class=\"alarm\"",
                None if column < self.labels => " class=\"label\"",
                None => "",
            };
            format!("<{tag}{class}>{}</{tag}>", escape_html(text))
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    }
}

pub fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        // Between letters or digits, as in QF_LIA, an underscore is not emphasis.
        let in_word = || {
            text[..at].ends_with(char::is_alphanumeric) && text[at + 1..].starts_with(char::is_alphanumeric)
        };
        if "\\`*[]<>|&~$".contains(c) || (c == '_' && !in_word()) {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

pub fn seconds(amount: f64) -> String {
    match amount {
        ..0.01 => format!("{:.1} ms", amount * 1e3),
        ..1.0 => format!("{:.0} ms", amount * 1e3),
        ..100.0 => format!("{amount:.2} s"),
        _ => format!("{amount:.0} s"),
    }
}

pub fn megabytes(amount: f64) -> String {
    format!("{amount:.*} MB", usize::from(amount < 100.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let mut table = Table::new(["File"]);
        table.add_figures(["n"]);
        table.add_row(vec!["QF_UF/_<b>|".to_owned(), "1".to_owned()]);
        let markdown =
            "| File            |   n |\n| --------------- | --: |\n| QF_UF/\\_\\<b\\>\\| |   1 |\n";
        assert_eq!(table.to_markdown(), markdown);
        assert!(table.to_html().contains("QF_UF/_&lt;b&gt;|"));
    }
}
