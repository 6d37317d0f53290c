//! Printing on the IBM PC: wrapping, and the control codes that GW-BASIC obeys.

use super::Console;

fn is_control(byte: u8) -> bool {
    matches!(byte, 7 | 9..=13 | 28..=31)
}

impl Console {
    pub(super) fn write_ibm(&mut self, mut bytes: &[u8]) {
        while let [first, rest @ ..] = bytes {
            if is_control(*first) {
                self.ibm_control(*first);
                bytes = rest;
                continue;
            }
            let run = bytes.iter().take(80).take_while(|&&byte| !is_control(byte)).count();
            bytes = &bytes[self.put_ibm(&bytes[..run])..];
        }
    }

    /// Shows as much of `text` as fits in the cursor's row, and says how much that was.
    pub(super) fn put_ibm(&mut self, text: &[u8]) -> usize {
        let count = self.screen.put(text);
        self.transcribe(&text[..count]);
        if self.screen.wrap_pending {
            self.transcribe_line_end();
        }
        count
    }

    fn ibm_control(&mut self, code: u8) {
        let (row, column) = self.screen.cursor();
        let last_column = self.screen.columns - 1;
        let has_row_above = row > self.screen.area.start;
        let has_row_below = row + 1 < self.screen.area.end;
        match code {
            7 => self.bell_is_due = true,
            9 => self.write_ibm(&[b' '; 8][column % 8..]),
            10 | 13 => {
                self.screen.settle();
                self.screen.next_line();
                self.transcribe_line_end();
            }
            11 => self.move_to(self.screen.area.start, 0),
            12 => self.clear(),
            28 if column < last_column => self.move_to(row, column + 1),
            28 if has_row_below => self.move_to(row + 1, 0),
            29 if self.screen.wrap_pending => self.move_to(self.screen.row, last_column),
            29 if column > 0 => self.move_to(row, column - 1),
            29 if has_row_above => self.move_to(row - 1, last_column),
            30 if has_row_above => self.move_to(row - 1, column),
            31 if has_row_below => self.move_to(row + 1, column),
            _ => {}
        }
    }
}
