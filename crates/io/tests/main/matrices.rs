//! Signals and sweeps in delimited text.

use adstat_io::{Cause, ChannelAxis, Epochs, Layout, Loaded, Reader, Result, Selection};
use adstat_testkit::{assert_all_close, assert_close, noise_matrix};
use ndarray::{Array2, array, s};

use crate::common::{assert_fails, assert_warns, eeg, markers, read, read_with};

fn lines(matrix: &Array2<f64>, label: impl Fn(usize) -> String) -> String {
    let line = |(row, values): (usize, ndarray::ArrayView1<f64>)| {
        format!("{}{}\n", label(row), joined(values.iter().map(f64::to_string)))
    };
    matrix.outer_iter().enumerate().map(line).collect()
}

fn joined(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",")
}

fn sweeps(text: &str) -> Result<Loaded<Epochs>> {
    read_with(&Reader::new().rate_hz(20_000.0), text)?.into_epochs(&Selection::eeg())
}

#[test]
fn sweeps_are_rows_whatever_surrounds_them() {
    for count in [5, 40] {
        let matrix = noise_matrix(1, count, 16);
        let header = |cell: &dyn Fn(f64) -> String| joined((0..16).map(|i| cell(f64::from(i))));
        let plain = lines(&matrix, |_| String::new());
        let numbered = lines(&matrix, |row| format!("{},", row + 1));
        let forms = [
            (plain.clone(), 0.0),
            (numbered.clone(), 0.0),
            (lines(&matrix, |row| format!("sweep {row},")), 0.0),
            (format!("{}\n{plain}", header(&|i| i.to_string())), 0.0),
            (format!(",{}\n{numbered}", header(&|i| i.to_string())), 0.0),
            (format!("trial,{}\n{numbered}", header(&|i| format!("t{i}"))), 0.0),
            (format!("{}\n{numbered}", header(&|i| format!("\"V{i}\""))), 0.0),
            (format!("{}\n{plain}", header(&|i| format!("{:.2}", 0.05 * i - 0.2))), -2e-4),
            (format!("{}\n{plain}", header(&|i| format!("{:.5}", 5e-5 * i + 1e-3))), 1e-3),
            (format!("trial,{}\n{numbered}", header(&|i| format!("{:.2} ms", 0.05 * i))), 0.0),
        ];
        for (text, start_s) in forms {
            let epochs = sweeps(&text).unwrap().into_value();
            assert_eq!(epochs.samples().slice(s![.., 0, ..]), matrix, "{text}");
            assert_eq!(epochs.rate_hz(), 20_000.0);
            assert_close(epochs.start_s(), start_s, 1e-12);
        }
    }
}

#[test]
fn a_header_of_times_is_announced_and_a_rising_sweep_is_kept() {
    assert_warns(
        sweeps("0,0.05,0.1,0.15\n3,1,4,1\n").unwrap().warnings(),
        "line 1 were taken for a header",
    );
    assert_eq!(sweeps("0.1,0.2,0.5,1.4\n3,1,4,1\n").unwrap().value().count(), 2);
    assert_eq!(sweeps("0,0,0,0\n3,1,4,1\n").unwrap().value().count(), 2);
}

#[test]
fn a_faulty_first_row_is_not_taken_for_a_header() {
    for cell in ["#DIV/0!", "about 0.5", "1.2x"] {
        assert_fails(
            sweeps(&format!("{cell},0.7,-3.1\n1,5,3\n4,2,6\n9,8,7\n")),
            "line 1, column 1",
        );
    }
}

#[test]
fn sweeps_are_columns_if_time_runs_down_them() {
    let epochs =
        sweeps("time (ms),first,second\n-0.05,1,4\n0,2,5\n0.05,3,6\n").unwrap().into_value();
    assert_eq!(epochs.samples(), array![[[1.0, 2.0, 3.0]], [[4.0, 5.0, 6.0]]]);
    assert_close(epochs.start_s(), -5e-5, 1e-12);
    assert_eq!(sweeps("3\n1\n4\n").unwrap().value().samples(), array![[[3.0, 1.0, 4.0]]]);
}

#[test]
fn an_incomplete_sweep_is_left_out_and_counted() {
    let loaded = sweeps("3,1,4\n1,,9\n2,6,5\n3,5\n8,9,7\n").unwrap();
    assert_eq!(loaded.value().count(), 3);
    assert_warns(
        loaded.warnings(),
        "2 of 5 epochs lack a sample, the first being epoch 2 at sample 2",
    );
    assert_fails(sweeps("3,NaN,4\n1,NaN,9\n"), "2 of 2 epochs");
}

