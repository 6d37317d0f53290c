10 REM Writing a little past an array must not reach a variable whose address is taken later
20 DIM A%(999):P=VARPTR(A%(0)):N%=7:Q=VARPTR(N%)
30 FOR I=2000 TO 2099:POKE P+I,255:NEXT:PRINT N%
