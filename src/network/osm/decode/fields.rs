//! Lists the fields of a Protocol Buffers message, for what `osmpbf` does not expose.

use std::{fmt::Display, io};

use protobuf::{CodedInputStream, rt::WireType};

/// A field's value. Fixed-width values, which the PBF format does not use, are skipped.
#[derive(Debug, Clone, Copy)]
pub enum Value<'a> {
    Varint(u64),
    Bytes(&'a [u8]),
}

/// Calls `visit` with each field's number and value.
pub fn for_each_field<'a>(
    message: &'a [u8],
    mut visit: impl FnMut(u32, Value<'a>) -> io::Result<()>,
) -> io::Result<()> {
    let mut stream = CodedInputStream::from_bytes(message);
    while let Some(tag) = stream.read_raw_tag_or_eof().map_err(damaged)? {
        let number = tag >> 3;
        match WireType::new(tag & 7).filter(|_| number > 0) {
            Some(WireType::Varint) => {
                visit(number, Value::Varint(stream.read_uint64().map_err(damaged)?))?;
            }
            Some(WireType::LengthDelimited) => {
                let length = stream.read_uint32().map_err(damaged)?;
                let bytes = message[stream.pos() as usize..].get(..length as usize);
                visit(number, Value::Bytes(bytes.ok_or_else(|| damaged("a field is truncated"))?))?;
                stream.skip_raw_bytes(length).map_err(damaged)?;
            }
            Some(fixed @ (WireType::Fixed32 | WireType::Fixed64)) => {
                stream.skip_field(fixed).map_err(damaged)?;
            }
            _ => return Err(damaged("a field has an invalid number or type")),
        }
    }
    Ok(())
}

pub fn damaged(cause: impl Display) -> io::Error {
    io::Error::other(format!("the PBF data is damaged ({cause}); download or copy it again"))
}
