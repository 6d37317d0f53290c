10 A$(1)="kept":I=1:SWAP A$(I),A$(1):PRINT A$(1)