#[test]
fn channels_lie_along_the_longer_side_unless_named_or_told() {
    let first = |reader: &Reader, text| read_with(reader, text).unwrap().channels()[0].clone();
    let plain = Reader::new();
    assert_eq!(first(&plain, "3,1,4\n1,5,9\n").samples(), [3.0, 1.0, 4.0]);
    assert_eq!(first(&plain, "3 1\n4 1\n5 9\n").samples(), [3.0, 4.0, 5.0]);
    assert_eq!(first(&plain, "Fz,Cz,Pz\n3,1,4\n1,5,9\n").samples(), [3.0, 1.0]);
    let named = first(&plain, "Fz,3,1\nCz,4,1\nPz,5,9\n");
    assert_eq!((named.name(), named.samples()), ("Fz", &[3.0, 1.0][..]));
    let told = |axis| Reader::new().channel_axis(axis);
    assert_eq!(first(&told(ChannelAxis::Columns), "3,1,4\n1,5,9\n").samples(), [3.0, 1.0]);
    assert_eq!(first(&told(ChannelAxis::Rows), "3 1\n4 1\n5 9\n").samples(), [3.0, 1.0]);

    let error = read("3,1,4\n").unwrap().into_signals(&Selection::eeg()).unwrap_err();
    assert!(matches!(error.cause(), Cause::MissingRate));
    assert_eq!(read("3,1,4\n").unwrap().layout(), Layout::Matrix);
    assert_eq!(read("Fz,Cz\n3,1\n").unwrap().layout(), Layout::Continuous);
}

#[test]
fn a_time_column_gives_the_rate_even_if_rounded() {
    let matrix = noise_matrix(2, 600, 2);
    let forms: [(&str, &dyn Fn(f64) -> String); 5] = [
        ("time,Fz,Cz\n", &|s| format!("{s:.4}")),
        ("Time [ms],Fz,Cz\n", &|s| format!("{:.0}", s * 1e3)),
        ("t,Fz,Cz\nms,uV,uV\n", &|s| format!("{:.2}", s * 1e3)),
        ("timestamps,Fz,Cz\n", &|s| format!("{:.3}", s + 1.7e9)),
        ("", &|s| s.to_string()),
    ];
    for (header, time) in forms {
        let text = header.to_owned() + &lines(&matrix, |row| time(row as f64 / 256.0) + ",");
        let signals = eeg(read(text).unwrap()).into_value();
        assert_eq!((signals.rate_hz(), signals.stretches().len()), (256.0, 1), "{header}");
        assert_eq!(signals.samples().t(), matrix);
    }
}

#[test]
fn a_jump_in_time_is_a_gap_and_a_restart_is_an_epoch() {
    let matrix = noise_matrix(3, 60, 1);
    let timed = |time: &dyn Fn(usize) -> usize| {
        read(format!(
            "time_ms,marker,Cz\n{}",
            lines(&matrix, |row| {
                format!("{},{},", 4 * time(row), if row == 45 { "tone" } else { "" })
            })
        ))
    };
    let paused = timed(&|row| if row < 40 { row } else { row + 100 }).unwrap();
    assert_all_close(&[paused.gaps()[0].start_s(), paused.gaps()[0].end_s()], &[0.16, 0.56], 1e-12);
    let signals = eeg(paused).into_value();
    assert_eq!(signals.stretches(), [0..40, 40..60]);
    assert_eq!(markers(&signals), [(45, "tone")]);
    assert_eq!(timed(&|row| row % 20).unwrap().epochs(), 3);
    assert_fails(timed(&|row| row % 25), "line 27, column time_ms");
}

#[test]
fn a_span_missing_from_every_channel_is_a_break_and_other_holes_are_errors() {
    let signals =
        |text| read_with(&Reader::new().rate_hz(1.0), text)?.into_signals(&Selection::eeg());
    let loaded = signals("Fz,Cz,trigger\n1,2,0\nNaN,NaN,0\nNA,NA,0\n3,4,0\n5,6,9\n").unwrap();
    assert_eq!(loaded.value().samples(), array![[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]]);
    assert_eq!(loaded.value().stretches(), [0..1, 1..3]);
    assert_eq!(markers(loaded.value()), [(2, "9")]);
    assert_warns(loaded.warnings(), "2 samples are missing");
    assert_fails(signals("Fz,Cz\n1,2\n3,\n5,6\n"), "channel Cz has no value at sample 2");
    assert_fails(signals("Fz,Cz\n1,2\n,4\n5,6\n"), "channel Fz has no value at sample 2");
    assert_fails(signals("Fz,Cz\n1,2\n3,inf\n"), "channel Cz is infinite");
    assert_fails(signals("Fz,Cz\n1,2\n3,4\n5,six\n"), "line 4, column Cz holds \"six\"");
}

#[test]
fn a_row_that_holds_only_an_event_is_no_sample() {
    let text = "Fz,Cz,Elements\n1,2\n,,blink\n3,4\n5,6\n";
    let signals = eeg(read_with(&Reader::new().rate_hz(1.0), text).unwrap()).into_value();
    assert_eq!((signals.samples().ncols(), signals.stretches().len()), (3, 1));
    assert_eq!(markers(&signals), [(1, "blink")]);
}
