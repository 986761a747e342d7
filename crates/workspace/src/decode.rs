//! From bytes to text, whichever way an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text without any byte-order mark, or `None` if the bytes are not text.
///
/// What is not valid UTF-8 and not UTF-16 is taken for Windows-1252, which any bytes are.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = encoding_of(bytes);
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    // DOS editors end a file with Ctrl-Z.
    (!text.contains('\0')).then(|| text.strip_suffix('\x1a').unwrap_or(&text).to_owned())
}

/// With the length of the byte-order mark.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0))
}

/// Programs are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros =
        |parity: usize| bytes.iter().skip(parity).step_by(2).take(256).filter(|&&byte| byte == 0).count();
    let half = (bytes.len() / 2).min(256) / 2;
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > half && even <= half / 8 => UTF_16LE,
        (even, odd) if even > half && odd <= half / 8 => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "city(\"São Paulo – €\").\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let little: Vec<u8> = TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            TEXT.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", TEXT.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"city(\"S\xe3o Paulo \x96 \x80\").\n".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Some(TEXT));
        }
    }

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(decode(b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X"), None);
    }
}
