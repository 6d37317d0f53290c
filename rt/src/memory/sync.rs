//! Lends the variables' bytes to machine code, which works on plain memory.

use super::{Region, Shows};
use crate::prelude::*;

/// Each variable's place, and the bytes that were put there.
pub struct Shown(Vec<(Region, Vec<u8>)>);

impl Machine {
    /// Writes every variable that has an address into the plain bytes.
    pub fn sync_out(&mut self) -> Shown {
        let mut shown = Vec::new();
        // Looking at a descriptor gives the characters an address too, so it is done first.
        for region in self.memory.regions.clone() {
            if let Shows::Elements(id, _) = region.shows {
                shown.push((region, self.variable_bytes(id, 0..region.length as usize).to_vec()));
            }
        }
        for &region in &self.memory.regions {
            if let Shows::Characters(place) = region.shows {
                let bytes = (0..region.length as usize).map_while(|at| self.character(place, at));
                shown.push((region, bytes.collect()));
            }
        }
        for (region, bytes) in &shown {
            self.memory_bytes()[region.start as usize..][..bytes.len()].copy_from_slice(bytes);
        }
        Shown(shown)
    }

    /// Gives the variables whatever has changed in the plain bytes since `sync_out`.
    ///
    /// A sort swaps descriptors, so each new string is read from the plain bytes, where the
    /// characters still stand as the routine left them.
    pub fn sync_in(&mut self, shown: &Shown) {
        for (region, old) in shown.0.iter().rev() {
            let new = &self.memory.bytes[region.start as usize..][..old.len()];
            if new == old {
                continue;
            }
            let new = new.to_vec();
            match region.shows {
                Shows::Characters(place) => {
                    (0..).zip(new).for_each(|(at, byte)| self.set_character(place, at, byte));
                }
                Shows::Elements(id, size) => {
                    let size = size as usize;
                    for (element, (new, old)) in new.chunks(size).zip(old.chunks(size)).enumerate()
                    {
                        if new != old {
                            self.change_bytes(id, element * size, new, Machine::plain_byte);
                        }
                    }
                }
            }
        }
    }

    fn plain_byte(&mut self, address: u32) -> u8 {
        let bytes = self.memory_bytes();
        bytes[address as usize % bytes.len()]
    }
}
