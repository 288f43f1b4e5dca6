//! Plots as SVG that stands alone: it has its own background, and needs no style sheet.

use super::Report;
use super::scores::time_or_outcome;
use super::table::escape_html;
use crate::answer::Answer;
use crate::record::Record;

/// From Okabe and Ito's palette, which colour-blind readers can tell apart; lines differ in dashes too.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 4] = ["none", "7 3", "2 3", "9 3 2 3"];
const SHORTEST_SECONDS: f64 = 1e-3;
const LEFT: f64 = 72.0;
const TOP: f64 = 44.0;
const HEIGHT: f64 = 320.0;
/// How far beyond the time limit a scatter plot puts unsolved files, as a share of the axis.
const GUTTER: f64 = 0.07;

/// A place on an axis from 0 to 1, and its label.
type Tick = (f64, String);

struct Canvas {
    width: f64,
    body: String,
}

impl Canvas {
    fn new(width: f64, (x_title, x_ticks): (&str, &[Tick]), (y_title, y_ticks): (&str, &[Tick])) -> Canvas {
        let mut canvas = Canvas { width, body: String::new() };
        for (at, label) in x_ticks {
            canvas.line(&[(*at, 0.0), (*at, 1.0)], "stroke=\"#e4e4e4\"");
            canvas.text((canvas.x(*at), TOP + HEIGHT + 18.0), "text-anchor=\"middle\"", label);
        }
        for (at, label) in y_ticks {
            canvas.line(&[(0.0, *at), (1.0, *at)], "stroke=\"#e4e4e4\"");
            canvas.text((LEFT - 8.0, Canvas::y(*at) + 4.0), "text-anchor=\"end\"", label);
        }
        canvas.line(&[(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)], "stroke=\"#555\"");
        canvas.text((canvas.x(0.5), TOP + HEIGHT + 40.0), "text-anchor=\"middle\"", x_title);
        canvas.text((-Canvas::y(0.5), 16.0), "text-anchor=\"middle\" transform=\"rotate(-90)\"", y_title);
        canvas
    }

    fn x(&self, at: f64) -> f64 {
        LEFT + at * self.width
    }

    fn y(at: f64) -> f64 {
        TOP + (1.0 - at) * HEIGHT
    }

    fn line(&mut self, points: &[(f64, f64)], style: &str) {
        let mut points: Vec<_> =
            points.iter().map(|&(x, y)| format!("{:.1},{:.1}", self.x(x), Canvas::y(y))).collect();
        points.dedup();
        self.body += &format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", points.join(" "));
    }

