//! A window on Windows, which stretches the picture to its size.

use std::io;
use std::mem::zeroed;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi as gdi;
use windows_sys::Win32::UI::Input::KeyboardAndMouse as keys;
use windows_sys::Win32::UI::WindowsAndMessaging as ui;

use super::{Window, WindowEvent};
use crate::screen::Picture;
use crate::{Key, Pointer, codepage};

/// What `procedure` has seen. A run has one window.
static IS_CLOSED: AtomicBool = AtomicBool::new(false);
static IS_SPOILED: AtomicBool = AtomicBool::new(false);

struct Win32Window(HWND);

/// The description of a bitmap with a byte for each pixel.
#[repr(C)]
struct Bitmap {
    header: gdi::BITMAPINFOHEADER,
    colours: [[u8; 4]; 16],
}

pub fn open_window() -> Result<Box<dyn Window>, String> {
    let (name, style) = (windows_sys::w!("basc"), ui::WS_OVERLAPPEDWINDOW | ui::WS_VISIBLE);
    // SAFETY: zeros are a valid class, and each pointer is null or to a value that outlives its call.
    let handle = unsafe {
        ui::RegisterClassW(&ui::WNDCLASSW {
            style: ui::CS_HREDRAW | ui::CS_VREDRAW,
            lpfnWndProc: Some(procedure),
            hCursor: ui::LoadCursorW(null_mut(), ui::IDC_ARROW),
            lpszClassName: name,
            ..zeroed()
        });
        let scale = if ui::GetSystemMetrics(ui::SM_CYSCREEN) >= 1050 { 2 } else { 1 };
        let mut frame = RECT { left: 0, top: 0, right: 640 * scale, bottom: 480 * scale };
        ui::AdjustWindowRect(&mut frame, style, 0);
        let (width, height) = (frame.right - frame.left, frame.bottom - frame.top);
        let (at, none) = (ui::CW_USEDEFAULT, null_mut());
        ui::CreateWindowExW(0, name, name, style, at, at, width, height, none, none, none, null())
    };
    if handle.is_null() {
        return Err(io::Error::last_os_error().to_string());
    }
    Ok(Box::new(Win32Window(handle)))
}

unsafe extern "system" fn procedure(window: HWND, kind: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    match kind {
        ui::WM_CLOSE => IS_CLOSED.store(true, Relaxed),
        // Alt with a letter, or F10, is a key for the program, and opens no menu.
        ui::WM_SYSCOMMAND if w as u32 & 0xFFF0 == ui::SC_KEYMENU => {}
        _ => {
            IS_SPOILED.fetch_or(kind == ui::WM_PAINT, Relaxed);
            // SAFETY: the arguments are the system's own.
            return unsafe { ui::DefWindowProcW(window, kind, w, l) };
        }
    }
    0
}

