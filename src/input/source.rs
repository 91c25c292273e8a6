//! Files as people save them: compressed, with a byte-order mark, in UTF-16, with any line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::source_map::SourceMap;
use crate::error::{Error, Location, Result};

/// The most bytes in one program, so that 32 bits can number its parts.
const LARGEST: u64 = u32::MAX as u64;
const GZIP: &[u8] = b"\x1f\x8b";
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// One input, unpacked and in UTF-8 or some other superset of ASCII.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
    /// The regular file that it came from.
    pub path: Option<PathBuf>,
    /// Whether `bytes` differ from what was read.
    pub converted: bool,
    /// Whether it came from standard input or a pipe.
    pub is_stream: bool,
    /// If it is a translation, the way back.
    pub map: Option<Arc<SourceMap>>,
}

impl Source {
    /// Reads a program's file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Source> {
        Source::open_up_to(path, LARGEST)
    }

    /// Reads a file of any size.
    pub fn open_large(path: &Path) -> Result<Source> {
        Source::open_up_to(path, u64::MAX - 1)
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Source> {
        Source::clean(name, bytes, LARGEST)
    }

    /// The same input with other content.
    pub fn with_bytes(&self, bytes: Vec<u8>) -> Source {
        let converted = self.converted || bytes != self.bytes;
        Source {
            name: self.name.clone(),
            bytes,
            path: self.path.clone(),
            converted,
            is_stream: self.is_stream,
            map: None,
        }
    }

    fn open_up_to(path: &Path, limit: u64) -> Result<Source> {
        let standard_input = path == Path::new("-");
        let name = if standard_input { "standard input".to_owned() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let mut read = || -> io::Result<(bool, bool)> {
            if standard_input {
                io::stdin().lock().take(limit + 1).read_to_end(&mut bytes)?;
                return Ok((false, true));
            }
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            bytes = read_in_parallel(&file, metadata.len().min(limit) as usize).unwrap_or_default();
            file.take(limit + 1).read_to_end(&mut bytes)?;
            // A name under /dev, such as /dev/stdin, means something else to another process.
            Ok((metadata.is_file() && !path.starts_with("/dev"), !metadata.is_file() && path != "/dev/null"))
        };
        let (regular, is_stream) = read().map_err(|cause| Error::Read { name: name.clone(), cause })?;
        Ok(Source {
            path: regular.then(|| path.to_owned()),
            is_stream,
            ..Source::clean(&name, bytes, limit)?
        })
    }

    fn clean(name: &str, mut bytes: Vec<u8>, limit: u64) -> Result<Source> {
        let refuse = |cause: String| Location::whole(name).malformed(cause);
        let mut converted = bytes.starts_with(GZIP);
        if converted {
            let packed = std::mem::take(&mut bytes);
            let unpacked =
                flate2::read::MultiGzDecoder::new(&packed[..]).take(limit + 1).read_to_end(&mut bytes);
            unpacked.map_err(|cause| refuse(format!("its gzip data is damaged or cut short ({cause})")))?;
        }
        if bytes.len() as u64 > limit {
            return Err(Error::Limit(format!("{name}: a program can have at most 4 GiB")));
        }
        if let Some((width, big_endian)) = wide_encoding(&bytes) {
            let bits = 8 * width;
            let text = decode_wide(&bytes, width, big_endian);
            bytes =
                text.ok_or_else(|| refuse(format!("it starts as UTF-{bits} text, but is not valid")))?.into();
            converted = true;
        }
        while bytes.starts_with(UTF8_MARK) {
            bytes.drain(..UTF8_MARK.len());
            converted = true;
        }
        if !bytes.contains(&b'\n') && bytes.contains(&b'\r') {
            for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
                *byte = b'\n';
            }
            converted = true;
        }
        Ok(Source { name: name.to_owned(), bytes, path: None, converted, is_stream: false, map: None })
    }
}

/// Reads the start of a large file on all threads, and moves past it. `None` leaves all to a plain read.
#[cfg(unix)]
fn read_in_parallel(mut file: &File, length: usize) -> Option<Vec<u8>> {
    use std::io::Seek;
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const PIECE: usize = 1 << 18;
    Vec::<u8>::new().try_reserve_exact(length).ok().filter(|()| length > PIECE)?;
    // The spare room lets the read that finds the end do without a larger buffer.
    let mut bytes = vec![0; length + 64];
    bytes.truncate(length);
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64)).ok()?;
    file.seek(io::SeekFrom::Start(length as u64)).ok().map(|_| bytes)
}

#[cfg(not(unix))]
fn read_in_parallel(_: &File, _: usize) -> Option<Vec<u8>> {
    None
}

/// The unit width and byte order of UTF-16 or UTF-32, told by a mark or by a first ASCII character.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => Some((2, true)),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool) -> Option<String> {
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes
        .chunks(width)
        .map(|unit| if big_endian { unit.iter().fold(0, push) } else { unit.iter().rev().fold(0, push) });
    match width {
        _ if !bytes.len().is_multiple_of(width) => None,
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(|decoded| decoded.ok()).collect(),
        _ => units.map(char::from_u32).collect(),
    }
}
