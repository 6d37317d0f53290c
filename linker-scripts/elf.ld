/* Added to the linker's default script for ELF executables. */

SECTIONS
{
  /* Each program's object holds one record, to which nothing refers. Gathered here, the records
     are the table in which CHAIN finds a program, and they keep its code, DATA and line tables
     from being collected as garbage. The first is the program that starts. */
  .basc_programs : ALIGN(8)
  {
    basc_programs_start = .;
    KEEP(*(.basc_program))
    basc_programs_end = .;
  }

  /* Nothing unwinds: errors are branches, and the runtime aborts on a panic. */
  /DISCARD/ :
  {
    *(.eh_frame) *(.gcc_except_table .gcc_except_table.*) *(.comment) *(.llvmbc) *(.llvmcmd)
  }
}
INSERT AFTER .data;
