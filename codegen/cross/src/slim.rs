//! Cuts the runtime's archive down to what is quick to link and small once linked.

use object::elf::{self, FileHeader64, SectionHeader64, Sym64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian as Le, pod};

use crate::Result;

/// Sections that no executable needs.
const UNWANTED: &[&str] = &[".debug", ".eh_frame", ".gcc_except_table", ".llvmbc", ".llvmcmd"];
/// The one function through which a panic reaches Rust's backtrace printer, which is a third of a
/// small executable. The runtime's own panic hook never calls it.
const BACKTRACE_PRINTER: &str = "DisplayBacktrace";

/// Gives an object or an archive, which the linker takes alike.
pub fn slim(archive: &[u8]) -> Result<Vec<u8>> {
    let members = ArchiveFile::parse(archive)?.members().collect::<object::Result<Vec<_>>>()?;
    let own = members.iter().find(|member| member.name().starts_with(b"basc_archive"));
    let own = own.ok_or("the archive lacks the runtime")?;
    let mut object = slim_object(own.data(archive)?.to_vec())?;
    if FileHeader64::<Le>::parse(&*object)?.e_machine(Le) == elf::EM_X86_64 {
        // The rest of the archive is also in the C library.
        return Ok(object);
    }
    // On AArch64 the rest has routines for atomics that only Rust has. With the member as long as it
    // was, the archive's index stays true.
    let (start, length) = own.file_range();
    if object.len() > length as usize {
        return Ok(archive.to_vec());
    }
    object.resize(length as usize, 0);
    let mut archive = archive.to_vec();
    archive[start as usize..][..object.len()].copy_from_slice(&object);
    Ok(archive)
}

/// `old` is the object that link-time optimisation made.
fn slim_object(old: Vec<u8>) -> Result<Vec<u8>> {
    let mut header = *FileHeader64::<Le>::parse(&*old)?;
    let sections = header.sections(Le, &*old)?;
    let symbols = sections.symbols(Le, &*old, elf::SHT_SYMTAB)?;
    let name_of = |symbol: &Sym64<Le>| symbols.symbol_name(Le, symbol).unwrap_or_default();
    let abort = symbols.iter().find(|symbol| name_of(symbol) == b"abort").ok_or("no `abort`")?;

    let mut new = vec![0; size_of_val(&header)];
    let mut headers: Vec<SectionHeader64<Le>> = Vec::new();
    for section in sections.iter() {
        let name = String::from_utf8_lossy(sections.section_name(Le, section)?);
        let subject = name.strip_prefix(".rela").unwrap_or(&name);
        let is_printer = subject.starts_with(".text") && subject.contains(BACKTRACE_PRINTER);
        let is_unwanted = UNWANTED.iter().any(|prefix| subject.starts_with(prefix));
        let mut data = section.data(Le, &*old)?.to_vec();
        if is_unwanted || is_printer && subject != name {
            data.clear();
        } else if is_printer {
            // An invalid instruction on both processors.
            data.fill(if header.e_machine(Le) == elf::EM_X86_64 { 0xCC } else { 0 });
        } else if section.sh_type(Le) == elf::SHT_SYMTAB {
            // Nothing unwinds, so the executable need not ask for the unwinder's library.
            let table: &mut [Sym64<Le>] =
                pod::slice_from_all_bytes_mut(&mut data).map_err(|()| "symbols")?;
            let unwinders = table.iter_mut().filter(|it| name_of(it).starts_with(b"_Unwind_"));
            unwinders.for_each(|symbol| symbol.st_name = abort.st_name);
        }
        let mut section = *section;
        if ![elf::SHT_NULL, elf::SHT_NOBITS].contains(&section.sh_type(Le)) {
            new.resize(new.len().next_multiple_of(16), 0);
            section.sh_offset.set(Le, new.len() as u64);
            section.sh_size.set(Le, data.len() as u64);
            new.extend(data);
        }
        headers.push(section);
    }
    new.resize(new.len().next_multiple_of(8), 0);
    header.e_shoff.set(Le, new.len() as u64);
    new.extend(pod::bytes_of_slice(&headers));
    new[..size_of_val(&header)].copy_from_slice(pod::bytes_of(&header));
    Ok(new)
}