    fn dot(&mut self, (x, y): (f64, f64), colour: &str, tooltip: &str) {
        let (x, y, tooltip) = (self.x(x), Canvas::y(y), escape_html(tooltip));
        self.body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\" fill-opacity=\"0.65\">\
             <title>{tooltip}</title></circle>\n"
        );
    }

    fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n", escape_html(text));
    }

    fn finish(mut self, title: &str, right_margin: f64) -> String {
        self.text((LEFT, 24.0), "font-size=\"14\" font-weight=\"bold\"", title);
        let (width, height, title) =
            (LEFT + self.width + right_margin, TOP + HEIGHT + 52.0, escape_html(title));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" role=\"img\" aria-label=\"{title}\" font-family=\"sans-serif\" \
             font-size=\"12\" fill=\"#222\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}

/// A logarithmic axis, on which the time limit stands at `end`.
struct TimeAxis {
    limit: f64,
    end: f64,
}

impl TimeAxis {
    fn new(report: &Report, end: f64) -> TimeAxis {
        TimeAxis { limit: report.records.iter().map(|run| run.limits.seconds).fold(0.01, f64::max), end }
    }

    fn place(&self, seconds: f64) -> f64 {
        self.end
            * (seconds.clamp(SHORTEST_SECONDS, self.limit) / SHORTEST_SECONDS)
                .log(self.limit / SHORTEST_SECONDS)
    }

    fn ticks(&self) -> Vec<Tick> {
        let powers = (-3..).map(|exponent| 10f64.powi(exponent)).take_while(|&seconds| seconds <= self.limit);
        let label = |seconds: f64| {
            if seconds < 1.0 { format!("{:.0} ms", seconds * 1e3) } else { format!("{seconds} s") }
        };
        powers.map(|seconds| (self.place(seconds), label(seconds))).collect()
    }
}

/// For each solver, the times of its solved files in rising order.
pub fn cactus(report: &Report) -> String {
    let files = report.files().count();
    let steps = (0..).flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10usize.pow(exponent)));
    let step = steps.take(30).find(|step| files / step <= 8).unwrap_or(files);
    let place = |count: usize| count as f64 / files as f64;
    let counts: Vec<_> = (0..=files).step_by(step).map(|count| (place(count), count.to_string())).collect();
    let axis = TimeAxis::new(report, 1.0);
    let mut canvas = Canvas::new(540.0, ("Files solved", &counts), ("Time for each file", &axis.ticks()));
    let mut longest_label = 0;
    for (number, solver) in report.solvers.iter().enumerate() {
        let solved = report.runs_of(solver).filter(|run| run.is_solved());
        let mut times: Vec<_> = solved.map(|run| axis.place(run.usage.seconds)).collect();
        times.sort_by(f64::total_cmp);
        let points: Vec<_> = times.iter().zip(1..).map(|(&time, count)| (place(count), time)).collect();
        let (colour, dashes) = (COLOURS[number % COLOURS.len()], DASHES[number % DASHES.len()]);
        let style = format!("stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"");
        let label = format!("{solver}: {}", times.len());
        canvas.line(&points, &style);
        if let Some(&last) = points.last() {
            canvas.dot(last, colour, &label);
        }
        let row = 0.97 - 0.065 * number as f64;
        canvas.line(&[(1.03, row), (1.08, row)], &style);
        canvas.text((canvas.x(1.095), Canvas::y(row) + 4.0), "", &label);
        longest_label = longest_label.max(label.chars().count());
    }
    canvas.finish(
        &format!("Solved of {files} files, within {} s each", axis.limit),
        64.0 + 7.5 * longest_label as f64,
    )
}

/// A dot for each file that both solvers ran; None if there is no such file.
pub fn scatter(report: &Report, first: &str, second: &str) -> Option<String> {
    let axis = TimeAxis::new(report, 1.0 - GUTTER);
    let ticks = axis.ticks();
    let mut canvas = Canvas::new(HEIGHT, (second, &ticks), (first, &ticks));
    canvas.line(&[(0.0, 0.0), (1.0, 1.0)], "stroke=\"#999\"");
    canvas.line(&[(0.0, 1.0), (1.0, 1.0), (1.0, 0.0)], "stroke=\"#999\" stroke-dasharray=\"4 3\"");
    let place = |run: &Record| if run.is_solved() { axis.place(run.usage.seconds) } else { 1.0 };
    let mut is_empty = true;
    for runs in report.files() {
        let run_of = |solver: &str| runs.iter().find(|run| run.solver.name == solver);
        let (Some(ours), Some(theirs)) = (run_of(first), run_of(second)) else { continue };
        let known =
            [ours, theirs].into_iter().find(|run| run.is_solved()).map_or(&ours.expected, |run| &run.answers);
        let colour = match known.0[..] {
            [Answer::Sat] => COLOURS[0],
            [Answer::Unsat] => COLOURS[1],
            _ => "#666",
        };
        let (our_time, their_time) = (time_or_outcome(ours), time_or_outcome(theirs));
        let tooltip = format!("{}\n{first}: {our_time}\n{second}: {their_time}", ours.file);
        canvas.dot((place(theirs), place(ours)), colour, &tooltip);
        is_empty = false;
    }
    (!is_empty).then(|| canvas.finish(&format!("{first} against {second}"), 24.0))
}
