//! The regular and diagnostic output channels.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};

/// What the channel names "stdout" and "stderr" stand for.
pub struct Streams<'a> {
    pub out: &'a mut dyn Write,
    pub err: &'a mut dyn Write,
    /// A person reads both, so errors show their source line.
    pub is_terminal: bool,
}

pub enum Channel {
    Stdout,
    Stderr,
    File { name: String, file: File },
}

impl Channel {
    pub fn open(name: String) -> io::Result<Channel> {
        Ok(match &*name {
            "stdout" => Channel::Stdout,
            "stderr" => Channel::Stderr,
            _ => Channel::File { file: OpenOptions::new().append(true).create(true).open(&name)?, name },
        })
    }

    pub fn name(&self) -> &str {
        match self {
            Channel::Stdout => "stdout",
            Channel::Stderr => "stderr",
            Channel::File { name, .. } => name,
        }
    }
}

impl Streams<'_> {
    pub(super) fn write(&mut self, channel: &mut Channel, mut line: String) -> io::Result<()> {
        let sink: &mut dyn Write = match channel {
            Channel::Stdout => self.out,
            Channel::Stderr => self.err,
            Channel::File { file, .. } => file,
        };
        line.push('\n');
        sink.write_all(line.as_bytes())?;
        sink.flush()
    }
}
