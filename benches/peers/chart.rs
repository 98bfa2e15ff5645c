//! A bar chart as SVG.

use std::fmt::Write;

const LABEL_WIDTH: f64 = 130.0;
const PLOT_WIDTH: f64 = 440.0;
const ROW_HEIGHT: usize = 22;
const TOP: usize = 40;

/// Horizontal bars, with a line at 1. The last bar is the summary, and stands out.
pub fn bars(title: &str, bars: &[(&str, f64)]) -> String {
    let scale = PLOT_WIDTH / bars.iter().map(|&(_, value)| value).fold(1.0, f64::max);
    let (width, height) = (LABEL_WIDTH + PLOT_WIDTH + 50.0, TOP + ROW_HEIGHT * bars.len() + 24);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n<text x='10' y='22' font-weight='bold'>{title}</text>\n"
    );
    for (row, (name, value)) in bars.iter().enumerate() {
        let (y, length) = (TOP + row * ROW_HEIGHT, value * scale);
        let colour = if row + 1 == bars.len() { "#b5541c" } else { "#3b6ea5" };
        let _ = writeln!(
            svg,
            "<text x='{}' y='{baseline}' text-anchor='end'>{name}</text>\
             <rect x='{LABEL_WIDTH}' y='{y}' width='{length:.1}' height='16' fill='{colour}'/>\
             <text x='{:.1}' y='{baseline}'>{value:.1}</text>",
            LABEL_WIDTH - 8.0,
            LABEL_WIDTH + length + 6.0,
            baseline = y + 13,
        );
    }
    let (parity, bottom) = (LABEL_WIDTH + scale, height - 22);
    svg + &format!(
        "<path d='M{parity:.1} {}V{bottom}' stroke='black' stroke-dasharray='3'/>\
         <text x='{parity:.1}' y='{}' text-anchor='middle'>1</text>\n</svg>\n",
        TOP - 4,
        bottom + 14,
    )
}
