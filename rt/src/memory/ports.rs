//! The input and output ports of the 8-bit machines, and waiting on any machine's port.

use crate::prelude::*;

/// What a port reads when nothing answers.
const OPEN_BUS: u8 = 0xFF;

impl Machine {
    /// INP. A port whose number `--serial` names gives the line's next byte, if one has come.
    pub fn read_port(&mut self, port: u8) -> u8 {
        self.hardware.serial(port).and_then(|line| line.read()).unwrap_or(OPEN_BUS)
    }

    /// OUT. What no line takes is lost, as on a machine without that device.
    pub fn write_port(&mut self, port: u8, byte: u8) {
        if let Some(line) = self.hardware.serial(port) {
            let _ = line.write(&[byte]);
        }
    }

    /// WAIT: reads until a bit of `mask` is set, after those of `flipped` are inverted.
    /// With no more input to come, a wait that never ends is like waiting for a key.
    pub fn wait_for_port(
        &mut self,
        mut read: impl FnMut(&mut Machine) -> Result<u8>,
        mask: u8,
        flipped: u8,
    ) -> Result {
        // Ports that change by themselves do so within this many reads.
        const QUICK_READS: u32 = 64;
        let mut reads = 0;
        while (read(self)? ^ flipped) & mask == 0 {
            reads = (reads + 1) % QUICK_READS;
            if reads == 0 {
                self.hardware.tick(1)?;
                self.hardware.note_empty_poll()?;
            }
        }
        Ok(())
    }
}