impl Win32Window {
    fn size(&self) -> (i32, i32) {
        let mut inside = RECT { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: the call fills one rectangle.
        unsafe { ui::GetClientRect(self.0, &mut inside) };
        (inside.right.max(1), inside.bottom.max(1))
    }

    fn interpret(&self, message: &ui::MSG) -> Option<WindowEvent> {
        let key = match message.message {
            ui::WM_KEYDOWN | ui::WM_SYSKEYDOWN => named_key(message.wParam as u16)?.with(shifts()),
            kind @ (ui::WM_CHAR | ui::WM_SYSCHAR) => {
                let typed = char::from_u32(message.wParam as u32)?;
                let byte = if typed.is_ascii() { typed as u8 } else { codepage::from_char(typed)? };
                // The character already shows Ctrl, and AltGr, which counts as Ctrl and Alt.
                let alt = if kind == ui::WM_SYSCHAR { Key::ALT } else { 0 };
                Key::Char(byte).with(shifts() & Key::SHIFT | alt)
            }
            ui::WM_MOUSEFIRST..=ui::WM_MBUTTONDBLCLK => {
                const BUTTONS: usize = 0x13;
                let (width, height) = self.size();
                let along =
                    |at: isize, side| Pointer::fraction((at as i16).max(0) as usize, side as usize);
                let (x, y) = (along(message.lParam, width), along(message.lParam >> 16, height));
                let down = message.wParam & BUTTONS != 0;
                let is_hovering = message.message == ui::WM_MOUSEMOVE && !down;
                return (!is_hovering).then_some(WindowEvent::Pointer(Pointer { x, y, down }));
            }
            _ => return None,
        };
        Some(WindowEvent::Key(key))
    }
}

impl Window for Win32Window {
    fn show(&mut self, picture: &Picture) {
        let (columns, rows) = (picture.width as i32, picture.height as i32);
        let header = gdi::BITMAPINFOHEADER {
            biSize: size_of::<gdi::BITMAPINFOHEADER>() as u32,
            biWidth: columns,
            // The top row is first.
            biHeight: -rows,
            biPlanes: 1,
            biBitCount: 8,
            biClrUsed: 16,
            ..Default::default()
        };
        let colours = picture.palette.map(|[red, green, blue]| [blue, green, red, 0]);
        let (bitmap, (width, height)) = (Bitmap { header, colours }, self.size());
        // SAFETY: the bitmap describes the pixels, whose rows are whole words in every mode.
        unsafe {
            let context = gdi::GetDC(self.0);
            gdi::SetStretchBltMode(context, gdi::COLORONCOLOR);
            gdi::StretchDIBits(
                context,
                0,
                0,
                width,
                height,
                0,
                0,
                columns,
                rows,
                picture.pixels.as_ptr().cast(),
                (&raw const bitmap).cast(),
                gdi::DIB_RGB_COLORS,
                gdi::SRCCOPY,
            );
            gdi::ReleaseDC(self.0, context);
        }
    }

    fn next_event(&mut self) -> Option<WindowEvent> {
        // SAFETY: zeros are a valid message, which the first call fills and the others read.
        unsafe {
            let mut message = zeroed();
            while ui::PeekMessageW(&mut message, null_mut(), 0, 0, ui::PM_REMOVE) != 0 {
                ui::TranslateMessage(&message);
                ui::DispatchMessageW(&message);
                if let Some(event) = self.interpret(&message) {
                    return Some(event);
                }
            }
        }
        if IS_CLOSED.load(Relaxed) {
            return Some(WindowEvent::Closed);
        }
        IS_SPOILED.swap(false, Relaxed).then_some(WindowEvent::Spoiled)
    }
}

impl Drop for Win32Window {
    fn drop(&mut self) {
        // SAFETY: the window is this value's own.
        unsafe { ui::DestroyWindow(self.0) };
    }
}

/// The shift state at the time of the last message.
fn shifts() -> u8 {
    let all =
        [(keys::VK_SHIFT, Key::SHIFT), (keys::VK_CONTROL, Key::CONTROL), (keys::VK_MENU, Key::ALT)];
    // SAFETY: the call takes no pointers.
    all.iter().filter(|it| unsafe { keys::GetKeyState(it.0.into()) } < 0).map(|it| it.1).sum()
}

/// The keys that type no character.
fn named_key(code: u16) -> Option<Key> {
    Some(match code {
        keys::VK_CANCEL => Key::Char(3),
        keys::VK_HOME => Key::HOME,
        keys::VK_LEFT => Key::LEFT,
        keys::VK_UP => Key::UP,
        keys::VK_RIGHT => Key::RIGHT,
        keys::VK_DOWN => Key::DOWN,
        keys::VK_PRIOR => Key::PAGE_UP,
        keys::VK_NEXT => Key::PAGE_DOWN,
        keys::VK_END => Key::END,
        keys::VK_INSERT => Key::INSERT,
        keys::VK_DELETE => Key::DELETE,
        keys::VK_F1..=keys::VK_F12 => Key::function((code - keys::VK_F1) as u8 + 1),
        _ => return None,
    })
}
