use adstat::signals::scalp::TEN_TWENTY;
use adstat_report::Figure;
use adstat_report::plot::{Chart, Panel, ScalpMap, Series};

fn svg(panel: impl Into<Panel>) -> String {
    Figure::new("", "").panel(panel).svg()
}

#[test]
fn awkward_values_leave_no_nan_in_a_chart() {
    let samples: [&[f64]; 6] = [
        &[],
        &[0.0],
        &[7.0, 7.0],
        &[1.0, f64::NAN, f64::INFINITY, -2.0],
        &[-1e308, 1e308],
        &[1e-310, 0.0],
    ];
    for values in samples {
        let series = [
            Series::line(values, values),
            Series::points(values, values),
            Series::bars(values, values, 1.0),
        ];
        let chart = Chart::new("x", "y").draw_all(series).diagonal();
        for markup in [svg(chart.clone()), svg(chart.log_x().log_y())] {
            assert!(!markup.contains("NaN") && !markup.contains("inf"), "{values:?}");
        }
    }
}

#[test]
fn ticks_are_round() {
    let markup = svg(Chart::new("x", "y").draw(Series::line([0.0, 0.7], [1e-3, 50.0])).log_y());
    assert!([">0.3<", ">0.7<", ">0.001<", ">10<"].iter().all(|tick| markup.contains(tick)));
}

#[test]
fn a_long_line_is_thinned_but_keeps_its_spike() {
    let values = (0..1_000_000).map(|i| if i == 654_321 { 100.0 } else { 0.0 });
    let markup =
        svg(Chart::new("x", "y").draw(Series::line((0..1_000_000).map(f64::from), values)));
    assert!(markup.len() < 50_000 && markup.contains(">100<"));
}

#[test]
fn a_few_channels_are_listed_and_not_mapped() {
    let map = |names: &[&str]| {
        names.iter().fold(ScalpMap::new("", "g"), |map, name| map.channel(name, 1.0, false))
    };
    assert!(svg(map(&TEN_TWENTY)).contains("Scalp map"));
    assert!(svg(map(&["O1", "left"])).contains("Heat map"));
}
