/* Added to the linker's default script for Windows executables. See elf.ld. On this target
   Rust puts all functions in one section, so every executable holds the whole runtime. */

SECTIONS
{
  .basc BLOCK(__section_alignment__) :
  {
    basc_programs_start = .;
    KEEP(*(.basc_program))
    basc_programs_end = .;
  }

  /DISCARD/ :
  {
    *(.llvmbc) *(.llvmcmd)
  }
}
INSERT AFTER .data;
