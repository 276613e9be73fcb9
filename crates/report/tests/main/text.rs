use adstat_report::plot::{Chart, HeatMap, ScalpMap, Series};
use adstat_report::{Cell, Csv, Figure, Page, Table, cells, format};

const MARKUP: &str = "\"><script>alert(1)</script>";

#[test]
fn markup_stays_text_everywhere() {
    let chart =
        Chart::new(MARKUP, MARKUP).title(MARKUP).x_categories([MARKUP]).y_categories([MARKUP]);
    let figure = Figure::new(MARKUP, MARKUP)
        .panel(chart.draw(Series::text(0.0, 0.0, MARKUP).label(MARKUP)))
        .panel(ScalpMap::new(MARKUP, MARKUP).channel(MARKUP, 1.0, true))
        .panel(HeatMap::new(MARKUP, MARKUP, &[[1.0]]).rows([MARKUP]).columns(MARKUP, 0.0, 1.0));
    assert_eq!(figure.name(), "---script-alert-1---script-");
    assert!(!figure.svg().contains("<script"));
    let page = Page::new(MARKUP).subtitle(MARKUP).finding(MARKUP).heading(MARKUP).paragraph(MARKUP);
    let table = Table::new([MARKUP]).rows([cells![MARKUP]]);
    let page =
        page.checks(&[MARKUP.into()], "").link(MARKUP, MARKUP).figure(figure).table(MARKUP, table);
    assert!(!page.html().contains("<script"));
    assert!(page.html().contains("&#60;script"));
}

#[test]
fn csv_holds_no_formula_and_every_digit() {
    let rows = [cells!["=1+1", " @a,b", "-3"], cells![-1.0 / 3.0, Cell::p(1e-30), None::<f64>]];
    let mut bytes = Vec::new();
    Csv::new(["+a", "b", "c"], rows).write(&mut bytes).unwrap();
    let expected = "'+a,b,c\n'=1+1,\"' @a,b\",-3\n-0.3333333333333333,1e-30,\n";
    assert_eq!(String::from_utf8(bytes).unwrap(), expected);
}

#[test]
fn numbers_are_rounded_for_reading() {
    let numbers = [0.0, 0.099_99, -12.345, 1234.5, 2e-9].map(format::number);
    assert_eq!(numbers, ["0", "0.100", "-12.3", "1234", "2.00e-9"]);
    let p = [1.0, 0.163, 0.0503, 0.0123, 0.000_21, 6.11e-5].map(format::p);
    assert_eq!(p, ["1.00", "0.16", "0.0503", "0.012", "0.00021", "6.1e-5"]);
    assert_eq!(format::list(["a", "b", "c"]), "a, b and c");
}

#[test]
fn a_terminal_table_is_aligned() {
    let table = Table::new(["name", "n"]).rows([cells!["Fp1", 7_usize], cells!["O2", 12_usize]]);
    assert_eq!(table.text(), "name   n\nFp1    7\nO2    12\n");
}
