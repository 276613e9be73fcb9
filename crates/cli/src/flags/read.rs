use adstat::io::{ChannelAxis, Encoding, Reader, Unit};
use serde::Serialize;

use super::parse;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadFlags {
    /// The sampling rate of files that store none
    #[arg(long, value_name = "HZ", value_parser = parse::positive)]
    rate: Option<f64>,
    /// The unit of channels that store none: V, mV, uV or nV [default: uV]
    #[arg(long, value_parser = |text: &str| Unit::parse(text).ok_or("expected V, mV, uV or nV"))]
    #[serde(serialize_with = "parse::as_optional_text")]
    unit: Option<Unit>,
    /// How the channels of a plain matrix lie [default: time is the longer side]
    #[arg(long, value_parser = parse::choice(ChannelAxis::ALL, ChannelAxis::name))]
    #[serde(serialize_with = "parse::as_optional_text")]
    channel_axis: Option<ChannelAxis>,
    /// The bits of a BDF Status channel that hold triggers [default: 65535]
    #[arg(long, value_name = "BITS")]
    status_mask: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) text: TextFlags,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Reading")]
pub(crate) struct TextFlags {
    /// The variable of a MATLAB file, or the sheet of a workbook [default: the largest, the first]
    #[arg(long, visible_alias = "sheet", value_name = "NAME")]
    variable: Option<String>,
    /// The encoding of text, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME")]
    #[serde(serialize_with = "parse::as_optional_text")]
    pub(crate) encoding: Option<Encoding>,
}

impl ReadFlags {
    pub(crate) fn reader(&self) -> Reader {
        let mut reader = self.rate.into_iter().fold(self.text.reader(), Reader::rate_hz);
        reader = self.unit.into_iter().fold(reader, Reader::unit);
        reader = self.channel_axis.into_iter().fold(reader, Reader::channel_axis);
        self.status_mask.into_iter().fold(reader, Reader::status_mask)
    }
}

impl TextFlags {
    pub(crate) fn reader(&self) -> Reader {
        let reader = self.variable.iter().fold(Reader::new(), Reader::variable);
        self.encoding.into_iter().fold(reader, Reader::encoding)
    }
}
