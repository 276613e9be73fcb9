//! Tables as people save them.

use adstat_io::{Cohort, Curves, Reader, Result, Table};
use ndarray::array;

use crate::common::{Folder, assert_fails, assert_warns, eeg, read_with};

fn table(bytes: impl AsRef<[u8]>) -> Result<Table> {
    Table::read(Folder::new().put("table.csv", bytes))
}

fn curves(bytes: impl AsRef<[u8]>) -> Result<Curves> {
    Curves::read(Folder::new().put("curves.csv", bytes))
}

/// A clean file saved in other ways, each of which means the same.
fn forms(clean: &str) -> Vec<Vec<u8>> {
    let each_line = |change: &dyn Fn(&str) -> String| clean.lines().map(change).collect::<String>();
    let commas = ",".repeat(clean.lines().next().unwrap().matches(',').count());
    let decimal_commas = |delimiter: &str| {
        let cell = |cell: &str| match cell.parse::<f64>() {
            Ok(_) => cell.replace('.', ","),
            Err(_) => cell.to_owned(),
        };
        each_line(&|line| line.split(',').map(cell).collect::<Vec<_>>().join(delimiter) + "\n")
    };
    let texts = [
        clean.to_owned(),
        format!("\u{FEFF}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\r\r\n"),
        clean.replace('\n', ",\n"),
        clean.replace(',', " , "),
        clean.replace(',', "\t"),
        clean.replace(',', "|"),
        clean.replace(',', "   "),
        clean.replace("-", "−").replace('1', "１").replace('é', "e\u{301}"),
        decimal_commas(";"),
        decimal_commas("\t"),
        format!("sep=;\n{}", decimal_commas(";")),
        format!("\"{}", decimal_commas("\",\"").replace('\n', "\"\n\"").trim_end_matches('"')),
        format!("Results of the study\nExported 3 May\n\n{clean}\nEnd of report\n"),
        format!("Results{commas}\n{commas}\n{clean}{commas}\n"),
        format!("# a comment\n# {clean}"),
        format!("{clean}\x1A"),
        each_line(&|line| format!(",{line}\n\n")),
        each_line(&|line| format!("\"{}\"\n", line.replace(',', "\", \""))),
    ];
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let encoded = [
        utf16(&texts[1], u16::to_le_bytes),
        utf16(&texts[1], u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        texts[1].chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        clean.chars().map(|c| c as u8).collect(),
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}

#[track_caller]
fn assert_alike<T: PartialEq + std::fmt::Debug>(
    clean: &str,
    read: impl Fn(&[u8]) -> Result<T>,
) -> T {
    let expected = read(clean.as_bytes()).unwrap();
    for form in forms(clean) {
        let text = String::from_utf8_lossy(&form);
        assert_eq!(read(&form).unwrap_or_else(|e| panic!("{e} in {text:?}")), expected, "{text:?}");
    }
    expected
}

#[test]
fn every_form_of_a_table_of_signals_reads_alike() {
    let clean = "Fz,Cz,Pz\n1.5,-2.25,3\n0.125,1234.5,-6e-3\n7,8,9.5\n";
    let reader = Reader::new().rate_hz(1.0);
    let signals = assert_alike(clean, |bytes| Ok(eeg(read_with(&reader, bytes)?).into_value()));
    assert_eq!(signals.samples().row(1), array![-2.25, 1234.5, 8.0]);
}

#[test]
fn every_form_of_a_table_of_curves_reads_alike() {
    let clean = "subject,condition,-0.5,0,1.5\nRené,Success,1.5,2,-3\nRené,Failure,4,5.25,6\n";
    let (times, values, subjects) = assert_alike(clean, |bytes| {
        let curves = curves(bytes)?;
        Ok((
            curves.times().to_vec(),
            curves.values().to_owned(),
            curves.label("Subject")?.join("+"),
        ))
    });
    assert_eq!((times, subjects.as_str()), (vec![-0.5, 0.0, 1.5], "René+René"));
    assert_eq!(values, array![[1.5, 2.0, -3.0], [4.0, 5.25, 6.0]]);
}

#[test]
fn every_form_of_a_manifest_reads_alike() {
    let clean =
        "subject,group,file,rate,age\ns1,Démence,a.csv,24414.06,70.5\ns2,Témoin,b.csv,256,68\n";
    let folder = Folder::new();
    let open = |bytes: &[u8]| Ok(Cohort::open(folder.put("m.csv", bytes))?.entries().to_vec());
    let entry = &assert_alike(clean, open)[0];
    assert_eq!((entry.group(), entry.rate_hz()), (Some("Démence"), Some(24414.06)));
    assert_eq!(entry.covariate("age"), Some("70.5"));
}

#[test]
fn every_form_of_a_table_of_participants_reads_alike() {
    let folder = Folder::new();
    folder.put("sub-a/eeg/sub-a_eeg.edf", "");
    let entries = assert_alike("participant_id,Group,age\na,Témoin,70.5\nb,AD,81\n", |bytes| {
        folder.put("participants.tsv", bytes);
        Ok(Cohort::open(folder.path())?.entries().to_vec())
    });
    assert_eq!((entries[0].group(), entries[0].covariate("Age")), (Some("Témoin"), Some("70.5")));
}

#[test]
fn two_columns_are_read_with_or_without_a_header() {
    let second = |bytes: &[u8]| table(bytes)?.column("2")?.numbers();
    assert_eq!(assert_alike("x,y\n0,1.5\n0.5,-2\n1,3\n", second), [1.5, -2.0, 3.0]);
    let bare = table("0,1\n0.5,-2\n1,3\n").unwrap();
    assert!(!bare.has_header());
    assert_eq!(bare.column("2").unwrap().numbers().unwrap(), [1.0, -2.0, 3.0]);
    assert_eq!(second(b"x,y\n-,-\n1,2\n3,4\n").unwrap(), [2.0, 4.0]);
}

#[test]
fn a_header_is_found_ignoring_case_and_spaces() {
    let table = table(" Peak Latency ,x,X,y,y\n1,2,3,4,5\n").unwrap();
    assert_eq!(table.column("peak_latency").unwrap().texts(), ["1"]);
    assert_eq!(table.column("X").unwrap().texts(), ["3"]);
    assert_fails(table.column("y"), "2 columns are called y");
    assert_fails(table.column("z"), "the columns are Peak Latency, x, X, y, y");
}

#[test]
fn separators_in_numbers_are_settled_by_the_table_or_refused() {
    let first = |text| table(text)?.column("a")?.numbers();
    assert_eq!(first("a;b\n1,234;1\n1.234,5;2\n2.000;3\n").unwrap(), [1.234, 1234.5, 2000.0]);
    assert_eq!(first("a,b\n\"1,234\",0.5\n\"1,234,567.5\",2\n").unwrap(), [1234.0, 1_234_567.5]);
    assert_eq!(first("a;b\n1\u{A0}234,5;1\n1'000;2\n1,5D+2;3\n").unwrap(), [1234.5, 1000.0, 150.0]);
    assert_eq!(first("a\n1,5\n-2,25\n").unwrap(), [1.5, -2.25]);
    assert_fails(first("a\tb\n1,234\t1\n"), "could mark decimals or thousands");
}

#[test]
fn a_fault_is_placed_by_line_and_column() {
    let y = |text| table(text)?.column("y")?.numbers();
    assert_fails(y("Title\n\nx,y\n1,2\n\n\n3,4\n5,oops\n"), "line 8, column y holds \"oops\"");
    assert_fails(y("x,y\n1,2\n3,\n5,6\n"), "line 3, column y is empty");
    assert_fails(y("x,y\n1,2\n3,4,5\n5,6\n7,8\n"), "line 3 has 3 cells");
    assert_fails(y("x,y\n1,2\n3,\"4\n5,6\n"), "quotation mark on line 3");
    assert_fails(y("x,y\n1,2\n3,\x004\n"), "line 3 holds the control character 0");
    assert_fails(y("x,y\n"), "no rows");
    assert_fails(y("x,y\n1,5,2,5\n3,1,4,2\n"), "line 1 names 2 columns, but the rows below have 4");
    assert_fails(y("x,y\n0.5,2,5\n3,1,4\n"), "line 1 names 2 columns, but the rows below have 3");
}

#[test]
fn a_code_page_is_guessed_aloud_or_given() {
    let folder = Folder::new();
    let path = folder.put("t.csv", b"name,n\n\xE8as,1\nden,2\n");
    assert_warns(Table::read(&path).unwrap().warnings(), "not UTF-8");
    let told = Table::read_with(
        &path,
        &adstat_io::Reader::new().encoding("windows-1250".parse().unwrap()),
    )
    .unwrap();
    assert_eq!(told.column("name").unwrap().texts(), ["čas", "den"]);
    let pasted = table(["name,n\nHélène Noël,1\nZo".as_bytes(), b"\xEB,2\n"].concat()).unwrap();
    assert_eq!(pasted.column("name").unwrap().texts(), ["Hélène Noël", "Zoë"]);
}

#[test]
fn curves_need_a_header_of_increasing_times() {
    assert_fails(curves("0.3,0.1,0.7\n1,2,3\n"), "time 0.1 follows 0.3");
    assert_fails(curves("a,b\n1,2\n"), "fewer than two columns");
    assert_fails(curves("id,0,1,2\na,1,,3\nb,1,2,3\n"), "line 2, column 1 is empty");
    assert_warns(curves("id,0,1O,20\na,1,2,3\nb,1,2,3\n").unwrap().warnings(), "no numbers: 1O");
    let sorted_as_text = curves("0,10,15,5\n1,3,4,2\n").unwrap();
    assert_eq!(sorted_as_text.values(), array![[1.0, 2.0, 3.0, 4.0]]);
}
