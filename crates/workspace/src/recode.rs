//! Decodes a file as it is read, for one that may be too large to hold.

use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;
use crate::decode::encoding_of;

/// Gives UTF-8 whose lines end in LF or CRLF, from whatever [`decode`](crate::decode()) takes.
pub struct Recoded<R> {
    source: R,
    /// Other encodings are told apart line by line, since the first accent may come late.
    utf16: Option<Decoder>,
    lines_end_in_cr: bool,
    ready: Cursor<Vec<u8>>,
}

impl<R: BufRead> Recoded<R> {
    pub fn new(mut source: R) -> io::Result<Recoded<R>> {
        let start = source.fill_buf()?;
        let encoding = Some(encoding_of(start).0).filter(|it| [UTF_16LE, UTF_16BE].contains(it));
        let lines_end_in_cr = start.contains(&b'\r') && !start.contains(&b'\n');
        Ok(Recoded {
            source,
            utf16: encoding.map(|it| it.new_decoder()),
            lines_end_in_cr,
            ready: Cursor::default(),
        })
    }

    /// Empty at the end.
    fn next_piece(&mut self) -> io::Result<Vec<u8>> {
        let mut piece = Vec::new();
        while let bytes @ [_, ..] = self.source.fill_buf()? {
            let (known, mut taken) = (piece.len(), bytes.len());
            let is_whole = if let Some(decoder) = &mut self.utf16 {
                piece.resize(decoder.max_utf8_buffer_length(taken).unwrap_or_default(), 0);
                let (_, _, written, _) = decoder.decode_to_utf8(bytes, &mut piece, false);
                piece.truncate(written);
                written > 0
            } else {
                let line_end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
                taken = line_end.map_or(taken, |at| at + 1);
                piece.extend(&bytes[..taken]);
                line_end.is_some()
            };
            self.source.consume(taken);
            if piece[known..].contains(&0) {
                return Err(io::Error::new(ErrorKind::InvalidData, ReadError::NotText.to_string()));
            } else if is_whole {
                break;
            }
        }
        if std::str::from_utf8(&piece).is_err() {
            piece = WINDOWS_1252.decode_without_bom_handling(&piece).0.into_owned().into_bytes();
        }
        if self.lines_end_in_cr {
            piece.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(piece)
    }
}

impl<R: BufRead> Read for Recoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            self.ready = Cursor::new(self.next_piece()?);
        }
        self.ready.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_is_split_wherever_a_buffer_ends() {
        let text = "a\nSão Paulo é à\n".repeat(9);
        let saved: [Vec<u8>; 4] = [
            text.clone().into(),
            text.replace('\n', "\r").into(),
            text.chars().map(|letter| letter as u8).collect(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for (bytes, size) in saved.iter().flat_map(|bytes| (2..40).map(move |size| (bytes, size))) {
            let recoded = Recoded::new(io::BufReader::with_capacity(size, &bytes[..])).unwrap();
            assert_eq!(io::read_to_string(recoded).unwrap(), text, "{size}");
        }
    }

    #[test]
    fn endless_zeros_are_not_text() {
        let recoded = Recoded::new(io::BufReader::new(io::repeat(0))).unwrap();
        assert_eq!(io::read_to_string(recoded).unwrap_err().kind(), ErrorKind::InvalidData);
    }
}
