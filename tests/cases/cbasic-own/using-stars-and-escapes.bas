PRINT USING "**#,###.## "; 12.5; -1234.5
PRINT USING "\\ \# ## -### #.##"; 31, -10, -0.25
PRINT USING "[##.#]"; 99.96
PRINT USING "\#"; 1
