//! Files that claim more than they hold, or hold more than any recording.

use std::io::Write;

use adstat_io::{Cause, Recording, Result, limits};
use flate2::Compression;
use flate2::write::{DeflateEncoder, ZlibEncoder};

use crate::common::{assert_fails, bytes, read};

#[track_caller]
fn assert_too_large(result: Result<Recording>) {
    let error = result.unwrap_err();
    assert!(matches!(error.cause(), Cause::TooLarge { .. }), "{error}");
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// An array of a level 5 MAT-file, called `a`.
fn matrix(class: u32, [rows, columns]: [u32; 2], content: &[u8]) -> Vec<u8> {
    let size = 40 + content.len() as u32;
    [&words(&[14, size, 6, 8, class, 0, 5, 8, rows, columns, 0x1_0001, 97]), content].concat()
}

fn mat(variables: &[u8]) -> Vec<u8> {
    [&bytes("flat.set")[..128], variables].concat()
}

fn compressed(content: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    let packed = encoder.finish().unwrap();
    [words(&[15, packed.len() as u32]), packed].concat()
}

fn npy(dictionary: &str) -> Vec<u8> {
    let length = (dictionary.len() as u16 + 1).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], dictionary.as_bytes(), b"\n", &[0; 16]].concat()
}

#[test]
fn an_npy_header_cannot_claim_more_than_follows() {
    let shaped =
        |shape| npy(&format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}"));
    assert_eq!(read(shaped("(2,)")).unwrap().channels()[0].samples(), [0.0; 2]);
    assert_fails(read(shaped("(3,)")), "promises 3 values, but 2 follow");
    assert_fails(read(shaped("(4294967296, 4294967296)")), "promises");
    assert_fails(read(shaped("(0, 4294967296)")), "empty");
    assert_fails(read(shaped("(1, 1, 1, 2)")), "4 axes");
    assert_fails(read(npy(&"[".repeat(5000))), "named fields");
    assert_fails(read(b"\x93NUMPY\x02\0\xFF\xFF\xFF\xFF{"), "too long");
}

#[test]
fn a_mat_element_cannot_claim_more_than_follows() {
    let two_bytes = words(&[0x2_0002, 0x0907]);
    let valid = compressed(&matrix(6, [1, 2], &two_bytes));
    assert_eq!(read(mat(&valid)).unwrap().channels()[0].samples(), [7.0, 9.0]);
    assert_fails(read(mat(&matrix(6, [1 << 30, 1 << 30], &two_bytes))), "has 2 bytes");
    assert_fails(read(mat(&matrix(6, [1, 2], &words(&[9, 1 << 31])))), "claims 2147483648 bytes");
    assert_fails(read(mat(&matrix(1, [1 << 30, 1 << 30], &[]))), "damaged");
    assert_too_large(read(mat(&compressed(&words(&[14, 1 << 30])))));
    let mut wrong_checksum = valid;
    *wrong_checksum.last_mut().unwrap() ^= 1;
    assert_fails(read(mat(&wrong_checksum)), "cannot be unpacked");
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| {
        let numbers = matrix(6, [1, 2], &words(&[0x2_0002, 0x0907]));
        read(mat(&(0..depth).fold(numbers, |inner, _| matrix(1, [1, 1], &inner))))
    };
    assert_eq!(nested(limits::NESTING).unwrap().channels()[0].samples(), [7.0, 9.0]);
    assert_too_large(nested(limits::NESTING + 1));
}

#[test]
fn a_workbook_that_inflates_beyond_reason_is_refused() {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
    let member = [&b"PK\x03\x04"[..], &[0; 26], &encoder.finish().unwrap()].concat();
    assert_too_large(read(member.repeat((limits::FREE_BYTES >> 20) as usize + 1)));
}

#[test]
fn a_few_long_rows_do_not_blow_up_a_table() {
    let text = format!("{}1\n{}", "1,".repeat(5000), "1,2\n".repeat(5000));
    assert_fails(read(text), "differ wildly");
}
