//! Changes the text of a file, and nothing else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::decode::{decode, encoding_of};

/// Replaces `old_text` with `new_text`, in the file's own encoding. A reader sees all of one or all of the other.
///
/// A symbolic link is followed. After an error the file is as it was.
pub fn rewrite(path: &Path, old_text: &str, new_text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::new(ErrorKind::InvalidInput, "it is not a plain file"));
    }
    // A rename asks only the folder for leave, so the file is asked here.
    if metadata.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut old = Vec::new();
    File::options().read(true).write(true).open(&path)?.read_to_end(&mut old)?;
    if decode(&old).as_deref() != Some(old_text) {
        return Err(io::Error::other("it has changed since it was read"));
    }
    replace(&path, &encode_like(&old, new_text)?, &metadata)
}

/// `text` with the encoding, the byte-order mark and the final Ctrl-Z that `model` has.
///
/// It fails if decoding `model` loses a byte, or if the result would not be read back as `text`.
pub fn encode_like(model: &[u8], text: &str) -> io::Result<Vec<u8>> {
    let (encoding, mark) = encoding_of(model);
    let ctrl_z = encode(encoding, "\x1a");
    let end = if model.ends_with(&ctrl_z) { &ctrl_z[..] } else { &[] };
    let whole = |text: &str| [&model[..mark], &encode(encoding, text), end].concat();
    let refuse = |reason: String| Err(io::Error::new(ErrorKind::InvalidData, reason));
    if decode(model).is_none_or(|old| whole(&old) != model) {
        return refuse(format!("some of its bytes are not valid {}, and would be lost", encoding.name()));
    }
    let bytes = whole(text);
    if decode(&bytes).as_deref() != Some(text) {
        return refuse(format!(
            "the new text cannot be stored as {}; save the file as UTF-8",
            encoding.name()
        ));
    }
    Ok(bytes)
}

/// encoding_rs reads UTF-16, but does not write it.
fn encode(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(text).0.into_owned()
    }
}

fn replace(path: &Path, bytes: &[u8], old: &Metadata) -> io::Result<()> {
    // Hidden, so that a search for sources passes it over.
    let mut file =
        tempfile::Builder::new().prefix(".fleece-").tempfile_in(path.parent().unwrap_or(path)).map_err(
            |error| io::Error::new(error.kind(), format!("no file can be made beside it: {}", error.kind())),
        )?;
    file.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but a member may keep its group.
        drop(
            fchown(&file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&file, None, Some(old.gid()))),
        );
    }
    file.as_file().set_permissions(old.permissions())?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: &str = "city( \"São Paulo\" ).\r\n";
    const NEW: &str = "city(\"São Paulo\").\r\n";

    /// What the file holds afterwards, and any error.
    fn rewritten(bytes: &[u8], old: &str, new: &str) -> (Vec<u8>, Option<String>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.asl");
        fs::write(&path, bytes).unwrap();
        let error = rewrite(&path, old, new).err().map(|error| error.to_string());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        (fs::read(path).unwrap(), error)
    }

    #[test]
    fn the_encoding_its_mark_and_a_final_ctrl_z_are_kept() {
        let unicode: [fn(&str) -> Vec<u8>; 3] = [
            |text| text.into(),
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        let latin: fn(&str) -> Vec<u8> = |text| text.chars().map(|letter| letter as u8).collect();
        let marked = unicode.into_iter().flat_map(|save| [(save, ""), (save, "\u{feff}")]);
        for (save, mark) in marked.chain([(latin, "")]) {
            for end in ["", "\x1a"] {
                let [old, new] = [OLD, NEW].map(|text| save(&format!("{mark}{text}{end}")));
                assert_eq!(rewritten(&old, OLD, NEW), (new, None));
            }
        }
    }

    #[test]
    fn bytes_that_windows_1252_leaves_undefined_are_kept() {
        let (old, new) = (b"a .//\x81\x8d\x9d", b"a.//\x81\x8d\x9d");
        assert_eq!(rewritten(old, &decode(old).unwrap(), &decode(new).unwrap()), (new.to_vec(), None));
    }

    #[test]
    fn what_would_lose_something_is_refused() {
        let cases: [(&[u8], &str, &str, &str); 4] = [
            (b"b.", "a.", "c.", "it has changed since it was read"),
            (
                b"\xef\xbb\xbf//\xe9",
                "//\u{fffd}",
                "",
                "some of its bytes are not valid UTF-8, and would be lost",
            ),
            (
                b"\xff\xfea\0.",
                "a\u{fffd}",
                "a.",
                "some of its bytes are not valid UTF-16LE, and would be lost",
            ),
            (
                b"//\xe9",
                "//é",
                "//é🐑",
                "the new text cannot be stored as windows-1252; save the file as UTF-8",
            ),
        ];
        for (bytes, old, new, error) in cases {
            assert_eq!(rewritten(bytes, old, new), (bytes.to_vec(), Some(error.to_owned())));
        }
    }
}
