//! The report as one HTML page, with no script and nothing to fetch.

use super::table::Table;
use super::{Report, plot};

const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<title>Benchmark report</title>\n<style>\n",
    include_str!("page.css"),
    "</style>\n<h1>Benchmark report</h1>\n",
);
const PAR2_NOTE: &str = "<p>Times are wall-clock. PAR-2 is the time on solved files plus twice the limit for \
    each other file; lower is better, and the best of a row is bold.</p>\n";
const SCATTER_NOTE: &str = "<p>Below the diagonal, the solver on the vertical axis is faster. Unsolved files \
    lie on the dashed edges. Blue is sat, orange unsat, and grey unknown or several checks. Point at a dot \
    for its file.</p>\n";

pub fn render(report: &Report, sections: &[(&str, Table)]) -> String {
    let section = |(title, table): &(&str, Table)| format!("<h2>{title}</h2>\n{}", table.to_html());
    let mut html = format!("{HEAD}{PAR2_NOTE}");
    let (totals, folders) = sections.split_at(1);
    html.extend(totals.iter().map(section));
    let alarms = report.alarms();
    if alarms.len() > 0 {
        html += &section(&("Wrong and disputed answers", alarms));
    }
    html += &format!("<h2>Cactus plot</h2>\n{}", plot::cactus(report));
    let (first, others) = report.solvers.split_at(1);
    let scatters: String =
        others.iter().filter_map(|other| plot::scatter(report, &first[0], other)).collect();
    if !scatters.is_empty() {
        html += &format!("<h2>Scatter plots</h2>\n{SCATTER_NOTE}{scatters}");
    }
    html.extend(folders.iter().map(section));
    html += &section(&("Commands and limits", report.settings()));
    html + &format!(
        "<details><summary>Every file</summary>\n{}</details>\n</html>\n",
        report.by_file().to_html()
    )
}
