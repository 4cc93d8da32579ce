//! Aligned columns of text.

use super::Style;

pub(crate) struct Table {
    /// A title that starts with `<` heads a column that is aligned left.
    titles: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new<T: Into<String>>(titles: impl IntoIterator<Item = T>) -> Self {
        Self { titles: titles.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub(crate) fn row<T: Into<String>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// A column in which nothing is known is left out.
    pub(crate) fn render(&self, style: Style) -> String {
        let titles: Vec<String> = self.titles.iter().map(|title| title.trim_start_matches('<').to_owned()).collect();
        let cells = |column: usize| self.rows.iter().filter_map(move |row| row.get(column));
        let shown: Vec<(usize, usize)> = (0..titles.len())
            .filter(|&column| cells(column).any(|cell| cell != "-" && !cell.is_empty()))
            .map(|column| {
                (column, cells(column).chain([&titles[column]]).map(|cell| cell.chars().count()).max().unwrap_or(0))
            })
            .collect();
        let line = |row: &[String]| {
            let cell = |&(column, width): &(usize, usize)| {
                let text = row.get(column).map_or("", String::as_str);
                if self.titles[column].starts_with('<') {
                    format!("  {text:<width$}")
                } else {
                    format!("  {text:>width$}")
                }
            };
            shown.iter().map(cell).collect::<String>().trim_end().to_owned()
        };
        let head = if titles.iter().all(String::is_empty) || self.rows.is_empty() {
            String::new()
        } else {
            style.bold(&line(&titles)) + "\n"
        };
        self.rows.iter().fold(head, |text, row| text + &line(row) + "\n")
    }
}
