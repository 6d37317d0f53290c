//! Cuts the runtime's archive down to one object that is quick to link and small once linked.

use object::elf::{self, FileHeader64, SectionHeader64, Sym64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian as Le, pod};

type Failure = Box<dyn std::error::Error>;

/// Sections that no executable needs.
const UNWANTED: &[&str] = &[".debug", ".eh_frame", ".gcc_except_table", ".llvmbc", ".llvmcmd"];
/// The one function through which a panic reaches Rust's backtrace printer, which is a third of a
/// small executable. The runtime's own panic hook never calls it.
const BACKTRACE_PRINTER: &str = "DisplayBacktrace";

/// The object that link-time optimisation made. The rest of the archive is also in the C library.
pub fn slim(archive: &[u8]) -> Result<Vec<u8>, Failure> {
    let members = ArchiveFile::parse(archive)?.members().collect::<Result<Vec<_>, _>>()?;
    let own = members.iter().find(|member| member.name().starts_with(b"basc_archive"));
    let old = own.ok_or("the archive lacks the runtime")?.data(archive)?.to_vec();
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
