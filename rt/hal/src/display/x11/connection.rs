//! A connection to an X server, spoken directly so that an executable needs no X library.

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use crate::sys;

const COOKIE: &[u8] = b"MIT-MAGIC-COOKIE-1";

/// The socket, and what the server said about itself and its first screen.
pub struct Connection {
    socket: File,
    pub first_id: u32,
    pub root: u32,
    pub screen_height: u16,
    pub keycodes: (u8, u8),
    pub is_big_endian: bool,
}

impl Connection {
    /// Connects to the server that a value of `DISPLAY` names.
    pub fn open(display: &str) -> io::Result<Connection> {
        let (host, number) =
            display.rsplit_once(':').ok_or_else(|| refusal("DISPLAY has no colon"))?;
        let number = number.split('.').next().unwrap_or(number);
        let socket: OwnedFd = match host {
            "" | "unix" => UnixStream::connect(format!("/tmp/.X11-unix/X{number}"))?.into(),
            _ if host.starts_with('/') => UnixStream::connect(display)?.into(),
            _ => {
                let offset = number.parse::<u16>().map_err(|_| refusal("DISPLAY has no number"))?;
                TcpStream::connect((host, offset.saturating_add(6000)))?.into()
            }
        };
        let mut socket = File::from(socket);
        let cookie = cookie(number).unwrap_or_default();
        let name = if cookie.is_empty() { b"" } else { COOKIE };
        let lengths = [name.len(), cookie.len(), 0].map(|length| (length as u16).to_le_bytes());
        let greeting = [b"l\0\x0b\0\0\0", lengths.as_flattened(), &padded(name), &padded(&cookie)];
        socket.write_all(&greeting.concat())?;
        let head = read(&mut socket, 8)?;
        let setup = read(&mut socket, 4 * usize::from(half(&head, 6)))?;
        if head[0] != 1 || setup.len() < 32 {
            return Err(refusal("the X server refused the connection"));
        }
        let screen_at =
            32 + usize::from(half(&setup, 16)).next_multiple_of(4) + 8 * usize::from(setup[21]);
        match setup.get(screen_at..screen_at + 40) {
            Some(screen) if screen[38] == 24 => Ok(Connection {
                socket,
                first_id: word(&setup, 4),
                root: word(screen, 0),
                screen_height: half(screen, 22),
                keycodes: (setup[26], setup[27]),
                is_big_endian: setup[22] != 0,
            }),
            _ => Err(refusal("the X screen is not 24 bits deep")),
        }
    }

    pub fn send(&mut self, opcode: u8, detail: u8, words: &[u32], data: &[u8]) -> io::Result<()> {
        let length = 1 + words.len() + data.len().div_ceil(4);
        let mut request = vec![opcode, detail, length as u8, (length >> 8) as u8];
        request.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        request.extend_from_slice(data);
        self.socket.write_all(&padded(&request))
    }

    /// The reply to the last request. Events before it are dropped.
    pub fn reply(&mut self) -> io::Result<Vec<u8>> {
        loop {
            let head = read(&mut self.socket, 32)?;
            match head[0] {
                0 => return Err(refusal("the X server refused a request")),
                1 => {
                    let rest = read(&mut self.socket, 4 * (word(&head, 4) as usize).min(1 << 16))?;
                    return Ok([head, rest].concat());
                }
                _ => {}
            }
        }
    }

    /// An event's 32 bytes, if one has arrived.
    pub fn event(&mut self) -> io::Result<Option<Vec<u8>>> {
        sys::has_input(&self.socket).then(|| read(&mut self.socket, 32)).transpose()
    }
}

pub fn half(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

pub fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from(half(bytes, at)) | u32::from(half(bytes, at + 2)) << 16
}

fn read(socket: &mut File, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; count];
    socket.read_exact(&mut bytes).map(|()| bytes)
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    [bytes, &[0; 3][..bytes.len().wrapping_neg() % 4]].concat()
}

fn refusal(cause: &'static str) -> io::Error {
    io::Error::other(cause)
}

/// The user's cookie for a display. An entry is a family, then four counted fields.
fn cookie(number: &str) -> Option<Vec<u8>> {
    let in_home = || Some(PathBuf::from(std::env::var_os("HOME")?).join(".Xauthority"));
    let file =
        std::fs::read(std::env::var_os("XAUTHORITY").map(PathBuf::from).or_else(in_home)?).ok()?;
    let this_host = sys::host_name();
    let (mut rest, mut found) = (&file[..], None);
    while let Some(entry) = rest.get(2..) {
        rest = entry;
        let mut field = || {
            let length = rest.split_off(..2)?;
            rest.split_off(..usize::from(u16::from_be_bytes([length[0], length[1]])))
        };
        let (host, display, name, cookie) = (field()?, field()?, field()?, field()?);
        let fits = name == COOKIE && (display.is_empty() || display == number.as_bytes());
        if fits && (host == this_host || found.is_none()) {
            found = Some(cookie.to_vec());
        }
    }
    found
}
