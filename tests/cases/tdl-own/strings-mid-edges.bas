10 A$="ABC":MID$(A$,4)="X":PRINT A$
20 A$="ABCD":MID$(A$,2,2)=A$:PRINT A$
30 MID$(A$,0)="X"
