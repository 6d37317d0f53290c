//! A window on an X display, which stretches the picture to its size.

mod connection;
mod keymap;

use std::io;

use connection::{Connection, half, word};
use keymap::Keymap;

use super::{Window, WindowEvent};
use crate::Pointer;
use crate::screen::Picture;

const CREATE_WINDOW: u8 = 1;
const MAP_WINDOW: u8 = 8;
const INTERN_ATOM: u8 = 16;
const CHANGE_PROPERTY: u8 = 18;
const CREATE_GC: u8 = 55;
const PUT_IMAGE: u8 = 72;
const GET_KEYBOARD_MAPPING: u8 = 101;

const KEY_PRESS: u8 = 2;
const BUTTON_PRESS: u8 = 4;
const BUTTON_RELEASE: u8 = 5;
const MOTION: u8 = 6;
const EXPOSE: u8 = 12;
const CONFIGURE: u8 = 22;
const CLIENT_MESSAGE: u8 = 33;
/// Asks for the events above.
const EVENT_MASK: u32 = 0x2_A00D;

/// A request holds at most 65,535 words.
const BAND_PIXELS: usize = 60_000;
const LARGEST_SIDE: usize = 8192;

struct X11Window {
    connection: Connection,
    keymap: Keymap,
    id: u32,
    context: u32,
    delete_atom: u32,
    size: (usize, usize),
    /// The pixels and palette in the window. No pixels means that all must be sent.
    shown: (Vec<u8>, [[u8; 3]; 16]),
}

/// Opens a window on the display that `DISPLAY` names.
pub fn open_window() -> Result<Box<dyn Window>, String> {
    let display = std::env::var("DISPLAY").map_err(|_| "DISPLAY is not set")?;
    match Connection::open(&display).and_then(X11Window::create) {
        Ok(window) => Ok(Box::new(window)),
        Err(error) => Err(format!("display {display}: {error}")),
    }
}

impl X11Window {
    fn create(mut connection: Connection) -> io::Result<X11Window> {
        const ATOM: u32 = 4;
        const STRING: u32 = 31;
        const WM_NAME: u32 = 39;
        const BACKGROUND_AND_EVENTS: u32 = 0x802;
        let (first_code, last_code) = connection.keycodes;
        let codes = u32::from(first_code)
            | u32::from(last_code.wrapping_sub(first_code).wrapping_add(1)) << 8;
        connection.send(GET_KEYBOARD_MAPPING, 0, &[codes], &[])?;
        let keymap = Keymap::new(first_code, &connection.reply()?);
        let mut atom = |name: &str| {
            connection.send(INTERN_ATOM, 0, &[name.len() as u32], name.as_bytes())?;
            connection.reply().map(|reply| word(&reply, 8))
        };
        let (protocols, delete_atom) = (atom("WM_PROTOCOLS")?, atom("WM_DELETE_WINDOW")?);

        let size = if connection.screen_height >= 1050 { (1280, 960) } else { (640, 480) };
        let (id, context) = (connection.first_id, connection.first_id + 1);
        let window = [
            id,
            connection.root,
            0,
            pair(size),
            pair((0, 1)),
            0,
            BACKGROUND_AND_EVENTS,
            0,
            EVENT_MASK,
        ];
        connection.send(CREATE_WINDOW, 0, &window, &[])?;
        connection.send(CHANGE_PROPERTY, 0, &[id, WM_NAME, STRING, 8, 4], b"basc")?;
        connection.send(CHANGE_PROPERTY, 0, &[id, protocols, ATOM, 32, 1, delete_atom], &[])?;
        connection.send(CREATE_GC, 0, &[context, id, 0], &[])?;
        connection.send(MAP_WINDOW, 0, &[id], &[])?;
        Ok(X11Window {
            connection,
            keymap,
            id,
            context,
            delete_atom,
            size,
            shown: Default::default(),
        })
    }

    fn interpret(&mut self, event: &[u8]) -> Option<WindowEvent> {
        match event[0] & 0x7F {
            KEY_PRESS => self.keymap.key(event[1], half(event, 28)).map(WindowEvent::Key),
            // Higher buttons are the wheel.
            kind @ (BUTTON_PRESS | BUTTON_RELEASE | MOTION) if event[1] <= 3 => {
                let along = |at, side: usize| {
                    Pointer::fraction((half(event, at) as i16).max(0) as usize, side)
                };
                let (x, y) = (along(24, self.size.0), along(26, self.size.1));
                Some(WindowEvent::Pointer(Pointer { x, y, down: kind != BUTTON_RELEASE }))
            }
            kind @ (EXPOSE | CONFIGURE) => {
                if kind == CONFIGURE {
                    let side = |at| usize::from(half(event, at)).clamp(1, LARGEST_SIDE);
                    self.size = (side(20), side(22));
                }
                self.shown.0.clear();
                Some(WindowEvent::Spoiled)
            }
            CLIENT_MESSAGE if word(event, 12) == self.delete_atom => Some(WindowEvent::Closed),
            _ => None,
        }
    }
}

impl Window for X11Window {
    fn show(&mut self, picture: &Picture) {
        const Z_PIXMAP: u8 = 2;
        let (width, height) = self.size;
        let colours =
            picture.palette.map(|[red, green, blue]| match self.connection.is_big_endian {
                true => [0, red, green, blue],
                false => [blue, green, red, 0],
            });
        let is_comparable =
            self.shown.0.len() == picture.pixels.len() && self.shown.1 == picture.palette;
        let source = |y: usize| y * picture.height / height * picture.width;
        let columns: Vec<usize> = (0..width).map(|x| x * picture.width / width).collect();
        for top in (0..height).step_by(BAND_PIXELS / width) {
            let bottom = height.min(top + BAND_PIXELS / width);
            let span = source(top)..source(bottom - 1) + picture.width;
            if is_comparable && self.shown.0[span.clone()] == picture.pixels[span] {
                continue;
            }
            let mut band = Vec::with_capacity(BAND_PIXELS);
            for row in (top..bottom).map(|y| &picture.pixels[source(y)..]) {
                band.extend(columns.iter().map(|&x| colours[usize::from(row[x])]));
            }
            let image =
                [self.id, self.context, pair((width, bottom - top)), pair((0, top)), 24 << 8];
            // A lost connection is reported by the next look for events.
            let _ = self.connection.send(PUT_IMAGE, Z_PIXMAP, &image, band.as_flattened());
        }
        self.shown = (picture.pixels.to_vec(), picture.palette);
    }

    fn next_event(&mut self) -> Option<WindowEvent> {
        loop {
            let Ok(event) = self.connection.event() else { return Some(WindowEvent::Closed) };
            if let Some(event) = self.interpret(&event?) {
                return Some(event);
            }
        }
    }
}

/// Two 16-bit fields as one word.
fn pair((first, second): (usize, usize)) -> u32 {
    (first | second << 16) as u32
}
