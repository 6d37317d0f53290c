PRINT 1 EQ 1; 1 NE 1; 1 LT 2; 2 LE 1; "B" GT "A"; 2 GE 2
PRINT FLOAT(7) / 2; FLOAT(2.5); INT%(-2.7); INT(-2.7); ABS(-3) / 2; SGN(-0.1)
PRINT -2 ^ 2; 12 / -3 * 2; 5 XOR 1 OR 4; UCASE$("a1z")
